//! A run that can be wound back and changed: bounded checkpoints, and replay from the nearest.

use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result, contain_panic};
use crate::host::clock::Instant;
use crate::sim::clock::Clock;
use crate::sim::{Depiction, Focus, History, Pace, Results, Run, Setup};
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

const MOST_CHECKPOINTS: usize = 64;
const CHECKPOINT_BYTES: usize = 96 << 20;
/// States that were just shown. A live edit lands on one of them, and so needs no replay.
const RECENT_STATES: usize = 3;
/// A selected individual's past is replayed as far back as about this much work reaches.
const LONGEST_BACKFILL: Duration = Duration::from_secs(2);

/// Every stored state is from before the edits of its own step.
pub struct Timeline {
    setup: Arc<Setup>,
    clock: Clock,
    /// The furthest state computed.
    head: Run,
    /// The state to show, while that is behind the head.
    cursor: Option<Run>,
    /// The step to show.
    goal: u64,
    /// How far a long run is to be computed, even if that is beyond the goal.
    reach: u64,
    /// In order of step, from step 0.
    checkpoints: Vec<Run>,
    spacing: u64,
    recent: VecDeque<Run>,
    pub history: History,
    selected: Option<usize>,
    trace: History,
    /// Replays the past to fill in `trace`.
    tracer: Option<Run>,
    pub failure: Option<Error>,
    row: Vec<f64>,
    pub steps_taken: u64,
    time_taken: Duration,
}

/// Says when time is up, looking at the clock less often the faster the steps come.
struct Deadline {
    at: Instant,
    last_look: Instant,
    stride: u32,
    until_look: u32,
}

impl Deadline {
    fn has_passed(&mut self) -> bool {
        if self.until_look > 0 {
            self.until_look -= 1;
            return false;
        }
        let now = Instant::now();
        self.stride = if now - self.last_look < Duration::from_micros(50) {
            (2 * self.stride + 1).min(255)
        } else {
            self.stride / 2
        };
        (self.last_look, self.until_look) = (now, if now < self.at { self.stride } else { 0 });
        now >= self.at
    }
}

impl Timeline {
    pub fn new(setup: &Setup) -> Result<Self> {
        let head = contain_panic(|| Run::start(setup))?;
        let mut timeline = Self {
            setup: Arc::new(setup.clone()),
            clock: *head.clock(),
            cursor: None,
            goal: 0,
            reach: 0,
            checkpoints: vec![head.clone()],
            spacing: (head.clock().steps / 256).clamp(1, 64),
            recent: VecDeque::new(),
            history: History::new(setup.model.series(&setup.values).len()),
            head,
            selected: None,
            trace: History::new(1),
            tracer: None,
            failure: None,
            row: Vec::new(),
            steps_taken: 0,
            time_taken: Duration::ZERO,
        };
        timeline.record()?;
        Ok(timeline)
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    pub fn is_short(&self) -> bool {
        self.setup.model.info().pace == Pace::Short
    }

    pub fn shown(&self) -> &Run {
        self.cursor.as_ref().unwrap_or(&self.head)
    }

    pub fn goal(&self) -> u64 {
        self.goal
    }

    pub fn seek(&mut self, step: u64) {
        self.goal = step.min(self.clock.steps);
        self.reach = 0;
    }

    /// Computes as far as `step` without showing it, until the next seek.
    pub fn reach(&mut self, step: u64) {
        self.reach = step.min(self.clock.steps);
    }

    /// Of the run as far as it has been computed.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.head.diagnostics()
    }

    /// The time of the furthest state computed.
    pub fn reached(&self) -> f64 {
        self.head.time()
    }

    /// Whether there is nothing further to show.
    pub fn has_ended(&self) -> bool {
        self.cursor.is_none()
            && self.goal >= self.head.steps_done()
            && (self.head.is_finished() || self.failure.is_some())
    }

    fn head_goal(&self) -> u64 {
        if self.failure.is_some() || self.head.simulation().has_stopped() {
            0
        } else if self.is_short() {
            self.clock.steps
        } else {
            self.goal.max(self.reach)
        }
    }

    /// Gives up the moment that a long run was still working towards.
    pub fn halt(&mut self) {
        if !self.is_short() {
            self.seek(self.shown().steps_done());
        }
    }

    pub fn is_at_goal(&self) -> bool {
        let head = self.head.steps_done();
        head >= self.head_goal() && self.shown().steps_done() == self.goal.min(head)
    }

    pub fn has_work(&self) -> bool {
        !self.is_at_goal() || self.tracer.is_some()
    }

    pub fn selected(&self) -> Option<usize> {
        self.selected
    }

    pub fn select(&mut self, individual: Option<usize>) {
        (self.selected, self.trace) = (individual, History::new(1));
        let is_traced = individual.is_some_and(|individual| {
            [&self.head, self.shown()]
                .iter()
                .any(|run| run.simulation().trace(individual).is_some())
        });
        let affordable =
            self.steps_taken as f64 * LONGEST_BACKFILL.div_duration_f64(self.time_taken);
        let from = self.shown().steps_done().saturating_sub(affordable as u64);
        self.tracer = is_traced.then(|| self.nearest_before(from).clone());
    }

