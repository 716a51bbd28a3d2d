//! A run's equations over a stretch of time in which nothing switches, and the steps through it.

use super::compiled::Compiled;
use super::machine::Machine;
use crate::language::compiler::options::Method;
use crate::language::compiler::program::Program;
use crate::numerics::adaptive::{self, Adaptive, Equations, Origin, Room, Stalled};

pub struct Stretch<'a> {
    pub machine: &'a mut Machine<1>,
    /// The rates are read only between these times, so that no stage lies beyond a switch.
    pub within: [f64; 2],
    /// The first rate that was not a number for a plain reason, by its variable, since the last
    /// good step.
    pub misuse: Option<(usize, String)>,
}

impl Stretch<'_> {
    fn evaluate(
        &mut self,
        program: fn(&Compiled) -> &Program,
        time: f64,
        state: &[f64],
        outputs: &mut [f64],
    ) {
        self.machine.rates_at(
            program,
            time.max(self.within[0]).min(self.within[1]),
            state,
            outputs,
        );
    }

    fn direct(&mut self, direction: &[f64]) {
        let registers = self.machine.compiled.directions.clone();
        self.machine.registers[registers].as_flattened_mut().copy_from_slice(direction);
    }

    /// The shares of a step at which it meets its first switch and any second, as seen along the
    /// straight line to `next`.
    fn switches(&mut self, origin: Origin, h: f64, next: &[f64]) -> Option<(f64, Option<f64>)> {
        const EFFORT: (f64, usize) = (1e-7, 70);
        if self.machine.compiled.switches_in_state.timing.is_empty() {
            return None;
        }
        let leaves = self.machine.outputs(|compiled| &compiled.switches_in_state.leaves);
        let end = origin.time + h;
        let ranges = |shares: [f64; 2]| {
            let ends = [(&origin.time, &end)].into_iter().chain(origin.state.iter().zip(next));
            let range = |(first, last): (&f64, &f64)| {
                let [a, b] = shares.map(|share| first + share * (last - first));
                [a.min(b), a.max(b)]
            };
            Vec::from_iter(ends.map(range))
        };
        let timing = &self.machine.compiled.switches_in_state.timing;
        let [_, first] = timing.first_switch_along(&leaves, [0.0, 1.0], EFFORT, &ranges)?;
        Some((
            first,
            timing
                .first_switch_along(&leaves, [first, 1.0], EFFORT, &ranges)
                .map(|[_, second]| second),
        ))
    }

    /// Takes the longest step that meets the tolerance and spans at most one switch. Between two
    /// there could be a pulse that none of its stages sees.
    pub fn take_longest(
        &mut self,
        solver: &mut Adaptive,
        origin: Origin,
        room: Room,
    ) -> Result<f64, Stalled> {
        const MOST_RETAKES: usize = 20;
        let mut h = solver.take(self, origin, room)?;
        for _ in 0..MOST_RETAKES {
            let share = match (h > room.shortest)
                .then(|| self.switches(origin, h, solver.next()))
                .flatten()
            {
                Some((first, Some(second))) => 0.5 * (first + second),
                Some((first, None)) if room.may_jump && !solver.allows_for_a_jump(h) => {
                    (0.98 * first).max(0.05)
                }
                _ => break,
            };
            h = solver.take(
                self,
                origin,
                Room { longest: (share * h).max(room.shortest), ..room },
            )?;
        }
        Ok(h)
    }

    /// Takes a step of this very length, and puts where it ends in `next`.
    pub fn take(
        &mut self,
        solver: Option<&mut Adaptive>,
        origin: Origin,
        h: f64,
        next: &mut [f64],
    ) {
        if let Some(solver) = solver {
            solver.retake(self, origin, h);
            return next.copy_from_slice(solver.next());
        }
        self.machine.set_step_length(h);
        self.machine.rates_at(|compiled| &compiled.step, origin.time, origin.state, next);
        if let Some(variable) = next.iter().position(|value| value.is_nan()) {
            self.misuse =
                self.machine.misuse(|compiled| &compiled.step).map(|misuse| (variable, misuse));
        }
    }

    /// Each variable at the quarters of the step that was just taken to `next`, to the method's
    /// order.
    pub fn quarters(
        &mut self,
        solver: Option<&mut Adaptive>,
        origin: Origin,
        h: f64,
        next: &[f64],
        values: &mut [[f64; 3]],
    ) {
        if let Some(solver) = solver {
            return solver.quarters(self, origin, h, values);
        }
        let chord: Vec<f64> =
            next.iter().zip(origin.state).map(|(last, first)| (last - first) / h).collect();
        let mut slopes = [chord.clone(), chord];
        if self.machine.compiled.system.method == Method::RungeKutta {
            self.rates(origin.time, origin.state, &mut slopes[0]);
            self.rates(origin.time + h, next, &mut slopes[1]);
        }
        for (variable, values) in values.iter_mut().enumerate() {
            *values = adaptive::quarters(
                [origin.state[variable], next[variable]],
                None,
                slopes.each_ref().map(|slopes| h * slopes[variable]),
            );
        }
    }
}

impl Equations for Stretch<'_> {
    fn rates(&mut self, time: f64, state: &[f64], rates: &mut [f64]) {
        self.evaluate(|compiled| &compiled.rates, time, state, rates);
        if let Some(variable) =
            rates.iter().position(|rate| rate.is_nan()).filter(|_| self.misuse.is_none())
        {
            self.misuse =
                self.machine.misuse(|compiled| &compiled.rates).map(|misuse| (variable, misuse));
        }
    }

    fn slopes(&mut self, time: f64, state: &[f64], direction: &[f64], slopes: &mut [f64]) {
        self.direct(direction);
        self.evaluate(|compiled| &compiled.slopes, time, state, slopes);
    }

    fn term_sizes(&mut self, time: f64, state: &[f64], sizes: &[f64], terms: &mut [f64]) {
        self.direct(sizes);
        self.evaluate(|compiled| &compiled.term_sizes, time, state, terms);
    }
}
