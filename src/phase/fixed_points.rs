//! The states that a field of any number of variables can reach from its start, and where it rests
//! among them.
//!
//! Rules often conserve a total, so three variables may move in a plane. The directions that the
//! velocity ever takes are found by sampling it, and all the work is done in those.

use crate::numerics::matrix::{Matrix, add_scaled, dot};
use crate::numerics::random::Random;
use crate::sim::dynamics::Field;

/// Newton's method takes too long for a slider beyond this.
pub const MOST_VARIABLES: usize = 24;
/// The step of a finite difference, in widths.
const NUDGE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    Stable,
    Saddle,
    Unstable,
    /// It neither draws every neighbour in nor drives any away, as on a line of equilibria.
    Neutral,
}

pub struct Rest {
    pub at: Vec<f64>,
    pub stability: Stability,
}

pub struct Reach<'a> {
    field: &'a Field,
    /// The least and the greatest of each variable that are of interest.
    ranges: &'a [[f64; 2]],
    start: Vec<f64>,
    /// Orthonormal, with each variable measured in the width of its range.
    directions: Vec<Vec<f64>>,
}

fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

impl<'a> Reach<'a> {
    pub fn new(field: &'a Field, ranges: &'a [[f64; 2]]) -> Self {
        let count = ranges.len();
        let start = field.variables.iter().map(|variable| variable.start).collect();
        let mut reach = Self { field, ranges, start, directions: Vec::new() };
        let mut random = Random::new(0, 0);
        let velocities: Vec<Vec<f64>> = match &field.directions {
            Some(known) => {
                known.iter().map(|direction| reach.offset(&vec![0.0; count], direction)).collect()
            }
            None => {
                (0..4 * count + 40).map(|_| reach.velocity(&reach.anywhere(&mut random))).collect()
            }
        };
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

    /// In the variables' own units.
    pub fn directions(&self) -> Vec<Vec<f64>> {
        let unscaled = |direction: &Vec<f64>| {
            direction
                .iter()
                .enumerate()
                .map(|(variable, part)| part * self.width(variable))
                .collect()
        };
        self.directions.iter().map(unscaled).collect()
    }

    fn width(&self, variable: usize) -> f64 {
        self.ranges[variable][1] - self.ranges[variable][0]
    }

    pub fn anywhere(&self, random: &mut Random) -> Vec<f64> {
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
            self.directions
                .iter()
                .zip(by)
                .map(|(direction, by)| by * direction[variable])
                .sum::<f64>()
        };
        from.iter()
            .enumerate()
            .map(|(variable, value)| value + self.width(variable) * part(variable))
            .collect()
    }

    fn offset(&self, from: &[f64], to: &[f64]) -> Vec<f64> {
        (0..from.len())
            .map(|variable| (to[variable] - from[variable]) / self.width(variable))
            .collect()
    }

    /// Counts cannot be negative.
    pub fn is_possible(&self, at: &[f64]) -> bool {
        (0..at.len()).all(|variable| {
            !self.field.variables[variable].is_counted
                || at[variable] >= -1e-9 * self.width(variable)
        })
    }

    /// A function from a point of the plane of two variables to the whole state, where those two
    /// decide the rest.
    pub fn lift(&self, axes: [usize; 2]) -> Option<impl Fn([f64; 2]) -> Vec<f64>> {
        let is_plane = self.dimensions() == 2 && axes[0] != axes[1];
        let parts = is_plane.then(|| {
            Matrix::from_fn(2, |axis, direction| self.directions[direction][axes[axis]])
        })?;
        let inverse = parts.inverse().filter(|inverse| inverse.norm() < 1e6)?;
        Some(move |at: [f64; 2]| {
            let offset =
                [0, 1].map(|axis| (at[axis] - self.start[axes[axis]]) / self.width(axes[axis]));
            self.moved(
                &self.start,
                &[0, 1].map(|row| inverse[[row, 0]] * offset[0] + inverse[[row, 1]] * offset[1]),
            )
        })
    }

    fn slope(&self, at: &[f64]) -> Vec<f64> {
        self.along_directions(&self.velocity(at))
    }

    fn jacobian(&self, at: &[f64], nudge: f64) -> Matrix {
        let column = |direction: usize| {
            let [less, more] = [-nudge, nudge].map(|by| {
                let step: Vec<f64> = (0..self.dimensions())
                    .map(|each| if each == direction { by } else { 0.0 })
                    .collect();
                self.slope(&self.moved(at, &step))
            });
            more.iter().zip(less).map(|(more, less)| (more - less) / (2.0 * nudge)).collect()
        };
        Matrix::from_columns(&(0..self.dimensions()).map(column).collect::<Vec<_>>())
    }

    /// `None` where the Jacobian is singular.
    fn newton_step(&self, at: &[f64]) -> Option<Vec<f64>> {
        let mut step: Vec<f64> = self.slope(at).iter().map(|part| -part).collect();
        self.jacobian(at, NUDGE).factors()?.solve(&mut step);
        length(&step).is_finite().then_some(step)
    }

