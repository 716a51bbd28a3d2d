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
    /// Of random means: the variance that a single run would give each cell's signal.
    pub run_variances: Vec<f64>,
    /// Of trials: the share that is put down to chance.
    pub lapses: f64,
    /// Of lifetimes that have subjects, whose parts cannot be worked out from the bins alone.
    pub observations: Vec<Observation>,
    /// What the runs at these very values had to assume.
    pub diagnostics: Vec<Diagnostic>,
}

impl Comparison {
    /// Of Poisson counts, each beside what is expected. The misfit is their deviance.
    pub fn of_counts(bins: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut comparison = Self::default();
        for [count, expected] in bins {
            let residual = deviance_residual(count, expected);
            comparison.predicted.push(expected);
            comparison.residuals.push(residual);
            comparison.signal.push(2.0 * expected.sqrt());
            comparison.loss += residual * residual;
        }
        comparison
    }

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

/// The same for a share, of one insect.
pub fn share_residual(share: f64, expected: f64) -> f64 {
    const LEAST: f64 = 1e-15;
    let expected = expected.clamp(LEAST, 1.0 - LEAST);
    let [of_some, of_rest] =
        [deviance_residual(share, expected), deviance_residual(1.0 - share, 1.0 - expected)];
    (of_some * of_some + of_rest * of_rest).sqrt().copysign(share - expected)
}

/// One measurement, or one subject's part of a bin, beside the model.
#[derive(Clone, Serialize, Deserialize)]
pub struct Observation {
    /// 0 where the data name no subjects.
    pub subject: usize,
    /// The place of its cell among the residuals, and how much of that cell's weight it has.
    pub cell: usize,
    pub fraction: f64,
    /// From the model, with the variance that chance would give that.
    pub deviation: f64,
    pub variance: f64,
}

impl Observation {
    /// One stray insect where next to none is expected would otherwise outweigh all the others.
    pub const LEAST_VARIANCE: f64 = 0.1;

    /// Of a Poisson count that has a cell to itself.
    pub fn of_count(subject: usize, cell: usize, count: f64, expected: f64) -> Self {
        Self {
            subject,
            cell,
            fraction: 1.0,
            deviation: count - expected,
            variance: expected.max(Self::LEAST_VARIANCE),
        }
    }

    pub fn pearson_residual(&self) -> f64 {
        self.deviation / self.variance.sqrt()
    }
}
