//! The curves that describe tracks, and the places along x at which each is given. Real and
//! simulated animals share these, so that their curves can be compared point by point.

use super::displacement;
use super::neighbours::Neighbours;
use super::number::Rules;
use super::trial::{Sighting, Trial};
use crate::error::Result;
use crate::numerics::statistics::{quantile, sorted};
use crate::text::round_to_digits;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

const BINS: usize = 24;
/// About how many values decide the range of a histogram.
const PILOT: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curve {
    Speed,
    Turn,
    Nearest,
    Polarisation,
    GroupSize,
    /// The share of the pauses, or of the walks between them, that last at least so long.
    Pause,
    Walk,
    Displacement,
    /// The share that has had a contact, or has got away, by some time.
    FirstContact,
    FirstPassage,
}

impl Curve {
    pub const ALL: [Self; 10] = [
        Self::Speed,
        Self::Turn,
        Self::Nearest,
        Self::Polarisation,
        Self::GroupSize,
        Self::Pause,
        Self::Walk,
        Self::Displacement,
        Self::FirstContact,
        Self::FirstPassage,
    ];
    /// The first so many are histograms.
    pub const HISTOGRAMS: usize = 5;

    /// Also the id of its plot.
    pub fn key(self) -> &'static str {
        match self {
            Self::Speed => "speed",
            Self::Turn => "turn",
            Self::Nearest => "nearest",
            Self::Polarisation => "polarisation",
            Self::GroupSize => "group_size",
            Self::Pause => "pause",
            Self::Walk => "walk",
            Self::Displacement => "msd",
            Self::FirstContact => "first_contact",
            Self::FirstPassage => "first_passage",
        }
    }

    pub fn is_social(self) -> bool {
        matches!(self, Self::Nearest | Self::Polarisation | Self::GroupSize | Self::FirstContact)
    }
}

/// Equal bins.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub low: f64,
    pub width: f64,
    pub count: usize,
}

impl Range {
    fn between(low: f64, high: f64, count: usize) -> Self {
        Self { low, width: (high - low) / count as f64, count }
    }

    /// From 0 to a little beyond nearly all the values.
    fn holding(values: Vec<f64>) -> Self {
        let values = sorted(values.into_iter().filter(|value| value.is_finite()));
        let top = if values.is_empty() { 0.0 } else { 1.2 * quantile(&values, 0.995) };
        // An odd factor keeps a constant speed, which sets the top, off the edge of a bin.
        Self::between(0.0, if top > 0.0 { 1.003 * round_to_digits(top, 2) } else { 1.0 }, BINS)
    }

    /// `None` beyond the last bin.
    #[inline]
    pub fn bin_of(&self, value: f64) -> Option<usize> {
        Some(((value - self.low) / self.width) as usize).filter(|&bin| bin < self.count)
    }

    pub fn centre(&self, bin: usize) -> f64 {
        self.low + (bin as f64 + 0.5) * self.width
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bins {
    /// By curve.
    pub histograms: [Range; Curve::HISTOGRAMS],
    /// In samples. They serve the lengths of pauses too.
    pub lags: Vec<usize>,
    /// In samples, for the first passages.
    pub moments: Vec<usize>,
}

/// The distances to the nearest neighbour in a few samples, and the largest group in those.
fn pilot_of_neighbours(
    trials: &[Trial],
    stride: usize,
    rules: &Rules,
) -> Result<(Vec<f64>, usize)> {
    let mut distances = Vec::new();
    let mut largest = 1;
    let mut neighbours = Neighbours::default();
    for trial in trials {
        let mut samples = 0usize..;
        trial.each_sample(|seen: &[Sighting], _| {
            if samples.next().is_some_and(|sample| sample.is_multiple_of(stride)) {
                neighbours.find(seen, trial.periods, rules.within)?;
                distances.extend(&neighbours.nearest);
                for member in (0..seen.len()).filter(|_| rules.within.is_some()) {
                    largest = largest.max(neighbours.groups.size_of(member));
                }
                // A model may well form a group of all, if they are few.
                largest = largest.max(seen.len().min(BINS / 2));
            }
            Result::Ok(())
        })?;
    }
    Ok((distances, largest))
}

impl Bins {
    pub fn suiting(trials: &[Trial], rules: &Rules) -> Result<Self> {
        const MOMENTS: usize = 60;
        let tracks = || trials.iter().flat_map(|trial| &trial.tracks);
        let stride = tracks().map(|track| track.places.len()).sum::<usize>().div_ceil(PILOT).max(1);
        let steps = tracks().flat_map(|track| track.step_lengths()).step_by(stride);
        let (distances, largest) = pilot_of_neighbours(trials, stride, rules)?;
        let sizes_in_a_bin = largest.div_ceil(BINS);

        let longest = displacement::longest_track(trials);
        let mut moments =
            Vec::from_iter((0..=MOMENTS).map(|each| each * longest.saturating_sub(1) / MOMENTS));
        moments.dedup();
        // An odd number of bins has one for going straight on. The ends hold exactly a half turn,
        // and a polarisation of exactly 1.
        let beyond = 1.0 + 1e-9;
        Ok(Self {
            histograms: [
                Range::holding(steps.map(|step| step / rules.interval).collect()),
                Range::between(-PI * beyond, PI * beyond, BINS + 1),
                Range::holding(distances),
                Range::between(0.0, beyond, BINS / 2),
                Range {
                    low: 0.5,
                    width: sizes_in_a_bin as f64,
                    count: largest.div_ceil(sizes_in_a_bin),
                },
            ],
            lags: displacement::lags(longest),
            moments,
        })
    }

    /// The x of each of a curve's points. Turns are in degrees.
    pub fn places(&self, curve: Curve, rules: &Rules) -> Vec<f64> {
        let times = |samples: &[usize]| {
            samples
                .iter()
                .map(|&count| round_to_digits(count as f64 * rules.interval, 12))
                .collect()
        };
        match (curve, self.histograms.get(curve as usize)) {
            (Curve::Turn, Some(range)) => (0..range.count)
                .map(|bin| (1e4 * range.centre(bin).to_degrees()).round() / 1e4)
                .collect(),
            (_, Some(range)) => {
                (0..range.count).map(|bin| round_to_digits(range.centre(bin), 8)).collect()
            }
            (Curve::FirstContact | Curve::FirstPassage, _) => times(&self.moments),
            _ => times(&self.lags),
        }
    }
}
