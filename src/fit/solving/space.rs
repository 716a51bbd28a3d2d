//! The free values as a point of the unit cube, and the misfit there.

use super::emulator::Emulator;
use crate::error::{Error, Result, refuse};
use crate::fit::binding::guess::Guess;
use crate::fit::observed::comparison::{Comparison, Sampling};
use crate::fit::problem::{Observed, Problem};
use crate::host::threads::{self, Cancel};
use crate::sim::model::Stepping;
use crate::sim::parameter::Kind;
use crate::tables::{Free, split_group_name};
use crate::text::{exact, unknown_name};
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

const MOST_FREE: usize = 60;
/// Bounds that are this many times apart are searched on a logarithmic scale.
const WIDE: f64 = 100.0;

pub struct Dimension {
    pub name: String,
    pub bounds: [f64; 2],
    pub is_whole: bool,
    is_logarithmic: bool,
    /// The share of the value that it has now, and that value, which the share alone would give
    /// only to rounding.
    present: [f64; 2],
}

/// The length of the steps over which slopes are measured.
#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    /// Enough to rise above the noise of a random model.
    Wide,
    /// Enough to rise above the tolerance of a solver.
    Short,
    Tiny,
}

fn share_of(value: f64, [low, high]: [f64; 2], is_logarithmic: bool) -> f64 {
    let share = if is_logarithmic {
        libm::log(value / low) / libm::log(high / low)
    } else {
        (value - low) / (high - low)
    };
    share.clamp(0.0, 1.0)
}

impl Dimension {
    fn new(
        problem: &Problem,
        Free { name: whole_name, bounds }: &Free,
        guess: &Guess,
    ) -> Result<Self> {
        let name = split_group_name(whole_name).map_or(whole_name.as_str(), |(name, _)| name);
        let parameters = &problem.design.setup.model.info().parameters;
        let parameter = parameters.iter().find(|parameter| parameter.key == *name);
        match parameter {
            Some(parameter) if matches!(parameter.kind, Kind::Choice(_)) => {
                refuse!("`{name}` is not a number, so it cannot be free")
            }
            Some(parameter)
                if bounds[1] <= parameter.valid[0] || bounds[0] >= parameter.valid[1] =>
            {
                refuse!(
                    "`{name}` must be {}, so it cannot lie from {} to {}",
                    parameter.allowed(),
                    exact(bounds[0]),
                    exact(bounds[1])
                )
            }
            None if !problem.design.maps_use(name) => {
                let keys: Vec<&str> = parameters.iter().map(|parameter| &*parameter.key).collect();
                refuse!(
                    "{}; a new name must be used in a parameter's map",
                    unknown_name("parameter", name, &keys)
                );
            }
            _ => {}
        }
        let bounds = bounds.map(|end| {
            parameter.map_or(end, |parameter| end.clamp(parameter.valid[0], parameter.valid[1]))
        });
        let is_whole = parameter.is_some_and(|parameter| parameter.kind == Kind::Count);
        let [low, high] = bounds;
        let is_logarithmic =
            (low > 0.0 && high >= WIDE * low) || (high < 0.0 && low <= WIDE * high);
        let value = guess.get(whole_name).clamp(low, high);
        let share = share_of(value, bounds, is_logarithmic);
        Ok(Self {
            name: whole_name.clone(),
            bounds,
            is_whole,
            is_logarithmic,
            present: [share, value],
        })
    }

    pub fn is_logarithmic(&self) -> bool {
        self.is_logarithmic
    }

    pub fn value(&self, share: f64) -> f64 {
        let [low, high] = self.bounds;
        let share = share.clamp(0.0, 1.0);
        let value = match self.is_logarithmic {
            _ if share == self.present[0] => self.present[1],
            _ if share == 1.0 => high,
            true => low * libm::pow(high / low, share),
            false => low + share * (high - low),
        };
        if self.is_whole {
            value.round().max(low.ceil()).min(high.floor())
        } else {
            value.clamp(low, high)
        }
    }

    /// The share of the value that a share gives, which for a whole number is another.
    pub fn snapped(&self, share: f64) -> f64 {
        if self.is_whole {
            share_of(self.value(share), self.bounds, self.is_logarithmic)
        } else {
            share
        }
    }

