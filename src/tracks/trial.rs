//! Animals that shared an arena, sampled at even intervals.

use crate::figure::Point;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The most places that a recording may hold, its gaps included.
pub const MOST_PLACES: usize = if cfg!(target_family = "wasm") { 6_000_000 } else { 25_000_000 };
/// What a table of a model's individuals calls the lengths at which its arena wraps.
pub const PERIOD_COLUMNS: [&str; 2] = ["wrap_x", "wrap_y"];
pub const GAP: Point = [f64::NAN; 2];
pub const NO_WRAP: [f64; 2] = [f64::INFINITY; 2];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Track {
    pub name: String,
    /// An index into the recording's groups.
    pub group: usize,
    /// The sample of its first place.
    pub first: usize,
    /// Unwrapped, so they may lie beyond an edge that wraps.
    pub places: Vec<Point>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub name: String,
    pub tracks: Vec<Track>,
    /// The length of an axis that wraps, and infinity for any other.
    pub periods: [f64; 2],
    /// Whether an animal exists only from its first sample to its last. If not, it is missing from
    /// the samples beyond those.
    pub has_turnover: bool,
}

/// One animal at one sample.
#[derive(Clone, Copy)]
pub struct Sighting {
    /// Tells it from the others of its trial.
    pub who: usize,
    pub group: usize,
    pub at: Point,
}

pub fn is_gap(place: Point) -> bool {
    place[0].is_nan()
}

/// The same place within the arena.
pub fn wrapped(place: Point, periods: [f64; 2]) -> Point {
    [0, 1].map(|axis| match periods[axis] {
        period if period.is_finite() => place[axis].rem_euclid(period),
        _ => place[axis],
    })
}

/// `place`, moved by whole periods to lie nearest to `before`.
pub fn unwrapped(place: Point, before: Point, periods: [f64; 2]) -> Point {
    [0, 1].map(|axis| match periods[axis] {
        period if period.is_finite() => {
            place[axis] + period * ((before[axis] - place[axis]) / period).round()
        }
        _ => place[axis],
    })
}

impl Track {
    pub fn samples(&self) -> Range<usize> {
        self.first..self.first + self.places.len()
    }

    pub fn at(&self, sample: usize) -> Option<Point> {
        self.places.get(sample.checked_sub(self.first)?).copied().filter(|&place| !is_gap(place))
    }

    /// Each is NaN where a gap touches it.
    pub fn step_lengths(&self) -> impl Iterator<Item = f64> + Clone {
        self.places.windows(2).map(|pair| length(way(pair[0], pair[1])))
    }

    /// Without the gaps at its ends. `None` if it is all gaps.
    pub fn trimmed(mut self) -> Option<Self> {
        let first = self.places.iter().position(|&place| !is_gap(place))?;
        let last = self.places.iter().rposition(|&place| !is_gap(place))?;
        self.places.truncate(last + 1);
        self.places.drain(..first);
        self.first += first;
        Some(self)
    }
}

pub fn way(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

pub fn length([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

impl Trial {
    pub fn samples(&self) -> usize {
        self.tracks.iter().map(|track| track.samples().end).max().unwrap_or(0)
    }

    /// Shows `visit` who is seen at each sample, and whether that is everyone.
    pub fn each_sample<E>(
        &self,
        mut visit: impl FnMut(&[Sighting], bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut waiting = Vec::from_iter(0..self.tracks.len());
        waiting.sort_by_key(|&who| std::cmp::Reverse((self.tracks[who].first, who)));
        let mut living = Vec::new();
        let mut seen = Vec::new();
        for sample in 0..self.samples() {
            while let Some(who) = waiting.pop_if(|who| self.tracks[*who].first == sample) {
                living.push(who);
            }
            living.retain(|&who| sample < self.tracks[who].samples().end);

            seen.clear();
            for &who in &living {
                let track = &self.tracks[who];
                seen.extend(track.at(sample).map(|at| Sighting { who, group: track.group, at }));
            }
            let everyone = if self.has_turnover { living.len() } else { self.tracks.len() };
            visit(&seen, seen.len() == everyone)?;
        }
        Ok(())
    }
}

/// The least and the greatest x, and then y, of the places within the arena.
pub fn extent(trials: &[Trial]) -> [[f64; 2]; 2] {
    let mut ends = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
    for trial in trials {
        for &place in trial.tracks.iter().flat_map(|track| &track.places) {
            for ([low, high], value) in ends.iter_mut().zip(wrapped(place, trial.periods)) {
                *low = low.min(value);
                *high = high.max(value);
            }
        }
    }
    ends.map(|ends| if ends[0] <= ends[1] { ends } else { [0.0, 0.0] })
}
