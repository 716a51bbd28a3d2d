//! Goes downhill from a point by the method of Levenberg and Marquardt, which takes a handful of
//! steps where a general optimiser takes hundreds.

use super::pieces::score_all;
use super::space::{Scored, Space, Stride};
use crate::error::Result;
use crate::experiment::Context;
use crate::fit::observed::comparison::Sampling;
use crate::numerics::least_squares::Orthogonal;
use crate::numerics::matrix::{add_scaled, dot};

/// When a smooth descent may stop.
#[derive(Clone, Copy)]
pub struct Goal {
    pub iterations: usize,
    /// A gain is negligible below this share of the loss, and below this amount.
    pub share: f64,
    pub amount: f64,
    pub stride: Stride,
    /// An axis that does not move.
    pub held: Option<usize>,
}

pub struct Refined {
    pub best: Scored,
    /// False if it was still gaining when its iterations ran out.
    pub has_converged: bool,
}

/// The residuals near a point as a linear function of the axes that can move.
struct Tangent<'a> {
    centre: &'a Scored,
    residuals: Vec<f64>,
    axes: Vec<usize>,
    slopes: Vec<Vec<f64>>,
    factors: Orthogonal,
}

impl<'a> Tangent<'a> {
    /// `sides` are the centre's own for these steps.
    fn new(centre: &'a Scored, steps: &[f64], sides: &[Scored]) -> Self {
        let residuals = centre.comparison.weigh(centre.comparison.residuals.clone());
        let all = centre.slopes(steps, sides, |comparison| &comparison.residuals);
        let can_move = |(axis, slope): &(usize, Vec<f64>)| {
            let at = centre.point[*axis];
            let fall = -dot(slope, &residuals);
            let is_pressed = (at <= 0.0 && fall < 0.0) || (at >= 1.0 && fall > 0.0);
            !is_pressed && dot(slope, slope).is_normal()
        };
        let (axes, slopes): (Vec<usize>, Vec<Vec<f64>>) =
            all.into_iter().enumerate().filter(can_move).unzip();
        Self { centre, residuals, axes, factors: Orthogonal::new(slopes.clone()), slopes }
    }

    fn lengths(&self) -> Vec<f64> {
        self.slopes.iter().map(|slope| dot(slope, slope).sqrt()).collect()
    }

    /// The step from `from` that best cancels `residuals`, within the bounds.
    fn step(&self, from: &[f64], residuals: &[f64], weights: &[f64]) -> Vec<f64> {
        let projected = self.factors.project(residuals);
        let mut weights = weights.to_vec();
        let mut point = from.to_vec();
        // What would leave through a bound that it already sits on is held, and the others make up
        // for it.
        for _ in 0..2 {
            let step = self.factors.damped(&weights).solve(&projected);
            let mut is_within = true;
            for (index, (&axis, by)) in self.axes.iter().zip(step).enumerate() {
                point[axis] =
                    if by.is_finite() { (from[axis] - by).clamp(0.0, 1.0) } else { from[axis] };
                if point[axis] == from[axis] && [0.0, 1.0].contains(&from[axis]) {
                    weights[index] = 1e9 * dot(&self.slopes[index], &self.slopes[index]).sqrt();
                    is_within = false;
                }
            }
            if is_within {
                break;
            }
        }
        point
    }

    fn residuals_at(&self, point: &[f64]) -> Vec<f64> {
        let mut residuals = self.residuals.clone();
        for (&axis, slope) in self.axes.iter().zip(&self.slopes) {
            add_scaled(&mut residuals, point[axis] - self.centre.point[axis], slope);
        }
        residuals
    }

    /// What no damping would gain.
    fn attainable(&self) -> f64 {
        let projected = self.factors.project(&self.residuals);
        dot(&projected, &projected)
    }

    /// A damped step, and what it was expected to gain. In a curved valley the step lands on the
    /// wall, so how far it misses is used for a second step back down to the floor.
    fn attempt(&self, space: &Space, weights: &[f64]) -> Result<(Scored, f64)> {
        let tried =
            space.score(self.step(&self.centre.point, &self.residuals, weights), Sampling::FULL)?;
        let linear = self.residuals_at(&tried.point);
        let expected = self
            .residuals
            .iter()
            .zip(&linear)
            .map(|(before, after)| (before - after) * (before + after))
            .sum();
        if !tried.loss.is_finite() || self.centre.loss - tried.loss > 0.75 * expected {
            return Ok((tried, expected));
        }
        let mut miss = self.centre.comparison.weigh(tried.comparison.residuals.clone());
        add_scaled(&mut miss, -1.0, &linear);
        let corrected = space.score(self.step(&tried.point, &miss, weights), Sampling::FULL)?;
        Ok((if corrected.loss < tried.loss { corrected } else { tried }, expected))
    }
}

