//! The free values as a point of the unit cube, and the misfit there.

use super::comparison::{Comparison, Sampling};
use super::problem::Problem;
use crate::error::{Error, Result, refuse};
use crate::host::threads::{self, Cancel};
use crate::sim::parameter::Kind;
use crate::tables::Free;
use crate::text::{exact, unknown_name};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

const MOST_FREE: usize = 20;
/// Bounds that are this many times apart are searched on a logarithmic scale.
const WIDE: f64 = 100.0;

pub struct Dimension {
    pub name: String,
    pub bounds: [f64; 2],
    pub is_whole: bool,
    is_logarithmic: bool,
}

impl Dimension {
    pub fn new(problem: &Problem, Free { name, bounds }: &Free) -> Result<Self> {
        let parameters = &problem.design.setup.model.info().parameters;
        let parameter = parameters.iter().find(|parameter| parameter.key == *name);
        match parameter {
            Some(parameter) if matches!(parameter.kind, Kind::Choice(_)) => {
                refuse!("`{name}` is not a number, so it cannot be free")
            }
            Some(parameter) if bounds[1] <= parameter.valid[0] || bounds[0] >= parameter.valid[1] => {
                refuse!(
                    "`{name}` must be {}, so it cannot lie from {} to {}",
                    parameter.allowed(),
                    exact(bounds[0]),
                    exact(bounds[1])
                )
            }
            None if !problem.design.maps_use(name) => {
                let keys: Vec<&str> = parameters.iter().map(|parameter| &*parameter.key).collect();
                refuse!("{}; a new name must be used in a parameter's map", unknown_name("parameter", name, &keys));
            }
            _ => {}
        }
        let bounds =
            bounds.map(|end| parameter.map_or(end, |parameter| end.clamp(parameter.valid[0], parameter.valid[1])));
        let is_whole = parameter.is_some_and(|parameter| parameter.kind == Kind::Count);
        Ok(Self {
            name: name.clone(),
            bounds,
            is_whole,
            is_logarithmic: bounds[0] > 0.0 && bounds[1] >= WIDE * bounds[0],
        })
    }

    pub fn is_logarithmic(&self) -> bool {
        self.is_logarithmic
    }

    pub fn value(&self, share: f64) -> f64 {
        let ([low, high], share) = (self.bounds, share.clamp(0.0, 1.0));
        let value =
            if self.is_logarithmic { low * libm::pow(high / low, share) } else { low + share * (high - low) };
        if self.is_whole { value.round().max(low.ceil()).min(high.floor()) } else { value.clamp(low, high) }
    }

    /// The step that changes the value by `fraction` of itself. Near zero, a value counts as `least` of the range.
    pub fn step(&self, share: f64, fraction: f64, least: f64) -> f64 {
        let ([low, high], value) = (self.bounds, self.value(share).abs());
        let per_unit = if self.is_logarithmic { value * libm::log(high / low) } else { high - low };
        let change = fraction * if self.is_logarithmic { value } else { value.max(least * (high - low)) };
        (change.max(if self.is_whole { 1.0 } else { 0.0 }) / per_unit).min(0.25)
    }
}

pub struct Space<'a> {
    pub problem: &'a Problem,
    pub dimensions: Vec<Dimension>,
    cancel: &'a Cancel,
    evaluations: AtomicUsize,
    /// Why the first point that failed did.
    pub failure: OnceLock<Error>,
}

/// A point with its comparison. Where the model fails or is refused, the loss is infinite.
#[derive(Clone)]
pub struct Scored {
    pub point: Vec<f64>,
    pub loss: f64,
    pub comparison: Comparison,
}

impl<'a> Space<'a> {
    pub fn new(problem: &'a Problem, cancel: &'a Cancel) -> Result<Self> {
        if !(1..=MOST_FREE).contains(&problem.design.data.free.len()) {
            refuse!("a fit needs from 1 to {MOST_FREE} free parameters, each with its bounds");
        }
        Self::over(problem, &problem.design.data.free, cancel)
    }

    pub fn over(problem: &'a Problem, free: &[Free], cancel: &'a Cancel) -> Result<Self> {
        let dimensions = free.iter().map(|free| Dimension::new(problem, free)).collect::<Result<_>>()?;
        Ok(Self { problem, dimensions, cancel, evaluations: AtomicUsize::new(0), failure: OnceLock::new() })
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
        let compare = |point: &Vec<f64>| {
            self.cancel.check()?;
            self.problem.compare(&self.problem.design.guess().with(&self.values(point))?, sampling, self.cancel)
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

    /// How `part` of the comparison changes along each dimension, by differences to both sides. Where one side fails,
    /// the centre stands in for it.
    pub fn slopes(
        &self,
        centre: &Scored,
        steps: &[f64],
        sampling: Sampling,
        part: fn(&Comparison) -> &[f64],
    ) -> Result<Vec<Vec<f64>>> {
        let moved = |axis: usize, by: f64| {
            let mut point = centre.point.clone();
            point[axis] = (point[axis] + by).clamp(0.0, 1.0);
            point
        };
        let points =
            steps.iter().enumerate().flat_map(|(axis, &step)| [moved(axis, -step), moved(axis, step)]).collect();
        let slope = |(axis, sides): (usize, &[Scored])| {
            let [less, more] = [&sides[0], &sides[1]].map(|side| if side.loss.is_finite() { side } else { centre });
            let distance = (more.point[axis] - less.point[axis]).max(f64::MIN_POSITIVE);
            part(&more.comparison)
                .iter()
                .zip(part(&less.comparison))
                .map(|(more, less)| (more - less) / distance)
                .collect()
        };
        Ok(self.score_all(points, sampling)?.chunks(2).enumerate().map(slope).collect())
    }

    /// Steps for [`Self::slopes`]: tiny for a smooth model, and wide enough to rise above the noise of a random one.
    pub fn steps(&self, point: &[f64], is_wide: bool) -> Vec<f64> {
        let [fraction, least] = if is_wide { [0.05, 0.2] } else { [1e-4, 1e-3] };
        self.dimensions
            .iter()
            .zip(point)
            .map(|(dimension, &share)| dimension.step(share, fraction, least))
            .collect()
    }
}
