//! What is drawn with the run for comparison: its ghost, a pinned run and the paper's values.

use super::ensemble::{Ensemble, EnsembleRequest};
use crate::figure::Plot;
use crate::run::settings::Pin;
use crate::runner::requests::RunUntil;
use crate::runner::{Job, Snapshot, Waker};
use crate::sim::claim::Claim;
use crate::sim::{Results, Setup};

#[derive(Default)]
pub struct Overlays {
    /// A short run's plots from before the last gesture.
    pub ghost: Vec<Plot>,
    pub pinned: Option<Pinned>,
    pub claim: Option<Claim>,
}

pub struct Pinned {
    pub pin: Pin,
    pub results: Option<Results>,
    pub plots: Vec<Plot>,
    /// Its own ensemble, so that its probabilities can stand beside the new ones.
    pub ensemble: Ensemble,
    /// Computes the results and the plots where they were not at hand.
    job: Option<Job<RunUntil>>,
}

impl Pinned {
    pub fn as_shown(setup: &Setup, snapshot: &Snapshot, ensemble: &Ensemble) -> Self {
        Self {
            pin: Pin { setup: setup.clone(), until: Some(snapshot.reached) },
            results: snapshot.results.clone(),
            plots: snapshot.depiction.plots.clone(),
            ensemble: ensemble.as_far_as_finished(),
            job: None,
        }
    }

    pub fn computed(pin: &Pin, waker: &Waker) -> Self {
        let job = Job::start(RunUntil(pin.setup.clone(), pin.until), waker);
        Self {
            pin: pin.clone(),
            results: None,
            plots: Vec::new(),
            ensemble: Ensemble::new(&pin.setup),
            job: Some(job),
        }
    }

    /// Says whether its plots have just arrived.
    pub fn poll(&mut self, wanted: Option<EnsembleRequest>, waker: &Waker) -> bool {
        self.ensemble.poll(wanted, waker);
        let Some((plots, results)) = self.job.as_mut().and_then(Job::take) else { return false };
        self.results = results;
        self.plots = plots;
        true
    }
}
