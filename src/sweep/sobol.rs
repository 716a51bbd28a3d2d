//! Saltelli's design for Sobol's indices, on an Owen-scrambled Sobol sequence.
//!
//! The rows come in groups. The first two are independent points, A and B, each with a seed. Each of
//! the others is A with one factor taken from B: every parameter in turn, and then the seed.

use crate::numerics::random::stream_key;

/// Each takes two of the sequence's dimensions.
pub const MOST_PARAMETERS: usize = sobol_burley::NUM_DIMENSIONS as usize / 2;
/// One scrambling has this many points. A longer design goes on with another.
const POINTS_IN_A_SEQUENCE: u64 = 1 << 16;

pub fn rows_in_a_group(parameters: usize) -> u64 {
    parameters as u64 + 3
}

pub struct Row {
    group: u64,
    place: usize,
    parameters: usize,
}

impl Row {
    pub fn new(row: u64, parameters: usize) -> Self {
        let width = rows_in_a_group(parameters);
        Self { group: row / width, place: (row % width) as usize, parameters }
    }

    /// The seed is the last factor.
    fn is_from_b(&self, factor: usize) -> bool {
        self.place == 1 || self.place == 2 + factor
    }

    /// How far along its range a parameter lies, between 0 and 1.
    pub fn fraction(&self, parameter: usize, seed: u64) -> f64 {
        /// The sequence has 23 bits. This keeps a point off the very end of a range.
        const HALF_A_STEP: f64 = 1.0 / (1 << 24) as f64;
        let scrambling = stream_key(seed, self.group / POINTS_IN_A_SEQUENCE) as u32;
        let dimension = 2 * parameter + usize::from(self.is_from_b(parameter));
        let index = self.group % POINTS_IN_A_SEQUENCE;
        f64::from(sobol_burley::sample(index as u32, dimension as u32, scrambling)) + HALF_A_STEP
    }

    pub fn replicate(&self) -> u64 {
        2 * self.group + u64::from(self.is_from_b(self.parameters))
    }
}