/// For a model that is not random.
pub fn descend(
    space: &Space,
    start: Scored,
    goal: Goal,
    mut improved: impl FnMut(&Scored),
) -> Result<Refined> {
    const MOST_DAMPING: f64 = 1e12;
    /// After this many negligible gains in a row, nothing more is to be had.
    const MOST_IDLE: usize = 6;
    let mut best = start;
    let mut damping = 1e-3f64;
    let mut idle = 0;
    // An axis is damped by the steepest that it has lately been, or one that has gone flat would
    // fly to its bound.
    let mut steepest = vec![0.0f64; best.point.len()];
    for _ in 0..goal.iterations {
        if !best.loss.is_finite() || idle == MOST_IDLE {
            return Ok(Refined { best, has_converged: true });
        }
        let mut steps = space.steps(&best.point, goal.stride);
        if let Some(held) = goal.held {
            steps[held] = 0.0;
        }
        let tangent =
            Tangent::new(&best, &steps, &space.score_all(best.sides(&steps), Sampling::FULL)?);
        let negligible = goal.amount.max(goal.share * best.loss);
        for (&axis, length) in tangent.axes.iter().zip(tangent.lengths()) {
            steepest[axis] = length.max(0.5 * steepest[axis]);
        }
        let mut better = None;
        let mut growth = 3.0;
        while better.is_none() && damping < MOST_DAMPING && tangent.attainable() > negligible {
            let weights: Vec<f64> =
                tangent.axes.iter().map(|&axis| damping.sqrt() * steepest[axis]).collect();
            let (tried, expected) = tangent.attempt(space, &weights)?;
            if tried.loss < best.loss {
                damping = (damping
                    * if best.loss - tried.loss > 0.25 * expected { 0.1 } else { 2.0 })
                .max(1e-24);
                better = Some(tried);
            } else if expected.abs() <= negligible && damping > 1e-3 {
                break;
            } else {
                damping *= growth;
                growth *= 2.0;
            }
        }
        let Some(better) = better else { return Ok(Refined { best, has_converged: true }) };
        idle = if best.loss - better.loss <= negligible { idle + 1 } else { 0 };
        log::trace!("a step lowers the loss to {:e}, with a damping of {damping:e}", better.loss);
        best = better;
        improved(&best);
    }
    Ok(Refined { best, has_converged: idle > 0 })
}

/// For a random model, whose misfit is too rough to follow far.
pub async fn descend_roughly(
    space: &Space<'_>,
    start: Vec<f64>,
    sampling: Sampling,
    context: &impl Context,
    mut improved: impl FnMut(&Scored),
) -> Result<Refined> {
    const TRIES: usize = 3;
    let (iterations, worthwhile) = if sampling.share < 1.0 { (6, 0.01) } else { (30, 5e-4) };
    let mut best = space.score(start, sampling)?;
    let mut damping = 1e-3f64;
    if !best.loss.is_finite() {
        return Ok(Refined { best, has_converged: true });
    }
    for _ in 0..iterations {
        improved(&best);
        let steps = space.steps(&best.point, Stride::Wide);
        let sides = score_all(space, best.sides(&steps), sampling, context).await?;
        let tangent = Tangent::new(&best, &steps, &sides);
        let mut better = None;
        for _ in 0..TRIES {
            let weights: Vec<f64> =
                tangent.lengths().iter().map(|length| damping.sqrt() * length).collect();
            let tried =
                space.score(tangent.step(&best.point, &tangent.residuals, &weights), sampling)?;
            if tried.loss < best.loss {
                better = Some(tried);
                damping = (0.2 * damping).max(1e-12);
                break;
            }
            damping *= 30.0;
        }
        let before = best.loss;
        best = better.unwrap_or(best);
        if before - best.loss <= worthwhile * before {
            return Ok(Refined { best, has_converged: true });
        }
    }
    Ok(Refined { best, has_converged: false })
}

/// The steps of [`pattern_search`], as shares of the bounds.
pub struct PatternSteps {
    longest: f64,
    shortest: f64,
    /// The share of the loss that a step must gain.
    worthwhile: f64,
}

impl PatternSteps {
    /// For a misfit that moves in jumps, as a count of spikes does.
    pub const BROAD: Self = Self { longest: 0.05, shortest: 1e-3, worthwhile: 1e-9 };
    /// For a dip that is narrower than the stride of the slopes, as a peak on an axis of clock
    /// times is.
    pub const FINE: Self = Self { longest: 1e-5, shortest: 1e-12, worthwhile: 1e-3 };
}

/// Tries a step each way along each axis, halving it when none helps. This needs no slope.
pub fn pattern_search(space: &Space, mut best: Scored, steps: PatternSteps) -> Result<Scored> {
    let mut step = steps.longest;
    for _ in 0..60 {
        let neighbours = (0..2 * best.point.len()).map(|index| {
            let mut point = best.point.clone();
            point[index / 2] = (point[index / 2] + [step, -step][index % 2]).clamp(0.0, 1.0);
            point
        });
        match space
            .score_all(neighbours.collect(), Sampling::FULL)?
            .into_iter()
            .min_by(Scored::by_loss)
        {
            Some(neighbour) if neighbour.loss < best.loss * (1.0 - steps.worthwhile) => {
                best = neighbour
            }
            _ if step < steps.shortest => break,
            _ => step *= 0.5,
        }
    }
    Ok(best)
}
