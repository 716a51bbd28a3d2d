//! One run whose steps are cut into pieces: by an adaptive method, at switches in time, at events,
//! and where a jump comes back after a delay.

use super::compiled::Compiled;
use super::crossings::{MOST_EVENTS_IN_A_STEP, Single, due};
use super::locating::Watcher;
use super::machine::{Machine, Noise};
use super::stretch::Stretch;
use crate::diagnostic::Topic;
use crate::error::{Error, Result};
use crate::language::compiler::options::Method;
use crate::numerics::adaptive::{Adaptive, Origin, Room, Stalled};
use crate::numerics::past::{self, Past};
use crate::sim::choices::Decision;
use crate::sim::{Tick, Values};
use crate::text::brief;
use std::sync::Arc;

/// A delay shorter than `dt` over this is read by carrying the last piece on.
const MOST_PIECES_FOR_A_DELAY: f64 = 64.0;
/// Equations that chatter at a switch are taken in steps of `dt` over this.
const STEPS_WHILE_CHATTERING: f64 = 1000.0;

#[derive(Clone)]
pub struct SubStepper {
    pub machine: Machine<1>,
    noise: Noise<1>,
    solver: Option<Adaptive>,
    state: Vec<f64>,
    /// The end of the piece under way, and its quarters.
    next: Vec<f64>,
    quarters: Vec<[f64; 3]>,
    watched: Vec<f64>,
    last_fired: Vec<f64>,
    pub decided: Option<Decision>,
}

/// The work that one step of the clock has taken so far.
struct Effort {
    tick: Tick,
    sub_steps: usize,
    events: usize,
    is_chattering: bool,
    /// The solver's count of rejected steps at the last look for chatter, and the time then.
    last_look: (usize, f64),
}

/// Where a stretch ends.
#[derive(Clone, Copy)]
struct Stop {
    /// The last moment at which its rates hold, and the first of the next stretch.
    before: f64,
    after: f64,
    is_switch: bool,
}

fn delayed_values(compiled: &Compiled, state: &[f64]) -> Vec<f64> {
    compiled.system.delayed.iter().map(|&variable| state[variable]).collect()
}

impl SubStepper {
    pub fn new(compiled: &Arc<Compiled>, values: &Values, seed: u64) -> Result<Self> {
        let system = &compiled.system;
        let mut machine = Machine::new(compiled, values);
        let noise = Noise::new([seed], &mut machine);
        let state = machine.state(0);
        if !system.delays.is_empty() {
            let start = machine.registers[compiled.time][0];
            machine.past = Some(Box::new(Past::new(
                start,
                values.get("dt"),
                delayed_values(compiled, &state),
            )));
        }

        let mut sub_steps = Self {
            solver: (system.method == Method::Adaptive)
                .then(|| Adaptive::new(state.len(), system.options.tolerance, compiled.floor)),
            next: state.clone(),
            quarters: vec![[0.0; 3]; state.len()],
            watched: Vec::new(),
            last_fired: vec![f64::NEG_INFINITY; system.events.len()],
            decided: None,
            machine,
            noise,
            state,
        };
        sub_steps.jump(|single, _| single.begin()).map(|()| sub_steps)
    }

    /// Does something that may change the state at once. It is given the watch, and returns it.
    fn jump(&mut self, change: impl FnOnce(&mut Single, &[f64]) -> Result<Vec<f64>>) -> Result<()> {
        self.watched = change(
            &mut Single { machine: &mut self.machine, decided: &mut self.decided },
            &self.watched,
        )?;
        self.state = self.machine.state(0);
        if let Some(past) = &mut self.machine.past {
            past.jump_to(delayed_values(&self.machine.compiled, &self.state));
        }
        Ok(())
    }

    pub fn put(&mut self, variable: usize, value: f64) -> Result<()> {
        self.machine.set(variable, value);
        self.jump(|single, before| single.catch_up(before))
    }

