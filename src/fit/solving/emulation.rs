//! Fits the mean of a random model, whose misfit is too rough to descend or to profile.
//!
//! Each round runs the model, on seeds of their own, at points that are scattered over the values that
//! still seem plausible. An emulator is fitted to those runs, and the best values and the profiles are
//! found on that. The scatter shrinks to the size of the intervals, and the runs at a point grow until
//! their noise is small beside the data's.

use super::assessment::Surroundings;
use super::emulator::{Emulator, Region, Simulated};
use super::monte_carlo::GOOD_RATIO;
use super::pieces::{Score, perform};
use super::profile::Side;
use super::refinement::{Goal, descend};
use super::search::{self, Found, Stage};
use super::space::{Scored, Space, Stride};
use crate::error::{Error, Result};
use crate::experiment::Context;
use crate::fit::binding::guess::Guess;
use crate::fit::observed::comparison::Sampling;
use crate::fit::observed::means::Means;
use crate::numerics::matrix::{Matrix, add_scaled, dot};
use crate::numerics::random::Random;
use crate::numerics::statistics::Z_95;
use crate::sim::Pace;
use std::sync::Arc;

const MOST_ROUNDS: usize = 30;
/// So many rounds must have the scatter and the runs that the intervals call for.
const SETTLED_ROUNDS: usize = 3;
/// The first scatter, as a share of the bounds; and the last, in standard errors.
const FIRST_SCATTER: f64 = 0.15;
const LAST_SCATTER: f64 = 1.3;
/// What is left of the scatter's variance after a round that did not have to move it.
const SHRINKING: f64 = 1.0 / 9.0;
/// The sets of seeds below this one are for scoring the best values.
const FIRST_SEEDS: u64 = 100;

pub struct Emulated<'a> {
    /// With the emulator, and the runs that were needed.
    pub space: Space<'a>,
    pub found: Found,
    pub around: Surroundings,
    pub profiles: Vec<[Side; 2]>,
    /// The variance of the mean of those runs, as a fraction of the data's.
    pub noise_ratio: f64,
}

/// The numbers of runs that suit a model.
struct Budget {
    /// So many cost little more than one does.
    batch: u64,
    /// For the wide search, and for the rounds that are still far out.
    few: u64,
    most: u64,
    /// What the user has set.
    fixed: Option<u64>,
}

impl Budget {
    fn new(space: &Space) -> Self {
        const MOST_STEPS: f64 = 5e7;
        let design = &space.problem.design;
        let setup = &design.setup;
        let batch = setup
            .model
            .capabilities()
            .batches
            .map_or(1, |own| own.fewest_worthwhile(&setup.values));
        let usual = Means::runs(design, setup, &Guess { runs: None, ..space.guess.clone() }, 1.0);
        let steps_of_a_run = space.problem.steps(&Guess { runs: Some(1), ..space.guess.clone() });
        let most = match setup.model.info().pace {
            Pace::Long if batch >= 32 => 1024,
            Pace::Long => 128,
            Pace::Short => ((MOST_STEPS / steps_of_a_run) as u64).clamp(usual.max(128), 100_000),
        };
        let fixed = design.data.runs;
        Self {
            batch,
            few: (usual / 16).max(batch).max(4).min(fixed.unwrap_or(u64::MAX)),
            most,
            fixed,
        }
    }

    /// `ratio` is the variance of one run over that of the data.
    fn runs_for(&self, ratio: f64) -> u64 {
        const FEWEST: u64 = 16;
        let needed = ((ratio / GOOD_RATIO).ceil() as u64).clamp(FEWEST, self.most);
        self.fixed.unwrap_or(needed.next_multiple_of(self.batch.max(8)))
    }
}

/// Where the next points are drawn: normally, round any of the anchors.
struct Scatter {
    anchors: Vec<Vec<f64>>,
    covariance: Matrix,
}

