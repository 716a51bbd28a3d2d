//! What every shape of data gives the search.

use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};

/// Which runs of a random model stand for it.
#[derive(Clone, Copy, Serialize, Deserialize)]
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
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Comparison {
    pub predicted: Vec<f64>,
    /// Once weighed, their squares add up to the part of the loss that the model can change.
    pub residuals: Vec<f64>,
    /// The predictions on a scale on which every cell has the same noise, for the intervals.
    pub signal: Vec<f64>,
    /// What each cell is multiplied by where the series have noise levels of their own. Otherwise
    /// empty.
    pub scales: Vec<f64>,
    pub loss: f64,
    /// Of means: the mean squared residual that the model's own randomness would give a single run.
    pub scatter: f64,
    /// Of trials: the share that is put down to chance.
    pub lapses: f64,
    /// What the runs at these very values had to assume.
    pub diagnostics: Vec<Diagnostic>,
}

impl Comparison {
    /// Residuals or signals, or changes in them, under the noise levels of this comparison.
    pub fn weigh(&self, mut cells: Vec<f64>) -> Vec<f64> {
        for (cell, scale) in cells.iter_mut().zip(&self.scales) {
            *cell *= scale;
        }
        cells
    }

    /// The sum of the squared signal, beside which a misfit can be nothing but rounding.
    pub fn size(&self) -> f64 {
        self.weigh(self.signal.clone()).iter().map(|cell| cell * cell).sum()
    }

    pub fn finite(self) -> Result<Self> {
        if self.loss.is_finite() {
            Ok(self)
        } else {
            Err(Error::failed("the misfit is too large to be a number"))
        }
    }
}

/// The signed root of a Poisson count's deviance.
pub fn deviance_residual(count: f64, expected: f64) -> f64 {
    let surprise = if count > 0.0 { count * libm::log(count / expected) } else { 0.0 };
    (2.0 * (surprise - count + expected)).max(0.0).sqrt().copysign(count - expected)
}