    pub fn retune(&mut self, values: &Values) {
        self.machine.retune(values);
        if let Some(past) = &mut self.machine.past {
            past.add_break(1);
        }
    }

    fn stop_for_delays(&mut self, now: f64, tick: Tick) -> Result<f64> {
        if self.machine.past.is_none() {
            return Ok(tick.end);
        }
        let delays = self.machine.outputs(|compiled| &compiled.delays);
        let Machine { compiled, past: Some(past), .. } = &mut self.machine else {
            return Ok(tick.end);
        };
        for (&delay, (_, span)) in delays.iter().zip(&compiled.system.delays) {
            let fault = match delay {
                _ if delay.is_nan() || delay < -past.slack() => "and must be 0 or more".to_owned(),
                _ if past.has_lost(now - delay) => {
                    format!(
                        "which reaches beyond the {} MB of the past that are kept; raise `dt`",
                        past::MEGABYTES
                    )
                }
                _ => continue,
            };
            return Err(Error::failed(format!(
                "the delay on line {} is {}, {fault}",
                compiled.line_of(*span),
                brief(delay)
            )));
        }
        if compiled.system.method == Method::Map {
            return Ok(tick.end);
        }
        // No stage may need what this very piece is to find.
        let may_lag = |(&delay, (id, _)): (&f64, &(_, _))| {
            (delay > 0.0 || compiled.system.graph.varies(*id)).then_some(delay)
        };
        let shortest = delays
            .iter()
            .zip(&compiled.system.delays)
            .filter_map(may_lag)
            .fold(f64::INFINITY, f64::min);
        let stop =
            past.next_break(&delays).min(now + shortest.max(tick.length / MOST_PIECES_FOR_A_DELAY));
        Ok(if stop < tick.end - past.slack() && stop > now { stop } else { tick.end })
    }

    fn next_stop(&mut self, now: f64, tick: Tick) -> Result<Stop> {
        let end = self.stop_for_delays(now, tick)?;
        let mut switch = None;
        if !self.machine.compiled.switches.timing.is_empty() {
            let leaves = self.machine.outputs(|compiled| &compiled.switches.leaves);
            switch = self.machine.compiled.switches.timing.first_switch(&leaves, [now, end]);
        }
        let [before, after] = switch.unwrap_or([end; 2]);
        Ok(Stop { before, after, is_switch: switch.is_some() })
    }

    pub fn step(&mut self, tick: Tick) -> Result<()> {
        self.machine.set_step_length(tick.length);
        self.machine.set(self.machine.compiled.time, tick.start);
        self.noise.draw_for_step(&mut self.machine);
        let last_look = (self.solver.as_ref().map_or(0, |solver| solver.rejections), tick.start);
        let mut effort = Effort { tick, sub_steps: 0, events: 0, is_chattering: false, last_look };
        let mut now = tick.start;
        while now < tick.end {
            let stop = self.next_stop(now, tick)?;
            now = self.go_to(now, stop, &mut effort)?;
        }
        Ok(())
    }

    /// Counts a piece, and notices equations that get nowhere because they cross a switch at every
    /// step.
    fn spend(&self, effort: &mut Effort, now: f64) -> Result<()> {
        const REJECTIONS_BETWEEN_LOOKS: usize = 300;
        let compiled = &self.machine.compiled;
        let worst = || {
            &compiled.system.variables[self.solver.as_ref().map_or(0, |solver| solver.worst)].name
        };
        // A large model gets fewer, so that no step keeps a cancellation waiting for long.
        let most = (1_000_000_000
            / (compiled.rates.length() * compiled.variables().min(300)).max(1))
        .clamp(5000, 500_000);
        effort.sub_steps += 1;
        if effort.sub_steps > most {
            return Err(Error::failed(format!(
                "`{}` changes too fast to follow in {most} sub-steps; lower `dt`",
                worst().text
            )));
        }
        let rejections = self.solver.as_ref().map_or(0, |solver| solver.rejections);
        let (earlier, then) = effort.last_look;
        if compiled.can_jump() && rejections >= earlier + REJECTIONS_BETWEEN_LOOKS {
            effort.last_look = (rejections, now);
            if now - then < effort.tick.length / 30.0 {
                effort.is_chattering = true;
                self.machine.sink.report(Topic::ToleranceNotMet, effort.tick.index, || {
                    worst().span.warning(format!(
                        "The tolerance was not met from t = {}: `{}` chatters at a switch, and is taken there in fixed steps of `dt` over {STEPS_WHILE_CHATTERING}.",
                        brief(then), worst().text
                    ))
                });
            }
        }
        Ok(())
    }

