//! Several networks under one test, stepped side by side in the processor's vectors. Each gets the
//! bits that it would get alone.

use super::circuit::{Rates, Turns, Unit, delays};
use super::constants::{Constants, Layout};
use super::weights::{INPUT, OUTPUT, UNITS, Weights};
use crate::numerics::simd::with_vectors;
use pulp::{Simd, WithSimd};

/// As many as the widest vector holds.
pub const PACK: usize = 8;

/// A value for each network of a vector.
#[inline(always)]
fn gathered<S: Simd>(simd: S, value: impl Fn(usize) -> f64) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    for (lane, place) in pulp::bytemuck::cast_slice_mut(&mut vector).iter_mut().enumerate() {
        *place = value(lane);
    }
    vector[0]
}

/// Aligned so that no vector straddles two lines of the cache.
#[repr(C, align(64))]
struct Pack<S: Simd> {
    /// By target, then by source.
    weights: [[S::f64s; UNITS]; UNITS],
    units: [Unit<S::f64s>; UNITS],
    output: S::f64s,
    held: S::f64s,
    direction: S::f64s,
    pheromone: [f64; UNITS],
    audible: [f64; UNITS],
    simd: S,
}

/// Which networks each unit fired in.
type Fired<S> = [<S as Simd>::m64s; UNITS];

impl<S: Simd> Pack<S> {
    #[inline(always)]
    fn new(simd: S, constants: &Constants, networks: &[Weights]) -> Self {
        let zero = simd.splat_f64s(0.0);
        let mut weights = [[zero; UNITS]; UNITS];
        for (index, weight) in weights.as_flattened_mut().iter_mut().enumerate() {
            *weight = gathered(simd, |lane| {
                networks[lane.min(networks.len() - 1)].between(index % UNITS, index / UNITS)
            });
        }
        Self {
            simd,
            weights,
            units: [Unit {
                potential: zero,
                threshold: simd.splat_f64s(constants.resting_threshold),
                firing: zero,
            }; UNITS],
            pheromone: [0.0; UNITS],
            audible: constants.silenced().map(|(_, is_silenced)| f64::from(!is_silenced)),
            output: zero,
            held: zero,
            direction: zero,
        }
    }

    /// What one side's five units give those of another, added in the order in which
    /// [`super::circuit::Wiring`] adds them.
    #[inline(always)]
    fn inputs(&self, [from, to]: [usize; 2], fired: &Fired<S>) -> [S::f64s; 5] {
        let mut sums = [self.simd.splat_f64s(0.0); 5];
        for (source, &has_fired) in fired.iter().enumerate().skip(5 * from).take(5) {
            for (target, sum) in sums.iter_mut().enumerate() {
                *sum = self.simd.select_f64s(
                    has_fired,
                    self.simd.add_f64s(*sum, self.weights[5 * to + target][source]),
                    *sum,
                );
            }
        }
        sums
    }

    #[inline(always)]
    fn step_side(
        &mut self,
        side: usize,
        [same, opposite]: [&Fired<S>; 2],
        rates: Rates,
        fired: &mut Fired<S>,
    ) {
        let simd = self.simd;
        let own = self.inputs([side, side], same);
        let other = self.inputs([1 - side, side], opposite);
        for region in 0..5 {
            let unit = 5 * side + region;
            let drive = simd.add_f64s(
                simd.add_f64s(own[region], other[region]),
                simd.splat_f64s(self.pheromone[unit]),
            );
            self.units[unit] = self.units[unit].advanced(simd, drive, rates, self.audible[unit]);
            self.pheromone[unit] = rates.faded(self.pheromone[unit]);
            fired[unit] = simd.less_than_f64s(simd.splat_f64s(0.0), self.units[unit].firing);
        }
    }

    /// Says which directions flip.
    #[inline(always)]
    fn steer(&mut self, region: usize, hold: f64) -> S::m64s {
        let simd = self.simd;
        let [zero, one] = [self.simd.splat_f64s(0.0), self.simd.splat_f64s(1.0)];
        let output = simd.sub_f64s(self.units[region].firing, self.units[region + 5].firing);
        self.held = simd.select_f64s(
            simd.equal_f64s(output, self.output),
            simd.add_f64s(self.held, one),
            one,
        );
        self.output = output;
        let is_no_news =
            simd.or_m64s(simd.equal_f64s(output, zero), simd.equal_f64s(output, self.direction));
        let flips = simd.and_m64s(
            simd.less_than_or_equal_f64s(simd.splat_f64s(hold), self.held),
            simd.not_m64s(is_no_news),
        );
        self.direction = simd.select_f64s(flips, output, self.direction);
        flips
    }
}

/// Some stimuli at an interval, and the time after the last in which turns are scored. Both are in
/// steps.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub constants: &'a Constants,
    pub networks: &'a [Weights],
    pub stimuli: u64,
    pub interval: u64,
    pub scored: u64,
}

impl Trial<'_> {
    /// Of each network.
    pub fn turns(self) -> Vec<Turns> {
        with_vectors(self)
    }

    #[inline(always)]
    fn follow<S: Simd>(self, simd: S, networks: &[Weights], turns: &mut [Turns]) {
        let constants = self.constants;
        let [same, opposite, lag, hold] = delays(self.constants);
        let mut pack = Pack::new(simd, constants, networks);
        let rates = Rates::new(constants, constants.dt);
        let [zero, one] = [simd.splat_f64s(0.0), simd.splat_f64s(1.0)];
        let silence: Fired<S> = [simd.less_than_f64s(one, zero); UNITS];
        let mut past = vec![silence; (same.max(opposite) + 1).next_power_of_two()];
        let last = (self.stimuli - 1) * self.interval;
        let mask = past.len() - 1;
        let region = if constants.circuit == Layout::TwoRegion { INPUT } else { OUTPUT };
        // When the right and the left side are next stimulated.
        let mut due = [0, lag as u64];
        for now in 0..last + self.scored {
            for (side, due) in due.iter_mut().enumerate().filter(|(_, due)| **due == now) {
                pack.pheromone[INPUT + 5 * side] = constants.stimulus;
                *due += if now < last + (side * lag) as u64 { self.interval } else { 0 };
            }
            let ago = |steps: usize| &past[(now as usize).wrapping_sub(steps) & mask];
            let delayed = [ago(same), ago(opposite)];
            let mut fired = silence;
            pack.step_side(0, delayed, rates, &mut fired);
            pack.step_side(1, delayed, rates, &mut fired);
            past[now as usize & mask] = fired;
            let flips = pack.steer(region, hold as f64);
            if now >= last && simd.first_true_m64s(flips) < S::F64_LANES {
                let flips = [simd.select_f64s(flips, one, zero)];
                for (turns, _) in turns
                    .iter_mut()
                    .zip(pulp::bytemuck::cast_slice::<_, f64>(&flips))
                    .filter(|(_, flip)| **flip > 0.0)
                {
                    turns.flip(now - last);
                }
                if turns.iter().all(Turns::are_complete) {
                    return;
                }
            }
        }
    }
}

impl WithSimd for Trial<'_> {
    type Output = Vec<Turns>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Turns> {
        let mut turns = vec![Turns::default(); self.networks.len()];
        for (networks, turns) in
            self.networks.chunks(S::F64_LANES).zip(turns.chunks_mut(S::F64_LANES))
        {
            self.follow(simd, networks, turns);
        }
        turns
    }
}
