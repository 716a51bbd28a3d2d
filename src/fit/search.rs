//! Finds the least misfit within the bounds. It never looks at the present values, so no start can trap it.
//!
//! Points are scattered over the whole box and bred by differential evolution (Storn and Price, 1997). The best few that
//! are far apart are then refined by the method of Levenberg and Marquardt, which takes a handful of steps where a
//! general optimiser takes hundreds. A random model gets few runs until the last refinement.

use super::comparison::{Comparison, Sampling};
use super::space::{Scored, Space};
use crate::error::{Error, Result};
use crate::numerics::matrix::{Matrix, dot};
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
}

/// Is shown each new best point and its loss.
pub type Report<'a> = &'a mut dyn FnMut(&[f64], f64, Stage);

struct Effort {
    scattered: usize,
    generations: usize,
    starts: usize,
    coarse: Sampling,
}

impl Effort {
    fn new(space: &Space) -> Self {
        let (problem, free) = (space.problem, space.dimensions.len());
        let coarse = Sampling { seeds: 0, share: if problem.is_random { 1.0 / 16.0 } else { 1.0 } };
        if problem.design.setup.model.info().pace == Pace::Long {
            return Self { scattered: 16 * free, generations: 2, starts: 2, coarse };
        }
        let (steps, most) = if problem.is_random { (1.2e8, 100) } else { (2e7, 1000) };
        let affordable = (steps / (problem.steps() * coarse.share)) as usize;
        let scattered = affordable.clamp(32 * free, most * free);
        let generations = (scattered / (10 * free)).clamp(4, 30);
        Self { scattered, generations, starts: if problem.is_random { 3 } else { 8 }, coarse }
    }
}

fn by_loss(a: &Scored, b: &Scored) -> std::cmp::Ordering {
    a.loss.total_cmp(&b.loss)
}

/// Only the losses are needed of most points, and their residuals can be long.
fn score_lightly(
    space: &Space,
    points: &[Vec<f64>],
    sampling: Sampling,
    best: &mut f64,
    report: Report,
) -> Result<Vec<Scored>> {
    let mut all = Vec::new();
    for batch in points.chunks(16) {
        for scored in space.score_all(batch.to_vec(), sampling)? {
            if scored.loss < *best {
                *best = scored.loss;
                report(&scored.point, scored.loss, Stage::Searching);
            }
            all.push(Scored { comparison: Comparison::default(), ..scored });
        }
    }
    Ok(all)
}

/// A Latin hypercube. A quarter of it is drawn towards the low bounds, where a value lies if its bounds are generous.
fn scatter(space: &Space, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new(); count];
    for _ in &space.dimensions {
        let mut slices: Vec<usize> = (0..count).collect();
        for (index, point) in points.iter_mut().enumerate() {
            let share = (slices.swap_remove(random.below_by_scaling(slices.len())) as f64 + random.uniform())
                / count as f64;
            point.push(if index % 4 == 3 { share * share * share } else { share });
        }
    }
    points
}

fn offspring(population: &[Scored], random: &mut Random) -> Vec<Vec<f64>> {
    let child = |parent: &Scored| {
        let [base, from, to] = [(); 3].map(|()| &population[random.below_by_scaling(population.len())].point);
        let reach = random.between(0.4, 0.9);
        let gene = |axis: usize| {
            let mutant = base[axis] + reach * (to[axis] - from[axis]);
            let within =
                if (0.0..=1.0).contains(&mutant) { mutant } else { 0.5 * (base[axis] + mutant.clamp(0.0, 1.0)) };
            if random.chance_by_uniform(0.9) { within } else { parent.point[axis] }
        };
        (0..parent.point.len()).map(gene).collect()
    };
    population.iter().map(child).collect()
}

/// The best points, none close to a better one.
fn far_apart(mut candidates: Vec<Scored>, count: usize) -> Vec<Vec<f64>> {
    candidates.sort_by(by_loss);
    let mut chosen: Vec<Vec<f64>> = Vec::new();
    for Scored { point, .. } in candidates.into_iter().take_while(|candidate| candidate.loss.is_finite()) {
        let is_near =
            |other: &Vec<f64>| other.iter().zip(&point).all(|(a, b)| (a - b).abs() < 0.1 * (a + b).clamp(0.1, 0.5));
        if chosen.len() < count && !chosen.iter().any(is_near) {
            chosen.push(point);
        }
    }
    chosen
}

/// The Gauss-Newton step, shortened by `damping`. What presses against its bound is held there.
fn damped_step(centre: &Scored, slopes: &[Vec<f64>], damping: f64) -> Option<Vec<f64>> {
    let mut step: Vec<f64> = slopes.iter().map(|slope| -dot(slope, &centre.comparison.residuals)).collect();
    let is_pressed = |axis: usize| {
        (centre.point[axis] <= 0.0 && step[axis] < 0.0) || (centre.point[axis] >= 1.0 && step[axis] > 0.0)
    };
    let is_held: Vec<bool> =
        (0..step.len()).map(|axis| is_pressed(axis) || dot(&slopes[axis], &slopes[axis]) == 0.0).collect();
    let curvature = Matrix::from_fn(step.len(), |i, j| match (is_held[i] || is_held[j], i == j) {
        (true, is_diagonal) => f64::from(is_diagonal),
        (false, is_diagonal) => dot(&slopes[i], &slopes[j]) * if is_diagonal { 1.0 + damping } else { 1.0 },
    });
    for (part, _) in step.iter_mut().zip(&is_held).filter(|(_, is_held)| **is_held) {
        *part = 0.0;
    }
    curvature.factors()?.solve(&mut step);
    let point: Vec<f64> = centre.point.iter().zip(step).map(|(at, by)| (at + by).clamp(0.0, 1.0)).collect();
    point.iter().all(|share| share.is_finite()).then_some(point)
}

