//! How noisy the data are, and so how far the misfit may rise within a 95% interval.

use super::curvature::Curvature;
use super::jackknife;
use crate::fit::binding::guess::Guess;
use crate::fit::binding::matching::Shape;
use crate::fit::observed::Given;
use crate::fit::observed::comparison::Comparison;
use crate::fit::observed::lifetimes::Lifetimes;
use crate::fit::observed::means::Means;
use crate::fit::observed::trial_runs::TrialRuns;
use crate::fit::observed::trials::Trials;
use crate::fit::problem::{Observed, Problem};
use crate::numerics::matrix::{add_scaled, dot};
use crate::numerics::statistics::{Z_95, student_95};
use crate::tables::ErrorModel;
use crate::tables::record::{BETWEEN_SUBJECTS, LAPSES, OVERDISPERSED, OVERDISPERSED_SHARES};
use crate::text::brief;
use std::collections::BTreeMap;

/// The noise in one residual, and how many standard errors make 95%.
#[derive(Clone, Copy)]
pub struct Noise {
    pub variance: f64,
    pub critical_value: f64,
    /// How far the misfit rises at the ends of an interval.
    pub rise: f64,
}

/// Between neighbours in time, of the same series in the same condition.
fn serial_correlation(means: &Means, residuals: &[f64]) -> f64 {
    let mut latest = std::collections::HashMap::new();
    let mut products = 0.0;
    for (cell, &residual) in means.cells.iter().zip(residuals) {
        products += residual
            * latest.insert((cell.first.condition, cell.first.target), residual).unwrap_or(0.0);
    }
    products / dot(residuals, residuals)
}

/// Whether a mean square over so many degrees of freedom is more than chance would give, by so many
/// of its deviations.
fn is_beyond_chance(mean_square: f64, freedom: usize, deviations: f64) -> bool {
    freedom > 0 && mean_square > 1.0 + deviations * (2.0 / freedom as f64).sqrt()
}

/// A series that the free values follow exactly has none, and would make every interval endless.
const FEWEST_DEGREES_OF_FREEDOM: f64 = 0.5;

/// How well the noise level of one series is known.
struct SeriesLevel {
    target: usize,
    /// Of its measurements.
    count: f64,
    degrees_of_freedom: f64,
}

/// How much one free value follows each cell: its row of `(JᵀJ)⁻¹ Jᵀ`, where J holds the slopes.
fn influence(curvature: &Curvature, axis: usize, cells: usize) -> Vec<f64> {
    let mut influence = vec![0.0; cells];
    for (other, slope) in curvature.slopes.iter().enumerate() {
        add_scaled(&mut influence, curvature.spread[[axis, other]], slope);
    }
    influence
}

/// The dot product over the cells of one series.
fn dot_within(means: &Means, target: usize, a: &[f64], b: &[f64]) -> f64 {
    (0..a.len())
        .filter(|&cell| means.cells[cell].first.target == target)
        .map(|cell| a[cell] * b[cell])
        .sum()
}

impl Noise {
    fn new(variance: f64, critical_value: f64) -> Self {
        Self { variance, critical_value, rise: critical_value * critical_value * variance }
    }

    fn known(variance: f64) -> Self {
        Self::new(variance, Z_95)
    }

    fn estimated(variance: f64, freedom: usize) -> Self {
        Self::new(variance, student_95(freedom as u64))
    }

    fn of_trials(
        runs: &TrialRuns,
        guess: &Guess,
        comparison: &Comparison,
        free: usize,
        notes: &mut Vec<String>,
    ) -> Self {
        if comparison.lapses > 0.01 {
            notes.push(format!("{:.1}% {LAPSES}.", 100.0 * comparison.lapses));
        }
        let degrees_of_freedom =
            comparison.residuals.len().saturating_sub(runs.rows.len() + free).max(1) as f64;
        if comparison.loss > 2.0 * degrees_of_freedom + 5.0 * degrees_of_freedom.sqrt() {
            let times = brief((comparison.loss / degrees_of_freedom).round());
            notes.push(format!("The misfit is {times} times what chance would give, so the model misses something; the intervals assume that it is right."));
        }
        Self::known(1.0 + runs.noise_ratio(guess))
    }

    /// Counts of insects are often clumped. Pearson's statistic says by how much.
    fn of_counts(
        means: &Means,
        comparison: &Comparison,
        degrees_of_freedom: usize,
        notes: &mut Vec<String>,
    ) -> Self {
        let squares = means
            .observations(comparison)
            .into_iter()
            .map(|each| each.deviation.powi(2) / each.variance);
        let dispersion = squares.sum::<f64>() / degrees_of_freedom as f64;
        if !is_beyond_chance(dispersion, degrees_of_freedom, 2.0) {
            return Self::known(1.0);
        }
        let words = if means.errors.is_of_shares() { OVERDISPERSED_SHARES } else { OVERDISPERSED };
        notes.push(format!(
            "The counts vary {} {words}; the intervals are widened for it.",
            brief(dispersion)
        ));
        Self::estimated(dispersion, degrees_of_freedom)
    }

