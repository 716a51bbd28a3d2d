//! The figure of the measures.

use super::bands::{Bands, Simulate};
use super::histogram::Histogram;
use super::observation::Observation;
use super::plots;
use super::simulator::Simulator;
use super::study::Study;
use super::subject::{Sample, Subject};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::experiment::settings::PictureInfo;
use crate::experiment::{Figure, Foreground, Outcome};
use crate::figure::Plot;
use crate::sim::Setup;
use crate::stored::format::FIFTH_FORMAT;
use crate::text::{brief, counted};
use crate::tracks::file::TrackFile;
use crate::tracks::no_model;
use crate::tracks::recording::Recording;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub const PICTURE: PictureInfo = PictureInfo {
    oldest_format: FIFTH_FORMAT,
    uses_tracks: true,
    ..PictureInfo::named("measures")
};

/// All that the measures' view shows. Each part is there only where it applies.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Report {
    pub observation: Option<Arc<Observation>>,
    pub bands: Option<Bands>,
    pub histogram: Option<Histogram>,
}

/// Whose tracks a study measures, if there are any to measure.
pub fn subject(
    study: &Study,
    setup: &Setup,
    recording: Option<Arc<Recording>>,
) -> Result<Option<Subject>> {
    match recording {
        Some(recording) => Ok(Some(Subject::Tracks(recording))),
        None if setup.floor().is_some() => study.run_as_subject(setup).map(Some),
        None => setup.individual_columns().map(|_| None),
    }
}

/// Whether a study's tracks are to have a model's bands behind them.
pub fn is_comparison(study: &Study, setup: &Setup) -> bool {
    study.has_tracks() && !no_model::is_it(setup)
}

impl Report {
    pub fn of(
        study: &Study,
        setup: &Setup,
        sample: Option<&Sample>,
        context: &Foreground,
    ) -> Result<Self> {
        let cancel = context.cancel;
        let observation =
            sample.map(|sample| Observation::of(sample, &study.gauge, cancel)).transpose()?;
        let mut bands = None;
        if let Some(observation) = observation.as_ref().filter(|_| is_comparison(study, setup)) {
            let simulator = Simulator::new(setup, Arc::clone(&observation.protocol))?;
            bands = Some(context.perform(Simulate { simulator, experiments: study.experiments })?);
        }
        let histogram = study
            .shown_variable(setup)
            .map(|variable| Histogram::of(setup, &variable, &study.gauge.sampling, cancel));
        Ok(Self {
            observation: observation.map(Arc::new),
            bands,
            histogram: histogram.transpose()?,
        })
    }

    pub fn plots(&self) -> Vec<Plot> {
        let of_tracks =
            self.observation.iter().flat_map(|own| plots::all(own, self.bands.as_ref()));
        self.histogram.iter().map(Histogram::plot).chain(of_tracks).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let own = self.observation.iter().flat_map(|own| own.warnings.clone());
        own.chain(self.bands.iter().flat_map(Bands::warnings)).collect()
    }

    /// What was measured, and by which thresholds.
    pub fn in_words(&self) -> String {
        let Some(Observation { protocol, .. }) = self.observation.as_deref() else {
            return String::new();
        };
        let amount =
            |value: f64, unit: &str| format!("{} {unit}", brief(value)).trim_end().to_owned();
        let length = |value: f64| amount(value, &protocol.units.length);
        let rules = &protocol.rules;
        let mut sentences = vec![format!(
            "{} in {}, sampled every {}.",
            counted(protocol.animals() as u64, "animal"),
            counted(protocol.trials.len() as u64, "trial"),
            amount(rules.interval, &protocol.units.time)
        )];
        sentences
            .extend(rules.still.map(|own| format!("A pause is a step below {}.", length(own))));
        sentences.extend(
            rules.within.map(|own| format!("Contacts and groups are within {}.", length(own))),
        );
        sentences.extend(
            rules.reach.map(|own| format!("A passage is to {} from the start.", length(own))),
        );
        sentences.extend(
            self.bands
                .as_ref()
                .map(|own| format!("The bands hold 90% of {} simulated experiments.", own.done())),
        );
        sentences.join(" ")
    }
}

pub struct MeasureFigure<'a> {
    pub setup: &'a Setup,
    pub study: Option<&'a Study>,
    /// What is already done.
    pub recording: Option<Arc<Recording>>,
    pub report: Option<Report>,
}

impl Figure for MeasureFigure<'_> {
    fn axes(&self) -> Vec<String> {
        self.study.iter().flat_map(|study| [study.tracks.name(), study.variable.clone()]).collect()
    }

    fn outcome(self: Box<Self>, context: &Foreground) -> Result<Outcome> {
        let usual = Study::default();
        let study = self.study.unwrap_or(&usual);
        let report = match self.report {
            Some(known) => known,
            None => {
                let subject =
                    subject(study, self.setup, study.recording(self.recording, context.cancel)?)?;
                let sample =
                    subject.map(|own| own.sample(&study.gauge, context.cancel)).transpose()?;
                Report::of(study, self.setup, sample.as_ref(), context)?
            }
        };

        let mut subtitle = report.in_words();
        let mut warnings = report.warnings();
        if let Some(fit) = study.current_fit(self.setup) {
            subtitle += &format!(
                " Fitted, with 95% intervals: {}. {}",
                fit.model.estimates_in_words(),
                fit.model.verdict("The model")
            );
            subtitle.extend(fit.contest().map(|contest| format!(" {contest}")));
            crate::text::add_new(&mut warnings, &fit.model.warnings);
        }
        let notes =
            report.observation.iter().flat_map(|own| own.notes.clone()).chain(study.reliance());
        let diagnostics = warnings
            .into_iter()
            .map(Diagnostic::warning)
            .chain(notes.map(Diagnostic::note))
            .collect();
        Ok(Outcome { plots: report.plots(), subtitle, diagnostics, ..Outcome::default() })
    }
}

/// How many plots a file's measures have, or `None` if it is refused.
pub fn measure_bytes(bytes: &[u8]) -> Option<usize> {
    let mut study = Study::default();
    study.take_files(vec![TrackFile::carrying("", bytes)]);
    study.gauge.still = Some(0.5);
    study.gauge.within = Some(2.0);
    let figure = MeasureFigure {
        setup: &Setup::new(no_model::model()),
        study: Some(&study),
        recording: None,
        report: None,
    };
    Some(Box::new(figure).outcome(&Foreground::quiet(&Default::default())).ok()?.plots.len())
}
