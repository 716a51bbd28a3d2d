//! Tracks as their files have them, and what the user says of their frames and pixels.

use super::jumps::Jump;
use super::number::{PIXELS, Units};
use super::trial::{GAP, Track, Trial};
use crate::error::{Result, refuse};
use crate::figure::Point;
use crate::text::{brief, exact, round_to_digits};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recording {
    pub trials: Vec<Trial>,
    /// One, with no name, unless a column was mapped to them.
    pub groups: Vec<String>,
    /// Of the places as they are written.
    pub extent: [[f64; 2]; 2],
    /// The time of the first sample: a model's own, and otherwise 0.
    pub start: f64,
    pub frames_in_a_sample: f64,
    /// By the file's own clock, if it has one.
    pub time_of_a_sample: Option<f64>,
    /// As the file names them.
    pub units: Units,
    pub is_of_a_model: bool,
    pub counts: Counts,
    pub jumps: Vec<Jump>,
    /// How it was read, and what is doubtful.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// The points of the body that could have been taken, if there are several.
    pub parts: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub rows: u64,
    pub left_out: u64,
    /// Samples that lack an animal which should be there.
    pub missing: u64,
    pub gaps: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Calibration {
    /// It overrules the file's own clock.
    pub fps: Option<f64>,
    /// Units of length for each of the file's, and their name.
    pub scale: Option<f64>,
    pub unit: String,
    pub y_points_down: bool,
    /// Whether the sample at which a jump lands is made a gap.
    pub cuts_jumps: bool,
}

/// Which samples are measured. Times count from the start of each trial, or are a model's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sampling {
    pub every: Option<f64>,
    pub from: Option<f64>,
    pub to: Option<f64>,
}

/// Refuses a setting that is given, and is not above 0 or is absurd.
pub fn check_positive(name: &str, value: Option<f64>) -> Result<()> {
    match value {
        Some(value) if !(1e-12..=1e12).contains(&value) => {
            refuse!("`{name}` must be a number from 1e-12 to 1e12, not {}", exact(value))
        }
        _ => Ok(()),
    }
}

impl Sampling {
    pub fn check(&self) -> Result<()> {
        check_positive("every", self.every)?;
        let [from, to] = [self.from.unwrap_or(0.0), self.to.unwrap_or(f64::MAX)];
        if !(0.0 <= from && from <= to && to.is_finite()) {
            refuse!("`from` must be 0 or more, and `to` no less than that");
        }
        Ok(())
    }
}

impl Calibration {
    pub fn check(&self) -> Result<()> {
        check_positive("fps", self.fps)?;
        check_positive("scale", self.scale)
    }

    /// The time from one of the recording's samples to the next.
    pub fn interval(&self, recording: &Recording) -> f64 {
        let by_rate = self.fps.map(|fps| recording.frames_in_a_sample / fps);
        by_rate.or(recording.time_of_a_sample).unwrap_or(recording.frames_in_a_sample)
    }

    pub fn units(&self, recording: &Recording) -> Units {
        let own = &recording.units;
        let time = match (self.fps, recording.time_of_a_sample) {
            (Some(_), _) => "s",
            (None, Some(_)) => &own.time,
            (None, None) => "frames",
        };
        let length = match self.scale {
            _ if !self.unit.is_empty() && (self.scale.is_some() || own.length.is_empty()) => {
                &self.unit
            }
            Some(_) => "",
            None if own.length.is_empty() && !recording.is_of_a_model => PIXELS,
            None => &own.length,
        };
        Units { length: length.to_owned(), time: time.to_owned() }
    }

    /// Scaled, with y upwards. A mirrored picture keeps its place, so that no coordinate turns
    /// negative.
    pub fn place(&self, [x, y]: Point, recording: &Recording) -> Point {
        let [low, high] = recording.extent[1];
        let y = if self.y_points_down { (low + high) - y } else { y };
        [x, y].map(|value| value * self.scale.unwrap_or(1.0))
    }

