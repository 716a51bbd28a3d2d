//! Rules applied to whole individuals, one exact event at a time.

use super::compiled::Compiled;
use super::counts::{Counts, Numbered};
use super::crossings::{Single, check_conditions, due, first_choice};
use super::machine::{Machine, Noise};
use super::{diagram, lanes, solution};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result, refuse};
use crate::figure::{Plot, Scene};
use crate::host::threads::Cancel;
use crate::language::plots;
use crate::numerics::events::Events;
use crate::numerics::random::Random;
use crate::sim::choices::Decision;
use crate::sim::commentary::Commentary;
use crate::sim::model::Batch;
use crate::sim::model::Until;
use crate::sim::{Census, Depict, Individual, Results, Simulation, Tick, Values, View};
use crate::text::brief;
use crate::walkers::Roster;
use std::sync::Arc;

const MOST_INDIVIDUALS: f64 = 1e6;
const MOST_EVENTS_IN_A_STEP: usize = 5_000_000;
const MOST_DRAWN: usize = 300;
const EVENT_STREAM: u64 = 0;
const ROSTER_STREAM: u64 = 1;
const THINNING_STREAM: u64 = 2;

/// Those that a rule takes become those that it gives. Any left over are gone, and any more are
/// new.
fn carry_out(changes: &[(usize, f64)], roster: &mut Roster, time: f64) {
    let each = |sign: f64| {
        changes
            .iter()
            .flat_map(move |&(state, change)| std::iter::repeat_n(state, (sign * change) as usize))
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
    if let Some((_, span)) = system.delays.first() {
        refuse!(
            "whole individuals cannot have a delay, as line {} has; give them a stage to pass through instead",
            compiled.line_of(*span)
        );
    }
    let start = Machine::<1>::new(compiled, values).state(0);
    if !start.iter().all(|count| count.round() >= 0.0)
        || start.iter().sum::<f64>() > MOST_INDIVIDUALS
    {
        refuse!(
            "whole individuals must start from counts of 0 or more, and at most {MOST_INDIVIDUALS} in all"
        );
    }
    Ok(())
}

#[derive(Clone)]
pub struct GillespieRun {
    events: Events<Numbered>,
    /// Only for rates that follow the time.
    thinning: Option<Random>,
    watched: Vec<f64>,
    /// When a condition next switches with the time, and the values that this was worked out for.
    switch: (f64, Vec<f64>),
    decided: Option<Decision>,
    time: f64,
    /// Only a run that is watched needs to know who is who.
    roster: Option<Roster>,
    /// By rule.
    firings: Vec<u64>,
}

impl GillespieRun {
    pub fn new(compiled: &Arc<Compiled>, values: &Values, seed: u64) -> Result<Self> {
        let mut machine = Machine::new(compiled, values);
        Noise::new([seed], &mut machine);
        for count in machine.state_mut() {
            *count = count.round().clamp(0.0, MOST_INDIVIDUALS) + 0.0;
        }
        machine.check_finite()?;
        let time = machine.registers[compiled.time][0];
        let rules = compiled.system.rules.len();
        let counts = Counts::new(machine);
        let events = Events::new(
            (0..rules).map(Numbered).collect(),
            counts,
            Random::new(seed, EVENT_STREAM),
        )
        .starting_at(time);
        let mut gillespie = Self {
            events,
            thinning: (!compiled.timed_rule_rates.timing.is_empty())
                .then(|| Random::new(seed, THINNING_STREAM)),
            watched: vec![0.0; compiled.watch.outputs.len()],
            switch: (f64::NEG_INFINITY, Vec::new()),
            decided: None,
            time,
            roster: None,
            firings: vec![0; rules],
        };
        if !compiled.system.events.is_empty() {
            gillespie.jump(|single, _| single.begin())?;
        }
        gillespie.look().map(|()| gillespie)
    }

    /// Those who are drawn are picked at random.
    pub fn with_roster(self, seed: u64) -> Self {
        let counts = self.machine().state(0);
        let mut random = Random::new(seed, ROSTER_STREAM);
        let each = counts
            .iter()
            .enumerate()
            .flat_map(|(state, &count)| std::iter::repeat_n(state, count as usize));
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

    /// Does something that may change the counts at once. It is given the watch, and returns it.
    fn jump(&mut self, change: impl FnOnce(&mut Single, &[f64]) -> Result<Vec<f64>>) -> Result<()> {
        let before = self.machine().state(0);
        let mut outcome = Ok(Vec::new());
        self.events.adjust(self.time, |counts| {
            counts.machine.set(counts.machine.compiled.time, self.time);
            outcome = change(
                &mut Single { machine: &mut counts.machine, decided: &mut self.decided },
                &self.watched,
            );
            for count in counts.machine.state_mut() {
                *count = count.round() + 0.0;
            }
            counts.work_out_rates();
        });
        self.watched = outcome?;
        let after = self.machine().state(0);
        if let Some(variable) = after.iter().position(|count| *count < 0.0) {
            let name = &self.machine().compiled.system.variables[variable].name.text;
            return Err(Error::failed(format!(
                "`{name}` is set to {}, which is no number of individuals",
                brief(after[variable])
            )));
        }
        self.check_crowd()?;
        if let Some(roster) = &mut self.roster {
            let changes = Vec::from_iter(
                after.iter().zip(before).map(|(after, before)| after - before).enumerate(),
            );
            carry_out(&changes, roster, self.time);
        }
        Ok(())
    }

    /// Looks for a fault, for events, and for the choice.
    fn look(&mut self) -> Result<()> {
        self.events.counts().check()?;
        let machine = &mut self.events.counts_mut().machine;
        let has_events = !machine.compiled.system.events.is_empty();
        if self.watched.is_empty() || (self.decided.is_some() && !has_events) {
            return Ok(());
        }
        machine.set(machine.compiled.time, self.time);
        if has_events {
            let after = machine.outputs(|compiled| &compiled.watch);
            if due(&machine.compiled, &self.watched, &after).next().is_some() {
                self.jump(|single, before| single.catch_up(before))?;
                return self.events.counts().check();
            }
            self.watched = after;
        } else {
            machine.evaluate(|compiled| &compiled.watch, self.watched.as_chunks_mut().0);
        }
        check_conditions(&machine.compiled, &self.watched)?;
        let choice = first_choice(&machine.compiled, &self.watched, &self.watched);
        self.decided =
            self.decided.or(choice.map(|(choice, _)| Decision { choice, time: self.time }));
        Ok(())
    }

    /// The first moment up to `end` at which an event's condition changes with the time.
    fn next_stop(&mut self, end: f64) -> f64 {
        let machine = &mut self.events.counts_mut().machine;
        if machine.compiled.timed_conditions.timing.is_empty() {
            return end;
        }
        let leaves = machine.outputs(|compiled| &compiled.timed_conditions.leaves);
        if self.switch.0 <= self.time || self.switch.1 != leaves {
            let switch =
                machine.compiled.timed_conditions.timing.first_switch(&leaves, [self.time, end]);
            self.switch = (switch.map_or(end, |[_, after]| after), leaves);
        }
        self.switch.0.min(end)
    }

    fn check_crowd(&self) -> Result<()> {
        let machine = self.machine();
        let counts = machine.registers[..machine.compiled.variables()].as_flattened();
        if counts.iter().sum::<f64>() <= MOST_INDIVIDUALS {
            return Ok(());
        }
        let largest =
            (0..counts.len()).max_by(|&a, &b| counts[a].total_cmp(&counts[b])).unwrap_or(0);
        let name = &machine.compiled.system.variables[largest].name.text;
        Err(Error::failed(format!(
            "`{name}` has grown past the limit of {MOST_INDIVIDUALS} individuals in all"
        )))
    }

    fn move_on_to(&mut self, end: f64) -> Result<()> {
        for _ in 0..MOST_EVENTS_IN_A_STEP {
            let stop = self.next_stop(end);
            let next = match &mut self.thinning {
                Some(random) => {
                    self.events.counts_mut().next_by_thinning(self.time, stop, random)?
                }
                None => self.events.next_by(stop).map(|(time, &Numbered(rule))| (time, rule)),
            };
            let Some((time, rule)) = next else {
                self.time = stop;
                self.events.adjust(stop, |counts| counts.move_to(stop));
                self.look()?;
                if stop >= end {
                    return Ok(());
                }
                continue;
            };
            self.time = time;
            self.firings[rule] += 1;
            self.check_crowd()?;
            if let Some(roster) = &mut self.roster {
                carry_out(
                    &self.events.counts().machine.compiled.system.rules[rule].changes,
                    roster,
                    time,
                );
            }
            self.look()?;
        }
        Err(Error::failed(format!(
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
) -> Result<Batch> {
    let is_done = |run: &GillespieRun| until == Until::Decided && run.decided.is_some();
    solution::one_by_one(
        |seed| GillespieRun::new(compiled, values, seed),
        values,
        seeds,
        cancel,
        is_done,
    )
}

impl Simulation for GillespieRun {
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

    fn put(&mut self, variable: usize, value: f64) -> Result<()> {
        self.jump(|single, before| {
            single.machine.set(variable, value.round());
            single.catch_up(before)
        })
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.machine().sink.diagnostics()
    }

    fn commentary(&self, _: Option<usize>) -> Commentary {
        let spans = self.machine().compiled.system.rules.iter().map(|rule| rule.span);
        Commentary {
            firings: spans.zip(self.firings.iter().copied()).collect(),
            specimens: Vec::new(),
        }
    }

    fn misuse(&self) -> Option<String> {
        self.machine().misuse(|compiled| &compiled.auxiliaries)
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
            census(Individual {
                id: roster.id(slot),
                kind: &series[state].key,
                numbers: &[(state + 1) as f64],
            })?;
        }
        Ok(())
    }

    fn heap_bytes(&self) -> usize {
        self.roster.as_ref().map_or(0, Roster::heap_bytes)
    }
}

impl Depict for GillespieRun {
    fn scene(&self, view: &View) -> Scene {
        diagram::of_states(self.machine(), self.roster.as_ref(), view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        let compiled = &self.machine().compiled;
        plots::all(&compiled.system, &compiled.naming.panels, view.latest::<Self>().decided, view)
    }
}