    /// Goes from `start` to the stop or to the first event before it, and returns the time reached.
    fn go_to(&mut self, start: f64, stop: Stop, effort: &mut Effort) -> Result<f64> {
        let length = stop.before - start;
        let mut done = 0.0;
        // Rounding can put a formula's switch a few last places from where its indicator has it.
        let has_switches = !self.machine.compiled.switches.timing.is_empty();
        let margin = if has_switches {
            (4.0 * f64::EPSILON * start.abs().max(stop.before.abs())).min(0.5 * length)
        } else {
            0.0
        };
        loop {
            self.spend(effort, start + done)?;
            let unresolved = 8.0 * f64::EPSILON * done.max(1e-30 * length);
            let room = Room {
                longest: length - done,
                shortest: if effort.is_chattering {
                    effort.tick.length / STEPS_WHILE_CHATTERING
                } else {
                    unresolved
                },
                may_jump: self.machine.compiled.can_jump(),
            };
            let time = start + done;
            let time_after =
                |h: f64| if h >= room.longest { stop.after } else { (time + h).min(stop.before) };
            let (h, is_alarmed) =
                self.take_piece(time, room, [start + margin, stop.before - margin], time_after)?;
            let now = time_after(h);
            let is_last = h >= room.longest || done + h >= length;
            if let Some(past) = self.machine.past.as_mut().filter(|_| is_last && stop.is_switch) {
                past.add_break(1);
            }
            if is_alarmed {
                self.fire(now, h, effort)?;
            }
            if is_alarmed || is_last {
                return Ok(now);
            }
            done += h;
        }
    }

