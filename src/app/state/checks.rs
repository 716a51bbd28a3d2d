//! Checks of the time step: one on request, and one for each run of a model that always needs it.

use crate::runner::{Job, Waker};
use crate::sim::Setup;
use crate::verify::step_check::StepCheck;

#[derive(Default)]
pub struct Checks {
    pub requested: Option<Job<StepCheck>>,
    automatic: Option<Job<Option<String>>>,
    /// Stays until the next automatic check is done, so that a drag does not flicker.
    pub warning: Option<String>,
}

impl Checks {
    pub fn follow(&mut self, setup: &Setup, waker: &Waker) {
        self.requested = None;
        if setup.model.info().always_check_step {
            let setup = setup.clone();
            self.automatic =
                Some(Job::once("step warning", waker, move |cancel| Ok(StepCheck::warning(&setup, cancel))));
        }
    }

    pub fn request(&mut self, setup: &Setup, waker: &Waker) {
        let setup = setup.clone();
        self.requested = Some(Job::once("step check", waker, move |cancel| StepCheck::run(&setup, cancel)));
    }

    pub fn poll(&mut self) {
        if let Some(job) = &mut self.requested {
            job.poll();
        }
        if let Some(warning) = self.automatic.as_mut().and_then(Job::take) {
            self.warning = warning;
        }
    }
}
