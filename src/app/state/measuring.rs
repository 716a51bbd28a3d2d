//! The document's tracks, their measures and the model's bands, kept up to date in the background.
//!
//! Tracks are read as soon as the document has any, since they play in the arena. All else is worked
//! out only while it is on screen.

use crate::document::Preset;
use crate::error::{Error, Result};
use crate::figure::Plot;
use crate::measure::figure::{self, Report};
use crate::measure::fit::record::Record;
use crate::measure::observation::Observation;
use crate::measure::study::Study;
use crate::runner::measuring::{
    CountValues, FitTracks, Observe, ReadOutcome, ReadTracks, SimulateBands,
};
use crate::runner::{Job, Latest, Waker};
use crate::tracks::recording::Recording;
use std::sync::Arc;

pub struct RunningFit {
    pub job: Job<FitTracks>,
    pub asked: Arc<Preset>,
    pub is_rival: bool,
}

#[derive(Default)]
pub struct Measuring {
    read: Latest<ReadTracks>,
    /// That of the document's own files and maps, once they are read.
    pub recording: Option<Arc<Recording>>,
    observed: Latest<Observe>,
    bands: Latest<SimulateBands>,
    histogram: Latest<CountValues>,
    /// Why the document cannot be measured at all.
    refusal: Option<Error>,
    pub report: Report,
    pub plots: Vec<Plot>,
    pub fit: Option<RunningFit>,
    /// Set from the opening of tracks until the user has said what their frames and pixels are.
    pub awaits_confirmation: bool,
    /// That of the last preset that had tracks, to be set beside another model.
    pub last_study: Option<Study>,
}

impl Measuring {
    /// Says whether the recording has changed.
    pub fn follow_tracks(&mut self, preset: &Preset, waker: &Waker) -> bool {
        let study = preset.study.as_ref().filter(|study| study.has_tracks());
        let wanted = study.map(|study| ReadTracks(study.tracks.clone()));
        self.read.follow(wanted.clone(), waker);
        if wanted.is_none() {
            self.fit = None;
        }
        let outcome = wanted.and_then(|wanted| self.read.reply_to(&wanted));
        let recording = outcome.and_then(|outcome| outcome.recording.clone().ok());
        let before = std::mem::replace(&mut self.recording, recording);
        before.as_ref().map(Arc::as_ptr) != self.recording.as_ref().map(Arc::as_ptr)
    }

    /// What is to be measured, once there is anything.
    pub fn observe(&self, preset: &Preset) -> Result<Option<Observe>> {
        let study = preset.study.clone().unwrap_or_default();
        if study.has_tracks() && self.recording.is_none() {
            return Ok(None);
        }
        let subject = figure::subject(&study, &preset.setup, self.recording.clone())?;
        Ok(subject.map(|subject| Observe(subject, study.gauge)))
    }

    /// With no preset, the work is dropped.
    pub fn follow_measures(&mut self, preset: Option<&Preset>, waker: &Waker) {
        let observe = preset.map(|preset| self.observe(preset)).transpose();
        self.refusal = observe.as_ref().err().cloned();
        let mut has_changed = self.observed.follow(observe.ok().flatten().flatten(), waker);

        let usual = Study::default();
        let subject = preset
            .filter(|_| !self.awaits_confirmation)
            .map(|own| (&own.setup, own.study.as_ref().unwrap_or(&usual)));
        let compared = subject.filter(|(setup, study)| figure::is_comparison(study, setup));
        let bands = compared.zip(self.observed.shown()).map(|((setup, study), observation)| {
            SimulateBands {
                setup: setup.clone(),
                protocol: Arc::clone(&observation.protocol),
                experiments: study.experiments,
            }
        });
        // Bands of other bins or groups cannot be drawn at all, even while they are out of date.
        let protocol = |request: &SimulateBands| Arc::as_ptr(&request.protocol);
        if bands.as_ref().map(protocol) != self.bands.asked().map(protocol) {
            has_changed |= self.bands.follow(None, waker);
        }
        has_changed |= self.bands.follow(bands, waker);

        let count = subject.and_then(|(setup, study)| {
            Some(CountValues(setup.clone(), study.shown_variable(setup)?, study.gauge.sampling))
        });
        has_changed |= self.histogram.follow(count, waker);
        if has_changed {
            self.report = Report {
                observation: self.observed.shown().cloned(),
                bands: self.bands.shown().cloned(),
                histogram: self.histogram.shown().cloned(),
            };
            self.plots = self.report.plots();
        }
    }

    fn outcome(&self) -> Option<&ReadOutcome> {
        self.read.shown()
    }

    pub fn headings(&self) -> &[String] {
        self.outcome().map_or(&[], |outcome| &outcome.headings)
    }

    pub fn observation(&self) -> Option<&Observation> {
        self.report.observation.as_deref()
    }

    pub fn is_reading(&self) -> bool {
        self.read.running().is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.is_reading()
            || self.observed.running().is_some()
            || self.bands.running().is_some()
            || self.histogram.running().is_some()
    }

    /// Why the tracks could not be read.
    pub fn read_failure(&self) -> Option<&Error> {
        let own = self.outcome().and_then(|outcome| outcome.recording.as_ref().err());
        own.or(self.read.failure()).filter(|_| !self.is_reading())
    }

    pub fn failure(&self) -> Option<&Error> {
        let of_work = [self.observed.failure(), self.bands.failure(), self.histogram.failure()];
        self.read_failure().or(self.refusal.as_ref()).or(of_work.into_iter().flatten().next())
    }

    pub fn start_fit(&mut self, preset: &Arc<Preset>, is_rival: bool, waker: &Waker) -> Result<()> {
        let Some((study, tracks)) = preset.study.as_ref().zip(self.observe(preset)?) else {
            return Ok(());
        };
        let request = FitTracks {
            setup: preset.setup.clone(),
            tracks,
            free: study.free.clone(),
            measures: study.fitted_to.clone(),
            is_rival,
        };
        self.fit = Some(RunningFit {
            job: Job::start(request, waker),
            asked: Arc::clone(preset),
            is_rival,
        });
        Ok(())
    }

    /// The preset that was fitted, with the result of a fit that has just ended.
    pub fn take_fitted(&mut self) -> Option<Result<(Arc<Preset>, Preset)>> {
        self.fit.as_mut()?.job.poll();
        let RunningFit { job, asked, is_rival } = self.fit.take_if(|fit| !fit.job.is_running())?;
        if let Some(failure) = job.failure() {
            return Some(Err(failure.clone()));
        }
        let record = job.reply.as_ref()?.record.clone()?;
        Some(with_record(&asked, record, is_rival).map(|fitted| (asked, fitted)))
    }
}

fn with_record(asked: &Preset, record: Record, is_rival: bool) -> Result<Preset> {
    let mut fitted = asked.clone();
    let study = fitted.study.get_or_insert_default();
    match &mut study.fit {
        Some(fits) if is_rival => fits.rival = Some(record),
        _ => study.take_fit(&mut fitted.setup, record, None)?,
    }
    Ok(fitted)
}