    /// What the lengths and times are in, and why.
    pub fn in_words(&self, recording: &Recording) -> Vec<String> {
        let Units { length, time } = self.units(recording);
        let interval = self.interval(recording);
        let of_time = match (self.fps, recording.time_of_a_sample) {
            (Some(fps), Some(own)) if (own / interval - 1.0).abs() > 0.01 => format!(
                "At {} frames a second, a sample lasts {} s. That overrules the file's clock, by which it lasts {}.",
                exact(fps),
                brief(interval),
                brief(own)
            ),
            (Some(fps), _) => {
                format!("At {} frames a second, a sample lasts {} s.", exact(fps), brief(interval))
            }
            (None, Some(_)) => format!(
                "By the file's own clock, a sample lasts {}.",
                format!("{} {time}", brief(interval)).trim()
            ),
            (None, None) => "There is no frame rate, so times are in frames.".to_owned(),
        };
        let of_length = match self.scale {
            Some(scale) => format!(
                "Each of the file's units of length is {}.",
                format!("{} {length}", brief(scale)).trim()
            ),
            None if length == PIXELS && recording.units.length.is_empty() => {
                "There is no scale, so lengths are as in the file, and are called pixels."
                    .to_owned()
            }
            None if length.is_empty() => "Lengths are as in the file.".to_owned(),
            None => format!("Lengths are in {length}."),
        };
        vec![of_time, of_length]
    }
}

/// Tracks in their final units, as they are measured.
pub struct Sampled {
    pub trials: Vec<Trial>,
    pub interval: f64,
    pub warnings: Vec<String>,
}

impl Recording {
    pub fn animals(&self) -> usize {
        self.trials.iter().map(|trial| trial.tracks.len()).sum()
    }

    pub fn sampled(&self, calibration: &Calibration, sampling: &Sampling) -> Result<Sampled> {
        const SLACK: f64 = 1e-6;
        let own = calibration.interval(self);
        let stride = sampling.every.map_or(1.0, |every| (every / own).round().clamp(1.0, 1e9));
        let interval = round_to_digits(stride * own, 14);
        let rounded =
            sampling.every.filter(|every| (every / interval - 1.0).abs() > 0.002).map(|every| {
                format!(
                    "The tracks have a sample every {}, so they are taken every {} in place of {}.",
                    brief(own),
                    brief(interval),
                    exact(every)
                )
            });

        let stride = stride as usize;
        let sample_at = |time: f64| (time - self.start) / own;
        let start = sampling.from.map_or(0, |from| (sample_at(from) - SLACK).ceil() as usize);
        let end = sampling.to.map_or(usize::MAX, |to| (sample_at(to) + SLACK + 1.0) as usize);
        let mut trials = Vec::new();
        let mut jumps = self.jumps.iter().filter(|_| calibration.cuts_jumps).peekable();
        for (number, trial) in self.trials.iter().enumerate() {
            let mut tracks = Vec::new();
            for (index, track) in trial.tracks.iter().enumerate() {
                let first = track.first.saturating_sub(start).div_ceil(stride);
                let samples = (start.saturating_add(first * stride)..end.min(track.samples().end))
                    .step_by(stride);
                let place =
                    |sample: usize| calibration.place(track.places[sample - track.first], self);
                let mut places = Vec::from_iter(samples.map(place));
                while let Some(jump) =
                    jumps.next_if(|jump| (jump.trial, jump.track) == (number, index))
                {
                    let landing = jump
                        .sample
                        .checked_sub(start)
                        .and_then(|own| own.div_ceil(stride).checked_sub(first));
                    if let Some(place) = landing.and_then(|landing| places.get_mut(landing)) {
                        *place = GAP;
                    }
                }
                tracks.extend(
                    Track { name: track.name.clone(), group: track.group, first, places }.trimmed(),
                );
            }
            let periods = trial.periods.map(|period| period * calibration.scale.unwrap_or(1.0));
            if !tracks.is_empty() {
                trials.push(Trial {
                    name: trial.name.clone(),
                    tracks,
                    periods,
                    has_turnover: trial.has_turnover,
                });
            }
        }
        if trials.is_empty() {
            let longest = self.trials.iter().map(Trial::samples).max().unwrap_or(1);
            refuse!(
                "no sample lies between `from` and `to`; the longest trial lasts from {} to {}",
                brief(self.start),
                brief(self.start + (longest - 1) as f64 * own)
            );
        }
        Ok(Sampled { trials, interval, warnings: rounded.into_iter().collect() })
    }
}
