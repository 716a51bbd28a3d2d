//! Places that a tracker writes when it has lost the animal.

use crate::figure::Point;
use crate::tracks::jumps::shortest_jump;
use crate::tracks::trial::{GAP, Trial, is_gap, length, way};

const PLACEHOLDERS: [Point; 2] = [[0.0, 0.0], [-1.0, -1.0]];

/// Makes a gap of each stretch at such a place that is reached and left only by jumps. Gives the
/// number of samples.
pub fn remove(trials: &mut [Trial]) -> u64 {
    let is_real = |place: &Point| !PLACEHOLDERS.contains(place);
    let tracks = || trials.iter().flat_map(|trial| &trial.tracks);
    if tracks().all(|track| track.places.iter().all(is_real)) {
        return 0;
    }
    let pairs = tracks().flat_map(|track| track.places.windows(2));
    let steps = pairs.filter(|pair| pair.iter().all(is_real));
    let Some(least) = shortest_jump(steps.map(|pair| length(way(pair[0], pair[1])))) else {
        return 0;
    };

    let mut removed = 0;
    for trial in trials {
        for places in trial.tracks.iter_mut().map(|track| &mut track.places) {
            let mut start = 0;
            while let Some(&place) = places.get(start) {
                let end =
                    start + 1 + places[start + 1..].iter().take_while(|own| **own == place).count();
                let beside =
                    [start.checked_sub(1), Some(end)].map(|sample| places.get(sample?).copied());
                let is_far = |other: Point| is_gap(other) || length(way(other, place)) > least;
                if !is_real(&place) && beside.into_iter().flatten().all(is_far) {
                    places[start..end].fill(GAP);
                    removed += (end - start) as u64;
                }
                start = end;
            }
        }
        trial.tracks = trial.tracks.drain(..).filter_map(|track| track.trimmed()).collect();
    }
    removed
}
