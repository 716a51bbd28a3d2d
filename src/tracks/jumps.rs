//! Steps that no animal is likely to have taken, as when a tracker swaps two of them.

use super::trial::Trial;
use crate::numerics::statistics::{quantile, sorted};
use serde::{Deserialize, Serialize};

/// A jump is so many times as long as nearly every step, and as those just around it.
const FACTOR: f64 = 5.0;
const AROUND: usize = 3;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Jump {
    pub trial: usize,
    pub track: usize,
    /// The one at which it lands.
    pub sample: usize,
}

/// What a step must exceed to be a jump, among these. `None` if nobody moves.
pub fn shortest_jump(steps: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    const ENOUGH: usize = 50_000;
    let stride = steps.clone().count() / ENOUGH + 1;
    let steps = sorted(steps.step_by(stride).filter(|&step| step > 0.0));
    (!steps.is_empty()).then(|| FACTOR * quantile(&steps, 0.95))
}

pub fn find(trials: &[Trial]) -> Vec<Jump> {
    let tracks = trials.iter().flat_map(|trial| &trial.tracks);
    let Some(least) = shortest_jump(tracks.flat_map(|track| track.step_lengths())) else {
        return Vec::new();
    };

    let mut jumps = Vec::new();
    for (trial, own) in trials.iter().enumerate() {
        for (track, own) in own.tracks.iter().enumerate() {
            let steps = Vec::from_iter(own.step_lengths());
            for (index, &step) in steps.iter().enumerate().filter(|(_, step)| **step > least) {
                // An animal that darts takes several long steps. A swap is one, or two if it is undone.
                let around =
                    &steps[index.saturating_sub(AROUND)..steps.len().min(index + AROUND + 1)];
                if around.iter().filter(|&&other| FACTOR * other > step).count() <= 2 {
                    jumps.push(Jump { trial, track, sample: own.first + index + 1 });
                }
            }
        }
    }
    jumps
}
