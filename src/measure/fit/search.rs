//! Closes in on the best values, round by round.

use super::region::{Region, difference, moments};
use super::statistics::{Statistic, vector};
use super::surrogate::{LEAST_DEVIATION, Sample, Surrogate, terms_for};
use crate::error::{Error, Result, refuse};
use crate::experiment::Context;
use crate::measure::simulator::{Draw, Simulator};
use crate::numerics::matrix::Matrix;
use crate::numerics::random::Random;
use crate::numerics::statistics::{quantile, sorted};
use crate::tables::Free;
use crate::text::add_new;
use crate::tracks::summary::Summary;

const MOST_ROUNDS: usize = 9;
/// Over a region that is larger than this allows, a quadratic is too rough for intervals.
const MOST_OVERSIZE: f64 = 6.0;
/// These draw from the best of all so far, and assume no shape.
const ELITE_ROUNDS: usize = 2;

/// A value within its bounds. Bounds that span orders of magnitude are searched by the logarithm.
pub fn value_at(free: &Free, share: f64) -> f64 {
    let [low, high] = free.bounds;
    let value = if low > 0.0 && high >= 20.0 * low {
        low * libm::pow(high / low, share)
    } else {
        low + share * (high - low)
    };
    if share >= 1.0 { high } else { value.clamp(low, high) }
}

pub struct Search<'a> {
    pub simulator: &'a Simulator,
    pub free: Vec<Free>,
    pub statistics: Vec<Statistic>,
    /// How many experiments were made, and how many of those failed.
    pub experiments: u64,
    pub failures: u64,
    pub first_failure: Option<Error>,
    /// What the runs of the latest batch warned of.
    pub warnings: Vec<String>,
    random: Random,
    samples: Vec<Sample>,
}

pub struct Found {
    pub surrogate: Surrogate,
    pub best: Vec<f64>,
    pub has_settled: bool,
}

/// The mean ratio of a region's variances to those that it should have.
fn oversize(region: &Region, target: &Matrix) -> f64 {
    let Some(inverse) = target.inverse() else { return f64::INFINITY };
    let ratios = inverse.times(&region.covariance);
    (0..ratios.size).map(|axis| ratios[[axis, axis]]).sum::<f64>() / ratios.size as f64
}

fn too_few() -> Error {
    Error::failed(
        "too few experiments near the best values have all of the measures; fit to fewer, or narrow the bounds",
    )
}

impl<'a> Search<'a> {
    pub fn new(simulator: &'a Simulator, free: Vec<Free>, statistics: Vec<Statistic>) -> Self {
        Self {
            random: Random::new(simulator.setup.seed, u64::MAX),
            simulator,
            free,
            statistics,
            experiments: 0,
            failures: 0,
            first_failure: None,
            warnings: Vec::new(),
            samples: Vec::new(),
        }
    }

    pub fn settings(&self, point: &[f64]) -> Vec<(String, f64)> {
        self.free
            .iter()
            .zip(point)
            .map(|(free, &share)| (free.name.clone(), value_at(free, share)))
            .collect()
    }

    pub fn observed(&self) -> Vec<f64> {
        self.statistics.iter().map(|own| own.transformed(own.observed)).collect()
    }

    /// An experiment that fails is `None`.
    async fn perform(
        &mut self,
        draws: Vec<Draw>,
        context: &impl Context,
    ) -> Result<Vec<Option<Vec<Summary>>>> {
        self.experiments += draws.len() as u64;
        self.warnings.clear();
        let mut outcomes = Vec::new();
        let take = |outcome| outcomes.push(outcome);
        self.simulator.perform(draws, context, take).await?;

        let mut all = Vec::new();
        for outcome in outcomes {
            match &outcome {
                Ok(simulated) if self.warnings.is_empty() => {
                    add_new(&mut self.warnings, &simulated.warnings)
                }
                Ok(_) => {}
                Err(failure) => {
                    self.failures += 1;
                    self.first_failure.get_or_insert_with(|| failure.clone());
                }
            }
            all.push(outcome.ok().map(|simulated| simulated.summaries));
        }
        match &self.first_failure {
            Some(failure) if all.iter().all(Option::is_none) => Err(failure.clone()),
            _ => Ok(all),
        }
    }

    /// One at each point, each with seeds of its own. The bands use the lower numbers.
    pub async fn simulate(
        &mut self,
        points: &[Vec<f64>],
        context: &impl Context,
    ) -> Result<Vec<Option<Vec<Summary>>>> {
        let numbers = (1 << 32) + self.experiments..;
        let draws = points
            .iter()
            .zip(numbers)
            .map(|(point, number)| Draw { settings: self.settings(point), number });
        self.perform(draws.collect(), context).await
    }

    /// Takes out the free parameters that change no statistic at all, when the seeds are the same.
    pub async fn drop_the_idle(&mut self, context: &impl Context) -> Result<Vec<Free>> {
        const BASES: [f64; 3] = [0.15, 0.45, 0.8];
        let count = self.free.len();
        let mut draws = Vec::new();
        for (base, number) in BASES.into_iter().zip(0..) {
            for moved in 0..=count {
                let point = Vec::from_iter(
                    (0..count).map(|axis| if axis == moved { (base + 0.5) % 1.0 } else { base }),
                );
                draws.push(Draw { settings: self.settings(&point), number });
            }
        }
        let outcomes = self.perform(draws, context).await?;
        let values = |outcome: &Option<Vec<Summary>>| {
            outcome
                .as_ref()
                .map(|own| Vec::from_iter(self.statistics.iter().map(|each| each.of(own))))
        };
        let is_idle = |axis: usize| {
            outcomes
                .chunks(count + 1)
                .all(|own| own[axis].is_some() && values(&own[axis]) == values(&own[count]))
        };
        let mut are_idle = Vec::from_iter((0..count).map(is_idle)).into_iter();
        Ok(self.free.extract_if(.., |_| are_idle.next() == Some(true)).collect())
    }

