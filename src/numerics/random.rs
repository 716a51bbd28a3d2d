//! Seeds and the general-purpose generator, xoshiro256++.
//!
//! `rand_distr` works out its far tails with the platform's logarithm, whose last bit varies. So no
//! such value is used as it comes.

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// A well-mixed key for one of a seed's independent streams.
pub fn stream_key(seed: u64, stream: u64) -> u64 {
    let mix = |value: u64| SplitMix64::seed_from_u64(value).next_u64();
    mix(mix(seed) ^ stream)
}

/// The seed of a replicate, counted from 0. The first is the seed itself; the rest have 48 bits, so
/// that a spreadsheet or a JSON reader does not round them.
pub fn replicate_seed(seed: u64, replicate: u64) -> u64 {
    if replicate == 0 { seed } else { stream_key(seed, !replicate) >> 16 }
}

#[derive(Clone)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64, stream: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(stream_key(seed, stream)))
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.uniform()
    }

    pub fn angle(&mut self) -> f64 {
        self.between(0.0, std::f64::consts::TAU)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    /// Exponential with mean 1. Having no memory, a wait that reaches the tail can simply start
    /// again.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        const BEFORE_TAIL: f64 = 7.0;
        let mut waited = 0.0;
        loop {
            let sample: f64 = self.0.sample(Exp1);
            if sample < BEFORE_TAIL {
                return waited + sample;
            }
            waited += BEFORE_TAIL;
        }
    }

    /// Gamma with mean 1 and a whole `shape`, which is the mean of that many waits.
    pub fn gamma(&mut self, shape: u32) -> f64 {
        (0..shape).map(|_| self.exponential()).sum::<f64>() / f64::from(shape)
    }

    /// Standard normal, to the nearest eighth.
    pub fn coarse_normal(&mut self) -> f64 {
        let sample: f64 = self.0.sample(StandardNormal);
        (8.0 * sample).round() / 8.0
    }
}

/// Older samplers, which give other numbers from the same bits. The seeds of the models that use
/// them depend on that.
impl Random {
    pub fn below_by_scaling(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    pub fn chance_by_uniform(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// Exponential with mean 1.
    pub fn exponential_by_inversion(&mut self) -> f64 {
        -libm::log(1.0 - self.uniform())
    }

    pub fn normal_by_box_muller(&mut self) -> f64 {
        sample_of(self.0.next_u64(), true)
    }
}

/// Random bits that depend on nothing but the key and the value, by SplitMix64's mixing.
#[inline(always)]
pub fn keyed_bits(key: u64, value: u64) -> u64 {
    let mut bits = (key ^ value).wrapping_add(0x9E37_79B9_7F4A_7C15);
    for (shift, factor) in [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB)] {
        bits = (bits ^ (bits >> shift)).wrapping_mul(factor);
    }
    bits ^ (bits >> 31)
}

/// A standard normal number, or one that is uniform between 0 and 1.
#[inline(always)]
pub fn sample_of(bits: u64, is_normal: bool) -> f64 {
    if is_normal {
        super::box_muller::box_muller((bits >> 32) as u32, bits as u32)[0].into()
    } else {
        f64::from_bits(1f64.to_bits() | bits >> 12) - (1.0 - 0.5 * f64::EPSILON)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::statistics::Moments;

    #[test]
    fn exponentials_have_the_exponentials_mean_and_tail() {
        let mut random = Random::new(1, 0);
        let waits: Vec<f64> = (0..2_000_000).map(|_| random.exponential()).collect();
        let moments: Moments = waits.iter().copied().collect();
        assert!((moments.mean - 1.0).abs() < 4.0 * moments.standard_error());
        let beyond = waits.iter().filter(|&&wait| wait > 8.0).count() as f64;
        let expected = 2e6 * libm::exp(-8.0);
        assert!((beyond - expected).abs() < 4.0 * expected.sqrt(), "{beyond}");
    }
}
