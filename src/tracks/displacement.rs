//! The mean squared displacement, over all pairs of samples that are a lag apart.

use super::trial::{Track, Trial};
use crate::figure::Point;
use crate::host::threads;

const EVERY_LAG_UP_TO: usize = 30;

/// Each of the first few, and then each half as long again as the last.
pub fn lags(samples: usize) -> Vec<usize> {
    let next = |&lag: &usize| Some(if lag < EVERY_LAG_UP_TO { lag + 1 } else { lag + lag / 2 });
    std::iter::successors(Some(1), next).take_while(|&lag| lag < samples).collect()
}

/// The sum of the squares, and their number.
fn at_lag(places: &[Point], lag: usize) -> [f64; 2] {
    // Several sums side by side let the loop be vectorised, in a fixed order.
    const LANES: usize = 4;
    let later = places.get(lag..).unwrap_or_default();
    let mut sums = [0.0; LANES];
    let mut counts = [0.0; LANES];
    let mut add = |lane: usize, from: &Point, to: &Point| {
        let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
        let square = dx * dx + dy * dy;
        sums[lane] += if square.is_nan() { 0.0 } else { square };
        counts[lane] += if square.is_nan() { 0.0 } else { 1.0 };
    };

    let (blocks, rest) = later.as_chunks::<LANES>();
    for (from, to) in places.as_chunks::<LANES>().0.iter().zip(blocks) {
        for lane in 0..LANES {
            add(lane, &from[lane], &to[lane]);
        }
    }
    for (from, to) in places[LANES * blocks.len()..].iter().zip(rest) {
        add(0, from, to);
    }
    [sums.iter().sum(), counts.iter().sum()]
}

/// For each lag, or NaN where no two samples are that far apart.
pub fn mean_squares<'a>(tracks: impl Iterator<Item = &'a Track>, lags: &[usize]) -> Vec<f64> {
    const WORTH_THREADS: usize = 200_000;
    let tracks = Vec::from_iter(tracks);
    let of_track =
        |track: &Track| Vec::from_iter(lags.iter().map(|&lag| at_lag(&track.places, lag)));
    let places: usize = tracks.iter().map(|track| track.places.len()).sum();
    let parts = if places > WORTH_THREADS && threads::cores_for_one_run() > 1 {
        threads::map(tracks, of_track)
    } else {
        tracks.into_iter().map(of_track).collect()
    };

    let total = |lag: usize, part: usize| parts.iter().map(|own| own[lag][part]).sum::<f64>();
    (0..lags.len()).map(|lag| total(lag, 0) / total(lag, 1)).collect()
}

/// The most samples that any one track spans.
pub fn longest_track(trials: &[Trial]) -> usize {
    let tracks = trials.iter().flat_map(|trial| &trial.tracks);
    tracks.map(|track| track.places.len()).max().unwrap_or(0)
}
