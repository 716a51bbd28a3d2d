//! Time courses and summaries, which are compared with the model's mean.
//!
//! Each model of the errors is brought to a sum of squares: relative errors by logarithms, and
//! counts and shares by their deviance. With a level for each series, the likeliest levels are the series' own
//! root mean squares, so the likelihood is greatest where the geometric mean of those is least. The
//! misfit is then the number of values times the square of that mean.

use super::cohorts::Cohorts;
use super::comparison::{Comparison, Observation, Sampling, deviance_residual, share_residual};
use super::measurements::{self, Given, Measurement};
use super::prediction::{as_curve, predict};
use crate::diagnostic::Sink;
use crate::error::{Error, Result};
use crate::fit::binding::design::Design;
use crate::fit::binding::guess::Guess;
use crate::fit::binding::matching::{Matching, Shape};
use crate::fit::binding::rows::Rows;
use crate::fit::binding::sources::Source;
use crate::fit::binding::subjects::Subjects;
use crate::fit::binding::times::TimeAxis;
use crate::host::threads::Cancel;
use crate::numerics::statistics::Moments;
use crate::sim::{Pace, Setup};
use crate::tables::ErrorModel;
use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::ops::Range;

/// Fewer values than this cannot show a level of their own.
const FEWEST_FOR_A_LEVEL: usize = 3;
/// A model that predicts less than this is as wrong as it can be of any count, or of any value with
/// a relative error.
const LEAST_COUNT: f64 = 1e-100;
const LEAST_VALUE: f64 = 1e-300;

/// The replicates of one target at one time in one condition.
pub struct Cell {
    pub first: Measurement,
    pub measurements: Range<usize>,
    /// Weighted; with relative errors, geometric.
    pub mean: f64,
    pub weight: f64,
    /// The scatter of the replicates about their mean, which no model can remove.
    floor: f64,
}

/// What is left of one series.
#[derive(Clone, Copy, Default)]
pub struct Remainder {
    pub count: usize,
    pub squares: f64,
    /// The same of the data themselves.
    size: f64,
}

pub struct Means {
    /// In order of condition, time and target, as the cells are.
    pub measurements: Vec<Measurement>,
    pub cells: Vec<Cell>,
    pub given: Given,
    /// The one that is in force.
    pub errors: ErrorModel,
    pub time_axis: TimeAxis,
    /// With cumulative errors. The residuals are then of their intervals, and not of the cells.
    cohorts: Option<Cohorts>,
}

/// In units of its noise, but for the table's own errors.
pub fn residual(errors: ErrorModel, observed: f64, predicted: f64) -> f64 {
    match errors {
        ErrorModel::Single | ErrorModel::Each => observed - predicted,
        ErrorModel::Relative => libm::log(observed) - libm::log(predicted.max(LEAST_VALUE)),
        ErrorModel::Counts => deviance_residual(observed, predicted.max(LEAST_COUNT)),
        ErrorModel::Binomial | ErrorModel::Cumulative => share_residual(observed, predicted),
    }
}

/// A prediction on the scale on which the noise is even.
pub fn signal(errors: ErrorModel, predicted: f64) -> f64 {
    match errors {
        ErrorModel::Single | ErrorModel::Each => predicted,
        ErrorModel::Relative => libm::log(predicted.max(LEAST_VALUE)),
        ErrorModel::Counts => 2.0 * predicted.max(0.0).sqrt(),
        ErrorModel::Binomial | ErrorModel::Cumulative => {
            2.0 * libm::asin(predicted.clamp(0.0, 1.0).sqrt())
        }
    }
}

/// The prediction that has this signal.
pub fn from_signal(errors: ErrorModel, signal: f64) -> f64 {
    match errors {
        ErrorModel::Single | ErrorModel::Each => signal,
        ErrorModel::Relative => libm::exp(signal),
        ErrorModel::Counts => (0.5 * signal).max(1e-3).powi(2),
        ErrorModel::Binomial | ErrorModel::Cumulative => {
            libm::sin(0.5 * signal.clamp(1e-3, PI - 1e-3)).powi(2)
        }
    }
}

