//! Eqs. 1 to 4: leaky units with delayed links and a threshold that rises as they tire, and the turns that they give.

use super::weights::{INPUT, OUTPUT, UNITS, Weights};
use crate::error::{Result, refuse};
use crate::sim::Values;
use crate::sim::parameter::Origin::{Calibrated, Ours, Paper};
use crate::sim::parameter::{choice, options, parameters, real, switch, time_step};
use crate::text::brief;
use std::sync::Arc;

options!(Layout { TenRegion = "ten-region", TwoRegion = "two-region" });

const TIME: [f64; 2] = [1e-6, 1e6];
const DELAY: [f64; 2] = [0.0, 10.0];
const GAIN: [f64; 2] = [0.0, 1e3];
const SILENCED: &str = "A silenced region never fires.";

parameters!(Constants {
    "Regions" {
        stimulus: f64 = real("Stimulus", "S", 1.9, [0.0, 5.0], GAIN, Calibrated, "The input that a whiff of pheromone gives the oLAL. It replaces what is left of the last."),
        fatigue_gain: f64 = real("Fatigue gain", "c", 3.0, [0.0, 6.0], GAIN, Calibrated, "How far firing would raise a region's threshold in the end."),
        circuit: Layout = choice("Circuit", Layout::NAMES, Paper, "The paper's network, or its ancestor of two oLALs that inhibit each other."),
        mutual_weight: f64 = real("Two-region weight", "", -1.0, [-2.0, 0.0], [-100.0, 100.0], Calibrated, "The link between the two oLALs in the two-region circuit."),
        membrane_time: f64 = real("Membrane time", "τ", 0.13, [0.02, 0.5], TIME, Calibrated, "How fast a region's potential follows its input.").unit("s"),
        resting_threshold: f64 = real("Resting threshold", "h_0", 0.015, [0.0, 0.2], GAIN, Calibrated, "The potential at which a rested region fires."),
        recovery_time: f64 = real("Recovery time", "τ_r", 0.25, [0.02, 2.0], TIME, Calibrated, "The threshold's time constant while the potential is below the resting threshold.").unit("s"),
        fatigue_time: f64 = real("Fatigue time", "τ_f", 10.0, [1.0, 20.0], TIME, Calibrated, "The threshold's time constant just above the resting threshold.").unit("s"),
        fatigue_speedup: f64 = real("Fatigue speed-up", "k", 0.75, [0.0, 3.0], GAIN, Calibrated, "How much a higher potential hastens fatigue."),
        pheromone_time: f64 = real("Pheromone decay", "τ_ph", 10.0, [1.0, 30.0], TIME, Paper, "How long a stimulus lingers.").unit("s"),
    }
    "Delays" {
        same_side_delay: f64 = real("Same side", "d_s", 0.05, [0.01, 0.3], DELAY, Paper, "The delay of a link within one side.").unit("s").restart(),
        opposite_delay: f64 = real("Opposite side", "d_o", 0.15, [0.01, 0.5], DELAY, Paper, "The delay of a link between the sides.").unit("s").restart(),
        stimulus_lag: f64 = real("Stimulus lag", "d_ph", 0.32, [0.0, 1.0], DELAY, Paper, "How much later a stimulus reaches the far oLAL.").unit("s").restart(),
        hold_time: f64 = real("Read-out hold", "", 0.1, [0.01, 0.5], DELAY, Calibrated, "How long an output must last to count as a flip, since tired regions flicker.").unit("s").restart(),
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
    "Run" {
        dt: f64 = time_step(0.01, [0.001, 0.05], Paper, "The Euler step. Delays are rounded to whole steps.").unit("s"),
    }
});

/// The units, padded to a whole number of vectors.
const LANES: usize = 12;
type Lanes = [f64; LANES];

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
        if self.steps(self.same_side_delay.max(self.opposite_delay).max(self.stimulus_lag)) > LONGEST_DELAY {
            refuse!("`dt` is too small: a delay may be at most {LONGEST_DELAY} steps");
        }
        Ok(())
    }
}

/// The input that each pattern of firing on one side gives every unit: by side, then for its same-side and its
/// opposite-side links. Looking that up replaces a hundred multiplications a step.
pub struct Wiring([[[Lanes; 32]; 2]; 2]);

impl Wiring {
    pub fn new(weights: &Weights) -> Arc<Self> {
        let mut tables = [[[[0.0; LANES]; 32]; 2]; 2];
        for (side, reaches) in tables.iter_mut().enumerate() {
            for (crosses, table) in reaches.iter_mut().enumerate() {
                for region in 0..5 {
                    let weight = |target: usize| {
                        if target / 5 == side ^ crosses { weights.between(5 * side + region, target) } else { 0.0 }
                    };
                    let added: Lanes = std::array::from_fn(weight);
                    for lower in 0..1 << region {
                        table[lower | 1 << region] =
                            std::array::from_fn(|target| table[lower][target] + added[target]);
                    }
                }
            }
        }
        Arc::new(Self(tables))
    }
}

/// One step of the past: a bit for each unit that fired, then one for each side that was stimulated.
type Moment = u16;

#[derive(Clone, Copy)]
pub struct Units {
    pub potential: Lanes,
    pub threshold: Lanes,
    /// 1 or 0.
    pub firing: Lanes,
    pheromone: Lanes,
}