impl Scatter {
    fn draw(&self, space: &Space, random: &mut Random) -> Option<Vec<Vec<f64>>> {
        let size = space.dimensions.len();
        let root = self.covariance.square_root()?;
        let count = 24.max(8 * (size + 1));
        let point = |index: usize| {
            let mut point = self.anchors[index * self.anchors.len() / count].clone();
            let normals = Vec::from_iter((0..size).map(|_| random.normal_by_box_muller()));
            add_scaled(&mut point, 1.0, &root.times_vector(&normals));
            // Reflected at the bounds, so that an anchor which lies on one still has points beside it.
            let within = |share: f64| (1.0 - (1.0 - share.abs()).abs()).clamp(0.0, 1.0);
            space
                .dimensions
                .iter()
                .zip(point)
                .map(|(own, share)| own.snapped(within(share)))
                .collect()
        };
        Some((0..count).map(point).collect())
    }
}

/// The scatter that the intervals call for. Where the data say nothing, it covers the bounds.
fn wanted_covariance(space: &Space, best: &Scored, around: &Surroundings) -> Option<Matrix> {
    const PRIOR_PRECISION: f64 = 30.0;
    const NARROWEST: f64 = 1e-6;
    let slopes = &around.curvature.slopes;
    let variance = around
        .noises
        .iter()
        .map(|noise| noise.rise / (Z_95 * Z_95))
        .fold(f64::MIN_POSITIVE, f64::max);
    let precision = Matrix::from_fn(slopes.len(), |i, j| {
        dot(&slopes[i], &slopes[j]) / variance.max(1e-24 * best.comparison.size())
    });
    let mut covariance = precision
        .scaled_and_shifted(1.0, PRIOR_PRECISION)
        .inverse()?
        .scaled_and_shifted(LAST_SCATTER * LAST_SCATTER, NARROWEST * NARROWEST);
    for (axis, step) in space.steps(&best.point, Stride::Tiny).into_iter().enumerate() {
        covariance.entries[axis * (slopes.len() + 1)] += step * step;
    }
    Some(covariance)
}

/// The mean, over all directions, of one variance over the other.
fn excess(covariance: &Matrix, wanted: &Matrix) -> f64 {
    let ratio = wanted.inverse().map(|inverse| inverse.times(covariance));
    ratio.map_or(1.0, |ratio| {
        (0..ratio.size).map(|axis| ratio[[axis, axis]]).sum::<f64>() / ratio.size as f64
    })
}

/// The emulator's best point within its region, and whether it would have gone further.
fn best_within(space: &Space, region: &Region, starts: Vec<Vec<f64>>) -> Result<(Scored, bool)> {
    const GOAL: Goal =
        Goal { iterations: 200, share: 1e-10, amount: 0.0, stride: Stride::Short, held: None };
    let mut ends = Vec::new();
    for start in space.score_all(starts, Sampling::FULL)? {
        let end = descend(space, start.clone(), GOAL, |_| {})?.best;
        let is_beyond = region.distance(&end.point) > 1.0;
        let confined = space.score(region.confined(&end.point), Sampling::FULL)?;
        ends.push((
            if !is_beyond {
                end
            } else if confined.loss < start.loss {
                confined
            } else {
                start
            },
            is_beyond,
        ));
    }
    ends.into_iter().min_by(|a, b| a.0.by_loss(&b.0)).ok_or_else(lost)
}

fn lost() -> Error {
    Error::failed("the model fails at nearly every point near the best values; narrow the bounds")
}

/// Is shown each round's best point and its loss, in a space that has the runs at each point.
pub type Report<'a> = &'a mut dyn FnMut(&Space, &[f64], f64, Stage);

