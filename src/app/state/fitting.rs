//! The model laid over the document's data, kept up to date in the background; and the fit.

use crate::document::Preset;
use crate::error::{Error, Result};
use crate::fit::Fitted;
use crate::fit::binding::shown::Shown;
use crate::fit::plots::overlaid::Overlaid;
use crate::runner::requests::{Compare, Fit};
use crate::runner::{Job, Latest, Waker};
use crate::tables::Data;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone)]
pub struct Finished {
    pub fitted: Fitted,
    /// The preset that was fitted.
    asked: Arc<Preset>,
}

impl Finished {
    /// Whether the fit is of this preset, whatever its free values are.
    pub fn is_of(&self, preset: &Preset) -> bool {
        let at_best = |preset: &Preset| {
            let mut preset = preset.clone();
            preset.take_fit(&self.fitted).map(|()| {
                (preset.setup, preset.data.map(|data| Data { shown: String::new(), ..data }))
            })
        };
        at_best(preset) == at_best(&self.asked)
    }

    pub fn is_taken_by(&self, preset: &Preset) -> bool {
        let mut at_best = preset.clone();
        at_best.take_fit(&self.fitted).is_ok() && at_best == *preset
    }
}

#[derive(Default)]
pub struct Fitting {
    pub compared: Latest<Compare>,
    /// With the preset that it was given.
    pub fit: Option<(Job<Fit>, Arc<Preset>)>,
    /// A fit whose result the document does not keep.
    pub finished: Option<Finished>,
    pub closest_pair: Option<[String; 2]>,
    /// Where each table came from, by its name, so that another of its sheets can be read.
    pub files: HashMap<String, PathBuf>,
}

impl Fitting {
    /// Says whether the comparison has changed.
    pub fn follow(&mut self, preset: &Arc<Preset>, waker: &Waker) -> bool {
        if preset.data.is_none() {
            self.fit = None;
            self.finished = None;
        }
        self.compared.follow(preset.data.is_some().then(|| Compare(Arc::clone(preset))), waker)
    }

    /// Whether the stored fit is known to be of other settings than the present ones.
    pub fn is_outdated(&self) -> bool {
        self.compared.failure().is_some()
            || self.compared.shown().is_some_and(|compared| compared.is_outdated)
    }

    /// The condition that the run stands for.
    pub fn shown(&self) -> Option<&Shown> {
        Some(&self.compared.shown()?.shown)
    }

    pub fn of_present_values(&self) -> Option<&Overlaid> {
        self.compared.shown()?.overlaid.as_ref().ok()
    }

    /// What the plots show: the fit's best while one runs.
    pub fn overlaid(&self) -> Option<&Overlaid> {
        let of_fit = self.fit.as_ref().and_then(|(job, _)| job.reply.as_ref()?.overlaid.as_ref());
        of_fit.or_else(|| self.of_present_values())
    }

    pub fn start(&mut self, preset: &Arc<Preset>, waker: &Waker) {
        self.fit = Some((Job::start(Fit(Arc::clone(preset)), waker), Arc::clone(preset)));
    }

    /// The outcome of a fit that has just ended.
    pub fn take_finished(&mut self) -> Option<Result<Finished>> {
        self.fit.as_mut()?.0.poll();
        let (mut job, asked) = self.fit.take_if(|(job, _)| !job.is_running())?;
        let best_so_far =
            job.reply.take().map(|progress| Finished { fitted: progress.best, asked });
        match job.outcome.take()? {
            // A browser cancels by ending the worker, which then gives no last reply.
            Ok(()) | Err(Error::Cancelled) => best_so_far.map(Ok),
            Err(failure) => {
                self.finished = best_so_far;
                Some(Err(failure))
            }
        }
    }
}
