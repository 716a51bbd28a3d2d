//! Each shape of data, and its comparison with the model.

mod cohorts;
pub mod comparison;
pub mod means;
mod measurements;
pub mod prediction;
mod trial_rows;
pub mod trials;

pub use measurements::{Given, Measurement};
