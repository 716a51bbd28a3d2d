//! Each shape of data, and its comparison with the model.

mod cohorts;
pub mod comparison;
pub mod lifetimes;
pub mod means;
mod measurements;
pub mod prediction;
pub mod trial_rows;
pub mod trial_runs;
pub mod trials;

pub use measurements::{Given, Measurement};