pub async fn fit<'a>(
    space: Space<'a>,
    means: &Means,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Emulated<'a>> {
    let budget = Budget::new(&space);
    let mut space = space.with_runs(budget.few)?;
    let start = search::rough_start(
        &space,
        &mut |point, loss, stage| report(&space, point, loss, stage),
        context,
    )
    .await?;

    let size = start.len();
    let mut random = Random::new(space.problem.design.setup.seed, 2);
    let first = Matrix::from_fn(size, |i, j| f64::from(i == j) * FIRST_SCATTER * FIRST_SCATTER);
    let mut scatter = Scatter { anchors: vec![start], covariance: first };
    let mut simulated: Vec<Simulated> = Vec::new();
    let mut seeds = FIRST_SEEDS..;
    let mut runs = budget.few;
    let mut needed = 0;
    let mut settled = 0;
    for round in 1.. {
        // Run the model at the scattered points.
        space = space.with_runs(runs)?;
        let points = scatter.draw(&space, &mut random).ok_or_else(lost)?;
        let pieces = points
            .into_iter()
            .zip(&mut seeds)
            .map(|(point, seeds)| Score(point, Sampling { seeds, share: 1.0 }));
        let mut scored = perform(&space, pieces.collect(), context).await?;
        scored.retain(|own| own.loss.is_finite());
        scored.sort_by(Scored::by_loss);
        simulated.extend(
            scored.iter().map(|own| Simulated::new(&own.point, &own.comparison, runs, means)),
        );
        if scored.len() < size + 3 {
            scatter.covariance = scatter.covariance.scaled_and_shifted(SHRINKING, 0.0);
            if round >= MOST_ROUNDS {
                return Err(lost());
            }
            continue;
        }

        // Find the best values and their surroundings on an emulator of those runs.
        let region = Region::of(&Vec::from_iter(scored.iter().map(|own| own.point.clone())))
            .ok_or_else(lost)?;
        let better =
            Vec::from_iter(scored[..scored.len().div_ceil(3)].iter().map(|own| &own.comparison));
        let emulator =
            Arc::new(Emulator::fit(&simulated, region, &better, means).ok_or_else(lost)?);
        let mut smooth = space.with_runs(runs)?;
        smooth.emulator = Some(Arc::clone(&emulator));
        let starts = scored[..3]
            .iter()
            .map(|own| own.point.clone())
            .chain([emulator.region.confined(&scatter.anchors[0])]);
        let (best, is_beyond) = best_within(&smooth, &emulator.region, starts.collect())?;
        let mut around = Surroundings::survey(&smooth, &best, context).await?;
        let profiles = around.profiles(&smooth, &best, context).await?;
        report(
            &space,
            &best.point,
            best.loss,
            if settled > 0 { Stage::Intervals } else { Stage::Refining },
        );

        // See whether that was the right scatter, with enough runs.
        let of_a_run = emulator.variance_of_a_run(&best.comparison);
        let ratio = if of_a_run > 0.0 { of_a_run / around.variance } else { 0.0 };
        needed = budget.runs_for(ratio).max(needed / 2);
        let wanted = wanted_covariance(&smooth, &best, &around).ok_or_else(lost)?;
        let has_enough_runs = 4 * runs >= 3 * needed;
        let is_held_by_data = !is_beyond
            || around.reaches.iter().any(|reach| reach.is_none_or(|reach| reach > FIRST_SCATTER));
        if has_enough_runs && is_held_by_data && excess(&scatter.covariance, &wanted) < 2.0 {
            settled += 1;
        }
        if settled >= SETTLED_ROUNDS || round >= MOST_ROUNDS {
            let found = Found { best, rivals: Vec::new(), has_converged: settled > 0 };
            return Ok(Emulated {
                space: smooth,
                found,
                around,
                profiles,
                noise_ratio: ratio / runs as f64,
            });
        }

        // The profiles follow a curved valley, where an ellipse would miss its ends.
        let kept = if is_held_by_data { SHRINKING } else { 1.0 };
        let covariance = Matrix::from_fn(size, |i, j| {
            (1.0 - kept) * wanted[[i, j]] + kept * scatter.covariance[[i, j]]
        });
        let excess = excess(&covariance, &wanted);
        let threshold =
            best.loss + 1.3 * around.noises.iter().map(|noise| noise.rise).fold(0.0, f64::max);
        let visited = profiles
            .iter()
            .flatten()
            .flat_map(|side| &side.visited)
            .filter(|own| is_held_by_data && own.loss <= threshold);
        let anchors = [&best].into_iter().chain(visited).map(|own| own.point.clone()).collect();
        scatter = Scatter { anchors, covariance };
        // While the scatter is wide, the points differ by far more than their noise.
        runs = if excess < 2.0 {
            needed
        } else {
            ((needed as f64 / excess) as u64).max(budget.few).min(needed)
        };
    }
    Err(lost())
}
