//! What every shape of data gives the search.

use crate::error::{Error, Result};
/// Which runs of a random model stand for it.
#[derive(Clone, Copy)]
pub struct Sampling {
    /// Each number names another set of seeds.
    pub seeds: u64,
    /// Of the full number of runs.
    pub share: f64,
}

impl Sampling {
    pub const FULL: Self = Self { seeds: 0, share: 1.0 };
    pub const FRESH: Self = Self { seeds: 1, share: 1.0 };
}

/// The model beside the data, cell by cell.
#[derive(Clone, Default)]
pub struct Comparison {
    pub predicted: Vec<f64>,
    /// Their squares add up to the part of the loss that the model can change.
    pub residuals: Vec<f64>,
    /// The predictions on a scale on which every cell has the same noise, for the intervals.
    pub signal: Vec<f64>,
    pub loss: f64,
    /// Of means: the mean squared residual that the model's own randomness would give a single run.
    pub scatter: f64,
    /// Of trials: the share that is put down to chance.
    pub lapses: f64,
}

impl Comparison {
    pub fn finite(self) -> Result<Self> {
        if self.loss.is_finite() { Ok(self) } else { Err(Error::failed("the misfit is too large to be a number")) }
    }
}