    /// The step that changes the value by `fraction` of itself. Near zero, a value counts as
    /// `least` of the range.
    pub fn step(&self, share: f64, fraction: f64, least: f64) -> f64 {
        let [low, high] = self.bounds;
        let value = self.value(share).abs();
        let per_unit =
            if self.is_logarithmic { value * libm::log(high / low).abs() } else { high - low };
        let change =
            fraction * if self.is_logarithmic { value } else { value.max(least * (high - low)) };
        (change.max(if self.is_whole { 1.0 } else { 0.0 }) / per_unit).min(0.25)
    }
}

pub struct Space<'a> {
    pub problem: &'a Problem,
    pub dimensions: Vec<Dimension>,
    /// The values that are not free, and where those that are start.
    pub guess: Guess,
    /// Stands in for the runs of a random model.
    pub emulator: Option<Arc<Emulator>>,
    pub cancel: &'a Cancel,
    evaluations: AtomicUsize,
    /// Why the first point that failed did.
    pub failure: OnceLock<Error>,
}

/// A point with its comparison. Where the model fails or is refused, the loss is infinite.
#[derive(Clone, Serialize, Deserialize)]
pub struct Scored {
    pub point: Vec<f64>,
    pub loss: f64,
    pub comparison: Comparison,
}

impl Scored {
    pub fn by_loss(&self, other: &Self) -> std::cmp::Ordering {
        self.loss.total_cmp(&other.loss)
    }

    /// The points a step to either side, along each axis whose step is not 0.
    pub fn sides(&self, steps: &[f64]) -> Vec<Vec<f64>> {
        let moved = |axis: usize, by: f64| {
            let mut point = self.point.clone();
            point[axis] = (point[axis] + by).clamp(0.0, 1.0);
            point
        };
        let axes = (0..steps.len()).filter(|&axis| steps[axis] > 0.0);
        axes.flat_map(|axis| [moved(axis, -steps[axis]), moved(axis, steps[axis])]).collect()
    }

    /// How `part` of the comparison changes along each axis, by the differences between those
    /// `sides`. Where one fails, the centre stands in for it. A step of 0 gives an empty slope.
    pub fn slopes(
        &self,
        steps: &[f64],
        sides: &[Self],
        part: fn(&Comparison) -> &[f64],
    ) -> Vec<Vec<f64>> {
        let slope = |axis: usize, sides: &[Self]| {
            let [less, more] =
                [&sides[0], &sides[1]].map(|side| if side.loss.is_finite() { side } else { self });
            let distance = (more.point[axis] - less.point[axis]).max(f64::MIN_POSITIVE);
            let changes = part(&more.comparison).iter().zip(part(&less.comparison));
            self.comparison.weigh(changes.map(|(more, less)| (more - less) / distance).collect())
        };
        let mut slopes = vec![Vec::new(); steps.len()];
        for (axis, sides) in (0..steps.len()).filter(|&axis| steps[axis] > 0.0).zip(sides.chunks(2))
        {
            slopes[axis] = slope(axis, sides);
        }
        slopes
    }
}

impl<'a> Space<'a> {
    pub fn new(problem: &'a Problem, guess: Guess, cancel: &'a Cancel) -> Result<Self> {
        if !(1..=MOST_FREE).contains(&problem.design.free.len()) {
            refuse!(
                "a fit needs from 1 to {MOST_FREE} free values, each with its bounds; a group's counts as one"
            );
        }
        Self::over(problem, &problem.design.free, guess, cancel)
    }

    pub fn over(
        problem: &'a Problem,
        free: &[Free],
        guess: Guess,
        cancel: &'a Cancel,
    ) -> Result<Self> {
        let dimensions =
            free.iter().map(|free| Dimension::new(problem, free, &guess)).collect::<Result<_>>()?;
        Ok(Self {
            problem,
            dimensions,
            guess,
            emulator: None,
            cancel,
            evaluations: AtomicUsize::new(0),
            failure: OnceLock::new(),
        })
    }

    /// The same, starting from `point`, and with `dt` multiplied by `step_factor`.
    pub fn moved_to(&self, point: &[f64], step_factor: f64) -> Result<Self> {
        let mut guess = self.guess.clone().with(&self.values(point))?;
        guess.values.set("dt", step_factor * guess.values.get("dt"))?;
        Ok(Self {
            evaluations: self.evaluations().into(),
            ..Self::new(self.problem, guess, self.cancel)?
        })
    }

