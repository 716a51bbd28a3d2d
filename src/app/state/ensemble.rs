//! The ensemble that goes with a run, kept up to date in the background.

use crate::ensemble::Ensemble as Replicates;
use crate::ensemble::summary::Summary;
use crate::runner::{Job, Waker};
use crate::sim::{Pace, Setup};

/// How many replicates stand behind the probabilities shown beside a single short run.
const QUIET_RUNS: u64 = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Request {
    pub runs: u64,
    /// Whether its bands and distributions are drawn.
    pub is_plotted: bool,
}

impl Request {
    /// `runs` is the size that the user asked for, if the ensemble is switched on.
    pub fn new(setup: &Setup, runs: Option<u64>) -> Option<Self> {
        match (runs, setup.model.info().pace) {
            _ if setup.replicates() == 1 => None,
            (Some(runs), _) => Some(Self { runs, is_plotted: true }),
            (None, Pace::Short) => Some(Self { runs: QUIET_RUNS.min(setup.replicates()), is_plotted: false }),
            (None, Pace::Long) => None,
        }
    }
}

pub struct Ensemble {
    /// Its seed is not the run's while one of its replicates is shown.
    pub setup: Setup,
    pub request: Option<Request>,
    job: Option<Job<Summary>>,
    pub summary: Option<Summary>,
    /// A short run's old summary stays for the moment that the new one takes, so that a drag does not flicker.
    is_old: bool,
}

impl Ensemble {
    pub fn new(setup: &Setup) -> Self {
        Self { setup: setup.clone(), request: None, job: None, summary: None, is_old: false }
    }

    /// A copy that keeps a finished summary, and otherwise starts again.
    pub fn as_far_as_finished(&self) -> Self {
        let summary = self.current().filter(|summary| summary.done == summary.wanted).cloned();
        Self { request: self.request.filter(|_| summary.is_some()), summary, ..Self::new(&self.setup) }
    }

    pub fn follow(&mut self, setup: &Setup) {
        let summary = self.summary.take().filter(|_| setup.model.info().pace == Pace::Short);
        *self = Self { summary, is_old: true, ..Self::new(setup) };
    }

    /// Starts or stops the work as `request` says, and says whether anything changed.
    pub fn poll(&mut self, request: Option<Request>, waker: &Waker) -> bool {
        let mut has_changed = request != self.request;
        if has_changed {
            self.request = request;
            self.job = request.map(|request| start(self.setup.clone(), request.runs, waker));
            self.is_old = true;
        }
        if request.is_none() {
            self.summary = None;
        }
        if let Some(summary) = self.job.as_mut().and_then(Job::take) {
            self.summary = Some(summary);
            self.is_old = false;
            has_changed = true;
        }
        has_changed
    }

    pub fn plotted(&self) -> Option<&Summary> {
        self.summary.as_ref().filter(|_| self.request.is_some_and(|request| request.is_plotted))
    }

    /// The summary, unless it is left over from earlier settings.
    pub fn current(&self) -> Option<&Summary> {
        self.summary.as_ref().filter(|_| !self.is_old)
    }
}

fn start(setup: Setup, runs: u64, waker: &Waker) -> Job<Summary> {
    Job::start("ensemble", waker, move |reporter| {
        let cancel = reporter.cancel.clone();
        let whole = Replicates::run(&setup, runs, &cancel, |so_far| reporter.offer(|| Summary::new(so_far)))?;
        reporter.report(Summary::new(&whole));
        Ok(())
    })
}