/// The variance of one run on the scale of the signal, by the delta method.
fn variance_of_signal(errors: ErrorModel, model: &Moments) -> f64 {
    let of_data = match errors {
        ErrorModel::Single | ErrorModel::Each => 1.0,
        ErrorModel::Relative => model.mean * model.mean,
        ErrorModel::Counts => model.mean,
        ErrorModel::Binomial | ErrorModel::Cumulative => model.mean * (1.0 - model.mean),
    };
    if of_data > 0.0 { model.sd().powi(2) / of_data } else { 0.0 }
}

/// The mean of some runs. That a share was 0 or 1 in all of them does not show that it must be.
fn mean_of(errors: ErrorModel, model: &Moments) -> f64 {
    let least = 0.25 / model.count as f64;
    match model.mean {
        0.0 if model.count > 1 && errors.is_of_shares() => least,
        1.0 if model.count > 1 && errors.is_of_shares() => 1.0 - least,
        mean => mean,
    }
}

impl Cell {
    fn new(replicates: &[Measurement], start: usize, errors: ErrorModel) -> Self {
        let weighted = |of: &dyn Fn(f64) -> f64| {
            replicates.iter().map(|each| of(each.value) / (each.error * each.error)).sum::<f64>()
        };
        let weight = weighted(&|_| 1.0);
        let mean = match errors {
            ErrorModel::Relative => libm::exp(weighted(&libm::log) / weight),
            _ => weighted(&|value| value) / weight,
        };
        let floor = weighted(&|value| residual(errors, value, mean).powi(2));
        Self {
            first: replicates[0],
            measurements: start..start + replicates.len(),
            mean,
            weight,
            floor,
        }
    }
}

impl Remainder {
    /// A series that is met exactly must not outweigh everything.
    pub fn variance(&self) -> f64 {
        self.squares.max(1e-20 * if self.size > 0.0 { self.size } else { 1.0 }) / self.count as f64
    }
}

impl Means {
    /// Also returns a row for each condition.
    pub fn read(
        setup: &Setup,
        matching: &Matching,
        sources: &[Source],
        mut errors: ErrorModel,
        rows: &mut Rows,
        condition_columns: &[usize],
        subjects: &Subjects,
    ) -> Result<(Vec<usize>, Self)> {
        let measurements::Read { conditions, mut measurements, given, time_axis } =
            measurements::read(
                setup,
                matching,
                sources,
                errors,
                rows,
                condition_columns,
                subjects,
            )?;
        measurements.sort_by(|a, b| {
            a.condition
                .cmp(&b.condition)
                .then(a.time.total_cmp(&b.time))
                .then(a.target.cmp(&b.target))
        });
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        for each in &measurements {
            *counts.entry(each.target).or_default() += 1;
        }
        if errors == ErrorModel::Each && (given == Given::Errors || counts.len() == 1) {
            errors = ErrorModel::Single;
        }
        if let Some((&target, _)) = counts
            .iter()
            .find(|(_, count)| errors == ErrorModel::Each && **count < FEWEST_FOR_A_LEVEL)
        {
            let key = matching.targets[target].key();
            rows.warn(format!(
                "`{key}` has too few values to show a noise level of its own, so all series share one"
            ));
            errors = ErrorModel::Single;
        }
        let mut cells: Vec<Cell> = Vec::new();
        for replicates in measurements
            .chunk_by(|a, b| (a.condition, a.time, a.target) == (b.condition, b.time, b.target))
        {
            cells.push(Cell::new(
                replicates,
                cells.last().map_or(0, |cell| cell.measurements.end),
                errors,
            ));
        }
        let cohorts = (errors == ErrorModel::Cumulative)
            .then(|| {
                Cohorts::new(
                    cells.iter().map(|cell: &Cell| &measurements[cell.measurements.clone()]),
                )
            })
            .transpose()?;
        Ok((conditions, Self { measurements, cells, given, errors, time_axis, cohorts }))
    }

