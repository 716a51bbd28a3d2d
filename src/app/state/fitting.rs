//! The model laid over the document's data, kept up to date in the background; and the fit.

use crate::document::Preset;
use crate::error::{Error, Result};
use crate::fit::plots::{self, Overlaid};
use crate::fit::problem::{Problem, Sampling};
use crate::fit::{self, Fitted, Stage};
use crate::host::threads::Cancel;
use crate::runner::{Job, Waker};
use std::sync::Arc;

#[derive(Clone)]
pub struct Compared {
    pub problem: Arc<Problem>,
    /// The model can fail at the present values though the table is sound.
    pub overlaid: Result<Overlaid>,
}

#[derive(Clone)]
pub struct Progress {
    pub best: Fitted,
    pub stage: Stage,
    pub overlaid: Option<Overlaid>,
}

#[derive(Default)]
pub struct Fitting {
    asked: Option<Arc<Preset>>,
    job: Option<Job<Result<Compared>>>,
    pub compared: Option<Result<Compared>>,
    pub fit: Option<Job<Progress>>,
    /// The last fit, and the preset that it left.
    pub outcome: Option<(Fitted, Arc<Preset>)>,
}

fn compare(preset: &Preset, cancel: &Cancel) -> Result<Compared> {
    let problem = Problem::of(preset)?;
    Ok(Compared {
        overlaid: plots::overlay(&problem, &problem.guess(), Sampling::FRESH, cancel),
        problem: Arc::new(problem),
    })
}

impl Fitting {
    /// A comparison is left to finish, or a moving slider would never let one. Says whether a new one has come.
    pub fn follow(&mut self, preset: &Arc<Preset>, waker: &Waker) -> bool {
        if preset.data.is_none() {
            let had_data = self.compared.is_some();
            *self = Self::default();
            return had_data;
        }
        let arrived = self.job.as_mut().and_then(Job::take);
        let has_arrived = arrived.is_some();
        self.compared = arrived.or(self.compared.take());
        let is_free = self
            .job
            .as_ref()
            .is_none_or(|job| has_arrived || !job.is_running() || job.started.elapsed().as_secs() > 0);
        if is_free && self.asked.as_ref().is_none_or(|asked| !Arc::ptr_eq(asked, preset)) {
            let preset = Arc::clone(self.asked.insert(Arc::clone(preset)));
            self.job = Some(Job::once("overlay", waker, move |cancel| Ok(compare(&preset, cancel))));
        }
        has_arrived
    }

    /// What the plots show: the fit's best while one runs.
    pub fn overlaid(&self) -> Option<&Overlaid> {
        let of_fit = self.fit.as_ref().and_then(|job| job.value.as_ref()?.overlaid.as_ref());
        of_fit.or_else(|| self.compared.as_ref()?.as_ref().ok()?.overlaid.as_ref().ok())
    }

    pub fn start(&mut self, preset: Arc<Preset>, waker: &Waker) {
        self.fit = Some(Job::start("fit", waker, move |reporter| {
            let (problem, cancel) = (Problem::of(&preset)?, reporter.cancel.clone());
            let progress = |best: &Fitted, stage: Stage| {
                let draw = |guess| plots::overlay(&problem, &guess, Sampling { seeds: 0, share: 0.25 }, &cancel);
                Progress {
                    best: best.clone(),
                    stage,
                    overlaid: problem.guess().with(&best.values).and_then(draw).ok(),
                }
            };
            let best = fit::fit(&problem, &cancel, &mut |best, stage| reporter.offer(|| progress(best, stage)))?;
            reporter.report(Progress { best, stage: Stage::Intervals, overlaid: None });
            Ok(())
        }));
    }

    /// The outcome of a fit that has just ended.
    pub fn take_finished(&mut self) -> Option<Result<Fitted>> {
        self.fit.as_mut()?.poll();
        let mut job = self.fit.take_if(|job| !job.is_running())?;
        match job.outcome.take()? {
            Ok(()) => job.value.take().map(|progress| Ok(progress.best)),
            Err(Error::Cancelled) => None,
            Err(failure) => Some(Err(failure)),
        }
    }
}
