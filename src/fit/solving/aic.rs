//! Akaike's information criterion.

use crate::fit::observed::Given;
use crate::fit::observed::comparison::Comparison;
use crate::fit::problem::{Observed, Problem};
use crate::tables::ErrorModel;

pub fn aic(problem: &Problem, at: &Comparison, free: usize) -> f64 {
    match &problem.observed {
        // The share of lapses is fitted too, as are the levels of errors that are not known.
        Observed::Trials(_) => at.loss + 2.0 * (free + 1) as f64,
        Observed::Lifetimes(_) => at.loss + 2.0 * free as f64,
        Observed::Means(means) if means.given == Given::Errors || means.errors.is_of_numbers() => {
            at.loss + 2.0 * free as f64
        }
        Observed::Means(means) => {
            let count = means.measurements.len() as f64;
            let levels = if means.errors == ErrorModel::Each {
                means.remainders(&at.residuals).len()
            } else {
                1
            };
            count * libm::log((at.loss / count).max(f64::MIN_POSITIVE))
                + 2.0 * (free + levels) as f64
        }
    }
}
