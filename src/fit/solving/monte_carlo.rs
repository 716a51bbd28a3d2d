//! Scores the best values of a random model on seeds that the search did not use, and says how far
//! its own noise reaches into the result.

use super::aic::aic;
use super::pieces::{Score, perform};
use super::space::{Scored, Space};
use crate::error::Result;
use crate::experiment::Context;
use crate::fit::observed::comparison::{Comparison, Sampling};
use crate::fit::observed::means::Means;
use crate::fit::problem::{Observed, Problem};
use crate::numerics::matrix::add_scaled;
use crate::numerics::statistics::Moments;
use crate::tables::Simulation;
use crate::tables::record::MONTE_CARLO;
use crate::text::{counted, exact, round_to_digits};

/// The variance of the simulation, as a fraction of the data's: what is aimed for, and the most that
/// still allows an interval.
pub const GOOD_RATIO: f64 = 0.05;
const WORST_RATIO: f64 = 1.0 / 3.0;
const SETS_OF_SEEDS: u64 = 10;

pub struct Afresh {
    pub scored: Scored,
    pub simulation: Simulation,
    /// Set if some of the sets of seeds were left out.
    pub warning: Option<String>,
}

/// The misfit of the mean of some sets of runs.
fn pooled<'a>(means: &Means, sets: impl Iterator<Item = &'a Scored> + Clone) -> Comparison {
    let count = sets.clone().count() as f64;
    let mut predicted = vec![0.0; means.cells.len()];
    for set in sets {
        add_scaled(&mut predicted, 1.0 / count, &set.comparison.predicted);
    }
    means.against(predicted)
}

/// The standard deviations of the misfit and of AIC.
fn deviations(problem: &Problem, free: usize, comparisons: &[Comparison]) -> [f64; 2] {
    let losses: Moments = comparisons.iter().map(|own| own.loss).collect();
    let scores: Moments = comparisons.iter().map(|own| aic(problem, own, free)).collect();
    [losses.sd(), scores.sd()]
}

/// Means are scored on all the sets together, with a jackknife over the sets for the errors. Trials
/// are scored on the first. A later set on which the model fails is left out. `None` if it fails on
/// the first, or if means are left with only that one.
pub async fn score_afresh(
    space: &Space<'_>,
    point: &[f64],
    context: &impl Context,
) -> Result<Option<Afresh>> {
    let problem = space.problem;
    let pieces = (0..SETS_OF_SEEDS).map(|set| {
        Score(point.to_vec(), Sampling { seeds: Sampling::FRESH.seeds + set, share: 1.0 })
    });
    let mut sets = perform(space, pieces.collect(), context).await?;
    if !sets[0].loss.is_finite() {
        return Ok(None);
    }
    sets.retain(|set| set.loss.is_finite());

    let failed = SETS_OF_SEEDS - sets.len() as u64;
    let warning = (failed > 0).then(|| {
        format!("At the best values the model fails on {failed} of {SETS_OF_SEEDS} fresh sets of seeds, which the misfit and AIC leave out.")
    });
    let check = sets[0].loss;
    let (comparison, runs, [loss_error, aic_error]) = match &problem.observed {
        Observed::Means(means) if sets.len() > 1 => {
            let without = |left_out: usize| {
                pooled(means, sets[..left_out].iter().chain(&sets[left_out + 1..]))
            };
            let count = sets.len() as f64;
            let deviations =
                deviations(problem, point.len(), &Vec::from_iter((0..sets.len()).map(without)));
            let diagnostics = sets[0].comparison.diagnostics.clone();
            let comparison = Comparison { diagnostics, ..pooled(means, sets.iter()) };
            (
                comparison,
                space.guess.runs.unwrap_or(1),
                deviations.map(|own| own * (count - 1.0) / count.sqrt()),
            )
        }
        Observed::Means(_) => return Ok(None),
        observed => {
            let runs = observed
                .trial_runs()
                .map_or(1.0, |own| own.in_all(&space.guess) / own.rows.len() as f64);
            let comparisons = Vec::from_iter(sets.into_iter().map(|set| set.comparison));
            (comparisons[0].clone(), runs as u64, deviations(problem, point.len(), &comparisons))
        }
    };
    let scored = Scored { point: point.to_vec(), loss: comparison.loss, comparison };
    Ok(Some(Afresh {
        scored,
        simulation: Simulation { runs, loss_error, aic_error, check },
        warning,
    }))
}

/// `ratio` is the variance of the simulation over that of the data.
pub fn note(runs: u64, ratio: f64) -> String {
    let percent = exact(round_to_digits(100.0 * ratio, 2));
    format!(
        "Each point took {} in each condition, whose own variance is {percent}% of the data's. {MONTE_CARLO}.",
        counted(runs, "run")
    )
}

/// Why there can be no intervals, if the runs were too few.
pub fn shortage(runs: u64, ratio: f64) -> Option<String> {
    let advice = if ratio < 1e6 {
        format!(
            "About {} would be enough (`--runs`).",
            exact(round_to_digits(runs as f64 * ratio / GOOD_RATIO, 2))
        )
    } else {
        "The data have next to no noise of their own.".to_owned()
    };
    (ratio > WORST_RATIO).then(|| format!(
        "{} at each point are too few for an answer: the model's own noise would decide the fit, so the values are rough and there are no intervals. {advice}",
        counted(runs, "run")
    ))
}
