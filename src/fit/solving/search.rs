//! Finds the least misfit within the bounds.
//!
//! Points are scattered over the whole box and bred by differential evolution (Storn and Price,
//! 1997). The best few that are far apart are refined, and so are the present values. Where the
//! model is cheap, basin hopping then redraws an axis or two of the winner at a time, and refines
//! again. Trials get few runs until the last refinement. Random means go on to `emulation`.

use super::pieces::{Piece, perform, score_all};
use super::refinement::{Goal, PatternSteps, Refined, descend, descend_roughly, pattern_search};
use super::space::{Scored, Space, Stride};
use crate::error::{Error, Result};
use crate::experiment::Context;
use crate::experiment::sharing::PartsOf;
use crate::fit::observed::comparison::{Comparison, Sampling};
use crate::numerics::random::Random;
use crate::sim::Pace;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    Searching,
    Refining,
    Intervals,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Searching => "Searching",
            Self::Refining => "Refining",
            Self::Intervals => "Finding the intervals",
        }
    }
}

pub struct Found {
    pub best: Scored,
    /// Where the other refinements ended, if the model is not random.
    pub rivals: Vec<Scored>,
    pub has_converged: bool,
}

/// Is shown each new best point and its loss.
pub type Report<'a> = &'a mut dyn FnMut(&[f64], f64, Stage);

struct Effort {
    scattered: usize,
    generations: usize,
    starts: usize,
    hops: usize,
    coarse: Sampling,
}

impl Effort {
    fn new(space: &Space) -> Self {
        let problem = space.problem;
        let free = space.dimensions.len();
        // A search of random means is given few runs to begin with.
        let has_many_runs = problem.is_random && problem.observed.trial_runs().is_some();
        let coarse = Sampling { seeds: 0, share: if has_many_runs { 1.0 / 16.0 } else { 1.0 } };
        if problem.design.setup.model.info().pace == Pace::Long {
            return Self { scattered: 16 * free, generations: 2, starts: 2, hops: 0, coarse };
        }
        let (steps, most) = if problem.is_random { (1.2e8, 100) } else { (2e7, 1000) };
        let affordable = (steps / (space.cost() * coarse.share)) as usize;
        let scattered = affordable.clamp(32 * free, most * free);
        let generations = (scattered / (10 * free)).clamp(4, 30);
        if problem.is_random {
            return Self { scattered, generations, starts: 3, hops: 0, coarse };
        }
        let refinements = affordable / (40 * (free + 1));
        let hops = if free > 2 { refinements.min(12 * free) } else { 0 };
        Self { scattered, generations, starts: refinements.clamp(8, 8 + 4 * free), hops, coarse }
    }
}

/// Only the losses are needed of most points, and their residuals can be long.
async fn score_lightly(
    space: &Space<'_>,
    points: &[Vec<f64>],
    sampling: Sampling,
    best: &mut f64,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Vec<Scored>> {
    let mut all = Vec::new();
    for batch in points.chunks(16 * context.workers().max(1)) {
        for scored in score_all(space, batch.to_vec(), sampling, context).await? {
            if scored.loss < *best {
                *best = scored.loss;
                report(&scored.point, scored.loss, Stage::Searching);
            }
            all.push(Scored { comparison: Comparison::default(), ..scored });
        }
    }
    Ok(all)
}

/// A Latin hypercube. A quarter of it is drawn towards the low bounds, where a value lies if its
/// bounds are generous.
fn scatter(space: &Space, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new(); count];
    for _ in &space.dimensions {
        let mut slices: Vec<usize> = (0..count).collect();
        for (index, point) in points.iter_mut().enumerate() {
            let share = (slices.swap_remove(random.below_by_scaling(slices.len())) as f64
                + random.uniform())
                / count as f64;
            point.push(if index % 4 == 3 { share * share * share } else { share });
        }
    }
    points
}

fn offspring(population: &[Scored], random: &mut Random) -> Vec<Vec<f64>> {
    let child = |parent: &Scored| {
        let [base, from, to] =
            [(); 3].map(|()| &population[random.below_by_scaling(population.len())].point);
        let differential_weight = random.between(0.4, 0.9);
        let gene = |axis: usize| {
            let mutant = base[axis] + differential_weight * (to[axis] - from[axis]);
            let within = if (0.0..=1.0).contains(&mutant) {
                mutant
            } else {
                0.5 * (base[axis] + mutant.clamp(0.0, 1.0))
            };
            if random.chance_by_uniform(0.9) { within } else { parent.point[axis] }
        };
        (0..parent.point.len()).map(gene).collect()
    };
    population.iter().map(child).collect()
}

