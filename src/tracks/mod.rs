//! The paths of real and of simulated animals, and the one way in which both are measured.

pub mod bins;
pub mod displacement;
pub mod file;
pub mod filter;
pub mod footage;
pub mod jumps;
pub mod measured;
pub mod meter;
mod neighbours;
pub mod no_model;
pub mod number;
pub mod reading;
pub mod recording;
pub mod sampler;
pub mod summary;
mod tally;
#[cfg(test)]
mod tests;
pub mod trial;
