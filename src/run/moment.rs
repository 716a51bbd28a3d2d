//! A run as far as one moment, with its picture.

use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::experiment::{Context, Experiment, Progress};
use crate::sim::{Depiction, Focus, History, Results, Run, Setup};

pub struct RunTo<'a> {
    pub setup: &'a Setup,
    /// The moment that is shown, and how far the curves reach. `None` is the end.
    pub time: Option<f64>,
    pub until: Option<f64>,
    pub focus: Focus,
}

pub struct Moment {
    pub depiction: Depiction,
    pub shown: Run,
    /// Of the furthest state.
    pub results: Option<Results>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> RunTo<'a> {
    /// Shown where its curves end, as a pinned run is.
    pub fn until(setup: &'a Setup, until: Option<f64>) -> Self {
        Self { setup, time: until, until, focus: Focus::default() }
    }
}

/// Nothing is drawn on the way, so there is nothing to observe.
impl Experiment for RunTo<'_> {
    type Findings = Moment;

    async fn run(self, context: &impl Context, _: impl FnMut(&Moment)) -> Result<Moment> {
        let mut latest = Run::start(self.setup)?;
        let shown_step = latest.clock().step_at(self.time.unwrap_or(f64::INFINITY));
        let last_step = latest.clock().step_at(self.until.unwrap_or(f64::INFINITY));
        let mut shown = latest.clone();
        let mut history = latest.new_history()?;
        let mut trace = History::new(1);

        latest.trace_into(&mut trace, self.focus.selected);
        for step in 1..=last_step {
            if latest.is_finished() {
                break;
            }
            latest.record_to(step, &mut history, context.cancel())?;
            if latest.has_row() {
                latest.trace_into(&mut trace, self.focus.selected);
                context.progress(Progress { done: step, total: last_step, unit: "steps" });
            }
            if step == shown_step || (step < shown_step && latest.is_finished()) {
                shown = latest.clone();
            }
        }

        shown.apply_due_edits()?;
        Ok(Moment {
            depiction: Depiction::new(&shown, &latest, &history, self.focus, &trace),
            shown,
            results: latest.results().ok(),
            diagnostics: latest.diagnostics(),
        })
    }
}