    fn of_means(
        means: &Means,
        comparison: &Comparison,
        free: usize,
        notes: &mut Vec<String>,
    ) -> Self {
        let degrees_of_freedom = means.freedom(comparison).saturating_sub(free);
        let estimate = comparison.loss / degrees_of_freedom as f64;
        match means.given {
            _ if means.errors.is_of_numbers() => {
                Self::of_counts(means, comparison, degrees_of_freedom, notes)
            }
            Given::Errors if is_beyond_chance(estimate, degrees_of_freedom, 3.0) => {
                let times = brief(estimate.sqrt());
                notes.push(format!("The data lie {times} times further from the model than their errors allow; the intervals are widened by that."));
                Self::estimated(estimate, degrees_of_freedom)
            }
            Given::Errors => Self::known(1.0),
            _ if degrees_of_freedom < 3 && comparison.scatter > 0.0 => {
                notes.push(
                    "There are too few values to show their own noise, so each is taken as one run of the model."
                        .to_owned(),
                );
                Self::known(comparison.scatter.max(if degrees_of_freedom > 0 {
                    estimate
                } else {
                    0.0
                }))
            }
            _ if degrees_of_freedom == 0 => {
                notes.push(
                    "There are no more values than free parameters, so nothing shows how noisy they are."
                        .to_owned(),
                );
                Self::known(f64::INFINITY)
            }
            _ => Self::estimated(estimate, degrees_of_freedom),
        }
    }

    pub fn measure(
        problem: &Problem,
        guess: &Guess,
        comparison: &Comparison,
        free: usize,
        notes: &mut Vec<String>,
    ) -> Self {
        let means = match &problem.observed {
            Observed::Means(means) => means,
            Observed::Trials(Trials { runs, .. }) | Observed::Lifetimes(Lifetimes { runs, .. }) => {
                return Self::of_trials(runs, guess, comparison, free, notes);
            }
        };
        // These notes tell of wider intervals, but where there are subjects, those say how wide.
        let notes = if problem.design.subjects.are_named() { &mut Vec::new() } else { notes };
        let noise = Self::of_means(means, comparison, free, notes);
        let residuals = comparison.weigh(comparison.residuals.clone());
        let correlation = serial_correlation(means, &residuals).min(0.98);
        let is_exact = dot(&residuals, &residuals) < 1e-10 * comparison.size();
        if problem.design.matching.shape != Shape::Course
            || means.errors == ErrorModel::Cumulative
            || is_exact
            || correlation <= 2.0 / (means.cells.len() as f64).sqrt()
            || correlation.is_nan()
        {
            return noise;
        }
        notes.push(format!("Neighbouring residuals go together (r = {correlation:.2}), so the model may miss something; the intervals are widened for it."));
        Self::new(noise.variance * (1.0 + correlation) / (1.0 - correlation), noise.critical_value)
    }

    /// How many times more a difference in AIC varies than it would between independent measurements
    /// with the noise that was assumed. For subjects it is Kish's design effect.
    pub fn inflation(problem: &Problem, guess: &Guess, comparison: &Comparison) -> f64 {
        let free = problem.design.free.len();
        let variance = Self::measure(problem, guess, comparison, free, &mut Vec::new()).variance;
        let assumed = match &problem.observed {
            Observed::Means(means)
                if means.given != Given::Errors && !means.errors.is_of_numbers() =>
            {
                comparison.loss / means.measurements.len().saturating_sub(free) as f64
            }
            Observed::Means(_) => 1.0,
            _ => variance,
        };
        let mut inflation = variance / assumed;
        if problem.design.subjects.are_named() {
            let mut sums: BTreeMap<usize, f64> = BTreeMap::new();
            let observations = problem.observed.observations(comparison);
            for each in &observations {
                *sums.entry(each.subject).or_default() += each.pearson_residual();
            }
            let count = observations.len() as f64;
            let nominal = if problem.observed.trial_runs().is_some() { 1.0 } else { assumed };
            inflation =
                inflation.max(sums.values().map(|sum| sum * sum).sum::<f64>() / (count * nominal));
        }
        if inflation.is_finite() { inflation.max(1.0) } else { 1.0 }
    }

