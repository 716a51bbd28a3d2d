//! Tests the best values on fresh experiments.

use super::record::{Check, Record};
use super::region::{difference, moments};
use super::search::Search;
use super::statistics::{Statistic, vector};
use super::surrogate::{OUTLYING, regularised};
use crate::error::{Error, Result};
use crate::experiment::Context;
use crate::measure::observation::Protocol;
use crate::numerics::matrix::dot;
use crate::numerics::statistics::{quantile, sorted};
use crate::text::counted;
use crate::tracks::summary::Summary;

const FRESH_EXPERIMENTS: usize = 200;

/// A measure is wrong if it is far out, and no experiment is as far. Neither alone suits a measure
/// that takes only a few values.
fn check(statistic: &Statistic, miss: f64, fresh: &[Vec<Summary>], protocol: &Protocol) -> Check {
    let values = sorted(fresh.iter().filter_map(|own| statistic.of(own)));
    let is_beyond_all = !(values[0]..=values[values.len() - 1]).contains(&statistic.observed);
    Check {
        key: statistic.key().to_owned(),
        label: statistic.label(protocol),
        observed: statistic.observed,
        simulated: [0.05, 0.5, 0.95].map(|share| quantile(&values, share)),
        miss,
        is_wrong: miss.abs() > OUTLYING && is_beyond_all,
    }
}

/// Gives a record with no estimates, and the statistics of the fresh experiments.
pub async fn assess(
    search: &mut Search<'_>,
    best: &[f64],
    context: &impl Context,
) -> Result<(Record, Vec<Vec<f64>>)> {
    let count = FRESH_EXPERIMENTS.max(10 * search.statistics.len());
    let outcomes = search.simulate(&vec![best.to_vec(); count], context).await?;
    let fresh = Vec::from_iter(outcomes.into_iter().flatten());
    let statistics = &search.statistics;
    let vectors = Vec::from_iter(fresh.iter().filter_map(|own| vector(statistics, own)));
    let unsound = || {
        Error::failed(
            "too few experiments at the best values have all of the measures; fit to fewer",
        )
    };
    if vectors.len() < count / 4 {
        return Err(unsound());
    }

    let (mean, covariance) = moments(&vectors, vectors.len() - 1);
    let covariance = regularised(&covariance);
    let root = covariance.square_root().ok_or_else(unsound)?;
    let whitening = root.inverse().ok_or_else(unsound)?;
    let distance = |vector: &[f64]| {
        let whitened = whitening.times_vector(&difference(vector, &mean));
        dot(&whitened, &whitened)
    };
    let observed = search.observed();
    let misfit = distance(&observed);
    let further = vectors.iter().filter(|own| distance(own) >= misfit).count();
    let log_determinant: f64 =
        (0..root.size).map(|index| 2.0 * libm::log(root[[index, index]])).sum();
    let checks = statistics.iter().enumerate().map(|(index, statistic)| {
        let miss = (observed[index] - mean[index]) / covariance[[index, index]].sqrt();
        check(statistic, miss, &fresh, &search.simulator.protocol)
    });
    let mut record = Record {
        estimates: Vec::new(),
        checks: checks.collect(),
        misfit,
        p_value: (further + 1) as f64 / (vectors.len() + 1) as f64,
        aic: misfit + log_determinant + 2.0 * best.len() as f64,
        experiments: search.experiments,
        notes: Vec::new(),
        warnings: search.warnings.clone(),
    };

    if let Some(failure) = &search.first_failure {
        record.warnings.push(format!(
            "The fit leaves out {}, which failed. The first: {failure}.",
            counted(search.failures, "experiment")
        ));
    }
    if vectors.len() < fresh.len() {
        record.warnings.push(format!(
            "At the best values, {} of {} experiments lack one of the measures, and are left out.",
            fresh.len() - vectors.len(),
            fresh.len()
        ));
    }
    Ok((record, vectors))
}