/// The best points, none close to a better one.
fn far_apart(mut candidates: Vec<Scored>, count: usize) -> Vec<Vec<f64>> {
    candidates.sort_by(Scored::by_loss);
    let mut chosen: Vec<Vec<f64>> = Vec::new();
    for Scored { point, .. } in
        candidates.into_iter().take_while(|candidate| candidate.loss.is_finite())
    {
        let is_near = |other: &Vec<f64>| {
            other.iter().zip(&point).all(|(a, b)| (a - b).abs() < 0.1 * (a + b).clamp(0.1, 0.5))
        };
        if chosen.len() < count && !chosen.iter().any(is_near) {
            chosen.push(point);
        }
    }
    chosen
}

async fn search_widely(
    space: &Space<'_>,
    effort: &Effort,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Vec<Scored>> {
    let mut random = Random::new(space.problem.design.setup.seed, 0);
    let mut least = f64::INFINITY;
    let mut scattered = Vec::new();
    // Where the model fails over most of the box, more points are needed to find the rest.
    for _ in 0..10 {
        scattered.extend(
            score_lightly(
                space,
                &scatter(space, effort.scattered, &mut random),
                effort.coarse,
                &mut least,
                report,
                context,
            )
            .await?,
        );
        scattered.retain(|scored: &Scored| scored.loss.is_finite());
        if scattered.len() >= effort.scattered / 8 {
            break;
        }
    }
    scattered.sort_by(Scored::by_loss);
    let mut population: Vec<Scored> = scattered
        .iter()
        .take((effort.scattered / 4).min(10 * space.dimensions.len()))
        .cloned()
        .collect();
    for _ in 0..effort.generations {
        let children = score_lightly(
            space,
            &offspring(&population, &mut random),
            effort.coarse,
            &mut least,
            report,
            context,
        )
        .await?;
        for (parent, child) in
            population.iter_mut().zip(children).filter(|(parent, child)| child.loss < parent.loss)
        {
            *parent = child;
        }
    }
    Ok([population, scattered].concat())
}

fn ran_nowhere(space: &Space) -> Error {
    let cause =
        space.failure.get().cloned().unwrap_or_else(|| Error::failed("the misfit is not a number"));
    cause.at("the model ran nowhere within the bounds")
}

/// Where the emulation of a random mean begins. The best few points of a wide search owe something to
/// luck, so they are compared again, on more runs and beside the present values.
pub async fn rough_start(
    space: &Space<'_>,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Vec<f64>> {
    const FINALISTS: usize = 5;
    let candidates = search_widely(space, &Effort::new(space), report, context).await?;
    let finalists = [vec![space.present()], far_apart(candidates, FINALISTS)].concat();
    let scored = score_all(space, finalists, Sampling { seeds: 0, share: 4.0 }, context).await?;
    let best = scored.into_iter().min_by(Scored::by_loss).filter(|best| best.loss.is_finite());
    best.map(|best| best.point).ok_or_else(|| ran_nowhere(space))
}

async fn search_random(
    space: &Space<'_>,
    effort: &Effort,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Found> {
    let candidates = search_widely(space, effort, report, context).await?;
    let mut least = candidates.iter().map(|candidate| candidate.loss).fold(f64::INFINITY, f64::min);
    let mut ends = Vec::new();
    for start in far_apart(candidates, effort.starts) {
        let improved = |scored: &Scored| {
            least = least.min(scored.loss);
            if scored.loss == least {
                report(&scored.point, scored.loss, Stage::Refining);
            }
        };
        ends.push(descend_roughly(space, start, effort.coarse, context, improved).await?.best);
    }
    let present = space.score(space.present(), Sampling::FULL)?;
    let mut finish = async |start: Vec<f64>| {
        let improved = |scored: &Scored| report(&scored.point, scored.loss, Stage::Refining);
        descend_roughly(space, start, Sampling::FULL, context, improved).await
    };
    let ends = score_all(space, far_apart(ends, effort.starts), Sampling::FULL, context).await?;
    let refined = match ends.into_iter().min_by(Scored::by_loss) {
        Some(best) => Some(finish(best.point).await?),
        None => None,
    };
    let Refined { best, has_converged } = match refined {
        Some(refined) if refined.best.loss <= present.loss => refined,
        _ => finish(present.point).await?,
    };
    if !best.loss.is_finite() {
        return Err(ran_nowhere(space));
    }
    Ok(Found { best, rivals: Vec::new(), has_converged })
}

/// Refines a start far enough to see where it leads.
#[derive(Serialize, Deserialize)]
pub struct Descent(Vec<f64>);

impl Piece for Descent {
    type Done = Scored;

    const KIND: PartsOf = PartsOf::FitDescents;

    fn comparisons(&self) -> f64 {
        80.0 * self.0.len() as f64
    }

    fn perform(&self, space: &Space) -> Result<Scored> {
        const GOAL: Goal =
            Goal { iterations: 80, share: 1e-6, amount: 0.0, stride: Stride::Short, held: None };
        let end = descend(space, space.score(self.0.clone(), Sampling::FULL)?, GOAL, |_| {})?.best;
        Ok(Scored { comparison: Comparison::default(), ..end })
    }
}

async fn multistart(
    space: &Space<'_>,
    starts: Vec<Vec<f64>>,
    ends: &mut Vec<Scored>,
    report: Report<'_>,
    context: &impl Context,
) -> Result<()> {
    for batch in starts.chunks(context.workers().max(4)) {
        for end in perform(space, batch.iter().cloned().map(Descent).collect(), context).await? {
            if end.loss.is_finite() && ends.iter().all(|other| end.loss < other.loss) {
                report(&end.point, end.loss, Stage::Refining);
            }
            ends.push(end);
        }
    }
    Ok(())
}

/// A point with a few of its values drawn afresh. Of many such draws it is the best that is not
/// close to the original.
async fn basin_hop(
    space: &Space<'_>,
    point: &[f64],
    random: &mut Random,
    context: &impl Context,
) -> Result<Option<Vec<f64>>> {
    const DRAWS: usize = 48;
    let axes: Vec<usize> =
        (0..1 + random.below_by_scaling(3)).map(|_| random.below_by_scaling(point.len())).collect();
    let mut draws = vec![point.to_vec(); DRAWS];
    for draw in &mut draws {
        for &axis in &axes {
            draw[axis] = random.uniform();
        }
    }
    draws.retain(|draw| (draw[axes[0]] - point[axes[0]]).abs() > 0.03);
    let scored =
        score_lightly(space, &draws, Sampling::FULL, &mut 0.0, &mut |_, _, _| {}, context).await?;
    Ok(scored.into_iter().min_by(Scored::by_loss).map(|best| best.point))
}

/// Takes a model that is not random as far down as its slopes lead.
pub fn polish(space: &Space, point: Vec<f64>, report: Report) -> Result<Refined> {
    let affordable = 2e9 / (space.cost() * (2 * point.len() + 2) as f64);
    let goal = Goal {
        iterations: (affordable as usize).clamp(100, 3000),
        share: 1e-13,
        amount: 0.0,
        stride: Stride::Short,
        held: None,
    };
    let mut improved = |scored: &Scored| report(&scored.point, scored.loss, Stage::Refining);
    let first = descend(space, space.score(point, Sampling::FULL)?, goal, &mut improved)?;
    let before = first.best.loss;
    // A short stride is still too long for a value such as a year, which matters in its last
    // digits.
    let second = descend(space, first.best, Goal { stride: Stride::Tiny, ..goal }, &mut improved)?;
    let has_converged = second.has_converged && (first.has_converged || second.best.loss < before);
    let is_exact = second.best.loss < 1e-12 * second.best.comparison.size();
    let best = if is_exact {
        second.best
    } else {
        pattern_search(space, second.best, PatternSteps::FINE)?
    };
    Ok(Refined { best, has_converged })
}

/// When two losses count as equal. Rounding is measured against the size of the signal, since an
/// exact fit has a loss of 0.
mod tie {
    /// Polished losses that differ by less than this fraction are equal.
    pub const RELATIVE: f64 = 1e-10;
    /// What rounding alone leaves of an exact fit, and what a second polish may leave.
    pub const ROUNDING: f64 = 1e-29;
    pub const POLISHED_ROUNDING: f64 = 1e-24;
    /// The end of a multistart is only roughly refined. One that is this close to the best may tie
    /// with it once polished.
    pub const ROUGH_RATIO: f64 = 1.01;
    pub const ROUGH_ROUNDING: f64 = 1e-14;
}

/// Of equally good answers, as where two terms can swap, the user's own is kept. So a fit of a fit
/// changes nothing.
///
/// `from_present` is where the multistart led from the user's values, and `best_end` the best that
/// it found.
fn prefer_present(
    space: &Space,
    winner: Refined,
    from_present: Scored,
    best_end: &Scored,
) -> Result<Refined> {
    let size = winner.best.comparison.size();
    let tying_loss = winner.best.loss * (1.0 + tie::RELATIVE) + tie::ROUNDING * size;
    let present = space.score(space.present(), Sampling::FULL)?;
    if present.loss <= tying_loss {
        return Ok(Refined { best: present, ..winner });
    }

    let may_tie =
        from_present.loss <= tie::ROUGH_RATIO * best_end.loss + tie::ROUGH_ROUNDING * size;
    if may_tie && from_present.point != best_end.point {
        let own = polish(space, from_present.point, &mut |_, _, _| {})?;
        if own.best.loss <= tying_loss + tie::POLISHED_ROUNDING * size {
            return Ok(own);
        }
    }
    Ok(winner)
}

/// A wide search, a multistart, and then basin hopping from its best end. Returns every end, of
/// which the first is from the present values.
async fn explore(
    space: &Space<'_>,
    effort: &Effort,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Vec<Scored>> {
    const HOPS_AT_ONCE: usize = 4;
    let candidates = search_widely(space, effort, report, context).await?;
    log::debug!("refining after {} comparisons", space.evaluations());
    let mut ends = Vec::new();
    let starts = [vec![space.present()], far_apart(candidates, effort.starts)].concat();
    multistart(space, starts, &mut ends, report, context).await?;

    let mut random = Random::new(space.problem.design.setup.seed, 1);
    for _ in 0..effort.hops / HOPS_AT_ONCE {
        let best = ends
            .iter()
            .min_by(|a, b| a.by_loss(b))
            .map(|best| best.point.clone())
            .unwrap_or_default();
        let mut starts = Vec::new();
        for _ in 0..HOPS_AT_ONCE {
            starts.extend(basin_hop(space, &best, &mut random, context).await?);
        }
        multistart(space, starts, &mut ends, report, context).await?;
    }

    Ok(ends)
}

/// As that, with a rough solver. The ends have their exact losses. There are none if the model has no
/// such solver, or if it misjudged the best end, as it does a population that recovers from a deep
/// trough.
async fn explore_roughly(
    space: &Space<'_>,
    effort: &Effort,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Option<Vec<Scored>>> {
    const MISJUDGED: f64 = 0.01;
    if effort.hops == 0 {
        return Ok(None);
    }
    let Some(rough) = space.roughened()? else { return Ok(None) };
    // What is shown, and kept by a cancellation, is an exact loss.
    let mut least = f64::INFINITY;
    let ends = explore(
        &rough,
        effort,
        &mut |point, _, stage| {
            if let Ok(exact) = space.score(point.to_vec(), Sampling::FULL)
                && exact.loss < least
            {
                least = exact.loss;
                report(point, exact.loss, stage);
            }
        },
        context,
    )
    .await?;
    space.add_evaluations(rough.evaluations());

    let points = Vec::from_iter(ends.iter().map(|end| end.point.clone()));
    let exact =
        score_lightly(space, &points, Sampling::FULL, &mut 0.0, &mut |_, _, _| {}, context).await?;
    let best = ends.iter().zip(&exact).min_by(|a, b| a.0.by_loss(b.0));
    let holds = best
        .is_some_and(|(rough, exact)| (rough.loss - exact.loss).abs() <= MISJUDGED * rough.loss);
    Ok(holds.then_some(exact))
}

/// For a model that is not random: explores, and then polishes the winner.
async fn search_smooth(
    space: &Space<'_>,
    effort: &Effort,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Found> {
    let mut ends = match explore_roughly(space, effort, report, context).await? {
        Some(ends) => ends,
        None => explore(space, effort, report, context).await?,
    };
    let from_present = ends[0].clone();
    ends.sort_by(Scored::by_loss);
    if !ends[0].loss.is_finite() {
        return Err(ran_nowhere(space));
    }
    log::debug!("the best of {} starts has a loss of {:e}; polishing it", ends.len(), ends[0].loss);
    let start = pattern_search(space, ends[0].clone(), PatternSteps::BROAD)?;
    let winner = polish(space, start.point, report)?;
    let Refined { best, has_converged } = prefer_present(space, winner, from_present, &ends[0])?;
    Ok(Found { best, rivals: ends, has_converged })
}

pub async fn search(
    space: &Space<'_>,
    report: Report<'_>,
    context: &impl Context,
) -> Result<Found> {
    let effort = Effort::new(space);
    let present = space.score(space.present(), Sampling::FULL)?;
    // So a fit that is cancelled early is no worse than its start either.
    if present.loss.is_finite() {
        report(&present.point, present.loss, Stage::Searching);
    }
    let report: Report = &mut |point, loss, stage| {
        if loss <= present.loss {
            report(point, loss, stage);
        }
    };
    log::debug!(
        "searching from {} scattered points, with {} generations, {} starts and {} hops; one comparison costs about {:.0} steps",
        effort.scattered,
        effort.generations,
        effort.starts,
        effort.hops,
        space.cost()
    );
    if space.problem.is_random {
        search_random(space, &effort, report, context).await
    } else {
        search_smooth(space, &effort, report, context).await
    }
}
