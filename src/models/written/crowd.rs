//! Rules applied to whole individuals, one exact event at a time.

use super::compiled::Compiled;
use super::crossings::{check_conditions, first_choice};
use super::machine::{Machine, Noise};
use super::{arena, lanes, plots};
use crate::equations::system::Rule;
use crate::error::{Error, Result, refuse};
use crate::figure::{Plot, Scene};
use crate::host::threads::Cancel;
use crate::models::walkers::Roster;
use crate::numerics::events::{Events, Transition};
use crate::numerics::random::Random;
use crate::sim::choices::Decision;
use crate::sim::clock::Clock;
use crate::sim::model::Until;
use crate::sim::{Census, Depict, Individual, Results, Simulation, Tick, Values, View};
use crate::text::brief;
use std::sync::Arc;

const MOST_INDIVIDUALS: f64 = 1e6;
const MOST_EVENTS_IN_A_STEP: usize = 5_000_000;
const MOST_DRAWN: usize = 300;
const EVENT_STREAM: u64 = 0;
const ROSTER_STREAM: u64 = 1;

#[derive(Clone)]
pub struct Counts {
    machine: Machine<1>,
    rates: Vec<f64>,
    /// The first rule whose rate was not a number of 0 or more, and that rate.
    fault: Option<(usize, f64)>,
}

impl Counts {
    /// A rule that lacks the individuals it takes cannot fire, whatever its formula says.
    fn work_out_rates(&mut self) {
        self.machine.evaluate(|compiled| &compiled.rule_rates, self.rates.as_chunks_mut().0);
        for (index, (rate, rule)) in self.rates.iter_mut().zip(&self.machine.compiled.system.rules).enumerate() {
            if rule.needs.iter().any(|&(variable, count)| self.machine.registers[variable][0] < count) {
                *rate = 0.0;
            } else if !(0.0..1e300).contains(rate) {
                self.fault = self.fault.or(Some((index, *rate)));
                *rate = 0.0;
            }
        }
    }
}

/// A rule, by its place in the text.
#[derive(Clone, Copy, PartialEq)]
pub struct Numbered(usize);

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

/// Those that a rule takes become those that it gives. Any left over are gone, and any more are new.
fn carry_out(rule: &Rule, roster: &mut Roster, time: f64) {
    let each = |sign: f64| {
        rule.changes.iter().flat_map(move |&(state, change)| std::iter::repeat_n(state, (sign * change) as usize))
    };
    let mut destinations = each(1.0);
    for from in each(-1.0) {
        match destinations.next() {
            Some(to) => roster.walk(from, to, time, false),
            None => roster.remove(from),
        }
    }
    for to in destinations {
        roster.add(to);
    }
}

pub fn check(compiled: &Arc<Compiled>, values: &Values) -> Result<()> {
    let system = &compiled.system;
    if let Some(variable) = system.variables.iter().find(|variable| !variable.is_counted) {
        refuse!("whole individuals need rules alone, but `{}` has an equation", variable.name.text);
    }
    if let Some(event) = system.events.first() {
        refuse!(
            "whole individuals need rules alone, but line {} is a `global` event",
            compiled.line_of(event.span)
        );
    }
    let start = Machine::<1>::new(compiled, values).state(0);
    if !start.iter().all(|count| count.round() >= 0.0) || start.iter().sum::<f64>() > MOST_INDIVIDUALS {
        refuse!("whole individuals must start from counts of 0 or more, and at most {MOST_INDIVIDUALS} in all");
    }
    Ok(())
}

#[derive(Clone)]
pub struct Crowd {
    events: Events<Numbered>,
    watched: Vec<f64>,
    decided: Option<Decision>,
    time: f64,
    /// Only a run that is watched needs to know who is who.
    roster: Option<Roster>,
}

impl Crowd {
    pub fn new(compiled: &Arc<Compiled>, values: &Values, seed: u64) -> Result<Self> {
        let mut machine = Machine::new(compiled, values);
        Noise::new([seed], &mut machine);
        for count in machine.state_mut() {
            *count = count.round().clamp(0.0, MOST_INDIVIDUALS) + 0.0;
        }
        machine.check_finite()?;
        let (time, rules) = (machine.registers[compiled.time][0], compiled.system.rules.len());
        let mut counts = Counts { machine, rates: vec![0.0; rules], fault: None };
        counts.work_out_rates();
        let events = Events::new((0..rules).map(Numbered).collect(), counts, Random::new(seed, EVENT_STREAM))
            .starting_at(time);
        let mut crowd =
            Self { events, watched: vec![0.0; compiled.watch.outputs.len()], decided: None, time, roster: None };
        crowd.look().map(|()| crowd)
    }

