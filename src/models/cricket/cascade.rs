//! The cascade that both cricket models share: nitric oxide makes cGMP, which holds back
//! octopamine.

use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::numerics::{exp, falling_root};
use crate::sim::parameter::Origin::Paper;
use crate::sim::parameter::{parameters, real};
use crate::text::brief;

pub const NITRIC_OXIDE: Colour = Colour::PURPLE;
pub const CGMP: Colour = Colour::GREEN;
pub const OCTOPAMINE: Colour = Colour::RED;

pub const DECAY: [f64; 2] = [1e-9, 100.0];
pub const SHARE: [f64; 2] = [0.0, 1.0];
pub const AMOUNT: [f64; 2] = [0.0, 100.0];
pub const SLOPE: [f64; 2] = [0.0, 1e3];

parameters!(Cascade {
    "Cascade" {
        no_decay: f64 = real("NO decay", "γ_N", 0.1, [0.01, 1.0], DECAY, Paper,
            "The rate at which nitric oxide breaks down.").unit("/s").log(),
        fight_boost: f64 = real("NO boost in a fight", "β", 0.5, [0.0, 2.0], AMOUNT, Paper,
            "The share by which fighting raises the production of NO, which is 1.5 times in the paper."),
        cgmp_rate: f64 = real("cGMP production", "a", 1.82e-2, [0.0, 0.05], AMOUNT, Paper,
            "The greatest rate at which NO makes cGMP.").unit("/s"),
        no_threshold: f64 = real("NO threshold", "θ_N", 0.4, SHARE, AMOUNT, Paper,
            "The NO level at which cGMP is made at half its greatest rate."),
        no_slope: f64 = real("NO steepness", "s_N", 50.0, [1.0, 100.0], SLOPE, Paper,
            "How sharply the production of cGMP switches on."),
        cgmp_decay: f64 = real("cGMP decay", "γ_C", 5e-4, [1e-4, 1e-2], DECAY, Paper,
            "The rate at which cGMP breaks down by itself.").unit("/s").log(),
        octopamine_rate: f64 = real("Octopamine production", "b", 4.91e-4, [0.0, 2e-3], AMOUNT, Paper,
            "The rate at which octopamine is made with no cGMP, and the greatest rate at which cGMP is used up.")
            .unit("/s"),
        cgmp_threshold: f64 = real("cGMP threshold", "θ_C", 0.64, [0.0, 1.5], AMOUNT, Paper,
            "The cGMP level at which it is used at half its greatest rate."),
        cgmp_slope: f64 = real("cGMP steepness", "s_C", 10.0, [1.0, 50.0], SLOPE, Paper,
            "How sharply the use of cGMP switches on."),
        octopamine_block: f64 = real("Octopamine block", "A_p", 0.6, SHARE, SHARE, Paper,
            "The share of octopamine production that cGMP can stop."),
        octopamine_decay: f64 = real("Octopamine decay", "γ_A", 5e-4, [1e-4, 1e-2], DECAY, Paper,
            "The rate at which octopamine breaks down.").unit("/s").log(),
        aggression_threshold: f64 = real("Aggression threshold", "θ_A", 0.5, SHARE, AMOUNT, Paper,
            "A cricket is aggressive while its octopamine is above this."),
    }
});

/// (1 + tanh z) / 2.
#[inline(always)]
pub fn sigmoid(z: f64) -> f64 {
    1.0 / (1.0 + exp(-2.0 * z))
}

impl Cascade {
    /// q, the rate at which NO is turned into cGMP.
    #[inline(always)]
    pub fn production(&self, nitric_oxide: f64) -> f64 {
        self.cgmp_rate * sigmoid(self.no_slope * (nitric_oxide - self.no_threshold))
    }

    /// u, the rate at which cGMP is used.
    #[inline(always)]
    pub fn usage(&self, cgmp: f64) -> f64 {
        self.octopamine_rate * sigmoid(self.cgmp_slope * (cgmp - self.cgmp_threshold))
    }

    #[inline(always)]
    pub fn cgmp_change(&self, cgmp: f64, production: f64, usage: f64) -> f64 {
        production - usage - self.cgmp_decay * cgmp
    }

    /// dA/dt, apart from the drain of a fight.
    #[inline(always)]
    pub fn octopamine_change(&self, octopamine: f64, usage: f64) -> f64 {
        self.octopamine_rate - self.octopamine_block * usage - self.octopamine_decay * octopamine
    }

    /// The steady cGMP and octopamine at a steady level of NO.
    pub fn rest(&self, nitric_oxide: f64) -> [f64; 2] {
        let production = self.production(nitric_oxide);
        let [low, high] = [-self.octopamine_rate, production].map(|rate| rate / self.cgmp_decay);
        let cgmp =
            falling_root(low, high, |cgmp| self.cgmp_change(cgmp, production, self.usage(cgmp)));
        [cgmp, self.octopamine_change(0.0, self.usage(cgmp)) / self.octopamine_decay]
    }

    /// Refuses a step in which forward Euler would overshoot, here or at the model's own fastest
    /// `other_rate`.
    pub fn check_step(&self, dt: f64, other_rate: f64) -> Result<()> {
        let cgmp = self.cgmp_decay + 0.5 * self.octopamine_rate * self.cgmp_slope;
        let longest = 1.0 / cgmp.max(self.octopamine_decay).max(other_rate);
        if dt > longest {
            refuse!(
                "`dt` must be at most {} s at these rates, or the steps overshoot",
                brief(0.999 * longest)
            );
        }
        Ok(())
    }
}
