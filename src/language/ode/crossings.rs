//! What happens within a step of one run: `global` events, and the choice.

use super::compiled::Compiled;
use super::machine::Machine;
use crate::error::{Error, Result};
use crate::language::compiler::options::Method;
use crate::language::compiler::program::Environment;
use crate::sim::choices::Decision;

pub const MOST_EVENTS_IN_A_STEP: usize = 10_000;
/// Crossings within this share of a step of one another are at the same moment.
const SAME_MOMENT: f64 = 1e-9;

#[inline(always)]
pub fn crosses(sign: i8, before: f64, after: f64) -> bool {
    match sign {
        1 => (before < 0.0) & (after >= 0.0),
        -1 => (before > 0.0) & (after <= 0.0),
        _ => (before != 0.0) & (after == 0.0),
    }
}

/// Whether an event's assignments fire another event, by moving its condition from `before` to
/// `after`.
///
/// XPPAUT's rule for such a jump is wider than its rule for a crossing: it may start at exactly
/// zero, and a condition of sign 0 may jump over zero.
fn is_set_off(sign: i8, before: f64, after: f64) -> bool {
    let rises = before <= 0.0 && after >= 0.0 && before != after;
    let falls = before >= 0.0 && after <= 0.0 && before != after;
    match sign {
        1 => rises,
        -1 => falls,
        _ => rises || falls,
    }
}

/// The first choice to come true between two readings of the watch, and the share of the way at
/// which it does.
pub fn first_choice(compiled: &Compiled, before: &[f64], after: &[f64]) -> Option<(usize, f64)> {
    let events = compiled.system.events.len();
    let pairs = before[events..].chunks(2).zip(after[events..].chunks(2));
    let share = |(index, (before, after)): (usize, (&[f64], &[f64]))| {
        let is_smooth =
            before[1] <= 0.0 && after[1] > before[1] && compiled.system.method != Method::Map;
        let share = if is_smooth { before[1] / (before[1] - after[1]) } else { 1.0 };
        (after[0].abs() > 0.0)
            .then_some((index + 1, if before[0].abs() > 0.0 { 0.0 } else { share.min(1.0) }))
    };
    pairs.enumerate().filter_map(share).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// A condition that is NaN would never come true, and nothing would say why.
pub fn check_conditions(compiled: &Compiled, watched: &[f64]) -> Result<()> {
    let system = &compiled.system;
    let of_choices = system
        .choices
        .iter()
        .map(|(_, span)| *span)
        .zip(watched[system.events.len()..].iter().step_by(2));
    let mut conditions =
        system.events.iter().map(|event| event.span).zip(watched).chain(of_choices);
    match conditions.find(|(_, value)| value.is_nan()) {
        Some((span, _)) => Err(Error::failed(format!(
            "the condition on line {} is not a number",
            compiled.line_of(span)
        ))),
        None => Ok(()),
    }
}

/// One run, taken out of its lane.
pub struct Single<'a> {
    pub machine: &'a mut Machine<1>,
    pub decided: &'a mut Option<Decision>,
}

/// The events whose conditions cross between two readings of the watch.
pub fn due(compiled: &Compiled, before: &[f64], after: &[f64]) -> impl Iterator<Item = usize> {
    let events = compiled.system.events.iter().enumerate();
    events
        .filter(|(index, event)| crosses(event.sign, before[*index], after[*index]))
        .map(|(index, _)| index)
}

