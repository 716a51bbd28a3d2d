//! Checks of the time step: one on request, and one for each run of a model that may need it.

use crate::run::step_watch::{self, Alarm};
use crate::runner::requests::{CheckStep, WatchStep};
use crate::runner::{Job, Latest, Waker};
use crate::sim::Setup;

#[derive(Default)]
pub struct Checks {
    pub requested: Option<Job<CheckStep>>,
    automatic: Latest<WatchStep>,
}

impl Checks {
    pub fn poll(&mut self, setup: &Setup, waker: &Waker) {
        if let Some(job) = &mut self.requested {
            job.poll();
        }
        self.automatic
            .follow(step_watch::is_watched(setup).then(|| WatchStep(setup.clone())), waker);
    }

    /// Only that of this very setup, since its mend can change the document.
    pub fn alarm(&self, setup: &Setup) -> Option<&Alarm> {
        self.automatic.reply_to(&WatchStep(setup.clone()))?.as_ref()
    }
}
