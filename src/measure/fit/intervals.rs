//! Each best value with its interval.
//!
//! The rise of the profile is calibrated on the fresh experiments, and on the real trials where those
//! differ more.

use super::profile;
use super::record::Record;
use super::region::{difference, moments};
use super::search::{Found, Search, value_at};
use super::statistics::vector;
use super::surrogate::{Linearised, chance_ratio};
use crate::error::{Error, Result};
use crate::numerics::statistics::{Z_95, student_95};
use crate::tables::Estimate;
use crate::text::{exact, round_to_digits};
use crate::tracks::summary::Summary;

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

/// `vectors` are the statistics of the fresh experiments. `partial` are the data's measures, each
/// without one block of its trials, and there may be none.
pub fn add_estimates(
    record: &mut Record,
    search: &Search,
    found: &Found,
    vectors: &[Vec<f64>],
    partial: &[Vec<Summary>],
) -> Result<()> {
    let Found { surrogate, best, has_settled } = found;
    let statistics = &search.statistics;
    let linearised = surrogate
        .linearised(best)
        .ok_or_else(|| Error::failed("the measures have no slope at the best values"))?;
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
        let usual =
            Z_95 * Z_95 * of_model[axis].max(if surrogate.allows_for_error { 1.0 } else { 0.5 });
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
        if ends == [0.0, 1.0] && *has_settled {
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
        return Ok(());
    }
    if !widened.is_empty() {
        record.notes.push(format!("The real trials differ more than simulated ones do, so a jackknife over them has widened the interval of {}.", widened.join(", ")));
    }
    if !record.is_adequate() {
        record.warnings.push("The model does not describe these animals fully. The values are a compromise in which the measures that it misses count for less, and the intervals are only a guide.".to_owned());
    }
    Ok(())
}
