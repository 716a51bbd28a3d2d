//! Steps a simulation along its clock. The window, the command line and every experiment go through
//! this.

use super::clock::Clock;
use super::setup::apply;
use super::{Change, History, Quantity, Results, Setup, Simulation, Values};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::host::threads::Cancel;
use crate::text::exact;
use std::sync::Arc;

pub struct Run {
    setup: Arc<Setup>,
    clock: Clock,
    simulation: Box<dyn Simulation>,
    values: Values,
    step: u64,
    edits_done: usize,
}

impl Clone for Run {
    fn clone(&self) -> Self {
        let setup = Arc::clone(&self.setup);
        let values = self.values.clone();
        Self { setup, values, simulation: self.simulation.clone_boxed(), ..*self }
    }
}

impl Run {
    pub fn start(setup: &Setup) -> Result<Self> {
        let clock = setup.check()?;
        let simulation = setup.model.start(&setup.values, setup.seed)?;
        Ok(Self {
            setup: Arc::new(setup.clone()),
            clock,
            simulation,
            values: setup.values.clone(),
            step: 0,
            edits_done: 0,
        })
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    pub fn simulation(&self) -> &dyn Simulation {
        &*self.simulation
    }

    /// The state as the model's own type.
    pub fn state<S: Simulation>(&self) -> &S {
        (self.simulation() as &dyn std::any::Any)
            .downcast_ref()
            .expect("a model asks only for its own state")
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.simulation.diagnostics()
    }

    pub fn steps_done(&self) -> u64 {
        self.step
    }

    pub fn time(&self) -> f64 {
        self.clock.time(self.step)
    }

    pub fn is_finished(&self) -> bool {
        self.step >= self.clock.steps || self.simulation.has_stopped()
    }

    /// Whether the present step is one of those that are recorded.
    pub fn has_row(&self) -> bool {
        self.clock.records(self.step) || self.simulation.has_stopped()
    }

    /// Carries on under a setup that would have led to this same state.
    pub fn rebase(&mut self, setup: &Arc<Setup>, clock: Clock) -> Result<()> {
        (self.setup, self.clock) = (Arc::clone(setup), clock);
        self.values.set("duration", clock.duration)
    }

    pub fn has_due_edits(&self) -> bool {
        self.setup.edits.get(self.edits_done).is_some_and(|edit| {
            edit.time <= self.clock.end() && self.clock.step_at(edit.time) <= self.step
        })
    }

    /// Applies the edits that come before the next step.
    pub fn apply_due_edits(&mut self) -> Result<()> {
        while self.has_due_edits() {
            let pending = &self.setup.edits[self.edits_done..];
            let simultaneous =
                &pending[..pending.partition_point(|edit| edit.time <= pending[0].time)];
            apply(&mut self.values, simultaneous)?;
            self.simulation.retune(&self.values)?;
            for edit in simultaneous {
                match &edit.change {
                    Change::Act(action, at) => self.simulation.act(&action.key, *at)?,
                    Change::Put(key, value) => {
                        self.simulation.put(self.setup.variable(key)?, *value)?
                    }
                    Change::Set(..) => {}
                }
            }
            self.edits_done += simultaneous.len();
        }
        Ok(())
    }

    #[inline]
    pub fn advance(&mut self) -> Result<()> {
        let tick = self.clock.tick(self.step);
        let edited = if self.has_due_edits() { self.apply_due_edits() } else { Ok(()) };
        edited
            .and_then(|()| self.simulation.step(tick))
            .map_err(|error| error.at(format!("at t = {}", exact(self.time()))))?;
        self.step += 1;
        Ok(())
    }

    pub fn advance_to(&mut self, step: u64, cancel: &Cancel) -> Result<()> {
        while self.step < step.min(self.clock.steps) {
            cancel.check()?;
            self.advance()?;
        }
        Ok(())
    }

    /// Replaces `row` with the time and the value of each series.
    pub fn observe(&self, row: &mut Vec<f64>) -> Result<()> {
        row.clear();
        row.push(self.time());
        self.simulation.observe(row);
        if row.iter().all(|value| value.is_finite()) {
            return Ok(());
        }
        let series = self.setup.model.series(&self.values);
        let is_sound = |quantity: &Quantity, value: f64| {
            value.is_finite() || (quantity.has_gaps && value.is_nan())
        };
        match series.iter().zip(&row[1..]).find(|(quantity, value)| !is_sound(quantity, **value)) {
            Some((quantity, _)) => Err(self.diverged(&quantity.key)),
            None => Ok(()),
        }
    }

    /// Goes on to the last step that is not past `time`, and observes the state at that very time.
    /// Between two steps, that takes a short step aside.
    pub fn observe_at(&mut self, time: f64, row: &mut Vec<f64>, cancel: &Cancel) -> Result<()> {
        let sight = self.clock.sight(time, self.setup.model.info().steps_are_whole);
        self.advance_to(sight.step, cancel)?;
        let Some(tick) = sight.aside else { return self.observe(row) };
        let mut aside = self.clone();
        aside.apply_due_edits()?;
        aside.simulation.step(tick)?;
        aside.observe(row)
    }

    pub fn results(&self) -> Result<Results> {
        let results = self.simulation.results();
        match results.iter().position(|value| value.is_some_and(|value| !value.is_finite())) {
            Some(index) => Err(self.diverged(&self.setup.model.info().results[index].key)),
            None => Ok(results),
        }
    }

    fn diverged(&self, key: &str) -> Error {
        let cause = match self.simulation.misuse() {
            Some(misuse) => format!("`{key}` takes {misuse}"),
            None => format!("the run diverged: `{key}` is no longer finite"),
        };
        Error::failed(format!("at t = {}: {cause}", exact(self.time())))
    }

    /// Runs to the end, showing itself to `visit` at each recorded time.
    pub fn visit_rows(
        &mut self,
        cancel: &Cancel,
        mut visit: impl FnMut(&Self) -> Result<()>,
    ) -> Result<()> {
        let first = self.clock.step_at(self.clock.record_from);
        loop {
            if (self.step >= first && self.clock.records(self.step))
                || self.simulation.has_stopped()
            {
                visit(self)?;
            }
            if self.is_finished() {
                return Ok(());
            }
            self.advance_to(self.step + 1, cancel)?;
        }
    }

    /// Runs to the end, handing each recorded row to `record`.
    pub fn record(
        &mut self,
        cancel: &Cancel,
        mut record: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let mut row = Vec::new();
        self.visit_rows(cancel, |run| {
            run.observe(&mut row)?;
            record(&row)
        })
    }

    /// A history that holds the present row.
    pub fn new_history(&self) -> Result<History> {
        let mut row = Vec::new();
        self.observe(&mut row)?;
        let mut history = History::new(row.len() - 1);
        history.push(&row);
        Ok(history)
    }

    /// Goes on to `step`, adding each recorded row to `history`.
    pub fn record_to(&mut self, step: u64, history: &mut History, cancel: &Cancel) -> Result<()> {
        let mut row = Vec::new();
        while self.step < step.min(self.clock.steps) {
            let had_stopped = self.simulation.has_stopped();
            self.advance_to(self.step + 1, cancel)?;
            if !had_stopped && self.has_row() {
                self.observe(&mut row)?;
                history.push(&row);
            }
        }
        Ok(())
    }

    /// Runs to the end, keeping the rows.
    pub fn history(&mut self, cancel: &Cancel) -> Result<History> {
        let mut history = self.new_history()?;
        self.record_to(u64::MAX, &mut history, cancel)?;
        Ok(history)
    }

    /// Adds the present [`Simulation::trace`] of an individual to `trace`.
    pub fn trace_into(&self, trace: &mut History, individual: Option<usize>) {
        let Some(values) = individual.and_then(|individual| self.simulation.trace(individual))
        else {
            return;
        };
        if trace.series() != values.len() {
            *trace = History::new(values.len());
        }
        trace.push(&[&[self.time()], &values[..]].concat());
    }

    /// Runs only as far as the results need.
    pub fn finish(&mut self, cancel: &Cancel) -> Result<Results> {
        while !self.is_finished() && !self.simulation.is_settled() {
            self.advance_to(self.step + 1, cancel)?;
        }
        self.results()
    }
}
