//! The one way in which an experiment is run.

use super::sharing::Shared;
use crate::error::Result;
use crate::host::threads::{self, Cancel};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Progress {
    pub done: u64,
    pub total: u64,
    /// What is counted, in the plural.
    pub unit: &'static str,
}

pub trait Experiment {
    type Findings;

    /// `observe` is shown the findings as they grow. It may be called often, so it must be cheap.
    async fn run(
        self,
        context: &impl Context,
        observe: impl FnMut(&Self::Findings),
    ) -> Result<Self::Findings>;
}

/// What an experiment needs of whoever runs it.
pub trait Context {
    fn cancel(&self) -> &Cancel;

    fn progress(&self, _: Progress) {}

    /// How many workers there are that share no memory with this one. Where there are none,
    /// [`threads::map`] reaches every core.
    fn workers(&self) -> usize {
        0
    }

    /// Called wherever the work could be paused.
    async fn wait_while_paused(&self) -> Result<()> {
        Ok(())
    }

    /// Does the parts on every core, and hands them to `consume` in their order.
    async fn share<Whole: Shared>(
        &self,
        whole: &Whole,
        parts: impl Iterator<Item = Range<u64>> + Send,
        consume: impl FnMut(Whole::Done),
    ) -> Result<()>;
}

/// The context of a caller that waits for the end, as a command, an export and the library do.
pub struct Foreground<'a> {
    pub cancel: &'a Cancel,
    pub progress: &'a dyn Fn(Progress),
}

impl<'a> Foreground<'a> {
    /// With nobody to show the progress to.
    pub fn quiet(cancel: &'a Cancel) -> Self {
        Self { cancel, progress: &|_| {} }
    }

    pub fn perform<E: Experiment>(&self, experiment: E) -> Result<E::Findings> {
        self.watch(experiment, |_| {})
    }

    pub fn watch<E: Experiment>(
        &self,
        experiment: E,
        observe: impl FnMut(&E::Findings),
    ) -> Result<E::Findings> {
        threads::see_through(experiment.run(self, observe))
    }
}

impl Context for Foreground<'_> {
    fn cancel(&self) -> &Cancel {
        self.cancel
    }

    fn progress(&self, progress: Progress) {
        (self.progress)(progress);
    }

    async fn share<Whole: Shared>(
        &self,
        whole: &Whole,
        parts: impl Iterator<Item = Range<u64>> + Send,
        mut consume: impl FnMut(Whole::Done),
    ) -> Result<()> {
        // Each part has its own result, so that those before a failure are still handed over.
        let work = |bundle: Vec<Range<u64>>| {
            Ok(Vec::from_iter(bundle.into_iter().map(|part| whole.work(part, self.cancel))))
        };
        let consume_all = |bundle: Vec<Result<Whole::Done>>| {
            for done in bundle {
                consume(done?);
            }
            Ok(())
        };
        threads::in_bundles(threads::all_cores(), parts, work, consume_all)
    }
}
