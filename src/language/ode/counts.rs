//! Whole numbers of individuals, and the rates of the rules at those numbers.

use super::machine::Machine;
use crate::error::{Error, Result};
use crate::numerics::events::Transition;
use crate::numerics::random::Random;
use crate::text::brief;

#[derive(Clone)]
pub struct Counts {
    pub machine: Machine<1>,
    rates: Vec<f64>,
    /// The first rule whose rate was not a number of 0 or more, and that rate.
    fault: Option<(usize, f64)>,
}

impl Counts {
    pub fn new(machine: Machine<1>) -> Self {
        let mut counts =
            Self { rates: vec![0.0; machine.compiled.system.rules.len()], machine, fault: None };
        counts.work_out_rates();
        counts
    }

    fn can_fire(&self, rule: usize) -> bool {
        let needs = &self.machine.compiled.system.rules[rule].needs;
        needs.iter().all(|&(variable, count)| self.machine.registers[variable][0] >= count)
    }

    /// A rule that lacks the individuals it takes cannot fire. A negative rate is a fault even so,
    /// since the equations would run that rule backwards.
    pub fn work_out_rates(&mut self) {
        self.machine.evaluate(|compiled| &compiled.rule_rates, self.rates.as_chunks_mut().0);
        for rule in 0..self.rates.len() {
            let rate = self.rates[rule];
            let can_fire = self.can_fire(rule);
            let is_sound = (0.0..1e300).contains(&rate);
            if !is_sound && (can_fire || rate < 0.0) {
                self.fault = self.fault.or(Some((rule, rate)));
            }
            if !(is_sound && can_fire) {
                self.rates[rule] = 0.0;
            }
        }
    }

    pub fn move_to(&mut self, time: f64) {
        self.machine.set(self.machine.compiled.time, time);
        self.work_out_rates();
    }

    pub fn check(&self) -> Result<()> {
        let Some((rule, rate)) = self.fault else { return Ok(()) };
        let line = self.machine.compiled.line_of(self.machine.compiled.system.rules[rule].span);
        let advice = match self.machine.misuse(|compiled| &compiled.rule_rates) {
            _ if rate < 0.0 => {
                "; for a flow that can go either way, write two rules, one for each".to_owned()
            }
            misuse => misuse.map_or(String::new(), |misuse| format!(", since it takes {misuse}")),
        };
        Err(Error::failed(format!(
            "the rule on line {line} has the rate {}, not a number of 0 or more{advice}",
            brief(rate)
        )))
    }

    /// A time up to `limit`, and a total rate that is not passed before then while the counts stay
    /// as they are.
    fn ceiling(&mut self, now: f64, limit: f64) -> (f64, f64) {
        let leaves = self.machine.outputs(|compiled| &compiled.timed_rule_rates.leaves);
        let mut end = limit;
        loop {
            let bounds = self.machine.compiled.timed_rule_rates.timing.bounds(&leaves, [now, end]);
            let able = || bounds.iter().enumerate().filter(|(rule, _)| self.can_fire(*rule));
            let [least, most] =
                [0, 1].map(|side| able().map(|(_, bounds)| bounds[side].max(0.0)).sum::<f64>());
            let middle = 0.5 * (now + end);
            if (most - 2.0 * least) * (end - now) <= 1.0 || middle <= now || middle >= end {
                return (end, most);
            }
            end = middle;
        }
    }

    /// Fires the next event if it comes by `limit`, for rates that follow the time. Candidates come
    /// at a rate that is known to be too high, and each is kept with the chance that makes it right
    /// (Lewis and Shedler, 1979).
    pub fn next_by_thinning(
        &mut self,
        mut now: f64,
        limit: f64,
        random: &mut Random,
    ) -> Result<Option<(f64, usize)>> {
        const MOST_CANDIDATES: usize = 200_000;
        let mut reach = limit - now;
        for _ in 0..MOST_CANDIDATES {
            if now >= limit || self.fault.is_some() {
                return Ok(None);
            }
            let (end, ceiling) = self.ceiling(now, (now + reach).max(now.next_up()).min(limit));
            reach = 4.0 * (end - now);
            let candidate = now + random.exponential() / ceiling;
            now = candidate.min(end);
            self.move_to(now);
            let target = random.uniform() * ceiling;
            let mut sum = 0.0;
            let passes_it = |rate: &f64| {
                sum += rate;
                target < sum
            };
            if let Some(rule) = self.rates.iter().position(passes_it).filter(|_| candidate < end) {
                Numbered(rule).fire(self);
                return Ok(Some((now, rule)));
            }
        }
        Err(Error::failed(format!(
            "the rules' rates change too wildly with the time near t = {} to be followed",
            brief(now)
        )))
    }
}

/// A rule, by its place in the text.
#[derive(Clone, Copy, PartialEq)]
pub struct Numbered(pub usize);

impl Transition for Numbered {
    type Counts = Counts;

    fn rate(&self, counts: &Counts) -> f64 {
        counts.rates[self.0]
    }

    fn fire(&self, counts: &mut Counts) {
        let Machine { compiled, registers, .. } = &mut counts.machine;
        for &(variable, change) in &compiled.system.rules[self.0].changes {
            registers[variable][0] += change;
        }
        counts.work_out_rates();
    }
}
