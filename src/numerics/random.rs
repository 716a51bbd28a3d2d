//! Seeds and the general-purpose generator, xoshiro256++.

use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// A well-mixed key for one of a seed's independent streams.
pub fn stream_key(seed: u64, stream: u64) -> u64 {
    let mix = |value: u64| SplitMix64::seed_from_u64(value).next_u64();
    mix(mix(seed) ^ stream)
}

/// The seed of a replicate, counted from 0. The first is the seed itself; the rest have 48 bits, so that a
/// spreadsheet or a JSON reader does not round them.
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
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.uniform()
    }

    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    pub fn angle(&mut self) -> f64 {
        self.between(0.0, std::f64::consts::TAU)
    }

    /// Exponential with mean 1.
    pub fn exponential(&mut self) -> f64 {
        -libm::log(1.0 - self.uniform())
    }

    pub fn normal(&mut self) -> f64 {
        let bits = self.0.next_u64();
        super::normal::box_muller((bits >> 32) as u32, bits as u32)[0].into()
    }
}
