//! Finds the moment within a step at which an event fires or a choice is made, by taking the step
//! again shorter.

use super::compiled::Compiled;
use super::crossings::due;

/// What ends a step early.
pub struct Watcher<'a> {
    pub compiled: &'a Compiled,
    /// The watch where the step began.
    pub before: &'a [f64],
    pub is_undecided: bool,
}

impl Watcher<'_> {
    /// The places in the watch of the quantities that have passed through zero.
    fn crossed(&self, after: &[f64]) -> impl Iterator<Item = usize> {
        let truths = (self.compiled.system.events.len()..after.len()).step_by(2);
        let margins = truths
            .filter(|&truth| self.is_undecided && after[truth].abs() > 0.0)
            .map(|truth| truth + 1);
        due(self.compiled, self.before, after).chain(margins)
    }

    pub fn is_alarmed(&self, after: &[f64]) -> bool {
        self.crossed(after).next().is_some()
    }

    /// The shortest step after which it is alarmed, given one after which it is. `watch_after`
    /// takes a step of any length. This is the Illinois method, with a bisection now and then for
    /// conditions that jump.
    pub fn locate(
        &self,
        length: f64,
        after: Vec<f64>,
        mut watch_after: impl FnMut(f64) -> Vec<f64>,
    ) -> f64 {
        let mut ends = [(0.0, self.before.to_vec()), (length, after)];
        let mut weights = [1.0; 2];
        let mut last_moved = None;
        for round in 1..200 {
            let [(low, below), (high, above)] = &ends;
            if high - low <= 1e-14 * length {
                break;
            }
            let share = |place: usize| {
                weights[0] * below[place] / (weights[0] * below[place] - weights[1] * above[place])
            };
            let secant = self
                .crossed(above)
                .map(share)
                .filter(|share| (0.0..=1.0).contains(share))
                .reduce(f64::min);
            let h = low
                + (high - low)
                    * secant
                        .filter(|_| round % 4 != 0)
                        .map_or(0.5, |share| share.clamp(1e-5, 1.0 - 1e-5));
            let watched = watch_after(h);
            let moved = usize::from(self.is_alarmed(&watched));
            weights[moved] = 1.0;
            if last_moved.replace(moved) == Some(moved) {
                weights[1 - moved] *= 0.5;
            }
            ends[moved] = (h, watched);
        }
        ends[1].0
    }
}