    /// Takes up a changed setup, keeping as much of the run as it would have computed the same.
    pub fn update(&mut self, setup: &Setup) -> Result<()> {
        let clock = setup.check()?;
        if !setup.starts_like(&self.setup) {
            let time = if self.goal >= self.clock.steps {
                f64::INFINITY
            } else {
                self.clock.time(self.goal)
            };
            let selected = self.selected;
            *self = Self::new(setup)?;
            self.seek(if self.is_short() { clock.step_at(time) } else { 0 });
            self.select(selected);
            return Ok(());
        }
        let shared =
            setup.edits.iter().zip(&self.setup.edits).take_while(|(new, old)| new == old).count();
        let differing =
            [setup, &self.setup].into_iter().filter_map(|setup| setup.edits.get(shared));
        let mut valid_until =
            differing.map(|edit| clock.step_at(edit.time)).min().unwrap_or(u64::MAX);
        if clock != self.clock {
            // The last step of either may have been cut short.
            valid_until = valid_until.min(clock.steps.min(self.clock.steps) - 1);
        }
        (self.setup, self.clock) = (Arc::new(setup.clone()), clock);
        self.seek(self.goal);
        self.forget_after(valid_until)
    }

    fn forget_after(&mut self, step: u64) -> Result<()> {
        let is_valid = |run: &Run| run.steps_done() <= step;
        self.checkpoints.retain(is_valid);
        self.recent.retain(is_valid);
        self.cursor.take_if(|run| !is_valid(run));
        self.tracer.take_if(|run| !is_valid(run));
        let winds_back = !is_valid(&self.head) || self.failure.take().is_some();
        if winds_back {
            (self.head, self.cursor, self.failure) =
                (self.nearest_before(step).clone(), None, None);
        }
        let stored = self
            .checkpoints
            .iter_mut()
            .chain(&mut self.recent)
            .chain(&mut self.cursor)
            .chain(&mut self.tracer);
        stored.chain([&mut self.head]).try_for_each(|run| run.rebase(&self.setup, self.clock))?;
        if winds_back {
            [&mut self.history, &mut self.trace]
                .into_iter()
                .for_each(|history| history.truncate(self.head.time()));
        }
        Ok(())
    }

    fn nearest_before(&self, step: u64) -> &Run {
        let stored = self.checkpoints.iter().chain(&self.recent).chain(&self.cursor);
        stored
            .filter(|run| run.steps_done() <= step)
            .max_by_key(|run| run.steps_done())
            .unwrap_or(&self.checkpoints[0])
    }

    /// Works towards the goal for about `budget`, and by at least one step.
    pub fn work(&mut self, budget: Duration) {
        let now = Instant::now();
        let mut deadline = Deadline { at: now + budget, last_look: now, stride: 0, until_look: 1 };
        if let Err(error) = contain_panic(|| self.advance_head(&mut deadline)) {
            self.failure = Some(error);
        }

        deadline.until_look = 1;
        if let Err(error) = contain_panic(|| self.replay(&mut deadline)) {
            (self.failure, self.cursor, self.tracer, self.goal) =
                (Some(error), None, None, self.head.steps_done());
        }
        self.time_taken += now.elapsed();
    }

    fn advance_head(&mut self, deadline: &mut Deadline) -> Result<()> {
        while self.head.steps_done() < self.head_goal() && !deadline.has_passed() {
            self.head.advance()?;
            self.steps_taken += 1;
            self.record()?;
            if self.head.steps_done()
                >= self.checkpoints[self.checkpoints.len() - 1].steps_done() + self.spacing
            {
                self.keep_checkpoint();
            }
        }
        Ok(())
    }

    fn record(&mut self) -> Result<()> {
        if self.head.has_row() {
            self.head.observe(&mut self.row)?;
            self.history.push(&self.row);
            if self.tracer.is_none() {
                self.head.trace_into(&mut self.trace, self.selected);
            }
        }
        Ok(())
    }

    fn keep_checkpoint(&mut self) {
        let room = (CHECKPOINT_BYTES / self.head.simulation().heap_bytes().max(1))
            .clamp(2, MOST_CHECKPOINTS);
        if self.checkpoints.len() >= room {
            self.checkpoints =
                std::mem::take(&mut self.checkpoints).into_iter().step_by(2).collect();
            self.spacing *= 2;
        }
        self.checkpoints.push(self.head.clone());
    }

    fn replay(&mut self, deadline: &mut Deadline) -> Result<()> {
        if self.goal >= self.head.steps_done() {
            self.cursor = None;
        } else {
            let mut cursor = self.nearest_before(self.goal).clone();
            while cursor.steps_done() < self.goal && !deadline.has_passed() {
                cursor.advance()?;
                self.steps_taken += 1;
            }
            self.cursor = Some(cursor);
        }
        while let Some(tracer) = self.tracer.as_mut().filter(|_| !deadline.has_passed()) {
            if tracer.steps_done() >= self.head.steps_done() {
                self.tracer = None;
            } else {
                tracer.advance()?;
                self.steps_taken += 1;
                tracer.trace_into(&mut self.trace, self.selected);
            }
        }
        Ok(())
    }

    /// The picture of the shown state with its step's edits made, and the results so far.
    pub fn depict(&mut self, look: usize, share: f64) -> Result<(Run, Depiction, Option<Results>)> {
        let mut shown = self.shown().clone();
        if self.failure.is_none()
            && !self.is_short()
            && self.recent.back().is_none_or(|last| last.steps_done() != shown.steps_done())
        {
            self.recent.drain(..(self.recent.len() + 1).saturating_sub(RECENT_STATES));
            self.recent.push_back(shown.clone());
        }
        contain_panic(|| {
            // A failing edit is reported when the run reaches it.
            let _ = shown.apply_due_edits();
            let focus = Focus { selected: self.selected, look, share };
            let depiction = Depiction::new(&shown, &self.head, &self.history, focus, &self.trace);
            let results = if self.is_short() { &self.head } else { &shown }
                .results()
                .ok()
                .filter(|_| self.failure.is_none());
            Ok((shown, depiction, results))
        })
    }
}