    /// Newton's method, in steps of no more than a width, or a quarter of the way back to the
    /// start.
    fn settle(&self, mut at: Vec<f64>) -> Option<Vec<f64>> {
        for _ in 0..40 {
            let Some(step) = self.newton_step(&at) else { break };
            let size = length(&step);
            let longest = (0.25 * length(&self.offset(&self.start, &at))).max(1.0);
            at = self.moved(
                &at,
                &step.iter().map(|part| part / (size / longest).max(1.0)).collect::<Vec<_>>(),
            );
            if size < 1e-9 {
                // At a jump in the rates the differences are huge, and so the step is tiny though
                // nothing rests.
                let beside = self.moved(&at, &vec![1e-3; self.dimensions()]);
                return (length(&self.slope(&at)) <= 1e-4 * length(&self.slope(&beside)))
                    .then_some(at);
            }
        }
        self.fall_onto_line(at)
    }

    /// On a line of equilibria the Jacobian is singular. The steepest descent goes straight to such
    /// a line.
    fn fall_onto_line(&self, mut at: Vec<f64>) -> Option<Vec<f64>> {
        for _ in 0..8 {
            let slope = self.slope(&at);
            let jacobian = self.jacobian(&at, NUDGE);
            let size = jacobian.size;
            let steepness = jacobian.norm();
            if !steepness.is_normal() || length(&self.offset(&self.start, &at)) > 10.0 {
                return None;
            }
            if length(&slope) <= 1e-15 * steepness {
                return Some(at);
            }
            let descent = |column: usize| {
                -(0..size).map(|row| jacobian[[row, column]] * slope[row]).sum::<f64>()
            };
            at = self.moved(
                &at,
                &(0..size).map(|column| descent(column) / steepness.powi(2)).collect::<Vec<_>>(),
            );
        }
        None
    }

    fn stability(&self, at: &[f64]) -> Option<Stability> {
        let linearised = |at: &[f64], nudge: f64| match self.jacobian(at, nudge) {
            // This takes the eigenvalues within the unit circle to the left half of the plane.
            of_map if self.field.is_map => {
                Some(of_map.scaled_and_shifted(1.0, 2.0).inverse()?.scaled_and_shifted(-2.0, 1.0))
            }
            of_flow => Some(of_flow),
        };
        // A very slow approach is told from none by how far the Jacobian moves at another step of
        // Newton's, with another nudge.
        let jacobian = linearised(at, NUDGE)?;
        let again =
            self.newton_step(at).and_then(|step| linearised(&self.moved(at, &step), 1.7 * NUDGE));
        let doubt = again.as_ref().map_or(f64::INFINITY, |again| {
            Matrix::from_fn(again.size, |i, j| again[[i, j]] - jacobian[[i, j]]).norm()
        });
        // Beside a very fast rate, that can hide a slow one. But a slowest rate on which both agree
        // is no rounding.
        let slowest =
            |matrix: &Matrix| matrix.inverse().map_or(0.0, |inverse| 1.0 / inverse.norm());
        let rate = slowest(&jacobian);
        let is_agreed = again.is_some_and(|again| (slowest(&again) - rate).abs() < 0.01 * rate);
        let doubt = if is_agreed { (16.0 * doubt).min(0.1 * rate) } else { 16.0 * doubt };
        let slight = doubt.min(1e-8 * jacobian.norm()).max(1e-13 * jacobian.norm());
        let eigenvalues = jacobian.eigenvalues()?;
        let above = |level: f64| eigenvalues.iter().filter(|each| each.re > level).count();
        Some(match (above(slight), above(-slight - f64::MIN_POSITIVE)) {
            (0, 0) => Stability::Stable,
            (0, _) => Stability::Neutral,
            (_, not_falling) if not_falling == self.dimensions() => Stability::Unstable,
            _ => Stability::Saddle,
        })
    }

    /// Every fixed point that is reached from `guesses` or from some scattered starts. A line of
    /// them gives some of its points.
    pub fn rests(
        &self,
        guesses: impl IntoIterator<Item = Vec<f64>>,
        scattered: usize,
        random: &mut Random,
    ) -> Vec<Rest> {
        let mut found: Vec<Rest> = Vec::new();
        let starts = guesses.into_iter().chain((0..scattered).map(|_| self.anywhere(random)));
        for start in starts {
            if self.dimensions() == 0 {
                continue;
            }
            let reachable =
                self.moved(&self.start, &self.along_directions(&self.offset(&self.start, &start)));
            let Some(at) = self.settle(reachable).filter(|at| self.is_possible(at)) else {
                continue;
            };
            if found.iter().all(|known| length(&self.offset(&known.at, &at)) > 1e-5) {
                found.push(Rest {
                    stability: self.stability(&at).unwrap_or(Stability::Neutral),
                    at,
                });
            }
        }
        found
    }
}
