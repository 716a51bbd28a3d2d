//! The parameters of the circuit, apart from its weights.

use super::weights::{UNITS, Weights};
use crate::error::{Result, refuse};
use crate::sim::Values;
use crate::sim::parameter::Origin::{Calibrated, Ours, Paper};
use crate::sim::parameter::{RUN, choice, options, parameters, real, switch, time_step};
use crate::text::brief;

options!(Layout { TenRegion = "ten-region", TwoRegion = "two-region" });

const TIME: [f64; 2] = [1e-6, 1e6];
const DELAY: [f64; 2] = [0.0, 10.0];
const GAIN: [f64; 2] = [0.0, 1e3];
const SILENCED: &str = "A silenced region never fires.";

parameters!(Constants {
    "Regions" {
        stimulus: f64 = real("Stimulus", "S", 1.9, [0.0, 5.0], GAIN, Calibrated,
            "The input that a whiff of pheromone gives the oLAL. It replaces what is left of the last."),
        fatigue_gain: f64 = real("Fatigue gain", "c", 3.0, [0.0, 6.0], GAIN, Calibrated,
            "How far firing would raise a region's threshold in the end."),
        circuit: Layout = choice("Circuit", Layout::NAMES, Paper,
            "The paper's network, or its ancestor of two oLALs that inhibit each other.")
            .worded(&["ten regions", "two regions"]),
        mutual_weight: f64 = real("Two-region weight", "", -1.0, [-2.0, 0.0], [-100.0, 100.0], Calibrated,
            "The link between the two oLALs in the two-region circuit."),
        membrane_time: f64 = real("Membrane time", "τ", 0.13, [0.02, 0.5], TIME, Calibrated,
            "How fast a region's potential follows its input.").unit("s"),
        resting_threshold: f64 = real("Resting threshold", "h_0", 0.015, [0.0, 0.2], GAIN, Calibrated,
            "The potential at which a rested region fires."),
        recovery_time: f64 = real("Recovery time", "τ_r", 0.25, [0.02, 2.0], TIME, Calibrated,
            "The threshold's time constant while the potential is below the resting threshold.").unit("s"),
        fatigue_time: f64 = real("Fatigue time", "τ_f", 10.0, [1.0, 20.0], TIME, Calibrated,
            "The threshold's time constant just above the resting threshold.").unit("s"),
        fatigue_speedup: f64 = real("Fatigue speed-up", "k", 0.75, [0.0, 3.0], GAIN, Calibrated,
            "How much a higher potential hastens fatigue."),
        pheromone_time: f64 = real("Pheromone decay", "τ_ph", 10.0, [1.0, 30.0], TIME, Paper,
            "How long a stimulus lingers.").unit("s"),
    }
    "Delays" {
        same_side_delay: f64 = real("Same-side delay", "d_s", 0.05, [0.01, 0.3], DELAY, Paper,
            "The delay of a link within one side.").unit("s").restart(),
        opposite_delay: f64 = real("Opposite-side delay", "d_o", 0.15, [0.01, 0.5], DELAY, Paper,
            "The delay of a link between the sides.").unit("s").restart(),
        stimulus_lag: f64 = real("Stimulus lag", "d_ph", 0.32, [0.0, 1.0], DELAY, Paper,
            "How much later a stimulus reaches the far oLAL.").unit("s").restart(),
        hold_time: f64 = real("Read-out hold", "", 0.1, [0.01, 0.5], DELAY, Calibrated,
            "How long an output must last to count as a flip, since tired regions flicker.").unit("s").restart(),
    }
    "Silenced" {
        silence_right_olal: bool = switch("Right oLAL", false, Ours, SILENCED),
        silence_right_ilal: bool = switch("Right iLAL", false, Ours, SILENCED),
        silence_right_ivpc: bool = switch("Right iVPC", false, Ours, SILENCED),
        silence_right_ovpc: bool = switch("Right oVPC", false, Ours, SILENCED),
        silence_right_aivpc: bool = switch("Right aiVPC", false, Ours, SILENCED),
        silence_left_olal: bool = switch("Left oLAL", false, Ours, SILENCED),
        silence_left_ilal: bool = switch("Left iLAL", false, Ours, SILENCED),
        silence_left_ivpc: bool = switch("Left iVPC", false, Ours, SILENCED),
        silence_left_ovpc: bool = switch("Left oVPC", false, Ours, SILENCED),
        silence_left_aivpc: bool = switch("Left aiVPC", false, Ours, SILENCED),
    }
    RUN {
        dt: f64 = time_step(0.01, [0.001, 0.05], Paper,
            "The Euler step. Delays are rounded to whole steps.").unit("s"),
    }
});

impl Constants {
    /// The switches that silence each unit, with their keys.
    pub fn silenced(&self) -> [(&'static str, bool); UNITS] {
        macro_rules! keyed {
            ($($key:ident),+) => { [$((stringify!($key), self.$key)),+] };
        }
        keyed!(
            silence_right_olal,
            silence_right_ilal,
            silence_right_ivpc,
            silence_right_ovpc,
            silence_right_aivpc,
            silence_left_olal,
            silence_left_ilal,
            silence_left_ivpc,
            silence_left_ovpc,
            silence_left_aivpc
        )
    }

    pub fn steps(&self, time: f64) -> u64 {
        (time / self.dt).round() as u64
    }

    /// The weights that the chosen layout uses.
    pub fn weights(&self, values: &Values) -> Weights {
        if self.circuit == Layout::TwoRegion {
            Weights::two_region(self.mutual_weight)
        } else {
            Weights::read(values)
        }
    }

    pub fn check(&self) -> Result<()> {
        const LONGEST_DELAY: u64 = 100_000;
        let shortest = self.membrane_time.min(self.recovery_time).min(self.pheromone_time);
        if self.dt > shortest {
            refuse!(
                "`dt` must be at most the shortest time constant, {} s, or the steps overshoot",
                brief(shortest)
            );
        }
        if self.steps(self.same_side_delay.max(self.opposite_delay).max(self.stimulus_lag))
            > LONGEST_DELAY
        {
            refuse!("`dt` is too small: a delay may be at most {LONGEST_DELAY} steps");
        }
        Ok(())
    }
}
