//! A subject's measures, with all that is needed to repeat its design in a model.

use super::gauge::Gauge;
use super::maps;
use super::subject::Sample;
use crate::error::Result;
use crate::figure::Plot;
use crate::host::threads::Cancel;
use crate::tracks::bins::Bins;
use crate::tracks::number::{Rules, Units};
use crate::tracks::summary::Summary;
use crate::tracks::trial::{Track, Trial, is_gap};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// When one animal was in sight.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Presence {
    pub group: usize,
    pub samples: Vec<Range<usize>>,
}

/// A trial without its places.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outline {
    pub samples: usize,
    pub animals: Vec<Presence>,
    pub has_turnover: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Protocol {
    pub trials: Vec<Outline>,
    pub groups: Vec<String>,
    pub rules: Rules,
    pub bins: Bins,
    pub units: Units,
    /// The model's time at the first sample.
    pub start: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Observation {
    pub protocol: Arc<Protocol>,
    /// By group.
    pub summaries: Vec<Summary>,
    pub maps: [Plot; 2],
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

fn presence(track: &Track) -> Presence {
    let mut samples = Vec::new();
    let mut start = track.first;
    for stretch in track.places.chunk_by(|a, b| is_gap(*a) == is_gap(*b)) {
        samples.extend((!is_gap(stretch[0])).then_some(start..start + stretch.len()));
        start += stretch.len();
    }
    Presence { group: track.group, samples }
}

impl Presence {
    pub fn span(&self) -> Range<usize> {
        let [first, last] = [self.samples.first(), self.samples.last()];
        first.map_or(0, |own| own.start)..last.map_or(0, |own| own.end)
    }
}

impl Outline {
    /// The median number of tracks that have begun and not ended.
    pub fn usual_crowd(&self) -> usize {
        let mut counts = vec![0; self.samples];
        for sample in self.animals.iter().flat_map(Presence::span) {
            counts[sample] += 1;
        }
        counts.retain(|&count| count > 0);
        counts.sort_unstable();
        counts.get(counts.len() / 2).copied().unwrap_or(0)
    }
}

impl Protocol {
    pub fn of(sample: &Sample, gauge: &Gauge) -> Result<Self> {
        let rules = gauge.rules(sample.interval);
        let outline = |trial: &Trial| Outline {
            samples: trial.samples(),
            animals: trial.tracks.iter().map(presence).collect(),
            has_turnover: trial.has_turnover,
        };
        Ok(Self {
            trials: sample.trials.iter().map(outline).collect(),
            groups: sample.groups.clone(),
            bins: Bins::suiting(&sample.trials, &rules)?,
            rules,
            units: sample.units.clone(),
            start: gauge.settle + gauge.sampling.from.unwrap_or(0.0),
        })
    }

    pub fn measure(&self, trials: &[Trial], cancel: &Cancel) -> Result<Vec<Summary>> {
        Summary::of_groups(trials, self.groups.len(), &self.rules, &self.bins, cancel)
    }

    pub fn maps(&self, trials: &[Trial]) -> [Plot; 2] {
        [maps::paths(trials, &self.groups, &self.units), maps::occupancy(trials, &self.units)]
    }

    pub fn animals(&self) -> usize {
        self.trials.iter().map(|trial| trial.animals.len()).sum()
    }

    pub fn places(&self) -> usize {
        let animals = self.trials.iter().flat_map(|trial| &trial.animals);
        animals.flat_map(|animal| &animal.samples).map(ExactSizeIterator::len).sum()
    }
}

impl Observation {
    pub fn of(sample: &Sample, gauge: &Gauge, cancel: &Cancel) -> Result<Self> {
        let protocol = Protocol::of(sample, gauge)?;
        Ok(Self {
            summaries: protocol.measure(&sample.trials, cancel)?,
            maps: protocol.maps(&sample.trials),
            protocol: Arc::new(protocol),
            notes: sample.notes.clone(),
            warnings: sample.warnings.clone(),
        })
    }
}