    fn round_size(&self) -> usize {
        60.max(5 * terms_for(self.free.len())).max(3 * self.statistics.len())
    }

    fn keep(&mut self, points: Vec<Vec<f64>>, outcomes: &[Option<Vec<Summary>>]) {
        for (point, outcome) in points.into_iter().zip(outcomes) {
            if let Some(statistics) = outcome.as_ref().and_then(|own| vector(&self.statistics, own))
            {
                self.samples.push(Sample { point, statistics });
            }
        }
    }

    /// Spreads experiments over the bounds. Returns the statistics that the model hardly ever has,
    /// which are fitted no further.
    pub async fn survey(&mut self, context: &impl Context) -> Result<Vec<Statistic>> {
        let seed = self.simulator.setup.seed as u32;
        let point = |index: u32| {
            (0..self.free.len() as u32)
                .map(|axis| sobol_burley::sample(index, axis, seed).into())
                .collect()
        };
        let points: Vec<Vec<f64>> = (0..2 * self.round_size() as u32).map(point).collect();
        let outcomes = self.simulate(&points, context).await?;

        let made = outcomes.iter().flatten();
        let is_rare = |own: &mut Statistic| {
            10 * made.clone().filter(|each| own.of(each).is_some()).count() < made.clone().count()
        };
        let dropped = self.statistics.extract_if(.., is_rare).collect();
        if self.statistics.len() < self.free.len() {
            refuse!(
                "{} parameters are free, and the model and the tracks share only {} of the measures to fit them to",
                self.free.len(),
                self.statistics.len()
            );
        }
        self.keep(points, &outcomes);
        Ok(dropped)
    }

    async fn sample(
        &mut self,
        region: &Region,
        count: usize,
        context: &impl Context,
    ) -> Result<()> {
        let points = Vec::from_iter((0..count).map(|_| region.draw(&mut self.random)));
        let outcomes = self.simulate(&points, context).await?;
        self.keep(points, &outcomes);
        Ok(())
    }

    /// About the samples that are nearest to the data, each statistic in units of its spread.
    fn elite(&self) -> Option<Region> {
        let observed = self.observed();
        let spread = |index: usize| {
            let values = sorted(self.samples.iter().map(|own| own.statistics[index]));
            (quantile(&values, 0.9) - quantile(&values, 0.1)).max(50.0 * LEAST_DEVIATION)
        };
        self.samples.get(self.free.len() + 1)?;
        let spreads = Vec::from_iter((0..observed.len()).map(spread));
        let distance = |own: &Sample| {
            difference(&own.statistics, &observed)
                .iter()
                .zip(&spreads)
                .map(|(miss, spread)| (miss / spread).abs())
                .sum::<f64>()
        };
        let mut ranked = Vec::from_iter(&self.samples);
        ranked.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let points =
            Vec::from_iter(ranked.iter().take(self.round_size() / 3).map(|own| own.point.clone()));
        let (centre, covariance) = moments(&points, points.len() - 1);
        Region::new(centre, &covariance.scaled_and_shifted(1.2, 1e-4))
    }

    /// From the latest samples that lie within the region.
    fn surrogate(&self, region: &Region, most: usize) -> Result<Surrogate> {
        let near =
            self.samples.iter().rev().filter(|own| region.distance(&own.point) <= region.reach());
        Surrogate::new(&Vec::from_iter(near.take(most)), region.clone(), &self.observed())
            .ok_or_else(too_few)
    }

    /// `report` is told the best values so far.
    pub async fn close_in(
        &mut self,
        context: &impl Context,
        mut report: impl FnMut(Vec<(String, f64)>, u64),
    ) -> Result<Found> {
        let size = self.round_size();
        let mut region = self.elite().ok_or_else(too_few)?;
        for _ in 1..ELITE_ROUNDS {
            self.sample(&region, size, context).await?;
            region = self.elite().ok_or_else(too_few)?;
        }

        for _ in 0..MOST_ROUNDS {
            self.sample(&region, size, context).await?;
            let mut surrogate = self.surrogate(&region, 2 * size)?;
            let best = surrogate.best();
            report(self.settings(&best), self.experiments);

            // The region shrinks to no less than a third in a round, and keeps the way that it has just come.
            let target = surrogate.linearised(&best).ok_or_else(too_few)?.widened;
            let shift = difference(&best, &region.centre);
            let covariance = Matrix::from_fn(best.len(), |i, j| {
                target[[i, j]] + region.covariance[[i, j]] / 9.0 + 0.2 * shift[i] * shift[j]
            });
            let next = Region::new(best, &covariance).ok_or_else(too_few)?;
            let is_near = oversize(&region, &target) < 1.8
                && region.distance(&next.centre) < 0.5 * region.reach();
            region = next;
            if is_near {
                break;
            }
        }

        self.sample(&region, 4 * size, context).await?;
        let mut surrogate = self.surrogate(&region, 6 * size)?;
        let best = surrogate.best();
        let target = surrogate.linearised(&best).ok_or_else(too_few)?.widened;
        let has_settled = oversize(&region, &target) < MOST_OVERSIZE
            && region.distance(&best) < 0.9 * region.reach();
        report(self.settings(&best), self.experiments);
        Ok(Found { surrogate, best, has_settled })
    }
}
