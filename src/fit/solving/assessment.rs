//! How sure a fit is: its intervals, its score and its residuals.
//!
//! An interval is from the profile of the misfit, or of its emulator. For trials, whose misfit is too
//! rough for that, and for subjects, it is from the curvature at the least.

use super::aic::aic;
use super::curvature::Curvature;
use super::monte_carlo::{self, Afresh};
use super::noise::Noise;
use super::notes;
use super::pieces::perform;
use super::profile::{Side, Walk};
use super::search::Found;
use super::space::{Scored, Space};
use crate::error::{Error, Result};
use crate::experiment::Context;
use crate::fit::observed::comparison::{Comparison, Sampling};
use crate::fit::problem::{Observed, Problem};
use crate::sim::Pace;
use crate::tables::{Estimate, Free, Record, Simulation};
use crate::text::brief;
use serde::{Deserialize, Serialize};

const MOST_RESIDUALS: usize = 10_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Residual {
    /// Which measurement, or which bin of trials.
    pub of: String,
    pub group: String,
    pub observed: f64,
    pub predicted: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assessment {
    pub record: Record,
    pub has_converged: bool,
    pub residuals: Vec<Residual>,
    /// The pair that is most closely correlated.
    pub closest_pair: Option<[String; 2]>,
}

/// What is known of the best point before the intervals are found.
pub struct Surroundings {
    /// The same point on seeds that the search did not use.
    fresh: Scored,
    pub curvature: Curvature,
    /// Of one residual, and the noise to use for each value.
    pub variance: f64,
    pub noises: Vec<Noise>,
    /// For a random model, once it has been scored afresh.
    simulation: Option<Simulation>,
    /// Set if the intervals would mislead.
    withholds_intervals: bool,
    /// Half the width of each interval by the curvature, or `None` where the data say nothing.
    pub reaches: Vec<Option<f64>>,
    notes: Vec<String>,
    /// What the check of the time step found.
    pub of_step: Vec<String>,
}

pub fn fails_afresh() -> Error {
    Error::failed(
        "the best values fail on fresh seeds, so they lie where the model has no value; narrow the bounds",
    )
}

fn residuals(problem: &Problem, predicted: &[f64]) -> Vec<Residual> {
    let design = &problem.design;
    match &problem.observed {
        Observed::Means(means) => {
            let all =
                means.beside(predicted).take(MOST_RESIDUALS).map(|(each, predicted)| Residual {
                    of: format!(
                        "{}, row {}",
                        design.matching.targets[each.target].key(),
                        each.line
                    ),
                    group: design.label(each.condition),
                    observed: each.value,
                    predicted,
                });
            all.collect()
        }
        Observed::Lifetimes(lifetimes) => {
            let residual =
                |((condition, end, observed), &predicted): ((usize, f64, f64), &f64)| Residual {
                    of: format!("events in the bin that ends at {}", brief(end)),
                    group: design.label(condition),
                    observed,
                    predicted,
                };
            lifetimes.bins().zip(predicted).take(MOST_RESIDUALS).map(residual).collect()
        }
        Observed::Trials(trials) => {
            let bins = trials.conditions.iter().enumerate().flat_map(|(index, condition)| {
                condition
                    .bins()
                    .into_iter()
                    .zip(&condition.counts)
                    .map(move |((_, name), &count)| (index, name, count))
            });
            let all = bins.zip(predicted).take(MOST_RESIDUALS).map(
                |((index, name, observed), &predicted)| {
                    let setting = design.describe_condition(index, &design.condition_columns);
                    let of = if setting.is_empty() { name } else { format!("{setting}: {name}") };
                    Residual { of, group: design.label(index), observed, predicted }
                },
            );
            all.collect()
        }
    }
}

impl Surroundings {
    pub async fn survey(space: &Space<'_>, best: &Scored, context: &impl Context) -> Result<Self> {
        let problem = space.problem;
        let mut notes = Vec::new();
        let fresh = if space.is_noisy() {
            space.score(best.point.clone(), Sampling::FRESH)?
        } else {
            best.clone()
        };
        if !fresh.loss.is_finite() {
            return Err(fails_afresh());
        }
        let noise =
            Noise::measure(problem, &space.guess, &best.comparison, best.point.len(), &mut notes);
        let curvature = Curvature::measure(space, [best, &fresh], noise.variance, context).await?;
        let noises = noise.for_each_value(problem, &best.comparison, &curvature, &mut notes);
        let critical_value = |(axis, noise): (usize, &Noise)| {
            let spread = curvature.spread[[axis, axis]];
            let variance = spread * noise.variance;
            (spread > 0.0 && variance.is_finite()).then(|| noise.critical_value * variance.sqrt())
        };
        Ok(Self {
            reaches: noises.iter().enumerate().map(critical_value).collect(),
            fresh,
            curvature,
            variance: noise.variance,
            noises,
            simulation: None,
            withholds_intervals: false,
            notes,
            of_step: Vec::new(),
        })
    }

    /// The low and the high side of each value's profile. There are none where the misfit is rough,
    /// or mere rounding.
    pub async fn profiles(
        &mut self,
        space: &Space<'_>,
        best: &Scored,
        context: &impl Context,
    ) -> Result<Vec<[Side; 2]>> {
        const MOST_STEPS: f64 = 2e10;
        let free = best.point.len();
        let spread = &self.curvature.spread;
        let is_measurable =
            |noise: &Noise| noise.rise.is_finite() && noise.rise > 1e-15 * best.comparison.size();
        let is_exact = space.emulator.is_none();
        if space.is_noisy()
            || (is_exact && space.problem.design.subjects.are_named())
            || self.curvature.is_jumpy
            || !self.noises.iter().all(is_measurable)
        {
            return Ok(Vec::new());
        }
        let is_long = space.problem.design.setup.model.info().pace == Pace::Long;
        if (is_long && is_exact) || (100 * free * free) as f64 * space.cost() > MOST_STEPS {
            self.notes.push(
                "Profiles would take too long, so the intervals are from the curvature alone, which can mislead."
                    .to_owned(),
            );
            return Ok(Vec::new());
        }
        let walk = |index: usize| {
            let axis = index / 2;
            let sign = [-1.0, 1.0][index % 2];
            let direction =
                (0..free).map(|other| spread[[other, axis]] / spread[[axis, axis]].abs()).collect();
            Walk {
                best: Scored {
                    comparison: Comparison::default(),
                    point: best.point.clone(),
                    ..*best
                },
                axis,
                sign,
                rise: self.noises[axis].rise,
                expected: self.reaches[axis].unwrap_or(1.0),
                direction,
            }
        };
        let mut sides =
            perform(space, (0..2 * free).map(walk).collect(), context).await?.into_iter();
        Ok(std::iter::from_fn(|| Some([sides.next()?, sides.next()?])).collect())
    }

    /// Gives no intervals, for this reason.
    pub fn withhold_intervals(&mut self, reason: String) {
        self.withholds_intervals = true;
        self.notes.insert(0, reason);
    }

    /// Takes the score of a random model from runs that the search did not use. `noise_ratio` is the
    /// variance of the runs at one point, over that of the data.
    pub fn take_score(&mut self, Afresh { scored, simulation, warning }: Afresh, noise_ratio: f64) {
        self.notes.extend(warning);
        self.notes.push(monte_carlo::note(simulation.runs, noise_ratio));
        self.fresh = scored;
        self.simulation = Some(simulation);
    }

    /// Whether fresh runs at the emulator's best values would move none by much of its interval.
    pub fn agrees_with_runs(&self, best: &Scored) -> bool {
        const LEEWAY: f64 = 0.5;
        let change =
            self.fresh.comparison.signal.iter().zip(&best.comparison.signal).map(|(a, b)| a - b);
        let shifts = self.curvature.shifts(&best.comparison.weigh(change.collect()));
        shifts
            .iter()
            .zip(&self.reaches)
            .all(|(shift, reach)| reach.is_none_or(|reach| shift.abs() <= LEEWAY * reach + 1e-5))
    }

    /// A point of a profile that is better than the best by more than the profiles can resolve.
    pub fn better<'a>(&self, best: &Scored, profiles: &'a [[Side; 2]]) -> Option<&'a Scored> {
        let visited = profiles.iter().flatten().flat_map(|side| &side.visited);
        visited
            .min_by(|a, b| a.by_loss(b))
            .filter(|point| best.loss - point.loss > 2e-3 * self.noises[0].rise)
    }

    fn estimate(
        &mut self,
        space: &Space,
        found: &Found,
        axis: usize,
        sides: Option<&[Side; 2]>,
    ) -> Estimate {
        let dimension = &space.dimensions[axis];
        let at = found.best.point[axis];
        let critical_value = self.reaches[axis];
        let name = &dimension.name;
        let threshold = found.best.loss + self.noises[axis].rise;
        let by_curvature =
            [-1.0, 1.0].map(|sign| (at + sign * critical_value.unwrap_or(1.0)).clamp(0.0, 1.0));
        let mut ends = sides.map_or(by_curvature, |sides| sides.each_ref().map(|side| side.end));
        let mut notes = notes::of_value(
            name,
            at,
            ends,
            sides.is_none() && critical_value.is_none_or(|critical_value| critical_value > 0.25),
        );
        if sides.is_some_and(|sides| sides.iter().any(|side| !side.is_finished)) {
            notes.push(format!(
                "The profile of `{name}` could not be followed to its end, so the interval is taken to the bound."
            ));
        }
        let rivals = found
            .rivals
            .iter()
            .filter(|rival| rival.loss <= threshold)
            .map(|rival| rival.point[axis]);
        let margin = 0.1 * (ends[1] - ends[0]) + 1e-3;
        let apart: Vec<f64> =
            rivals.filter(|other| !(ends[0] - margin..=ends[1] + margin).contains(other)).collect();
        if let Some(&rival) = apart.first() {
            notes.push(format!(
                "`{name}` = {} fits about as well, and the interval is stretched to hold it.",
                brief(dimension.value(rival))
            ));
            ends = apart.iter().fold(ends, |[low, high], &rival| [low.min(rival), high.max(rival)]);
        }
        self.notes.extend(notes);

        let visited = sides
            .into_iter()
            .flat_map(|sides| sides.iter().flat_map(|side| &side.visited).chain([&found.best]));
        let mut profile: Vec<[f64; 2]> = visited
            .filter(|each| each.loss.is_finite())
            .map(|each| [dimension.value(each.point[axis]), each.loss])
            .collect();
        profile.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Estimate {
            name: name.clone(),
            value: dimension.value(at),
            interval: Some(ends.map(|end| dimension.value(end))),
            bounds: space.problem.design.free[axis].bounds,
            threshold: sides.map(|_| threshold),
            profile,
        }
    }

    pub fn conclude(mut self, space: &Space, found: &Found, profiles: &[[Side; 2]]) -> Assessment {
        let problem = space.problem;
        let free = space.dimensions.len();
        self.notes.splice(0..0, std::mem::take(&mut self.of_step));
        if !found.has_converged {
            self.notes.insert(0, "The search did not converge: the misfit was still falling when it stopped, so neither the values nor the intervals can be trusted. Fit again from here, or narrow the bounds.".to_owned());
        }
        if let Observed::Means(means) = &problem.observed {
            self.notes.extend(notes::of_a_poor_fit(means, &found.best.comparison));
            self.notes.extend(notes::of_shares(problem, means, &found.best.comparison));
            self.notes.extend(notes::of_levels(problem, means, &found.best.comparison));
        }
        let estimates = if self.withholds_intervals {
            let bare = |((name, value), free): ((String, f64), &Free)| Estimate {
                name,
                value,
                interval: None,
                bounds: free.bounds,
                profile: Vec::new(),
                threshold: None,
            };
            space
                .values(&found.best.point)
                .into_iter()
                .zip(&problem.design.free)
                .map(bare)
                .collect()
        } else {
            let estimates = (0..free)
                .map(|axis| self.estimate(space, found, axis, profiles.get(axis)))
                .collect();
            self.notes.extend(notes::of_trade_offs(space, &self.curvature));
            estimates
        };
        self.notes.extend(self.fresh.comparison.diagnostics.iter().map(ToString::to_string));
        let pairs = (0..free).flat_map(|i| (i + 1..free).map(move |j| [i, j]));
        let closest = pairs.max_by(|&a, &b| {
            self.curvature.correlation(a).total_cmp(&self.curvature.correlation(b))
        });
        Assessment {
            record: Record {
                estimates,
                loss: self.fresh.loss,
                aic: aic(problem, &self.fresh.comparison, free),
                rows: problem.rows_in_words(),
                notes: self.notes,
                simulation: self.simulation,
            },
            has_converged: found.has_converged,
            residuals: residuals(problem, &self.fresh.comparison.predicted),
            closest_pair: closest.map(|pair| pair.map(|axis| space.dimensions[axis].name.clone())),
        }
    }
}