    /// The same with so many runs of a random model, and no emulator.
    pub fn with_runs(&self, runs: u64) -> Result<Self> {
        let guess = Guess { runs: Some(runs), ..self.guess.clone() };
        Ok(Self {
            evaluations: self.evaluations().into(),
            ..Self::new(self.problem, guess, self.cancel)?
        })
    }

    /// Whether the misfit has the noise of a random model's runs.
    pub fn is_noisy(&self) -> bool {
        self.problem.is_random && self.emulator.is_none()
    }

    /// The same with a rough solver, if the model has an adaptive one.
    pub fn roughened(&self) -> Result<Option<Self>> {
        let solver = self.problem.design.setup.model.capabilities().solver;
        let Some(solver) =
            solver.filter(|own| matches!(own.stepping(&self.guess.values), Stepping::Adaptive(_)))
        else {
            return Ok(None);
        };
        let guess = Guess { stand_in: Some(solver.roughened()?), ..self.guess.clone() };
        Self::new(self.problem, guess, self.cancel).map(Some)
    }

    /// Counts the comparisons that were made in another space.
    pub fn add_evaluations(&self, count: usize) {
        self.evaluations.fetch_add(count, Ordering::Relaxed);
    }

    pub fn present(&self) -> Vec<f64> {
        self.dimensions.iter().map(|dimension| dimension.present[0]).collect()
    }

    /// Roughly how many steps one comparison takes. It depends on no clock, so that a fit repeats
    /// exactly.
    pub fn cost(&self) -> f64 {
        self.emulator
            .as_ref()
            .map_or_else(|| self.problem.steps(&self.guess), |emulator| emulator.cost())
    }

    pub fn evaluations(&self) -> usize {
        self.evaluations.load(Ordering::Relaxed)
    }

    pub fn values(&self, point: &[f64]) -> Vec<(String, f64)> {
        self.dimensions
            .iter()
            .zip(point)
            .map(|(dimension, &share)| (dimension.name.clone(), dimension.value(share)))
            .collect()
    }

    pub fn score_all(&self, points: Vec<Vec<f64>>, sampling: Sampling) -> Result<Vec<Scored>> {
        if let (Some(emulator), Observed::Means(means)) = (&self.emulator, &self.problem.observed) {
            self.cancel.check()?;
            let scored = |point: Vec<f64>| {
                let snapped =
                    self.dimensions.iter().zip(&point).map(|(own, &share)| own.snapped(share));
                let comparison = emulator.compare(&Vec::from_iter(snapped), means);
                Scored {
                    point,
                    loss: if comparison.loss.is_nan() { f64::INFINITY } else { comparison.loss },
                    comparison,
                }
            };
            return Ok(points.into_iter().map(scored).collect());
        }
        let compare = |point: &Vec<f64>| {
            self.cancel.check()?;
            self.problem.compare(
                &self.guess.clone().with(&self.values(point))?,
                sampling,
                self.cancel,
            )
        };
        let outcomes: Vec<Result<Comparison>> = threads::map(&points, compare);
        self.cancel.check()?;
        self.evaluations.fetch_add(points.len(), Ordering::Relaxed);
        let scored = |(point, outcome): (Vec<f64>, Result<Comparison>)| match outcome {
            Ok(comparison) => Scored { point, loss: comparison.loss, comparison },
            Err(failure) => {
                self.failure.get_or_init(|| failure);
                Scored { point, loss: f64::INFINITY, comparison: Comparison::default() }
            }
        };
        Ok(points.into_iter().zip(outcomes).map(scored).collect())
    }

    pub fn score(&self, point: Vec<f64>, sampling: Sampling) -> Result<Scored> {
        Ok(self.score_all(vec![point], sampling)?.remove(0))
    }

    /// For [`Scored::sides`].
    pub fn steps(&self, point: &[f64], stride: Stride) -> Vec<f64> {
        let [fraction, least] = match stride {
            Stride::Wide => [0.05, 0.2],
            Stride::Short => [1e-4, 1e-3],
            Stride::Tiny => [1e-6, 1e-6],
        };
        self.dimensions
            .iter()
            .zip(point)
            .map(|(dimension, &share)| dimension.step(share, fraction, least))
            .collect()
    }
}
