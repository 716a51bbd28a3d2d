//! The states that a field of any number of variables can reach from its start, and where it rests among them.
//!
//! Rules often conserve a total, so three variables may move in a plane. The directions that the velocity ever takes
//! are found by sampling it, and all the work is done in those.

use super::fixed_points::Stability;
use crate::numerics::matrix::{Matrix, add_scaled, dot};
use crate::numerics::random::Random;
use crate::sim::Field;

/// Newton's method takes too long for a slider beyond this.
pub const MOST_VARIABLES: usize = 24;

pub struct Rest {
    pub at: Vec<f64>,
    pub stability: Stability,
}

pub struct Reach<'a> {
    field: &'a Field,
    /// The least and the greatest of each variable that are of interest.
    ranges: &'a [[f64; 2]],
    /// Orthonormal, with each variable measured in the width of its range.
    directions: Vec<Vec<f64>>,
}

fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

impl<'a> Reach<'a> {
    pub fn new(field: &'a Field, ranges: &'a [[f64; 2]]) -> Self {
        let count = ranges.len();
        let mut reach = Self { field, ranges, directions: Vec::new() };
        let mut random = Random::new(0, 0);
        let velocities: Vec<Vec<f64>> =
            (0..4 * count + 40).map(|_| reach.velocity(&reach.anywhere(&mut random))).collect();
        for mut velocity in velocities.into_iter().filter(|velocity| length(velocity).is_normal()) {
            let whole = length(&velocity);
            // Twice, since once leaves rounding that would pass for a new direction.
            for direction in reach.directions.iter().chain(&reach.directions) {
                let along = dot(&velocity, direction);
                add_scaled(&mut velocity, -along, direction);
            }
            let left = length(&velocity);
            if left > 1e-10 * whole && reach.directions.len() < count {
                reach.directions.push(velocity.iter().map(|part| part / left).collect());
            }
        }
        reach
    }

    pub fn dimensions(&self) -> usize {
        self.directions.len()
    }

    fn width(&self, variable: usize) -> f64 {
        self.ranges[variable][1] - self.ranges[variable][0]
    }

    fn anywhere(&self, random: &mut Random) -> Vec<f64> {
        self.ranges.iter().map(|&[low, high]| random.between(low, high)).collect()
    }

    /// In widths for each unit of time.
    pub fn velocity(&self, at: &[f64]) -> Vec<f64> {
        let mut velocity = vec![0.0; at.len()];
        (self.field.velocity)(at, &mut velocity);
        velocity.iter().enumerate().map(|(variable, rate)| rate / self.width(variable)).collect()
    }

    fn along_directions(&self, vector: &[f64]) -> Vec<f64> {
        self.directions.iter().map(|direction| dot(direction, vector)).collect()
    }

    fn moved(&self, from: &[f64], by: &[f64]) -> Vec<f64> {
        let part = |variable: usize| {
            self.directions.iter().zip(by).map(|(direction, by)| by * direction[variable]).sum::<f64>()
        };
        from.iter().enumerate().map(|(variable, value)| value + self.width(variable) * part(variable)).collect()
    }

    fn offset(&self, from: &[f64], to: &[f64]) -> Vec<f64> {
        (0..from.len()).map(|variable| (to[variable] - from[variable]) / self.width(variable)).collect()
    }

    /// Counts cannot be negative.
    pub fn is_possible(&self, at: &[f64]) -> bool {
        (0..at.len())
            .all(|variable| !self.field.is_counted[variable] || at[variable] >= -1e-9 * self.width(variable))
    }

    /// A function from a point of the plane of two variables to the whole state, where those two decide the rest.
    pub fn lift(&self, axes: [usize; 2]) -> Option<impl Fn([f64; 2]) -> Vec<f64>> {
        let is_plane = self.dimensions() == 2 && axes[0] != axes[1];
        let parts =
            is_plane.then(|| Matrix::from_fn(2, |axis, direction| self.directions[direction][axes[axis]]))?;
        let inverse = parts.inverse().filter(|inverse| inverse.norm() < 1e6)?;
        Some(move |at: [f64; 2]| {
            let offset = [0, 1].map(|axis| (at[axis] - self.field.start[axes[axis]]) / self.width(axes[axis]));
            self.moved(
                &self.field.start,
                &[0, 1].map(|row| inverse[[row, 0]] * offset[0] + inverse[[row, 1]] * offset[1]),
            )
        })
    }

    fn slope(&self, at: &[f64]) -> Vec<f64> {
        self.along_directions(&self.velocity(at))
    }

    fn jacobian(&self, at: &[f64]) -> Matrix {
        const NUDGE: f64 = 1e-6;
        let column = |direction: usize| {
            let [less, more] = [-NUDGE, NUDGE].map(|by| {
                let step: Vec<f64> =
                    (0..self.dimensions()).map(|each| if each == direction { by } else { 0.0 }).collect();
                self.slope(&self.moved(at, &step))
            });
            more.iter().zip(less).map(|(more, less)| (more - less) / (2.0 * NUDGE)).collect()
        };
        Matrix::from_columns(&(0..self.dimensions()).map(column).collect::<Vec<_>>())
    }

    /// Newton's method, in steps of no more than a width.
    fn settle(&self, mut at: Vec<f64>) -> Option<Vec<f64>> {
        for _ in 0..40 {
            let mut step = self.slope(&at);
            self.jacobian(&at).factors()?.solve(&mut step);
            let size = length(&step);
            if !size.is_finite() {
                return None;
            }
            at = self.moved(&at, &step.iter().map(|part| -part / size.max(1.0)).collect::<Vec<_>>());
            if size < 1e-9 {
                // At a jump in the rates the differences are huge, and so the step is tiny though nothing rests.
                let beside = self.moved(&at, &vec![1e-3; self.dimensions()]);
                return (length(&self.slope(&at)) <= 1e-4 * length(&self.slope(&beside))).then_some(at);
            }
        }
        None
    }

    fn stability(&self, at: &[f64]) -> Option<Stability> {
        let mut jacobian = self.jacobian(at);
        if self.field.is_map {
            // This takes the eigenvalues within the unit circle to the left half of the plane.
            jacobian = jacobian.scaled_and_shifted(1.0, 2.0).inverse()?.scaled_and_shifted(-2.0, 1.0);
        }
        let slight = 1e-8 * jacobian.norm();
        Some(match (jacobian.eigenvalues_above(slight)?, jacobian.eigenvalues_above(-slight)?) {
            (0, 0) => Stability::Stable,
            (0, _) => Stability::Neutral,
            (_, not_falling) if not_falling == self.dimensions() => Stability::Unstable,
            _ => Stability::Saddle,
        })
    }

    /// Every isolated fixed point that is reached from `guesses` or from some scattered starts.
    pub fn rests(
        &self,
        guesses: impl IntoIterator<Item = Vec<f64>>,
        scattered: usize,
        random: &mut Random,
    ) -> Vec<Rest> {
        let mut found: Vec<Rest> = Vec::new();
        let starts = guesses.into_iter().chain((0..scattered).map(|_| self.anywhere(random)));
        for start in starts.filter(|_| self.dimensions() > 0) {
            let reachable =
                self.moved(&self.field.start, &self.along_directions(&self.offset(&self.field.start, &start)));
            let Some(at) = self.settle(reachable).filter(|at| self.is_possible(at)) else { continue };
            if found.iter().all(|known| length(&self.offset(&known.at, &at)) > 1e-5) {
                found.push(Rest { stability: self.stability(&at).unwrap_or(Stability::Neutral), at });
            }
        }
        found
    }
}