    fn between_subjects(
        problem: &Problem,
        comparison: &Comparison,
        curvature: &Curvature,
        notes: &mut Vec<String>,
    ) -> Vec<Self> {
        const FEWEST_SUBJECTS: f64 = 1.5;
        let unknown = Self::known(f64::INFINITY);
        let count = problem.observed.subjects().len();
        notes.push(format!("The intervals {BETWEEN_SUBJECTS} {count} subjects."));
        let Some(spreads) =
            jackknife::spreads(&problem.observed.observations(comparison), &curvature.slopes)
        else {
            return vec![unknown; curvature.slopes.len()];
        };
        // Subjects can agree by luck, but numbers of insects are never surer than sampling allows.
        let least = match &problem.observed {
            Observed::Means(means) if !means.errors.is_of_numbers() => Self::known(0.0),
            _ => Self::known(1.0),
        };
        let mut noises = Vec::new();
        for (spread, free) in spreads.iter().zip(&problem.design.free) {
            if spread.subjects < FEWEST_SUBJECTS {
                notes.push(format!("`{}` rests on a single subject, so nothing shows how far another would differ.", free.name));
            }
            let freedom = (spread.subjects - 1.0).round().max(1.0) as usize;
            let noise = Self::estimated(spread.variance, freedom);
            noises.push(if spread.subjects < FEWEST_SUBJECTS || spread.subjects.is_nan() {
                unknown
            } else if noise.rise < least.rise {
                least
            } else {
                noise
            });
        }
        noises
    }

    /// The noise to use for each free value. It differs among them where there are subjects, or where
    /// every series has a noise level of its own.
    ///
    /// A value is then only as sure as the levels of the series that it rests on. See
    /// [`Self::pooled`].
    pub fn for_each_value(
        self,
        problem: &Problem,
        comparison: &Comparison,
        curvature: &Curvature,
        notes: &mut Vec<String>,
    ) -> Vec<Self> {
        if problem.design.subjects.are_named() {
            return Self::between_subjects(problem, comparison, curvature, notes);
        }
        let free = curvature.slopes.len();
        let shared = vec![self; free];
        let Observed::Means(means) = &problem.observed else { return shared };
        let is_undetermined =
            |axis: usize| curvature.spread[[axis, axis]] <= 0.0 && curvature.inflation(axis) > 0.0;
        if means.errors != ErrorModel::Each
            || !self.variance.is_normal()
            || means.measurements.len() <= free
            || (0..free).any(is_undetermined)
        {
            return shared;
        }

        let influences =
            Vec::from_iter((0..free).map(|axis| influence(curvature, axis, means.cells.len())));
        let mut series = Vec::new();
        for (target, remainder) in means.remainders(&comparison.residuals) {
            // The trace of the hat matrix over the series: how many of the free values are spent on
            // following it.
            let leverages = influences.iter().zip(&curvature.slopes);
            let leverage: f64 = leverages
                .map(|(influence, slope)| dot_within(means, target, influence, slope))
                .sum();
            let count = remainder.count as f64;
            if count - leverage < 1.0 {
                let key = problem.design.matching.targets[target].key();
                notes.push(format!("The free values can follow `{key}` almost exactly, so its noise level, and the intervals that rest on it, are unsure."));
            }
            let degrees_of_freedom = (count - leverage).clamp(FEWEST_DEGREES_OF_FREEDOM, count);
            series.push(SeriesLevel { target, count, degrees_of_freedom });
        }
        influences
            .iter()
            .map(|influence| self.pooled(means, comparison.loss, free, &series, influence))
            .collect()
    }

    /// The noise for one value, with Welch-Satterthwaite degrees of freedom.
    ///
    /// Series s adds `v_s` to the value's variance. Its level was found by maximum likelihood from
    /// `n_s` measurements with `d_s` degrees of freedom, so the unbiased term is
    /// `u_s = v_s n_s / d_s`. The sum of those has `(Σ u_s)² / Σ (u_s² / d_s)` degrees of freedom.
    fn pooled(
        self,
        means: &Means,
        loss: f64,
        free: usize,
        series: &[SeriesLevel],
        influence: &[f64],
    ) -> Self {
        let mut biased = 0.0;
        let mut unbiased = 0.0;
        let mut squares_over_freedom = 0.0;
        for level in series {
            let term = dot_within(means, level.target, influence, influence);
            let unbiased_term = term * level.count / level.degrees_of_freedom;
            biased += term;
            unbiased += unbiased_term;
            squares_over_freedom += unbiased_term.powi(2) / level.degrees_of_freedom;
        }
        let degrees_of_freedom: f64 = unbiased * unbiased / squares_over_freedom;
        if !degrees_of_freedom.is_finite() {
            return self;
        }

        let measurements = means.measurements.len() as f64;
        let bias_correction = unbiased / biased;
        // How far the shared noise was already widened, as for residuals that go together.
        let widening = self.variance * (measurements - free as f64) / loss;
        let critical_value = student_95((degrees_of_freedom.round() as u64).max(1));
        // The factor by which the loss has grown where a t statistic with these degrees of freedom
        // is critical.
        let growth = libm::pow(
            1.0 + widening * critical_value * critical_value / degrees_of_freedom,
            degrees_of_freedom * bias_correction / measurements,
        );
        Self {
            variance: widening * bias_correction * loss / measurements,
            critical_value,
            rise: loss * (growth - 1.0),
        }
    }
}
