//! Eqs. 1 to 4: leaky units with delayed links and a threshold that rises as they tire, and the
//! turns that they give.

use pulp::{Scalar, Simd};

use super::constants::{Constants, Layout};
use super::weights::{INPUT, OUTPUT, UNITS, Weights};
use std::sync::Arc;

/// The units, padded to a whole number of vectors.
const LANES: usize = 12;
type Lanes = [f64; LANES];

/// The input that each pattern of firing on one side gives every unit: by side, then for its
/// same-side and its opposite-side links. Looking that up replaces a hundred multiplications a
/// step.
pub struct Wiring([[[Lanes; 32]; 2]; 2]);

impl Wiring {
    pub fn new(weights: &Weights) -> Arc<Self> {
        let mut tables = [[[[0.0; LANES]; 32]; 2]; 2];
        for (side, reaches) in tables.iter_mut().enumerate() {
            for (crosses, table) in reaches.iter_mut().enumerate() {
                for region in 0..5 {
                    let weight = |target: usize| {
                        if target / 5 == side ^ crosses {
                            weights.between(5 * side + region, target)
                        } else {
                            0.0
                        }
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

/// One step of the past: a bit for each unit that fired, then one for each side that was
/// stimulated.
type Moment = u16;

#[derive(Clone, Copy)]
pub struct Units {
    pub potential: Lanes,
    pub threshold: Lanes,
    /// 1 or 0.
    pub firing: Lanes,
    pheromone: Lanes,
}

/// The constants as one step uses them.
#[derive(Clone, Copy)]
pub struct Rates {
    dt: f64,
    follow: f64,
    recover: f64,
    tire: f64,
    fade: f64,
    rest: f64,
    gain: f64,
    speedup: f64,
}

impl Rates {
    #[inline(always)]
    pub fn faded(&self, pheromone: f64) -> f64 {
        pheromone * (1.0 - self.fade)
    }

    pub fn new(c: &Constants, dt: f64) -> Self {
        let [follow, recover, tire, fade] =
            [c.membrane_time, c.recovery_time, c.fatigue_time, c.pheromone_time]
                .map(|time| dt / time);
        Self {
            dt,
            follow,
            recover,
            tire,
            fade,
            rest: c.resting_threshold,
            gain: c.fatigue_gain,
            speedup: c.fatigue_speedup,
        }
    }
}

/// One operation on every unit, in the form that the compiler turns into vector instructions.
#[inline(always)]
fn each(value: impl Fn(usize) -> f64) -> Lanes {
    let mut lanes = [0.0; LANES];
    for (i, lane) in lanes.iter_mut().enumerate() {
        *lane = value(i);
    }
    lanes
}

/// One unit, of one network or of a vector of them.
#[derive(Clone, Copy)]
pub struct Unit<Number> {
    pub potential: Number,
    pub threshold: Number,
    pub firing: Number,
}

impl<Number: Copy> Unit<Number> {
    /// `drive` is the input from the links and the pheromone. `audible` is 0 for a silenced unit,
    /// and otherwise 1.
    #[inline(always)]
    pub fn advanced<S: Simd<f64s = Number>>(
        self,
        simd: S,
        drive: Number,
        rates: Rates,
        audible: f64,
    ) -> Self {
        let one = simd.splat_f64s(1.0);
        let rest = simd.splat_f64s(rates.rest);
        let potential = relaxed(simd, self.potential, drive, simd.splat_f64s(rates.follow));
        let excess = simd.mul_f64s(simd.splat_f64s(rates.speedup), simd.sub_f64s(potential, rest));
        let tiring = simd.mul_f64s(simd.splat_f64s(rates.tire), simd.add_f64s(one, excess));
        let tiring = simd.select_f64s(simd.less_than_f64s(tiring, one), tiring, one);
        let rate = simd.select_f64s(
            simd.less_than_f64s(potential, rest),
            simd.splat_f64s(rates.recover),
            tiring,
        );
        let goal = simd.add_f64s(rest, simd.mul_f64s(simd.splat_f64s(rates.gain), self.firing));
        let threshold = relaxed(simd, self.threshold, goal, rate);
        let fires = simd.less_than_or_equal_f64s(threshold, potential);
        Self {
            potential,
            threshold,
            firing: simd.select_f64s(fires, simd.splat_f64s(audible), simd.splat_f64s(0.0)),
        }
    }
}

/// `value + share * (goal - value)`.
#[inline(always)]
fn relaxed<S: Simd>(simd: S, value: S::f64s, goal: S::f64s, share: S::f64s) -> S::f64s {
    simd.add_f64s(value, simd.mul_f64s(share, simd.sub_f64s(goal, value)))
}

/// In steps: same side, opposite side, stimulus lag and hold.
pub fn delays(constants: &Constants) -> [usize; 4] {
    let Constants { same_side_delay, opposite_delay, stimulus_lag, hold_time, .. } = *constants;
    let [same, opposite, lag, hold] = [same_side_delay, opposite_delay, stimulus_lag, hold_time]
        .map(|time| constants.steps(time) as usize);
    [same.max(1), opposite.max(1), lag, hold.max(1)]
}

impl Units {
    #[inline(always)]
    fn unit(&self, index: usize) -> Unit<f64> {
        Unit {
            potential: self.potential[index],
            threshold: self.threshold[index],
            firing: self.firing[index],
        }
    }

    #[inline(always)]
    fn advanced(mut self, input: Lanes, rates: Rates, audible: Lanes) -> Self {
        for i in 0..LANES {
            let unit =
                self.unit(i).advanced(Scalar, input[i] + self.pheromone[i], rates, audible[i]);
            [self.potential[i], self.threshold[i], self.firing[i]] =
                [unit.potential, unit.threshold, unit.firing];
            self.pheromone[i] = rates.faded(self.pheromone[i]);
        }
        self
    }

    /// A bit for each unit that is firing.
    #[inline(always)]
    fn fired(&self) -> u64 {
        let mut bits = 0;
        for (i, firing) in self.firing.iter().enumerate() {
            bits |= u64::from(*firing > 0.0) << i;
        }
        bits
    }
}

#[derive(Clone)]
pub struct Circuit {
    constants: Constants,
    rates: Rates,
    wiring: Arc<Wiring>,
    /// 0 for a silenced unit, otherwise 1.
    audible: Lanes,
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
        let delays @ [same, opposite, lag, _] = delays(&constants);
        let zeros = [0.0; LANES];
        let mut circuit = Self {
            constants,
            rates: Rates::new(&constants, constants.dt),
            wiring: Arc::clone(&wiring),
            audible: zeros,
            delays,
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
        (self.constants, self.rates, self.wiring) =
            (constants, Rates::new(&constants, constants.dt), wiring);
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
        let c = &self.constants;
        let [same, opposite, lag, hold] = self.delays;
        let now = self.step;
        let mask = self.past.len() - 1;
        self.past[now & mask] = self.stimulated << UNITS;
        let ago = |steps: usize| usize::from(self.past[now.wrapping_sub(steps) & mask]);

        let near = usize::from(std::mem::take(&mut self.stimulated));
        let far = ago(lag) >> UNITS;
        if near | far != 0 {
            for side in (0..2).filter(|side| (near >> side | far >> (1 - side)) & 1 == 1) {
                self.units.pheromone[INPUT + 5 * side] = c.stimulus;
            }
        }
        let [right, left] = &self.wiring.0;
        let same = ago(same);
        let opposite = ago(opposite);
        let links = [
            &right[0][same & 31],
            &left[0][same >> 5 & 31],
            &right[1][opposite & 31],
            &left[1][opposite >> 5 & 31],
        ];
        let input = each(|i| (links[0][i] + links[1][i]) + (links[2][i] + links[3][i]));
        if self.rates.dt != dt {
            self.rates = Rates::new(c, dt);
        }
        self.units = self.units.advanced(input, self.rates, self.audible);
        let fired = self.units.fired();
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
        [1, 2, 3].map(|end| {
            (end < self.count).then(|| (self.flips[end] - self.flips[end - 1]) as f64 / (1.0 / dt))
        })
    }
}
