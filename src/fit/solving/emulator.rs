//! A smooth stand-in for the mean of a random model, near the best values.

use crate::fit::observed::comparison::Comparison;
use crate::fit::observed::means::{Means, from_signal, signal};
use crate::numerics::kriging::{Kriging, Sample};
use crate::numerics::matrix::{Matrix, add_scaled, dot};

/// A point at which the model was run.
pub struct Simulated {
    pub point: Vec<f64>,
    pub runs: u64,
    /// The mean of each cell, on the scale on which the data's noise is even.
    signals: Vec<f64>,
}

impl Simulated {
    pub fn new(point: &[f64], comparison: &Comparison, runs: u64, means: &Means) -> Self {
        let signals = comparison.predicted.iter().map(|&mean| signal(means.errors, mean));
        Self { point: point.to_vec(), runs, signals: signals.collect() }
    }
}

/// An ellipsoid that some points fill.
pub struct Region {
    centre: Vec<f64>,
    /// Takes a step from the centre to coordinates in which those points have unit variance.
    whitening: Matrix,
}

impl Region {
    pub fn of(points: &[Vec<f64>]) -> Option<Self> {
        let size = points.first()?.len();
        let mut centre = vec![0.0; size];
        for point in points {
            add_scaled(&mut centre, 1.0 / points.len() as f64, point);
        }
        let covariance = Matrix::from_fn(size, |i, j| {
            let products = points.iter().map(|own| (own[i] - centre[i]) * (own[j] - centre[j]));
            // They may all have one value along some axis.
            let floor = if i == j { 1e-16 } else { 0.0 };
            products.sum::<f64>() / points.len() as f64 + floor
        });
        Some(Self { centre, whitening: covariance.square_root()?.inverse()? })
    }

    fn coordinates(&self, point: &[f64]) -> Vec<f64> {
        let mut step = point.to_vec();
        add_scaled(&mut step, -1.0, &self.centre);
        self.whitening.times_vector(&step)
    }

    /// 1 at the edge of where the points lie.
    pub fn distance(&self, point: &[f64]) -> f64 {
        let coordinates = self.coordinates(point);
        dot(&coordinates, &coordinates).sqrt() / ((point.len() as f64).sqrt() + 1.5)
    }

    /// The point itself, or else where the line to it crosses the edge.
    pub fn confined(&self, point: &[f64]) -> Vec<f64> {
        let share = (1.0 / self.distance(point)).min(1.0);
        self.centre.iter().zip(point).map(|(from, to)| from + share * (to - from)).collect()
    }
}

pub struct Emulator {
    pub region: Region,
    kriging: Kriging,
    /// What a comparison says of single runs, which is taken to be the same throughout.
    scatter: f64,
    run_variances: Vec<f64>,
}

impl Emulator {
    /// From those of `all` that lie in or near the region. `best` are the comparisons that best suit
    /// the data.
    pub fn fit(
        all: &[Simulated],
        region: Region,
        best: &[&Comparison],
        means: &Means,
    ) -> Option<Self> {
        const NEAR: f64 = 1.3;
        let most_samples = 160.max(16 * region.centre.len());
        let near = all.iter().rev().filter(|own| region.distance(&own.point) <= NEAR);
        let near = Vec::from_iter(near.take(most_samples));
        let most_runs = near.iter().map(|own| own.runs).max()?;
        let samples = near.iter().map(|own| Sample {
            place: region.coordinates(&own.point),
            outputs: &own.signals,
            variance: most_runs as f64 / own.runs as f64,
        });
        let weigh = |cells: Vec<f64>| best[0].weigh(best[0].weigh(cells));
        let weights = weigh(means.cells.iter().map(|cell| cell.weight).collect());
        let kriging = Kriging::fit(&Vec::from_iter(samples), &weights)?;

        let mut run_variances = vec![0.0; means.cells.len()];
        for comparison in best {
            add_scaled(&mut run_variances, 1.0 / best.len() as f64, &comparison.run_variances);
        }
        let scatter = best.iter().map(|own| own.scatter).sum::<f64>() / best.len() as f64;
        Some(Self { region, kriging, scatter, run_variances })
    }

    pub fn compare(&self, point: &[f64], means: &Means) -> Comparison {
        let signals = self.kriging.at(&self.region.coordinates(point));
        let predicted = signals.into_iter().map(|signal| from_signal(means.errors, signal));
        Comparison { scatter: self.scatter, ..means.against(predicted.collect()) }
    }

    /// What a single run would add to the variance of a cell's residual, on average, under a
    /// comparison's noise levels.
    pub fn variance_of_a_run(&self, comparison: &Comparison) -> f64 {
        let weighed = comparison.weigh(comparison.weigh(self.run_variances.clone()));
        weighed.iter().sum::<f64>() / weighed.len() as f64
    }

    /// Roughly as many steps of a model as one comparison is worth.
    pub fn cost(&self) -> f64 {
        10.0 * self.run_variances.len() as f64 + 200.0
    }
}
