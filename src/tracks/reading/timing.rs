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
    /// The unit to which even times seem to have been rounded, if that is over half an interval.
    pub rounding: Option<f64>,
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

/// Even times that are rounded to a power of ten just below their interval differ by one unit or by
/// two. Unlike missing rows, the longer gaps are then spread as evenly as they can be. Gives the true
/// interval.
fn before_rounding(animals: &[&Animal], unit: f64) -> Option<f64> {
    const STRETCH: usize = 12;
    let longest = animals.iter().max_by_key(|animal| animal.rows.len())?;
    let gaps = longest.rows.windows(2).map(|pair| ((pair[1].clock - pair[0].clock) / unit).round());
    let gaps = Vec::from_iter(gaps);
    let whole = gaps.windows(STRETCH).filter(|gaps| gaps.iter().all(|&gap| gap <= 2.0));
    let sums = sorted(whole.map(|gaps| gaps.iter().sum()));
    let is_decimal = (unit.log10() - unit.log10().round()).abs() < 1e-4;
    let is_even = sums.len() >= STRETCH && quantile(&sums, 0.9) - quantile(&sums, 0.1) <= 1.0;
    (is_decimal && is_even && quantile(&sums, 0.1) > STRETCH as f64)
        .then(|| unit * sums.iter().sum::<f64>() / (sums.len() * STRETCH) as f64)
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
            let samples = vec![0; readings.len()];
            return Self { samples, readings, interval: None, uneven: 0, rounding: None };
        };
        let unrounded = before_rounding(animals, usual);
        let rounding = unrounded.map(|_| usual);
        let usual = unrounded.unwrap_or(usual);

        let mut samples = vec![0usize];
        let mut anchor = readings[0];
        let mut uneven = 0;
        for &reading in &readings[1..] {
            let is_single = rounding.is_some_and(|unit| reading - anchor < 2.5 * unit);
            let intervals = if is_single { 1.0 } else { (reading - anchor) / usual };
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
            rounding,
        }
    }

    pub fn sample_of(&self, reading: f64) -> usize {
        self.samples[self.readings.partition_point(|&own| own < reading)]
    }
}

/// The time of one frame by the file's own clock, if all the animals agree on it.
pub fn time_of_a_frame(animals: &[Animal]) -> Option<f64> {
    let spans = animals.iter().filter_map(|animal| animal.clock_ends);
    let spans = spans.map(|[first, last]| [last[0] - first[0], last[1] - first[1]]);
    let [frames, time] =
        spans.clone().fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
    let of_one = time / frames;
    // A short track's is rougher, since its ends may each be out by a frame.
    let agrees = |[frames, time]: [f64; 2]| {
        frames == 0.0 || (time / frames / of_one - 1.0).abs() < f64::max(0.02, 2.0 / frames)
    };
    (of_one > 0.0 && spans.clone().all(agrees)).then_some(of_one)
}
