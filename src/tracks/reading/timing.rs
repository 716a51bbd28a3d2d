//! Puts a trial's frames or times on one even grid of samples.

use super::rows::Animal;
use crate::numerics::statistics::{quantile, sorted};

/// A time that is this much of an interval from its place on the grid is told to the user.
const NOTICEABLE: f64 = 0.3;

/// The distinct readings of a trial's clock, each with its sample.
pub struct Grid {
    readings: Vec<f64>,
    samples: Vec<usize>,
    /// From one sample to the next. `None` if there is only one.
    pub interval: Option<f64>,
    /// How many gaps between readings are far from a whole number of intervals.
    pub uneven: usize,
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// The number of frames of which every animal's every step is a multiple.
pub fn frames_in_a_sample(animals: &[Animal]) -> u64 {
    let mut divisor = 0;
    let mut firsts = std::collections::HashMap::new();
    for animal in animals {
        for row in &animal.rows {
            if divisor == 1 {
                return 1;
            }
            let first = *firsts.entry(&animal.trial).or_insert(row.clock);
            divisor = greatest_common_divisor(divisor, (row.clock - first).abs() as u64);
        }
    }
    divisor.max(1)
}

/// The usual time from one of an animal's rows to its next. The rows are in order.
fn usual_gap(animals: &[&Animal]) -> Option<f64> {
    const ENOUGH: usize = 20_000;
    let rows: usize = animals.iter().map(|animal| animal.rows.len()).sum();
    let pairs = animals.iter().flat_map(|animal| animal.rows.windows(2));
    let gaps = pairs.map(|pair| pair[1].clock - pair[0].clock).step_by((rows / ENOUGH) | 1);
    let gaps = sorted(gaps.filter(|&gap| gap > 0.0));
    // A low quantile is still a single interval when half of the rows are missing, and the mean of
    // those near it is free of the rounding of the times.
    let low = *gaps.get(gaps.len() / 5)?;
    let single =
        Vec::from_iter(gaps.iter().copied().filter(|&gap| gap > 0.5 * low && gap < 1.6 * low));
    let mean = single.iter().sum::<f64>() / single.len() as f64;
    Some(if single[0] > 0.999_999 * quantile(&single, 1.0) { low } else { mean })
}

impl Grid {
    /// Each gap is rounded to whole intervals by itself, so that a clock may drift. Readings that
    /// are nearer than half an interval share a sample.
    pub fn of_times(animals: &[&Animal]) -> Self {
        let mut readings =
            sorted(animals.iter().flat_map(|animal| &animal.rows).map(|row| row.clock));
        readings.dedup();
        readings.shrink_to_fit();
        let Some(usual) = usual_gap(animals)
            .or_else(|| readings.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min))
        else {
            return Self { samples: vec![0; readings.len()], readings, interval: None, uneven: 0 };
        };

        let mut samples = vec![0usize];
        let mut anchor = readings[0];
        let mut uneven = 0;
        for &reading in &readings[1..] {
            let intervals = (reading - anchor) / usual;
            uneven += usize::from((intervals - intervals.round()).abs() > NOTICEABLE);
            samples.push(samples[samples.len() - 1].saturating_add(intervals.round() as usize));
            if intervals.round() > 0.0 {
                anchor = reading;
            }
        }
        let interval = (anchor - readings[0]) / samples[samples.len() - 1].max(1) as f64;
        Self {
            readings,
            samples,
            interval: Some(interval).filter(|&interval| interval > 0.0),
            uneven,
        }
    }

    pub fn sample_of(&self, reading: f64) -> usize {
        self.samples[self.readings.partition_point(|&own| own < reading)]
    }
}

/// The time of one frame by the file's own clock, if all the animals agree on it.
pub fn time_of_a_frame(animals: &[Animal]) -> Option<f64> {
    const TRUSTED_FRAMES: f64 = 100.0;
    let spans = animals.iter().filter_map(|animal| animal.clock_ends);
    let spans = spans.map(|[first, last]| [last[0] - first[0], last[1] - first[1]]);
    let [frames, time] =
        spans.clone().fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
    let of_one = time / frames;
    let mut long = spans.filter(|own| own[0] >= TRUSTED_FRAMES);
    (of_one > 0.0 && long.all(|own| (own[1] / own[0] / of_one - 1.0).abs() < 0.02))
        .then_some(of_one)
}
