//! How sharply the misfit rises around the best point, and so how far each value could move.

use super::pieces::score_all;
use super::space::{Scored, Space, Stride};
use crate::error::Result;
use crate::experiment::Context;
use crate::fit::observed::comparison::{Comparison, Sampling};
use crate::fit::observed::prediction::as_curve;
use crate::numerics::least_squares::Orthogonal;
use crate::numerics::matrix::{Matrix, add_scaled, dot};
use crate::sim::Pace;

pub struct Curvature {
    /// Of the signal, along each axis.
    pub slopes: Vec<Vec<f64>>,
    /// The covariance of the values for unit noise. An entry of its diagonal is negative where the
    /// data say nothing.
    pub spread: Matrix,
    /// Whether the model moves in jumps, so that it has no slope over a short step.
    pub is_jumpy: bool,
}

fn signal(comparison: &Comparison) -> &[f64] {
    &comparison.signal
}

/// For a model that is not random, whose slopes are exact.
fn exact_spread(slopes: &[Vec<f64>]) -> Matrix {
    /// Slopes are no more exact than this, so what they leave to it, they leave open.
    const ROUNDING: f64 = 1e-8;
    let size = slopes.len();
    let lengths = slopes.iter().map(|slope| dot(slope, slope).sqrt()).collect::<Vec<_>>();
    let are_felt = |i: usize, j: usize| lengths[i] > 0.0 && lengths[j] > 0.0;
    let normalised = |(slope, length): (&Vec<f64>, &f64)| {
        slope.iter().map(|part| part / length.max(f64::MIN_POSITIVE)).collect()
    };
    let inverse = Orthogonal::new(slopes.iter().zip(&lengths).map(normalised).collect())
        .damped(&vec![ROUNDING; size])
        .covariance();
    Matrix::from_fn(size, |i, j| {
        let is_flat = i == j && inverse[[i, i]] > 1e-3 / (ROUNDING * ROUNDING);
        let entry = if are_felt(i, j) {
            inverse[[i, j]] / lengths[i] / lengths[j]
        } else {
            -f64::from(i == j)
        };
        if is_flat { -entry } else { entry }
    })
}

/// Directions that are independent under the curvature of `slopes`, each about one standard error
/// long.
fn independent_directions(slopes: &[Vec<f64>], variance: f64) -> Vec<Vec<f64>> {
    /// That of a value which is anywhere between its bounds.
    const PRIOR_PRECISION: f64 = 12.0;
    let size = slopes.len();
    let curvature = Matrix::from_fn(size, |i, j| dot(&slopes[i], &slopes[j]) / variance)
        .scaled_and_shifted(1.0, PRIOR_PRECISION);
    let product = |a: &[f64], b: &[f64]| {
        curvature.entries.chunks(size).zip(a).map(|(row, a)| a * dot(row, b)).sum::<f64>()
    };
    let mut directions: Vec<Vec<f64>> = Vec::new();
    for axis in 0..size {
        let mut direction: Vec<f64> = (0..size).map(|each| f64::from(each == axis)).collect();
        for earlier in &directions {
            let shared = product(&direction, earlier);
            add_scaled(&mut direction, -shared, earlier);
        }
        let length = product(&direction, &direction).sqrt();
        directions.push(direction.iter().map(|part| part / length).collect());
    }
    directions
}

/// Points to either side of `centre` along a direction, as far as the bounds allow.
fn sides(centre: &[f64], direction: &[f64]) -> [Vec<f64>; 2] {
    const STANDARD_ERRORS: f64 = 4.0;
    const FURTHEST: f64 = 0.3;
    let wanted = STANDARD_ERRORS.min(FURTHEST / dot(direction, direction).sqrt());
    let room = |sign: f64| {
        let to_bound =
            |(at, part): (&f64, &f64)| if sign * part > 0.0 { 1.0 - at } else { *at } / part.abs();
        centre
            .iter()
            .zip(direction)
            .filter(|(_, part)| **part != 0.0)
            .map(to_bound)
            .fold(wanted, f64::min)
    };
    let is_cornered = room(-1.0) + room(1.0) < 0.2 * wanted;
    [-1.0, 1.0].map(|sign| {
        let by = sign * if is_cornered { wanted } else { room(sign) };
        centre.iter().zip(direction).map(|(at, part)| (at + by * part).clamp(0.0, 1.0)).collect()
    })
}

fn difference(more: &[f64], less: &[f64]) -> Vec<f64> {
    more.iter().zip(less).map(|(more, less)| more - less).collect()
}