fn refine(space: &Space, start: Vec<f64>, sampling: Sampling, mut improved: impl FnMut(&Scored)) -> Result<Scored> {
    let is_random = space.problem.is_random;
    let (iterations, tries, worthwhile) = match is_random {
        true if sampling.share < 1.0 => (6, 3, 0.01),
        true => (8, 3, 5e-4),
        false => (100, 10, 1e-10),
    };
    let (mut best, mut damping) = (space.score(start, sampling)?, 1e-3);
    for _ in 0..if best.loss.is_finite() { iterations } else { 0 } {
        improved(&best);
        let slopes = space
            .slopes(&best, &space.steps(&best.point, is_random), sampling, |comparison| &comparison.residuals)?;
        let before = best.loss;
        for _ in 0..tries {
            let Some(point) = damped_step(&best, &slopes, damping) else { break };
            let tried = space.score(point, sampling)?;
            if tried.loss < best.loss {
                best = tried;
                damping = (0.2 * damping).max(1e-12);
                break;
            }
            damping *= if is_random { 30.0 } else { 8.0 };
        }
        if before - best.loss <= worthwhile * before {
            break;
        }
    }
    Ok(best)
}

/// Tries a step each way along each axis, halving it when none helps. This needs no slope, so it serves where the
/// misfit moves in jumps, as a count of spikes does.
fn feel_around(space: &Space, mut best: Scored) -> Result<Scored> {
    let mut step = 0.05;
    for _ in 0..40 {
        let neighbours = (0..2 * best.point.len()).map(|index| {
            let mut point = best.point.clone();
            point[index / 2] = (point[index / 2] + [step, -step][index % 2]).clamp(0.0, 1.0);
            point
        });
        match space.score_all(neighbours.collect(), Sampling::FULL)?.into_iter().min_by(by_loss) {
            Some(neighbour) if neighbour.loss < best.loss * (1.0 - 1e-9) => best = neighbour,
            _ if step < 1e-3 => break,
            _ => step *= 0.5,
        }
    }
    Ok(best)
}

fn search_widely(space: &Space, effort: &Effort, report: Report) -> Result<Vec<Scored>> {
    let (mut random, mut least) = (Random::new(space.problem.design.setup.seed, 0), f64::INFINITY);
    let mut scattered = Vec::new();
    // Where the model fails over most of the box, more points are needed to find the rest.
    for _ in 0..10 {
        scattered.extend(score_lightly(
            space,
            &scatter(space, effort.scattered, &mut random),
            effort.coarse,
            &mut least,
            report,
        )?);
        scattered.retain(|scored: &Scored| scored.loss.is_finite());
        if scattered.len() >= effort.scattered / 8 {
            break;
        }
    }
    scattered.sort_by(by_loss);
    let mut population: Vec<Scored> =
        scattered.iter().take((effort.scattered / 4).min(10 * space.dimensions.len())).cloned().collect();
    for _ in 0..effort.generations {
        let children =
            score_lightly(space, &offspring(&population, &mut random), effort.coarse, &mut least, report)?;
        for (parent, child) in
            population.iter_mut().zip(children).filter(|(parent, child)| child.loss < parent.loss)
        {
            *parent = child;
        }
    }
    Ok([population, scattered].concat())
}

pub fn search(space: &Space, report: Report) -> Result<Found> {
    let effort = Effort::new(space);
    let candidates = search_widely(space, &effort, report)?;
    let mut least = candidates.iter().map(|candidate| candidate.loss).fold(f64::INFINITY, f64::min);
    let mut ends = Vec::new();
    for start in far_apart(candidates, effort.starts) {
        let improved = |scored: &Scored| {
            least = least.min(scored.loss);
            if scored.loss == least {
                report(&scored.point, scored.loss, Stage::Refining);
            }
        };
        ends.push(refine(space, start, effort.coarse, improved)?);
    }
    if space.problem.is_random {
        ends = space.score_all(far_apart(ends, effort.starts), Sampling::FULL)?;
    }
    ends.sort_by(by_loss);
    let Some(best) = ends.first().filter(|best| best.loss.is_finite()).cloned() else {
        let cause = space.failure.get().cloned().unwrap_or_else(|| Error::failed("the misfit is not a number"));
        return Err(cause.at("the model ran nowhere within the bounds"));
    };
    let start = if space.problem.is_random { best } else { feel_around(space, best)? };
    let best =
        refine(space, start.point, Sampling::FULL, |scored| report(&scored.point, scored.loss, Stage::Refining))?;
    Ok(Found { best, rivals: if space.problem.is_random { Vec::new() } else { ends } })
}
