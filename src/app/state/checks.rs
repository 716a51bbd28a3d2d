//! Checks of the time step: one on request, and one for each run of a model that always needs it.

use crate::runner::requests::CheckStep;
use crate::runner::{Job, Latest, Waker};
use crate::sim::Setup;

#[derive(Default)]
pub struct Checks {
    pub requested: Option<Job<CheckStep>>,
    automatic: Latest<CheckStep>,
}

impl Checks {
    pub fn poll(&mut self, setup: &Setup, waker: &Waker) {
        if let Some(job) = &mut self.requested {
            job.poll();
        }
        self.automatic.follow(setup.model.info().always_check_step.then(|| CheckStep(setup.clone())), waker);
    }

    pub fn warning(&self) -> Option<String> {
        self.automatic.shown().filter(|check| !check.holds()).map(|check| check.verdict())
    }
}