#[derive(Clone)]
pub struct Circuit {
    pub constants: Constants,
    wiring: Arc<Wiring>,
    /// 0 for a silenced unit, otherwise 1.
    audible: Lanes,
    /// In steps: same side, opposite side, stimulus lag and hold.
    delays: [usize; 4],
    pub units: Units,
    /// A ring whose length is a power of two.
    past: Vec<Moment>,
    step: usize,
    stimulated: Moment,
    /// Right output minus left output.
    pub output: i8,
    output_held: usize,
    /// The last output that was held long enough to count; -1 turns the moth to the right.
    pub direction: i8,
}

impl Circuit {
    pub fn new(constants: Constants, wiring: Arc<Wiring>) -> Self {
        let Constants { same_side_delay, opposite_delay, stimulus_lag, hold_time, .. } = constants;
        let [same, opposite, lag, hold] =
            [same_side_delay, opposite_delay, stimulus_lag, hold_time].map(|time| constants.steps(time) as usize);
        let zeros = [0.0; LANES];
        let mut circuit = Self {
            constants,
            wiring: Arc::clone(&wiring),
            audible: zeros,
            delays: [same.max(1), opposite.max(1), lag, hold.max(1)],
            units: Units {
                potential: zeros,
                threshold: [constants.resting_threshold; LANES],
                firing: zeros,
                pheromone: zeros,
            },
            past: vec![0; (same.max(opposite).max(lag) + 2).next_power_of_two()],
            step: 0,
            stimulated: 0,
            output: 0,
            output_held: 0,
            direction: 0,
        };
        circuit.retune(constants, wiring);
        circuit
    }

    pub fn retune(&mut self, constants: Constants, wiring: Arc<Wiring>) {
        (self.constants, self.wiring) = (constants, wiring);
        self.audible
            .iter_mut()
            .zip(constants.silenced())
            .for_each(|(audible, (_, silenced))| *audible = f64::from(!silenced));
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.constants, Arc::clone(&self.wiring));
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(self.past.as_slice())
    }

    /// Gives pheromone to the right (0) or left (1) antenna at the next step.
    pub fn stimulate(&mut self, side: usize) {
        self.stimulated |= 1 << side;
    }

    /// Takes one step, and says whether the direction flipped.
    #[inline(always)]
    pub fn step(&mut self, dt: f64) -> bool {
        let (c, [same, opposite, lag, hold]) = (&self.constants, self.delays);
        let (now, mask) = (self.step, self.past.len() - 1);
        self.past[now & mask] = self.stimulated << UNITS;
        let ago = |steps: usize| usize::from(self.past[now.wrapping_sub(steps) & mask]);
        let Units { potential, threshold, firing, pheromone } = &mut self.units;

        let (near, far) = (usize::from(std::mem::take(&mut self.stimulated)), ago(lag) >> UNITS);
        if near | far != 0 {
            for side in (0..2).filter(|side| (near >> side | far >> (1 - side)) & 1 == 1) {
                pheromone[INPUT + 5 * side] = c.stimulus;
            }
        }
        let [right, left] = &self.wiring.0;
        let (same, opposite) = (ago(same), ago(opposite));
        let links = [
            &right[0][same & 31],
            &left[0][same >> 5 & 31],
            &right[1][opposite & 31],
            &left[1][opposite >> 5 & 31],
        ];
        let (follow, recover, tire, fade) =
            (dt / c.membrane_time, dt / c.recovery_time, dt / c.fatigue_time, 1.0 - dt / c.pheromone_time);
        let mut fired = 0;
        for i in 0..LANES {
            let input = (links[0][i] + links[1][i]) + (links[2][i] + links[3][i]) + pheromone[i];
            potential[i] += follow * (input - potential[i]);
            let excess = potential[i] - c.resting_threshold;
            let tiring = tire * (1.0 + c.fatigue_speedup * excess);
            let rate = if excess < 0.0 {
                recover
            } else if tiring < 1.0 {
                tiring
            } else {
                1.0
            };
            threshold[i] += rate * (c.resting_threshold + c.fatigue_gain * firing[i] - threshold[i]);
            firing[i] = if potential[i] >= threshold[i] { self.audible[i] } else { 0.0 };
            pheromone[i] *= fade;
            fired |= u64::from(firing[i] > 0.0) << i;
        }
        self.past[now & mask] |= fired as Moment;
        self.step += 1;

        let region = if c.circuit == Layout::TwoRegion { INPUT } else { OUTPUT };
        let output = (fired >> region & 1) as i8 - (fired >> (region + 5) & 1) as i8;
        self.output_held = if output == self.output { self.output_held + 1 } else { 1 };
        self.output = output;
        let flips = (self.output_held >= hold) & (output != 0) & (output != self.direction);
        if flips {
            self.direction = output;
        }
        flips
    }
}

/// The first three turns since the last stimulus.
#[derive(Clone, Copy, Default)]
pub struct Turns {
    flips: [u64; 4],
    count: usize,
}

impl Turns {
    pub fn flip(&mut self, step: u64) {
        if !self.are_complete() {
            self.flips[self.count] = step;
            self.count += 1;
        }
    }

    pub fn are_complete(&self) -> bool {
        self.count == self.flips.len()
    }

    pub fn durations(&self, dt: f64) -> [Option<f64>; 3] {
        [1, 2, 3].map(|end| (end < self.count).then(|| (self.flips[end] - self.flips[end - 1]) as f64 / (1.0 / dt)))
    }
}