/// Noise in a slope would pass for information. So the changes are measured again along independent
/// directions, on two sets of seeds, and multiplied together, which leaves only what both agree on.
async fn noisy_spread(
    space: &Space<'_>,
    centres: [&Scored; 2],
    slopes: &[Vec<f64>],
    variance: f64,
    context: &impl Context,
) -> Result<Matrix> {
    let size = slopes.len();
    let points: Vec<Vec<f64>> = independent_directions(slopes, variance)
        .iter()
        .flat_map(|each| sides(&centres[0].point, each))
        .collect();
    let moves: Vec<Vec<f64>> =
        points.chunks(2).map(|pair| difference(&pair[1], &pair[0])).collect();
    let mut changes: Vec<Vec<Vec<f64>>> = Vec::new();
    for (centre, sampling) in centres.into_iter().zip([Sampling::FULL, Sampling::FRESH]) {
        let scored = score_all(space, points.clone(), sampling, context).await?;
        let signals: Vec<&[f64]> = scored
            .iter()
            .map(|side| signal(&if side.loss.is_finite() { side } else { centre }.comparison))
            .collect();
        changes.push(
            signals
                .chunks(2)
                .map(|pair| centres[0].comparison.weigh(difference(pair[1], pair[0])))
                .collect(),
        );
    }
    let agreed = |i: usize, j: usize| {
        0.5 * (dot(&changes[0][i], &changes[1][j]) + dot(&changes[0][j], &changes[1][i]))
    };
    // A direction that nothing is felt along is given the width of the bounds.
    let own = |i: usize| agreed(i, i).max(variance * dot(&moves[i], &moves[i]));
    let whole = Matrix::from_fn(size, |i, j| if i == j { own(i) } else { agreed(i, j) });
    let curvature = if whole.is_positive_definite() {
        whole
    } else {
        Matrix::from_fn(size, |i, j| f64::from(i == j) * own(i))
    };
    let Some(inverse) = curvature.inverse() else {
        return Ok(Matrix::from_fn(size, |i, j| -f64::from(i == j)));
    };
    let term = |i: usize, j: usize, pair: usize| {
        moves[pair / size][i] * inverse.entries[pair] * moves[pair % size][j]
    };
    Ok(Matrix::from_fn(size, |i, j| (0..size * size).map(|pair| term(i, j, pair)).sum()))
}

impl Curvature {
    /// `centres` are the best point on the search's seeds and on fresh ones.
    pub async fn measure(
        space: &Space<'_>,
        centres: [&Scored; 2],
        variance: f64,
        context: &impl Context,
    ) -> Result<Self> {
        let problem = space.problem;
        let point = &centres[0].point;
        let smooth =
            if as_curve(&problem.design.setup).is_some() { Stride::Tiny } else { Stride::Short };
        let mut steps = space.steps(point, if space.is_noisy() { Stride::Wide } else { smooth });
        if space.is_noisy() && problem.design.setup.model.info().pace == Pace::Long {
            steps.iter_mut().for_each(|step| *step = (4.0 * *step).min(0.25));
        }
        let slopes_over = async |steps: &[f64]| {
            let sides = score_all(space, centres[0].sides(steps), Sampling::FULL, context).await?;
            Result::Ok(centres[0].slopes(steps, &sides, signal))
        };
        let mut slopes = slopes_over(&steps).await?;
        let felt =
            |slopes: &[Vec<f64>]| slopes.iter().filter(|slope| dot(slope, slope) > 0.0).count();
        let mut is_jumpy = false;
        if !space.is_noisy() && felt(&slopes) < slopes.len() {
            let wide = slopes_over(&space.steps(point, Stride::Wide)).await?;
            is_jumpy = felt(&wide) > felt(&slopes);
            if is_jumpy {
                slopes = wide;
            }
        }
        let is_noisy = space.is_noisy() && variance.is_normal();
        let spread = if is_noisy {
            noisy_spread(space, centres, &slopes, variance, context).await?
        } else {
            exact_spread(&slopes)
        };
        Ok(Self { slopes, spread, is_jumpy })
    }

    /// How far each value would move to make up for a change in the signal.
    pub fn shifts(&self, change: &[f64]) -> Vec<f64> {
        let pull: Vec<f64> = self.slopes.iter().map(|slope| dot(slope, change)).collect();
        self.spread.entries.chunks(pull.len()).map(|row| dot(row, &pull)).collect()
    }

    pub fn correlation(&self, [i, j]: [usize; 2]) -> f64 {
        (self.spread[[i, j]] / (self.spread[[i, i]] * self.spread[[j, j]]).abs().sqrt())
            .abs()
            .min(1.0)
    }

    /// How many times the other values, by making up for it, multiply a value's variance.
    pub fn inflation(&self, axis: usize) -> f64 {
        self.spread[[axis, axis]].abs() * dot(&self.slopes[axis], &self.slopes[axis])
    }
}