    /// Those who are drawn are picked at random.
    pub fn with_roster(self, seed: u64) -> Self {
        let (counts, mut random) = (self.machine().state(0), Random::new(seed, ROSTER_STREAM));
        let each = counts.iter().enumerate().flat_map(|(state, &count)| std::iter::repeat_n(state, count as usize));
        let mut states: Vec<usize> = each.collect();
        for slot in 0..states.len().min(MOST_DRAWN) {
            let other = slot + random.below(states.len() - slot);
            states.swap(slot, other);
        }
        Self { roster: Some(Roster::new(&states, counts.len(), MOST_DRAWN, random)), ..self }
    }

    fn machine(&self) -> &Machine<1> {
        &self.events.counts().machine
    }

    /// Looks for a fault, and for the choice.
    fn look(&mut self) -> Result<()> {
        let Counts { machine, fault, .. } = self.events.counts_mut();
        if let Some((rule, rate)) = *fault {
            let line = machine.compiled.line_of(machine.compiled.system.rules[rule].span);
            return Err(Error::Failed(format!(
                "the rule on line {line} has the rate {}, not a number of 0 or more",
                brief(rate)
            )));
        }
        if self.decided.is_none() && !self.watched.is_empty() {
            machine.set(machine.compiled.time, self.time);
            machine.evaluate(|compiled| &compiled.watch, self.watched.as_chunks_mut().0);
            check_conditions(&machine.compiled, &self.watched)?;
            let choice = first_choice(&machine.compiled, &self.watched, &self.watched);
            self.decided = choice.map(|(choice, _)| Decision { choice, time: self.time });
        }
        Ok(())
    }

    fn check_crowd(&self) -> Result<()> {
        let machine = self.machine();
        let counts = machine.registers[..machine.compiled.variables()].as_flattened();
        if counts.iter().sum::<f64>() <= MOST_INDIVIDUALS {
            return Ok(());
        }
        let largest = (0..counts.len()).max_by(|&a, &b| counts[a].total_cmp(&counts[b])).unwrap_or(0);
        let name = &machine.compiled.system.variables[largest].name.text;
        Err(Error::Failed(format!("`{name}` has grown past the limit of {MOST_INDIVIDUALS} individuals in all")))
    }

    /// Rates that follow the time are read at each step.
    fn move_on_to(&mut self, end: f64) -> Result<()> {
        for _ in 0..MOST_EVENTS_IN_A_STEP {
            let Some((time, &Numbered(rule))) = self.events.next_by(end) else {
                self.time = end;
                self.events.adjust(end, |counts| {
                    counts.machine.set(counts.machine.compiled.time, end);
                    counts.work_out_rates();
                });
                return self.look();
            };
            self.time = time;
            self.check_crowd()?;
            if let Some(roster) = &mut self.roster {
                carry_out(&self.events.counts().machine.compiled.system.rules[rule], roster, time);
            }
            self.look()?;
        }
        Err(Error::Failed(format!(
            "more than {MOST_EVENTS_IN_A_STEP} events fall within one step; lower `dt` or the rates"
        )))
    }
}

pub fn batch(
    compiled: &Arc<Compiled>,
    values: &Values,
    seeds: &[u64],
    until: Until,
    cancel: &Cancel,
) -> Result<Vec<Option<Results>>> {
    let clock = Clock::new(values)?;
    let run = |seed: u64| {
        let mut crowd = Crowd::new(compiled, values, seed)?;
        for index in 0..clock.steps {
            cancel.check()?;
            crowd.step(clock.tick(index))?;
            if until == Until::Decided && crowd.decided.is_some() {
                break;
            }
        }
        Result::Ok(crowd.results())
    };

    seeds.iter().map(|&seed| cancel.check().map(|()| run(seed).ok().filter(lanes::are_finite))).collect()
}

impl Simulation for Crowd {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.move_on_to(tick.end)
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.events.adjust(self.time, |counts| {
            counts.machine.retune(values);
            counts.work_out_rates();
        });
        self.look()
    }

    fn observe(&self, row: &mut Vec<f64>) {
        self.machine().observe(0, row);
    }

    fn results(&self) -> Results {
        lanes::results(self.machine(), 0, self.decided)
    }

    fn individuals(&self, census: Census) -> Result<()> {
        let series = &self.machine().compiled.naming.series;
        let Some(roster) = &self.roster else { return Ok(()) };
        for slot in 0..roster.slots() {
            let Some(state) = roster.place(slot) else { continue };
            census(Individual { id: roster.id(slot), kind: &series[state].key, numbers: &[(state + 1) as f64] })?;
        }
        Ok(())
    }

    fn heap_bytes(&self) -> usize {
        self.roster.as_ref().map_or(0, Roster::heap_bytes)
    }
}

impl Depict for Crowd {
    fn scene(&self, view: &View) -> Scene {
        arena::of_states(self.machine(), self.roster.as_ref(), view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots::all(&self.machine().compiled, view.latest::<Self>().decided, view)
    }
}