impl Single<'_> {
    pub fn watch(&mut self) -> Result<Vec<f64>> {
        self.machine.check_finite()?;
        let watched = self.machine.outputs(|compiled| &compiled.watch);
        let explained = |error: Error| match self.machine.misuse(|compiled| &compiled.watch) {
            Some(misuse) => Error::failed(format!("{error}, since it takes {misuse}")),
            None => error,
        };
        check_conditions(&self.machine.compiled, &watched).map_err(explained).map(|()| watched)
    }

    /// Variables change one by one, from the left. Parameters change together, once every right
    /// side is read.
    fn assign(&mut self, event: usize) {
        let Machine { compiled, registers, past, sink, .. } = &mut *self.machine;
        let mut deferred = Vec::new();
        for (register, program) in &compiled.assignments[event] {
            program.run_one(registers, Environment { past: past.as_deref(), sink: Some(sink) });
            let value = registers[program.outputs[0]];
            if *register < compiled.variables() {
                registers[*register] = value;
            } else {
                deferred.push((*register, value));
            }
        }
        if !deferred.is_empty() {
            for (register, [value]) in deferred {
                self.machine.set(register, value);
            }
            self.machine.prepare();
        }
    }

    /// Fires events, and those that their assignments set off, each once. Returns the watch
    /// afterwards.
    pub fn fire(&mut self, mut waiting: Vec<usize>, time: f64) -> Result<Vec<f64>> {
        let compiled = std::sync::Arc::clone(&self.machine.compiled);
        let at_crossing = self.watch()?;
        let mut watched = at_crossing.clone();
        let mut fired = Vec::new();
        while !waiting.is_empty() {
            for &event in &waiting {
                self.assign(event);
            }
            fired.append(&mut waiting);
            let after = self.watch()?;
            for (index, event) in compiled.system.events.iter().enumerate() {
                if is_set_off(event.sign, watched[index], after[index]) && !fired.contains(&index) {
                    waiting.push(index);
                }
            }
            watched = after;
        }
        // Interpolation may fall just short of zero, and the same crossing must not be found again.
        for event in fired
            .into_iter()
            .filter(|&event| watched[event] == at_crossing[event])
            .collect::<Vec<_>>()
        {
            watched[event] = 0.0;
        }
        if self.decided.is_none() {
            *self.decided = first_choice(&compiled, &watched, &watched)
                .map(|(choice, _)| Decision { choice, time });
        }
        Ok(watched)
    }

    /// Fires whatever has crossed since the watch read `before`.
    pub fn catch_up(&mut self, before: &[f64]) -> Result<Vec<f64>> {
        let after = self.watch()?;
        let time = self.machine.registers[self.machine.compiled.time][0];
        let waiting = due(&self.machine.compiled, before, &after).collect();
        self.fire(waiting, time)
    }

    /// An event of sign 0 fires at the start if its condition is zero there.
    pub fn begin(&mut self) -> Result<Vec<f64>> {
        let watched = self.watch()?;
        let time = self.machine.registers[self.machine.compiled.time][0];
        let events = self.machine.compiled.system.events.iter().enumerate();
        let due = events
            .filter(|(index, event)| event.sign == 0 && watched[*index] == 0.0)
            .map(|(index, _)| index)
            .collect();
        self.fire(due, time)
    }

    /// The machine has taken a whole fixed step from `state`. This goes back to each crossing,
    /// fires it, and takes the rest of the step from there. Returns the watch at the end.
    pub fn settle(
        &mut self,
        mut state: Vec<f64>,
        mut before: Vec<f64>,
        [mut start, end]: [f64; 2],
    ) -> Result<Vec<f64>> {
        let compiled = std::sync::Arc::clone(&self.machine.compiled);
        let whole_step = self.machine.registers[compiled.step_length][0];
        for _ in 0..MOST_EVENTS_IN_A_STEP {
            let after = self.watch()?;
            let mut crossings: Vec<(usize, f64)> = Vec::new();
            for (index, event) in compiled.system.events.iter().enumerate() {
                if crosses(event.sign, before[index], after[index]) {
                    let share = before[index] / (before[index] - after[index]);
                    crossings.push((
                        index,
                        if compiled.system.method == Method::Map {
                            1.0
                        } else {
                            share.clamp(0.0, 1.0)
                        },
                    ));
                }
            }
            let share = crossings.iter().map(|(_, share)| *share).fold(1.0, f64::min);
            let moment = |share: f64| if share < 1.0 { start + share * (end - start) } else { end };
            if self.decided.is_none() {
                let choice = first_choice(&compiled, &before, &after)
                    .filter(|(_, own)| *own <= share + SAME_MOMENT);
                *self.decided =
                    choice.map(|(choice, share)| Decision { choice, time: moment(share) });
            }
            if crossings.is_empty() {
                self.machine.set_step_length(whole_step);
                return Ok(after);
            }
            start = moment(share);
            for (value, earlier) in
                self.machine.state_mut().iter_mut().zip(&state).filter(|_| share < 1.0)
            {
                *value = earlier + share * (*value - earlier);
            }
            self.machine.set(compiled.time, start);
            let due = crossings
                .iter()
                .filter(|(_, own)| *own <= share + SAME_MOMENT)
                .map(|(index, _)| *index)
                .collect();
            before = self.fire(due, start)?;
            if start >= end {
                self.machine.set_step_length(whole_step);
                return Ok(before);
            }
            state = self.machine.state(0);
            self.machine.set_step_length(end - start);
            self.machine.store(|compiled| &compiled.step);
            self.machine.set(compiled.time, end);
        }
        Err(Error::failed(format!("more than {MOST_EVENTS_IN_A_STEP} events fall within one step")))
    }
}
