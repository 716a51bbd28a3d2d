//! Tests the best values on fresh experiments, and gives each its interval.

use super::profile;
use super::record::{Check, Record};
use super::region::{difference, moments};
use super::search::{Found, Search, value_at};
use super::statistics::{Statistic, vector};
use super::surrogate::{Linearised, OUTLYING, regularised};
use crate::error::{Error, Result};
use crate::experiment::Context;
use crate::measure::observation::Protocol;
use crate::numerics::matrix::dot;
use crate::numerics::statistics::{Z_95, quantile, sorted, student_95};
use crate::tables::Estimate;
use crate::text::{counted, exact, round_to_digits};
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

/// By axis: the variance of the estimate by a jackknife over the real trials, over that which the
/// weights imply. `partial` are the data's statistics, each without one block of trials.
fn jackknife_ratios(linearised: &Linearised, partial: &[Vec<f64>]) -> Vec<f64> {
    let (mean, _) = moments(partial, 1);
    let strays = Vec::from_iter(partial.iter().map(|own| difference(own, &mean)));
    linearised
        .variance_ratios(&strays)
        .into_iter()
        .map(|ratio| ratio * (partial.len() - 1) as f64)
        .collect()
}

/// The 99% point of chi-squared over its degrees of freedom (Wilson and Hilferty).
fn chance_ratio(freedom: usize) -> f64 {
    let variance = 2.0 / (9.0 * freedom as f64);
    let root = 1.0 - variance + 2.326 * variance.sqrt();
    root * root * root
}

/// `partial` are the data's measures, each without one block of its trials. There may be none.
pub async fn assess(
    search: &mut Search<'_>,
    found: &Found,
    partial: &[Vec<Summary>],
    context: &impl Context,
) -> Result<Record> {
    let Found { surrogate, best, has_settled } = found;
    let count = FRESH_EXPERIMENTS.max(10 * search.statistics.len());
    let outcomes = search.simulate(&vec![best.clone(); count], context).await?;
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

    let linearised = surrogate.linearised(best).ok_or_else(unsound)?;
    let emulated = surrogate.mean(best);
    let of_model = linearised
        .variance_ratios(&Vec::from_iter(vectors.iter().map(|own| difference(own, &emulated))));
    let partial: Vec<_> = partial
        .iter()
        .map(|own| vector(statistics, own))
        .collect::<Option<_>>()
        .unwrap_or_default();
    let of_trials = (!partial.is_empty()).then(|| jackknife_ratios(&linearised, &partial));
    let mut widened = Vec::new();
    for (axis, free) in search.free.iter().enumerate() {
        // What does nearly nothing has a ratio near 0, and must not get a narrow interval by that.
        let usual = Z_95 * Z_95 * of_model[axis].max(0.5);
        let mut rise = usual;
        if let Some(ratio) = of_trials.as_ref().map(|own| own[axis])
            && (ratio > of_model[axis] * chance_ratio(partial.len() - 1) || !record.is_adequate())
        {
            rise = usual.max(ratio * student_95(partial.len() as u64 - 1).powi(2));
            widened.extend((rise > usual).then(|| format!("`{}`", free.name)));
        }

        // Beyond the region the surrogate is no guide, so a wider interval is scaled from the usual one.
        let stretch = (rise / usual).sqrt();
        let end = |bound: f64| {
            let own = profile::end(surrogate, best, axis, bound, usual);
            if own == bound {
                bound
            } else {
                (best[axis] + stretch * (own - best[axis])).clamp(0.0, 1.0)
            }
        };
        let ends = [0.0, 1.0].map(end);
        let value = |share: f64| {
            round_to_digits(value_at(free, share), 6).clamp(free.bounds[0], free.bounds[1])
        };
        if ends == [0.0, 1.0] {
            record.warnings.push(format!(
                "These measures do not determine `{}` within its bounds.",
                free.name
            ));
        } else if let Some(side) = [0.0, 1.0].iter().position(|&bound| best[axis] == bound) {
            record.warnings.push(format!(
                "`{}` is at its bound of {}, and a better value may lie beyond.",
                free.name,
                exact(free.bounds[side])
            ));
        }
        record.estimates.push(Estimate {
            name: free.name.clone(),
            value: value(best[axis]),
            interval: has_settled.then(|| ends.map(value)),
            bounds: free.bounds,
            profile: Vec::new(),
            threshold: None,
        });
    }

    if !has_settled {
        record.warnings.push("The search did not settle, so the values are rough and have no intervals. Narrower bounds or other measures may help.".to_owned());
    } else if !widened.is_empty() {
        record.notes.push(format!("The real trials differ more than simulated ones do, so a jackknife over them has widened the interval of {}.", widened.join(", ")));
    } else if !record.is_adequate() && of_trials.is_none() {
        record.warnings.push("The intervals suppose that the model is right, so they may be too narrow. With five trials or more, they would follow the trials' own differences.".to_owned());
    }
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
    Ok(record)
}