    pub fn cells_of(&self, condition: usize) -> &[Cell] {
        let edge =
            |condition: usize| self.cells.partition_point(|cell| cell.first.condition < condition);
        &self.cells[edge(condition)..edge(condition + 1)]
    }

    /// Each measurement, with the prediction for its cell.
    pub fn beside<'a>(
        &'a self,
        predicted: &'a [f64],
    ) -> impl Iterator<Item = (&'a Measurement, f64)> {
        let of_cell = |(cell, &model): (&Cell, &f64)| {
            self.measurements[cell.measurements.clone()].iter().map(move |each| (each, model))
        };
        self.cells.iter().zip(predicted).flat_map(of_cell)
    }

    /// How many runs are averaged. Until a fit has found how many are needed, they are few enough to
    /// follow a slider.
    pub fn runs(design: &Design, setup: &Setup, guess: &Guess, share: f64) -> u64 {
        let replicates = setup.replicates();
        let full = match (design.matching.shape, setup.model.info().pace) {
            _ if replicates == 1 => return 1,
            _ if let Some(runs) = guess.runs => runs,
            (_, Pace::Long) => 6,
            (Shape::Course, _) => (replicates / 5).clamp(6, 400),
            _ => (replicates / 2).max(6),
        };
        ((full as f64 * share + 1e-6) as u64).max(1)
    }

    pub fn steps(&self, design: &Design, guess: &Guess) -> f64 {
        let dt = guess.values.get("dt");
        let [start, end] = design.setup.span();
        let end_of = |condition: usize| match design.matching.shape {
            _ if as_curve(&design.setup).is_some() => start,
            Shape::Course => self.cells_of(condition).last().map_or(start, |cell| cell.first.time),
            _ => end,
        };
        let steps: f64 = (0..design.conditions.len())
            .map(|condition| (end_of(condition) - start) / dt + 30.0)
            .sum();
        (steps + self.cells.len() as f64) * Self::runs(design, &design.setup, guess, 1.0) as f64
    }

    /// For each target that is measured.
    pub fn remainders(&self, residuals: &[f64]) -> BTreeMap<usize, Remainder> {
        let mut all: BTreeMap<usize, Remainder> = BTreeMap::new();
        for (cell, residual) in self.cells.iter().zip(residuals) {
            let own = all.entry(cell.first.target).or_default();
            own.count += cell.measurements.len();
            own.squares += cell.floor + residual * residual;
            own.size += cell.weight * cell.mean * cell.mean;
        }
        all
    }

    /// What the intervals rest on, beside a comparison's predictions.
    pub fn observations(&self, comparison: &Comparison) -> Vec<Observation> {
        if let Some(cohorts) = &self.cohorts {
            let intervals = cohorts.intervals(&comparison.predicted).into_iter().enumerate();
            return intervals
                .map(|(cell, own)| {
                    Observation::of_count(own.subject, cell, own.count, own.expected)
                })
                .collect();
        }
        let mut observations = Vec::new();
        for (index, (cell, &model)) in self.cells.iter().zip(&comparison.predicted).enumerate() {
            let scale = comparison.scales.get(index).copied().unwrap_or(1.0);
            for each in &self.measurements[cell.measurements.clone()] {
                let weight = each.weight();
                let [deviation, variance] = match self.errors {
                    ErrorModel::Counts => [each.value - model, model],
                    ErrorModel::Binomial => {
                        [weight * (each.value - model), weight * model * (1.0 - model)]
                    }
                    _ => [scale * residual(self.errors, each.value, model) / each.error, 1.0],
                };
                let variance = variance.max(Observation::LEAST_VARIANCE);
                observations.push(Observation {
                    subject: each.subject,
                    cell: index,
                    fraction: weight / cell.weight,
                    deviation,
                    variance,
                });
            }
        }
        observations
    }

    /// How many of the observations can vary freely. An interval in which next to nothing is expected
    /// hardly can, and the intervals of a cohort add up to its size.
    pub fn freedom(&self, comparison: &Comparison) -> usize {
        let Some(cohorts) = &self.cohorts else { return self.measurements.len() };
        let intervals = cohorts.intervals(&comparison.predicted);
        let count: f64 =
            intervals.iter().map(|own| (own.expected / Observation::LEAST_VARIANCE).min(1.0)).sum();
        (count.round() as usize).saturating_sub(cohorts.count())
    }

    /// `predicted` has a value for each cell.
    pub fn against(&self, predicted: Vec<f64>) -> Comparison {
        if let Some(cohorts) = &self.cohorts {
            let intervals = cohorts.intervals(&predicted);
            return Comparison {
                predicted,
                ..Comparison::of_counts(intervals.iter().map(|own| [own.count, own.expected]))
            };
        }
        let pairs = || self.cells.iter().zip(&predicted);
        let residuals: Vec<f64> = pairs()
            .map(|(cell, &model)| residual(self.errors, cell.mean, model) * cell.weight.sqrt())
            .collect();
        let signal =
            pairs().map(|(cell, &model)| signal(self.errors, model) * cell.weight.sqrt()).collect();
        let mut scales = Vec::new();
        let count = self.measurements.len() as f64;
        let loss = if self.errors == ErrorModel::Each {
            let remainders = self.remainders(&residuals);
            let level = libm::exp(
                remainders
                    .values()
                    .map(|own| own.count as f64 * libm::log(own.variance()))
                    .sum::<f64>()
                    / count,
            );
            scales.extend(
                self.cells
                    .iter()
                    .map(|cell| (level / remainders[&cell.first.target].variance()).sqrt()),
            );
            count * level
        } else {
            self.cells.iter().map(|cell| cell.floor).sum::<f64>()
                + residuals.iter().map(|residual| residual * residual).sum::<f64>()
        };
        Comparison { predicted, residuals, signal, scales, loss, ..Comparison::default() }
    }

    pub fn compare(
        &self,
        design: &Design,
        guess: &Guess,
        sampling: Sampling,
        cancel: &Cancel,
    ) -> Result<Comparison> {
        let sink = Sink::default();
        let predict = |condition: usize, setup: Setup| {
            let wanted: Vec<_> = self
                .cells_of(condition)
                .iter()
                .map(|cell| (cell.first.time, &design.matching.targets[cell.first.target]))
                .collect();
            let runs = Self::runs(design, &setup, guess, sampling.share);
            let moments = predict(setup, &wanted, runs, cancel, &sink)?;
            match moments.iter().position(|moments| moments.count == 0) {
                Some(missing) => {
                    let key = wanted[missing].1.key();
                    let line = self.cells_of(condition)[missing].first.line;
                    Err(Error::failed(format!("no run has a value of `{key}` for row {line}")))
                }
                None => Ok(moments),
            }
        };
        let moments = design.each_condition(guess, sampling.seeds, predict)?.concat();
        let comparison =
            self.against(moments.iter().map(|model| mean_of(self.errors, model)).collect());
        let spreads = self.cells.iter().zip(&moments).map(|(cell, model)| match self.errors {
            ErrorModel::Relative => model.sd() / model.mean.max(LEAST_VALUE),
            _ => model.sd() / cell.first.error,
        });
        let scatter =
            comparison.weigh(spreads.collect()).iter().map(|spread| spread.powi(2)).sum::<f64>()
                / moments.len() as f64;
        let of_a_run =
            |(cell, model): (&Cell, &Moments)| cell.weight * variance_of_signal(self.errors, model);
        let is_random = moments.iter().any(|model| model.count > 1);
        let run_variances = if is_random {
            self.cells.iter().zip(&moments).map(of_a_run).collect()
        } else {
            Vec::new()
        };
        Ok(Comparison { scatter, run_variances, diagnostics: sink.diagnostics(), ..comparison })
    }
}
