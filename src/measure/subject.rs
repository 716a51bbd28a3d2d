//! Whose tracks are measured.

use super::gauge::Gauge;
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::sim::Setup;
use crate::text::{brief, counted, exact, excerpt};
use crate::tracks::filter::Filter;
use crate::tracks::measured::usual_interval;
use crate::tracks::number::Units;
use crate::tracks::recording::Recording;
use crate::tracks::sampler::{self, Recorded, Schedule};
use crate::tracks::trial::Trial;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub enum Subject {
    Tracks(Arc<Recording>),
    /// The filter is of `id` and `kind`.
    Run {
        setup: Setup,
        filter: String,
        by_kind: bool,
    },
}

/// Recordings are too large to compare, and are never changed.
impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Tracks(own), Self::Tracks(other)) => Arc::ptr_eq(own, other),
            (
                Self::Run { setup, filter, by_kind },
                Self::Run { setup: a, filter: b, by_kind: c },
            ) => (setup, filter, by_kind) == (a, b, c),
            _ => false,
        }
    }
}

/// A subject's tracks as they are measured.
pub struct Sample {
    pub trials: Vec<Trial>,
    pub groups: Vec<String>,
    pub interval: f64,
    pub units: Units,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// Says so if samples fall between a model's steps so often that its turns would be understated.
pub fn coarse_steps(interval: f64, dt: f64) -> Option<String> {
    let steps = interval / dt;
    (steps < 2.0 && (steps - steps.round()).abs() > 0.01 * steps).then(|| {
        format!(
            "Samples are {} apart and the model's steps {}, so places between steps are interpolated, which straightens the turns. Set `dt` to {} or a whole fraction of it.",
            brief(interval), exact(dt), brief(interval)
        )
    })
}

fn jumps_in_words(recording: &Recording, gauge: &Gauge) -> Option<String> {
    let first = recording.jumps.first()?;
    let animal = &recording.trials[first.trial].tracks[first.track].name;
    let time = first.sample as f64 * gauge.calibration.interval(recording);
    let fate = if gauge.calibration.cuts_jumps {
        "Each is made a gap"
    } else {
        "They are measured as steps, unless you cut the jumps"
    };
    Some(format!(
        "The tracks have {} far beyond the steps around, as when identities swap (the first is of `{}`, at {}). {fate}.",
        counted(recording.jumps.len() as u64, "jump"),
        excerpt(animal),
        brief(time)
    ))
}

fn of_tracks(recording: &Recording, gauge: &Gauge) -> Result<Sample> {
    let sampled = recording.sampled(&gauge.calibration, &gauge.sampling)?;
    let mut notes = [&recording.notes[..], &gauge.calibration.in_words(recording)].concat();
    let mut warnings = [&recording.warnings[..], &sampled.warnings].concat();
    let told = if gauge.calibration.cuts_jumps { &mut notes } else { &mut warnings };
    told.extend(jumps_in_words(recording, gauge));
    Ok(Sample {
        trials: sampled.trials,
        groups: recording.groups.clone(),
        interval: sampled.interval,
        units: gauge.calibration.units(recording),
        notes,
        warnings,
    })
}

fn of_run(
    setup: &Setup,
    filter: &str,
    by_kind: bool,
    gauge: &Gauge,
    cancel: &Cancel,
) -> Result<Sample> {
    let clock = setup.check()?;
    let interval = gauge.sampling.every.unwrap_or_else(|| usual_interval(&clock));
    let first = gauge.sampling.from.unwrap_or(0.0).max(clock.record_from);
    let last = gauge.sampling.to.unwrap_or(f64::MAX).min(clock.end());
    if first > last {
        refuse!("`from` is after the end of the run, which is at {}", exact(last));
    }
    let filter = Filter::new(filter, &["id", "kind"].map(str::to_owned))?;
    let samples = (((last - first) / interval + 1e-6) as usize).saturating_add(1);
    let Recorded { mut trial, kinds, diagnostics } =
        sampler::record(setup, Schedule { first, interval }, samples, cancel)?;

    if let Some(filter) = &filter {
        let mut is_kept = filter.judge();
        trial.tracks.retain(|track| is_kept(&[&track.name, &kinds[track.group]]));
    }
    if trial.tracks.is_empty() {
        refuse!(
            "there is no individual to measure in this stretch of the run{}",
            if filter.is_some() { " that meets the condition" } else { "" }
        );
    }
    let mut groups = Vec::new();
    for track in &mut trial.tracks {
        let name = if by_kind { kinds[track.group].clone() } else { String::new() };
        track.group = groups.iter().position(|known| *known == name).unwrap_or_else(|| {
            groups.push(name);
            groups.len() - 1
        });
    }

    let note = format!(
        "One run, with the seed {}, is sampled every {} from t = {} to {}.",
        setup.seed,
        brief(interval),
        exact(first),
        brief(first + (trial.samples() - 1) as f64 * interval)
    );
    let warnings = coarse_steps(interval, clock.dt)
        .into_iter()
        .chain(diagnostics.into_iter().map(|own| own.text));
    Ok(Sample {
        trials: vec![trial],
        groups,
        interval,
        units: Units::default(),
        notes: vec![note],
        warnings: warnings.collect(),
    })
}

impl Subject {
    pub fn sample(&self, gauge: &Gauge, cancel: &Cancel) -> Result<Sample> {
        gauge.check()?;
        match self {
            Self::Tracks(recording) => of_tracks(recording, gauge),
            Self::Run { setup, filter, by_kind } => of_run(setup, filter, *by_kind, gauge, cancel),
        }
    }
}
