//! The ensemble that goes with a run, kept up to date in the background.

use crate::ensemble::summary::Summary;
use crate::runner::requests::RunEnsemble;
use crate::runner::{Latest, Waker};
use crate::sim::{Pace, Setup};

/// How many replicates stand behind the probabilities shown beside a single short run.
const QUIET_RUNS: u64 = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct EnsembleRequest {
    pub runs: u64,
    /// Whether its bands and distributions are drawn.
    pub is_plotted: bool,
}

impl EnsembleRequest {
    /// `runs` is the size that the user asked for, if the ensemble is switched on.
    pub fn new(setup: &Setup, runs: Option<u64>) -> Option<Self> {
        match (runs, setup.model.info().pace) {
            _ if setup.replicates() == 1 => None,
            (Some(runs), _) => Some(Self { runs, is_plotted: true }),
            (None, Pace::Short) => {
                Some(Self { runs: QUIET_RUNS.min(setup.replicates()), is_plotted: false })
            }
            (None, Pace::Long) => None,
        }
    }
}

pub struct Ensemble {
    /// Its seed is not the run's while one of its replicates is shown.
    pub setup: Setup,
    pub wanted: Option<EnsembleRequest>,
    latest: Latest<RunEnsemble>,
}

impl Ensemble {
    pub fn new(setup: &Setup) -> Self {
        Self { setup: setup.clone(), wanted: None, latest: Latest::default() }
    }

    fn request(&self) -> Option<RunEnsemble> {
        Some(RunEnsemble { runs: self.wanted?.runs, setup: self.setup.clone() })
    }

    /// A copy that keeps a finished summary, and otherwise starts again.
    pub fn as_far_as_finished(&self) -> Self {
        let finished =
            self.request().zip(self.current().filter(|summary| summary.done == summary.wanted));
        let latest = finished.map(|(request, summary)| Latest::answered(request, summary.clone()));
        Self { latest: latest.unwrap_or_default(), ..Self::new(&self.setup) }
    }

    /// Only a short run's old summary stays, for the moment that the new one takes.
    pub fn follow(&mut self, setup: &Setup) {
        self.setup = setup.clone();
        if setup.model.info().pace == Pace::Long {
            self.latest = Latest::default();
        }
    }

    /// Starts or stops the work as `wanted` says, and says whether anything changed.
    pub fn poll(&mut self, wanted: Option<EnsembleRequest>, waker: &Waker) -> bool {
        let is_newly_wanted = std::mem::replace(&mut self.wanted, wanted) != wanted;
        self.latest.follow(self.request(), waker) || is_newly_wanted
    }

    pub fn shown(&self) -> Option<&Summary> {
        self.latest.shown()
    }

    pub fn failure(&self) -> Option<&crate::error::Error> {
        self.latest.failure()
    }

    pub fn plotted(&self) -> Option<&Summary> {
        self.shown().filter(|_| self.wanted.is_some_and(|wanted| wanted.is_plotted))
    }

    /// Whether the summary that is shown is left over from earlier settings.
    pub fn is_stale(&self) -> bool {
        self.shown().is_some() && self.current().is_none()
    }

    /// The summary, unless it is left over from earlier settings.
    pub fn current(&self) -> Option<&Summary> {
        self.latest.reply_to(&self.request()?)
    }
}
