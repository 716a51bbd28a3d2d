//! The two-well hormone potential of eq. 2, shared by the colony and its mean field.

use crate::error::{Result, refuse};
use crate::figure::{Axis, Colour, Layer, Mark, Plot};
use crate::numerics::spaced;
use crate::numerics::statistics::{extent, histogram};
use crate::sim::parameter::Origin::Paper;
use crate::sim::parameter::{parameters, real};
use crate::text::brief;

pub const WORKER: Colour = Colour::BLUE;
pub const SOLDIER: Colour = Colour::ORANGE;
/// The hormone levels that the plots cover.
pub const SHOWN: [f64; 2] = [-0.5, 1.3];
pub const BINS: usize = 45;

const LEVEL: [f64; 2] = [-2.0, 2.0];

parameters!(Potential {
    "Potential" {
        worker_level: f64 = real("Worker level", "b_w", 0.1, [-0.2, 0.4], LEVEL, Paper,
            "The hormone level at the bottom of the workers' well."),
        barrier_level: f64 = real("Barrier level", "b", 0.4, [0.1, 0.9], LEVEL, Paper,
            "The hormone level at the top of the barrier between the castes."),
        soldier_level: f64 = real("Soldier level", "b_s", 0.9, [0.5, 1.2], LEVEL, Paper,
            "The hormone level at the bottom of the soldiers' well."),
        soldier_threshold: f64 = real("Soldier threshold", "u_s", 0.5, [0.0, 1.0], LEVEL, Paper,
            "A termite with at least this much hormone counts as a soldier."),
        initial_hormone: f64 = real("Initial hormone", "u_0", 0.1, [0.0, 1.0], LEVEL, Paper,
            "Every termite's hormone at time zero.").restart(),
    }
});

impl Potential {
    /// dV/du, eq. 2.
    #[inline(always)]
    pub fn slope(&self, u: f64) -> f64 {
        (u - self.worker_level) * (u - self.barrier_level) * (u - self.soldier_level)
    }

    /// V, taken as zero at u = 0.
    pub fn height(&self, u: f64) -> f64 {
        let (a, b, c) = (self.worker_level, self.barrier_level, self.soldier_level);
        u * (u * (u * (u / 4.0 - (a + b + c) / 3.0) + (a * b + b * c + a * c) / 2.0) - a * b * c)
    }

    pub fn caste(&self, hormone: f64) -> &'static str {
        if hormone < self.soldier_threshold { "worker" } else { "soldier" }
    }

    pub fn soldiers_among(&self, hormone: &[f64]) -> usize {
        hormone.iter().filter(|&&u| u >= self.soldier_threshold).count()
    }

    /// Refuses a step in which forward Euler would overshoot the bottom of a well.
    pub fn check_step(&self, dt: f64) -> Result<()> {
        let (a, b, c) = (self.worker_level, self.barrier_level, self.soldier_level);
        let steepest = ((a - b) * (a - c)).max((b - a) * (b - c)).max((c - a) * (c - b));
        if dt * steepest > 1.0 {
            refuse!(
                "`dt` must be at most {} for this potential, or the hormone overshoots its well",
                brief(1.0 / steepest)
            );
        }
        Ok(())
    }

    /// The paper's Fig. 3.
    pub fn plot(&self) -> Plot {
        let margin = 0.25 * (self.soldier_level - self.worker_level).abs().max(0.1);
        let levels = [self.worker_level, self.barrier_level, self.soldier_level];
        let [low, high] = extent(levels).unwrap_or_default();
        let named =
            [("workers' well", WORKER), ("barrier", Colour::MUTED), ("soldiers' well", SOLDIER)];
        let marks = named.into_iter().zip(levels).map(|((name, colour), u)| {
            Layer::new(name, colour, Mark::Dots(vec![[u, self.height(u)]])).width(2.2)
        });
        Plot::new("potential", "The potential (eq. 2)", Axis::new("hormone u"), Axis::new("V"))
            .with(Layer::curve("", Colour::INK, [low - margin, high + margin], |u| self.height(u)))
            .with_all(marks)
    }

    /// The density of `hormone` in caste colours, over the potential tilted by `tilt` and scaled to
    /// fit.
    pub fn histogram_plot(&self, hormone: &[f64], tilt: f64) -> Plot {
        let width = (SHOWN[1] - SHOWN[0]) / BINS as f64;
        let shares = histogram(hormone, SHOWN, BINS);
        let caste = |name: &str, colour: Colour, soldiers: bool| {
            let of_caste = |bin: usize| {
                (SHOWN[0] + (bin as f64 + 0.5) * width >= self.soldier_threshold) == soldiers
            };
            let heights: Vec<f64> = (0..BINS)
                .map(|bin| if of_caste(bin) { shares[bin] / width } else { 0.0 })
                .collect();
            Layer::histogram(name, colour.faded(0.8), SHOWN, &heights)
        };
        let tallest = shares.iter().fold(0.0, |most: f64, share| most.max(share / width));
        // Doubling keeps the axis still while the bars flicker.
        let top = 3.0 * (tallest / 3.0).max(1.0).log2().ceil().exp2();
        let tilted = |u: f64| self.height(u) + tilt * u;
        let [low, high] = extent(spaced(self.worker_level, self.soldier_level, 60).map(tilted))
            .unwrap_or_default();
        let scaled = |u: f64| top * (0.1 + 0.55 * (tilted(u) - low) / (high - low).max(1e-6));
        let (x, y) = (
            Axis::new("hormone u").within(SHOWN[0], SHOWN[1]),
            Axis::new("density").within(0.0, top),
        );
        Plot::new("histogram", "Hormone now", x, y)
            .with(
                Layer::curve("potential (not to scale)", Colour::MUTED, SHOWN, scaled).schematic(),
            )
            .with_all([caste("workers", WORKER, false), caste("soldiers", SOLDIER, true)])
    }
}
