//! Runs stepped side by side. A single run is the case of one lane, so it cannot differ from a
//! batch.

use super::compiled::Compiled;
use super::crossings::{Single, check_conditions, crosses, first_choice};
use super::machine::{Machine, Noise};
use crate::error::Error;
use crate::sim::choices::Decision;
use crate::sim::model::Launch;
use crate::sim::{Results, Tick};
use std::sync::Arc;

#[derive(Clone)]
pub struct Lanes<const LANES: usize> {
    pub machine: Machine<LANES>,
    noise: Noise<LANES>,

    earlier_state: Vec<[f64; LANES]>,
    /// The watch before the latest step, and after it.
    watched: [Vec<[f64; LANES]>; 2],
    pub decided: [Option<Decision>; LANES],
    /// 1 while a lane has made no choice, as a number so that testing it vectorises.
    undecided: [f64; LANES],
    pub failures: [Option<Error>; LANES],
}

fn column<const LANES: usize>(registers: &[[f64; LANES]], lane: usize) -> Vec<f64> {
    registers.iter().map(|register| register[lane]).collect()
}

/// The choice and its time, if the model makes one, and then the last values.
pub fn results<const LANES: usize>(
    machine: &Machine<LANES>,
    lane: usize,
    decided: Option<Decision>,
) -> Results {
    let mut results = Vec::new();
    if !machine.compiled.system.choices.is_empty() {
        results.extend(Decision::results(decided, machine.non_decision_time));
    }
    let mut row = Vec::new();
    machine.observe(lane, &mut row);
    results.extend(row.into_iter().map(Some));
    results
}

impl<const LANES: usize> Lanes<LANES> {
    pub fn new(compiled: &Arc<Compiled>, launches: [Launch; LANES]) -> Self {
        let system = &compiled.system;
        let mut machine = Machine::of_each(compiled, launches.map(|launch| launch.values));
        let watched = vec![[0.0; LANES]; compiled.watch.outputs.len()];
        let mut lanes = Self {
            noise: Noise::new(launches.map(|launch| launch.seed), &mut machine),

            earlier_state: vec![
                [0.0; LANES];
                if system.events.is_empty() { 0 } else { compiled.variables() }
            ],
            watched: [watched.clone(), watched],
            decided: [None; LANES],
            undecided: [1.0; LANES],
            failures: [const { None }; LANES],
            machine,
        };
        for lane in 0..LANES {
            lanes.alone(lane, |single| single.begin());
        }
        lanes
    }

    /// Does what cannot be done for all lanes at once. `work` returns the lane's watch.
    fn alone(
        &mut self,
        lane: usize,
        work: impl FnOnce(&mut Single) -> crate::error::Result<Vec<f64>>,
    ) {
        let mut machine = self.machine.lane(lane);
        match work(&mut Single { machine: &mut machine, decided: &mut self.decided[lane] }) {
            Ok(watched) => {
                self.machine.put_lane(lane, &machine);
                for (register, value) in self.watched[1].iter_mut().zip(watched) {
                    register[lane] = value;
                }
            }
            Err(error) => self.failures[lane] = Some(error),
        }
        self.undecided[lane] = f64::from(self.decided[lane].is_none());
    }

    #[inline(always)]
    pub fn step(&mut self, tick: Tick) {
        let variables = self.machine.compiled.variables();
        let time = self.machine.compiled.time;
        self.machine.set_step_length(tick.length);
        self.machine.set(time, tick.start);
        self.noise.draw_for_step(&mut self.machine);
        if !self.earlier_state.is_empty() {
            self.earlier_state.copy_from_slice(&self.machine.registers[..variables]);
        }
        self.machine.store(|compiled| &compiled.step);
        self.machine.set(time, tick.end);
        let alarms = self.alarms();
        if alarms.iter().fold(0, |any, alarm| any | alarm) != 0 {
            for lane in (0..LANES).filter(|&lane| alarms[lane] != 0) {
                self.attend(lane, tick);
            }
        }
    }

    /// Gives a variable a value in every lane, and fires whatever that sets off.
    pub fn put(&mut self, variable: usize, value: f64) {
        self.machine.set(variable, value);
        for lane in 0..LANES {
            let before = column(&self.watched[1], lane);
            self.alone(lane, |single| single.catch_up(&before));
        }
    }

    /// Reads the watch. A lane is marked if it has blown up, crossed an event's condition or made
    /// its choice.
    #[inline(always)]
    fn alarms(&mut self) -> [u64; LANES] {
        let mut alarms = [0; LANES];
        for register in &self.machine.registers[..self.machine.compiled.variables()] {
            for lane in 0..LANES {
                alarms[lane] |= u64::from(!register[lane].is_finite());
            }
        }
        if self.watched[0].is_empty() {
            return alarms;
        }
        let [before, after] = &mut self.watched;
        std::mem::swap(before, after);
        self.machine.evaluate(|compiled| &compiled.watch, after);
        let events = &self.machine.compiled.system.events;
        for (event, (before, after)) in events.iter().zip(before.iter().zip(after.iter())) {
            for lane in 0..LANES {
                alarms[lane] |= u64::from(
                    crosses(event.sign, before[lane], after[lane]) | after[lane].is_nan(),
                );
            }
        }
        for truth in after[events.len()..].iter().step_by(2) {
            for lane in 0..LANES {
                alarms[lane] |= u64::from(truth[lane] * self.undecided[lane] != 0.0);
            }
        }
        alarms
    }

    #[inline(never)]
    fn attend(&mut self, lane: usize, tick: Tick) {
        if self.failures[lane].is_some() {
            return;
        }
        let compiled = &self.machine.compiled;
        let before = column(&self.watched[0], lane);
        let after = column(&self.watched[1], lane);
        let is_sound = self.machine.state(lane).iter().all(|value| value.is_finite())
            && check_conditions(compiled, &after).is_ok();
        if compiled.system.events.is_empty() && is_sound {
            let decision = |(choice, share): (usize, f64)| Decision {
                choice,
                time: if share < 1.0 { tick.start + share * tick.length } else { tick.end },
            };
            self.decided[lane] =
                self.decided[lane].or(first_choice(compiled, &before, &after).map(decision));
            self.undecided[lane] = f64::from(self.decided[lane].is_none());
            return;
        }
        let state = column(&self.earlier_state, lane);
        self.alone(lane, |single| single.settle(state, before, [tick.start, tick.end]));
    }

    #[inline(always)]
    pub fn have_all_decided(&self) -> bool {
        self.undecided.iter().fold(0, |any, lane| any | lane.to_bits()) == 0
    }

    pub fn results(&self, lane: usize) -> Results {
        results(&self.machine, lane, self.decided[lane])
    }
}
