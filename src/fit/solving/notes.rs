//! What a user should be told of a fit, besides its intervals.

use super::curvature::Curvature;
use super::space::{Scored, Space};
use crate::error::{Error, Result};
use crate::fit::observed::Given;
use crate::fit::observed::comparison::{Comparison, Sampling};
use crate::fit::observed::means::{Cell, Means};
use crate::fit::problem::Problem;
use crate::tables::ErrorModel;
use crate::tables::record::OWN_LEVELS;
use crate::text::{brief, three_digits};
use std::collections::BTreeMap;

/// Of a value at `at`, whose interval has these ends. All are shares of its range.
pub fn of_value(name: &str, at: f64, [low, high]: [f64; 2], is_open: bool) -> Vec<String> {
    let mut notes = Vec::new();
    let side = |share: f64| if share < 0.5 { "low" } else { "high" };
    let is_wide = is_open || high - low > 0.5;
    if is_wide {
        notes.push(format!(
            "The data do not pin down `{name}`: much of its range fits about as well."
        ));
    }
    if at.min(1.0 - at) < (0.05 * (high - low)).clamp(1e-12, 1e-3) {
        notes.push(format!(
            "`{name}` sits on its {} bound, so the best value may lie beyond it.",
            side(at)
        ));
    } else if !is_wide && (low == 0.0 || high == 1.0) {
        notes.push(format!(
            "The interval of `{name}` is cut at its {} bound, not by the data.",
            side(f64::from(high == 1.0))
        ));
    }
    notes
}

/// Says so if the best point lies against a region in which the model fails. The search would have gone
/// on, so that point is no estimate.
pub fn of_an_edge(space: &Space, best: &Scored) -> Result<Option<String>> {
    /// As a share of the value.
    const NEAR: f64 = 1e-3;
    for (axis, dimension) in space.dimensions.iter().enumerate() {
        let at = best.point[axis];
        for (sign, side) in [(-1.0, "below"), (1.0, "above")] {
            let mut point = best.point.clone();
            point[axis] = at + sign * dimension.step(at, NEAR, 1e-6);
            // A bound at which the model ends, such as a rate of 0, has a note of its own.
            if !(0.0 < point[axis] && point[axis] < 1.0) {
                continue;
            }
            let guess = space.guess.clone().with(&space.values(&point));
            match guess
                .and_then(|guess| space.problem.compare(&guess, Sampling::FULL, space.cancel))
            {
                Ok(_) => {}
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(cause) => {
                    return Ok(Some(format!(
                        "The model has no value for `{}` {side} {} ({cause}). The fit stopped at that edge, so these values are not estimates and have no intervals. \
                     Give the model a value there, as with `max(…,0)` under a root, and fit again.",
                        dimension.name,
                        brief(dimension.value(at))
                    )));
                }
            }
        }
    }
    Ok(None)
}

/// One note for each set of values that can make up for one another.
pub fn of_trade_offs(space: &Space, curvature: &Curvature) -> Vec<String> {
    const CLOSE: f64 = 0.95;
    /// Three that make up for one another need not go closely in pairs. It shows in what they do to
    /// each other's variance.
    const INFLATED: f64 = 1e4;
    const LOOSE: f64 = 0.3;
    let count = space.dimensions.len();
    let mut sets: Vec<usize> = (0..count).collect();
    for pair @ [i, j] in (0..count).flat_map(|i| (i + 1..count).map(move |j| [i, j])) {
        let are_inflated = pair.iter().all(|&axis| curvature.inflation(axis) > INFLATED);
        if curvature.correlation(pair) > if are_inflated { LOOSE } else { CLOSE } {
            let kept = sets[i].min(sets[j]);
            let merged = sets[i].max(sets[j]);
            for set in sets.iter_mut().filter(|set| **set == merged) {
                *set = kept;
            }
        }
    }
    let note = |set: usize| {
        let members = (0..count).filter(|&axis| sets[axis] == set);
        match &Vec::from_iter(members.map(|axis| format!("`{}`", space.dimensions[axis].name)))[..]
        {
            [first, second] => Some(format!(
                "{first} and {second} trade off: a change in one can be made up for by the other, so many pairs fit."
            )),
            [others @ .., last] if others.len() > 1 => Some(format!(
                "{} and {last} trade off: a change in one can be made up for by the others.",
                others.join(", ")
            )),
            _ => None,
        }
    };
    (0..count).filter_map(note).collect()
}

/// Gives each series' own level, or says that they need one.
pub fn of_levels(problem: &Problem, means: &Means, comparison: &Comparison) -> Option<String> {
    let key = |target: usize| problem.design.matching.targets[target].key();
    let remainders = means.remainders(&comparison.residuals);
    let levels = || {
        remainders
            .iter()
            .filter(|(_, own)| own.count > 2)
            .map(|(&target, own)| (target, own.count, own.variance().sqrt()))
    };
    if means.errors == ErrorModel::Each && means.given == Given::Nothing {
        let each: Vec<String> = levels()
            .take(12)
            .map(|(target, _, level)| format!("`{}` {}", key(target), three_digits(level)))
            .collect();
        return Some(format!("{OWN_LEVELS}: {}.", each.join(", ")));
    }
    let least = levels().min_by(|a, b| a.2.total_cmp(&b.2))?;
    let most = levels().max_by(|a, b| a.2.total_cmp(&b.2))?;
    let ratio = most.2 / least.2;
    let plainly = if least.1.min(most.1) < 6 { 8.0 } else { 3.0 };
    let is_exact = comparison.loss < 1e-10 * comparison.size();
    (means.errors == ErrorModel::Single && means.given == Given::Nothing && ratio > plainly && !is_exact).then(|| {
        format!(
            "The series differ: `{}` scatters {} times as much as `{}`, yet they share one noise level, which misleads the values \
             and their intervals. Let the noise be different for each series (`--errors each`).",
            key(most.0),
            brief(crate::text::round_to_digits(ratio, 2)),
            key(least.0)
        )
    })
}

/// A model of a share must give one.
pub fn of_shares(problem: &Problem, means: &Means, comparison: &Comparison) -> Option<String> {
    let is_beyond = |&(_, &share): &(&Cell, &f64)| {
        means.errors.is_of_shares() && !(-1e-9..=1.0 + 1e-9).contains(&share)
    };
    let (cell, &share) = means.cells.iter().zip(&comparison.predicted).find(is_beyond)?;
    let key = problem.design.matching.targets[cell.first.target].key();
    Some(format!(
        "The model's `{key}` is {} for row {}, which is not a share from 0 to 1, so the fit cannot be trusted.",
        brief(share),
        cell.first.line
    ))
}

/// A model that does worse than a flat line through each series is not describing them.
pub fn of_a_poor_fit(means: &Means, comparison: &Comparison) -> Option<String> {
    let mut sums: BTreeMap<usize, [f64; 2]> = BTreeMap::new();
    for cell in &means.cells {
        let [sum, weight] = sums.entry(cell.first.target).or_default();
        *sum += cell.weight * cell.mean;
        *weight += cell.weight;
    }
    let flat = means.against(
        means
            .cells
            .iter()
            .map(|cell| sums[&cell.first.target])
            .map(|[sum, weight]| sum / weight)
            .collect(),
    );
    let is_poor = means.cells.len() >= 3 * sums.len()
        && comparison.loss > 1.5 * flat.loss + 1e-10 * flat.size();
    is_poor.then(|| "The fit is worse than a flat line through the data; check the starting values, the units and the matches.".to_owned())
}
