//! How sure a fit is: its intervals, its score, its residuals, and what a user should be told.
//!
//! The intervals are Wald's, from the curvature of the misfit at its least.

use super::comparison::{Comparison, Sampling};
use super::curvature::Curvature;
use super::matching::Shape;
use super::means::{Errors, Means};
use super::problem::{Observed, Problem};
use super::search::Found;
use super::space::{Scored, Space};
use crate::error::{Error, Result};
use crate::numerics::matrix::dot;
use crate::numerics::statistics::{Z_95, student_95};
use crate::text::brief;
use serde::{Deserialize, Serialize};

/// A correlation beyond this is a trade-off.
const TRADE_OFF: f64 = 0.95;
const MOST_RESIDUALS: usize = 10_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Residual {
    /// Which measurement, or which bin of trials.
    pub of: String,
    pub observed: f64,
    pub predicted: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assessment {
    /// The 95% interval of each free value, within its bounds.
    pub intervals: Vec<[f64; 2]>,
    /// For a random model, on seeds that the search did not use.
    pub loss: f64,
    pub aic: f64,
    pub residuals: Vec<Residual>,
    /// The pair that is most closely correlated.
    pub closest_pair: Option<[String; 2]>,
    pub notes: Vec<String>,
}

/// The noise in one residual, and how many standard errors make 95%.
struct Noise {
    variance: f64,
    reach: f64,
}

/// Between neighbours in time, of the same series in the same condition.
fn serial_correlation(means: &Means, residuals: &[f64]) -> f64 {
    let (mut latest, mut products) = (std::collections::HashMap::new(), 0.0);
    for (cell, &residual) in means.cells.iter().zip(residuals) {
        products += residual * latest.insert((cell.first.condition, cell.first.target), residual).unwrap_or(0.0);
    }
    products / dot(residuals, residuals)
}

fn noise(problem: &Problem, comparison: &Comparison, free: usize, notes: &mut Vec<String>) -> Noise {
    let means = match &problem.observed {
        Observed::Means(means) => means,
        Observed::Trials(trials) => {
            if comparison.lapses > 0.01 {
                notes.push(format!("{:.1}% of the trials are put down to lapses.", 100.0 * comparison.lapses));
            }
            let spare = comparison.residuals.len().saturating_sub(trials.conditions.len() + free).max(1) as f64;
            if comparison.loss > 2.0 * spare + 5.0 * spare.sqrt() {
                notes.push(format!("The misfit is {} times what chance would give, so the model misses something; the intervals assume that it is right.", brief((comparison.loss / spare).round())));
            }
            return Noise { variance: 1.0 + problem.rows() as f64 / trials.all_runs(), reach: Z_95 };
        }
    };
    let spare = means.measurements.len().saturating_sub(free);
    let estimate = comparison.loss / spare as f64;
    let mut noise = match means.errors {
        // Scatter beyond the stated errors widens the intervals, if it is more than chance would give.
        Errors::Known if spare > 0 && estimate > 1.0 + 3.0 * (2.0 / spare as f64).sqrt() => {
            notes.push(format!("The data lie {} times further from the model than their errors allow; the intervals are widened by that.", brief(estimate.sqrt())));
            Noise { variance: estimate, reach: student_95(spare as u64) }
        }
        Errors::Known => Noise { variance: 1.0, reach: Z_95 },
        _ if spare < 3 && comparison.scatter > 0.0 => {
            notes.push(
                "There are too few values to show their own noise, so each is taken as one run of the model."
                    .to_owned(),
            );
            Noise { variance: comparison.scatter.max(if spare > 0 { estimate } else { 0.0 }), reach: Z_95 }
        }
        _ if spare == 0 => {
            notes.push(
                "There are no more values than free parameters, so nothing shows how noisy they are.".to_owned(),
            );
            Noise { variance: f64::INFINITY, reach: Z_95 }
        }
        _ => Noise { variance: estimate, reach: student_95(spare as u64) },
    };
    let correlation = serial_correlation(means, &comparison.residuals).min(0.98);
    let is_exact =
        dot(&comparison.residuals, &comparison.residuals) < 1e-10 * dot(&comparison.signal, &comparison.signal);
    if problem.design.matching.shape == Shape::Course
        && !is_exact
        && correlation > 2.0 / (means.cells.len() as f64).sqrt()
    {
        notes.push(format!("Neighbouring residuals go together (r = {correlation:.2}), so the model may miss something; the intervals are widened for it."));
        noise.variance *= (1.0 + correlation) / (1.0 - correlation);
    }
    noise
}

fn aic(problem: &Problem, loss: f64, free: usize) -> f64 {
    match &problem.observed {
        // The share of lapses is fitted too, as is the size of errors that are not known.
        Observed::Trials(_) => loss + 2.0 * (free + 1) as f64,
        Observed::Means(means) if means.errors == Errors::Known => loss + 2.0 * free as f64,
        Observed::Means(means) => {
            let count = means.measurements.len() as f64;
            count * libm::log((loss / count).max(f64::MIN_POSITIVE)) + 2.0 * (free + 1) as f64
        }
    }
}

fn residuals(problem: &Problem, predicted: &[f64]) -> Vec<Residual> {
    let cells: Vec<(String, f64)> = match &problem.observed {
        Observed::Means(means) => {
            let name = |cell: &super::means::Cell| {
                format!("{}, row {}", problem.design.matching.targets[cell.first.target].key(), cell.first.line)
            };
            means.cells.iter().take(MOST_RESIDUALS).map(|cell| (name(cell), cell.mean)).collect()
        }
        Observed::Trials(trials) => {
            let mut bins = Vec::new();
            for (index, condition) in trials.conditions.iter().enumerate().take(MOST_RESIDUALS / 4) {
                let options = condition.edges.iter().zip(1..);
                let names = options.flat_map(|(edges, option)| {
                    (1..=edges.len() + 1).map(move |bin| format!("option {option}, bin {bin}"))
                });
                let setting = problem.design.describe_condition(index, &problem.design.condition_columns);
                let names = names
                    .chain(["undecided or late".to_owned()])
                    .map(|name| if setting.is_empty() { name } else { format!("{setting}: {name}") });
                bins.extend(names.zip(condition.counts.iter().copied()));
            }
            bins
        }
    };
    cells
        .into_iter()
        .zip(predicted)
        .take(MOST_RESIDUALS)
        .map(|((of, observed), &predicted)| Residual { of, observed, predicted })
        .collect()
}

pub fn assess(space: &Space, Found { best, rivals }: &Found) -> Result<Assessment> {
    let (problem, free, mut notes) = (space.problem, space.dimensions.len(), Vec::new());
    let fresh = if problem.is_random { space.score(best.point.clone(), Sampling::FRESH)? } else { best.clone() };
    if !fresh.loss.is_finite() {
        return Err(Error::failed(
            "the best values fail on fresh seeds, so they lie where the model diverges; narrow the bounds",
        ));
    }
    let noise = noise(problem, &best.comparison, free, &mut notes);
    let Curvature { slopes, spread } = Curvature::measure(space, [best, &fresh], noise.variance)?;
    // How far the other seeds would move each value is what the model's own noise adds to a fit of means.
    let shift: Vec<f64> = fresh.comparison.signal.iter().zip(&best.comparison.signal).map(|(a, b)| a - b).collect();
    let pull: Vec<f64> = slopes
        .iter()
        .map(|slope| if problem.design.matching.shape == Shape::Trials { 0.0 } else { dot(slope, &shift) })
        .collect();
    let close_rivals: Vec<&Scored> =
        rivals.iter().filter(|rival| rival.loss <= best.loss + noise.reach.powi(2) * noise.variance).collect();

    let mut intervals = Vec::new();
    for (axis, dimension) in space.dimensions.iter().enumerate() {
        let (name, at, moved) =
            (&dimension.name, best.point[axis], dot(&spread.entries[axis * free..][..free], &pull));
        let variance = spread[[axis, axis]] * noise.variance + 0.5 * moved * moved;
        let reach =
            if spread[[axis, axis]] > 0.0 && variance.is_finite() { noise.reach * variance.sqrt() } else { 1.0 };
        let mut ends = [(at - reach).max(0.0), (at + reach).min(1.0)];
        if let Some(rival) =
            close_rivals.iter().map(|rival| rival.point[axis]).find(|other| (other - at).abs() > 2.0 * reach + 1e-3)
        {
            notes.push(format!(
                "`{name}` = {} fits about as well, and the interval is stretched to hold it.",
                brief(dimension.value(rival))
            ));
            ends = [ends[0].min(rival), ends[1].max(rival)];
        }
        if reach > 0.25 {
            notes.push(format!("The data do not pin down `{name}`: much of its range fits about as well."));
        }
        if at.min(1.0 - at) < (0.1 * reach).clamp(1e-9, 1e-3) {
            let side = if at < 0.5 { "low" } else { "high" };
            notes.push(format!("`{name}` sits on its {side} bound, so the best value may lie beyond it."));
        }
        intervals.push(ends.map(|end| dimension.value(end)));
    }
    let correlation =
        |[i, j]: [usize; 2]| (spread[[i, j]] / (spread[[i, i]] * spread[[j, j]]).abs().sqrt()).abs().min(1.0);
    let names = |pair: [usize; 2]| pair.map(|axis| space.dimensions[axis].name.clone());
    let pairs = || (0..free).flat_map(|i| (i + 1..free).map(move |j| [i, j]));
    for [first, second] in pairs().filter(|&pair| correlation(pair) > TRADE_OFF).map(names) {
        notes.push(format!("`{first}` and `{second}` trade off: a change in one can be made up for by the other, so many pairs fit."));
    }
    Ok(Assessment {
        intervals,
        loss: fresh.loss,
        aic: aic(problem, fresh.loss, free),
        residuals: residuals(problem, &fresh.comparison.predicted),
        closest_pair: pairs().max_by(|&a, &b| correlation(a).total_cmp(&correlation(b))).map(names),
        notes,
    })
}