    /// Returns the piece's length, and whether an event or the choice ends it.
    fn take_piece(
        &mut self,
        time: f64,
        room: Room,
        within: [f64; 2],
        time_after: impl Fn(f64) -> f64,
    ) -> Result<(f64, bool)> {
        let Self { machine, solver, state, next, quarters, watched, decided, .. } = self;
        let compiled = Arc::clone(&machine.compiled);
        let origin = Origin { time, state };
        let mut stretch = Stretch { machine, within, misuse: None };
        let mut h = room.longest;
        let broken = match solver {
            _ if h <= 0.0 => {
                next.copy_from_slice(state);
                None
            }
            Some(solver) => match stretch.take_longest(solver, origin, room) {
                Ok(taken) => {
                    h = taken;
                    next.copy_from_slice(solver.next());
                    None
                }
                Err(Stalled)
                    if stretch.misuse.is_none()
                        && solver.next()[solver.worst].abs() < state[solver.worst].abs() =>
                {
                    let name = &compiled.system.variables[solver.worst].name.text;
                    return Err(Error::failed(format!(
                        "`{name}` cannot be followed at {}, where its rate has a pole or no slope, as a root has at 0; guard that with `max`",
                        brief(state[solver.worst])
                    )));
                }
                Err(Stalled) => Some(solver.worst),
            },
            None => {
                stretch.take(None, origin, h, next);
                next.iter().position(|value| !value.is_finite())
            }
        };
        if let Some(variable) = broken {
            return Err(stretch.misuse.map_or_else(
                || compiled.diverged(variable),
                |(own, misuse)| compiled.misused(own, &misuse),
            ));
        }

        let watcher =
            Watcher { compiled: &compiled, before: watched, is_undecided: decided.is_none() };
        let is_watched =
            !compiled.system.events.is_empty() || (watcher.is_undecided && !watched.is_empty());
        if h > 0.0 && (is_watched || stretch.machine.past.is_some()) {
            stretch.quarters(solver.as_mut(), origin, h, next, quarters);
        }
        let watch_at = |stretch: &mut Stretch, h: f64, state: &[f64]| {
            let mut watched = vec![0.0; watcher.before.len()];
            stretch.machine.rates_at(
                |compiled| &compiled.watch,
                time_after(h),
                state,
                &mut watched,
            );
            watched
        };
        if is_watched && h > 0.0 && compiled.system.method != Method::Map {
            // A condition can cross and come back within one piece.
            let is_suspect = |&quarter: &usize| {
                let inside = Vec::from_iter(quarters.iter().map(|own| own[quarter]));
                watcher.is_alarmed(&watch_at(
                    &mut stretch,
                    0.25 * h * (quarter + 1) as f64,
                    &inside,
                ))
            };
            let mut suspects = Vec::from_iter(
                (0..3).filter(is_suspect).map(|quarter| 0.25 * h * (quarter + 1) as f64),
            );
            suspects.extend(watcher.is_alarmed(&watch_at(&mut stretch, h, next)).then_some(h));
            if !suspects.is_empty() {
                let mut watch_after = |h: f64| {
                    stretch.take(solver.as_mut(), origin, h, next);
                    watch_at(&mut stretch, h, next)
                };
                let first = suspects
                    .iter()
                    .map(|&own| (own, watch_after(own)))
                    .find(|(_, after)| watcher.is_alarmed(after));
                h = first.map_or(h, |(own, after)| watcher.locate(own, after, &mut watch_after));
                watch_after(h);
                stretch.quarters(solver.as_mut(), origin, h, next, quarters);
            }
        }

        if let Some(past) = machine.past.as_mut().filter(|_| h > 0.0) {
            past.add_step(time_after(h), |slot| {
                let variable = compiled.system.delayed[slot];
                let [first, second, third] = quarters[variable];
                [state[variable], first, second, third, next[variable]]
            });
        }
        std::mem::swap(state, next);
        machine.state_mut().copy_from_slice(state);
        machine.set(compiled.time, time_after(h));
        if !is_watched {
            return Ok((h, false));
        }
        let after = Single { machine, decided }.watch()?;
        let is_alarmed = watcher.is_alarmed(&after);
        if !is_alarmed {
            *watched = after;
        }
        Ok((h, is_alarmed))
    }

    /// `h` is the length of the piece that ended here.
    fn fire(&mut self, now: f64, h: f64, effort: &mut Effort) -> Result<()> {
        let (compiled, after) =
            (Arc::clone(&self.machine.compiled), self.machine.outputs(|compiled| &compiled.watch));
        effort.events += 1;
        if effort.events > MOST_EVENTS_IN_A_STEP {
            return Err(Error::failed(format!(
                "more than {MOST_EVENTS_IN_A_STEP} events fall within one step"
            )));
        }
        for event in due(&compiled, &self.watched, &after) {
            let gap = now - std::mem::replace(&mut self.last_fired[event], now);
            if gap < 1e-11 * effort.tick.length.max(now.abs()) {
                let line = compiled.line_of(compiled.system.events[event].span);
                return Err(Error::failed(format!(
                    "the event on line {line} fires ever faster, without end, at t = {}; give the model a way to come to rest",
                    brief(now)
                )));
            }
            // A long step could take the condition away from zero and back unseen.
            if let Some(solver) = &mut self.solver {
                solver.go_on_with(1e-6 * gap.min(h.max(1e-3 * effort.tick.length)));
            }
        }
        self.jump(|single, before| single.catch_up(before))
    }
}
