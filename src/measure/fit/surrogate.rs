//! The synthetic likelihood (Wood 2010), with the mean of the statistics as a quadratic in the
//! parameters and their covariance from the residuals of that regression.

use super::region::{Region, difference, moments};
use crate::numerics::falling_root;
use crate::numerics::least_squares::Orthogonal;
use crate::numerics::matrix::{Matrix, add_scaled, dot};

/// The least standard deviation of a statistic. It is about a part in a thousand of the measure.
pub const LEAST_DEVIATION: f64 = 1e-3;
/// Correlations are shrunk by this much, so that no weight rests on two measures' agreeing exactly.
const SHRINKAGE: f64 = 0.05;
/// A statistic that is missed by more standard deviations than this loses weight.
pub const OUTLYING: f64 = 3.0;
const SLOPE_STEP: f64 = 1e-3;

/// One simulated experiment.
pub struct Sample {
    pub point: Vec<f64>,
    pub statistics: Vec<f64>,
}

pub fn terms_for(parameters: usize) -> usize {
    (parameters + 1) * (parameters + 2) / 2
}

fn terms(coordinates: &[f64]) -> Vec<f64> {
    let mut terms = vec![1.0];
    for (index, &first) in coordinates.iter().enumerate() {
        terms.push(first);
        terms.extend(coordinates[index..].iter().map(|second| first * second));
    }
    terms
}

/// The 99% point of chi-squared over its degrees of freedom (Wilson and Hilferty).
pub fn chance_ratio(freedom: usize) -> f64 {
    let variance = 2.0 / (9.0 * freedom as f64);
    let root = 1.0 - variance + 2.326 * variance.sqrt();
    root * root * root
}

/// A covariance that can be inverted safely.
pub fn regularised(covariance: &Matrix) -> Matrix {
    Matrix::from_fn(covariance.size, |i, j| match covariance[[i, j]] {
        variance if i == j => variance + LEAST_DEVIATION * LEAST_DEVIATION,
        product => (1.0 - SHRINKAGE) * product,
    })
}

pub struct Surrogate {
    pub region: Region,
    /// By statistic.
    coefficients: Vec<Vec<f64>>,
    covariance: Matrix,
    /// Turns misses into independent ones of unit variance.
    whitening: Matrix,
    observed: Vec<f64>,
    /// Whether that whitening has had to allow for an error of the model's.
    pub allows_for_error: bool,
}

impl Surrogate {
    /// `None` if the samples do not determine it.
    pub fn new(samples: &[&Sample], region: Region, observed: &[f64]) -> Option<Self> {
        let rows =
            Vec::from_iter(samples.iter().map(|sample| terms(&region.coordinates(&sample.point))));
        let count = terms_for(region.centre.len());
        let freedom =
            samples.len().checked_sub(count).filter(|&freedom| freedom > observed.len())?;
        let regression = Orthogonal::new(
            (0..count).map(|term| rows.iter().map(|row| row[term]).collect()).collect(),
        );
        let of_statistic = |index: usize| {
            regression.solve(&Vec::from_iter(samples.iter().map(|own| own.statistics[index])))
        };
        let coefficients = Vec::from_iter((0..observed.len()).map(of_statistic));

        let residual = |(sample, row): (&&Sample, &Vec<f64>)| {
            difference(
                &sample.statistics,
                &Vec::from_iter(coefficients.iter().map(|own| dot(own, row))),
            )
        };
        let covariance = regularised(
            &moments(&Vec::from_iter(samples.iter().zip(&rows).map(residual)), freedom).1,
        );
        let whitening = covariance.square_root()?.inverse()?;
        Some(Self {
            region,
            coefficients,
            covariance,
            whitening,
            observed: observed.to_vec(),
            allows_for_error: false,
        })
    }

    pub fn mean(&self, point: &[f64]) -> Vec<f64> {
        let terms = terms(&self.region.coordinates(point));
        self.coefficients.iter().map(|own| dot(own, &terms)).collect()
    }

    /// The whitened misses, and then a penalty for leaving the region, where the quadratic is no
    /// guide.
    fn residuals(&self, point: &[f64]) -> Vec<f64> {
        let mut residuals =
            self.whitening.times_vector(&difference(&self.observed, &self.mean(point)));
        let size = 1.0 + dot(&residuals, &residuals).sqrt();
        residuals.push(size * (self.region.distance(point) - self.region.reach()).max(0.0));
        residuals
    }

    pub fn misfit(&self, point: &[f64]) -> f64 {
        let residuals = self.residuals(point);
        dot(&residuals, &residuals)
    }

    fn slope(&self, point: &[f64], axis: usize, of: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        let step = SLOPE_STEP * self.region.covariance[[axis, axis]].sqrt();
        let [below, above] = [-step, step].map(|by| {
            let mut moved = point.to_vec();
            moved[axis] += by;
            of(&moved)
        });
        difference(&above, &below).into_iter().map(|rise| rise / (2.0 * step)).collect()
    }

    /// Levenberg and Marquardt's descent, within the bounds, and perhaps with one axis held.
    pub fn descend(&self, start: &[f64], held: Option<usize>) -> Vec<f64> {
        const MOST_STEPS: usize = 60;
        let mut point = start.to_vec();
        let mut misfit = self.misfit(&point);
        let mut damping = 0.1;
        for _ in 0..MOST_STEPS {
            let residuals = self.residuals(&point);
            let mut axes = Vec::new();
            let mut columns = Vec::new();
            for axis in (0..point.len()).filter(|&axis| Some(axis) != held) {
                let column = self.slope(&point, axis, |moved| self.residuals(moved));
                let rise = dot(&column, &residuals);
                if !((point[axis] <= 0.0 && rise > 0.0) || (point[axis] >= 1.0 && rise < 0.0)) {
                    axes.push(axis);
                    columns.push(column);
                }
            }
            let factors = Orthogonal::new(columns);
            let weights = Vec::from_iter(
                axes.iter().map(|&axis| damping / self.region.covariance[[axis, axis]].sqrt()),
            );
            let step = factors.damped(&weights).solve(&factors.project(&residuals));

            let mut next = point.clone();
            for (&axis, change) in axes.iter().zip(step) {
                next[axis] = (point[axis] - change).clamp(0.0, 1.0);
            }
            let gain = misfit - self.misfit(&next);
            if gain > 0.0 {
                point = next;
                misfit -= gain;
                damping *= 0.5;
            } else {
                damping *= 4.0;
            }
            if (0.0..1e-7).contains(&gain) {
                break;
            }
        }
        point
    }

    /// The whitening that allows for the model's own error, after Frazier and Drovandi's variance
    /// inflation (2021). No statistic is then missed by more than [`OUTLYING`], nor all together by more
    /// than chance would.
    fn allowing_for(&self, misses: &[f64]) -> Option<(Matrix, bool)> {
        let limit = misses.len() as f64 * chance_ratio(misses.len());
        let least = |index: usize| misses[index] * misses[index] / (OUTLYING * OUTLYING);
        let whitening = |excess: f64| {
            let widened = Matrix::from_fn(misses.len(), |i, j| match self.covariance[[i, j]] {
                variance if i == j => (1.0 + excess) * variance.max(least(i)),
                product => product,
            });
            widened.square_root()?.inverse()
        };
        let surplus = |excess: f64| {
            let whitened =
                whitening(excess).map(|own| own.times_vector(misses)).unwrap_or_default();
            dot(&whitened, &whitened) - limit
        };
        let excess = if surplus(0.0) > 0.0 {
            falling_root(0.0, 2.0 * OUTLYING * OUTLYING, surplus)
        } else {
            0.0
        };
        let is_widened = excess > 0.0
            || (0..misses.len()).any(|index| least(index) > self.covariance[[index, index]]);
        Some((whitening(excess)?, is_widened))
    }

    /// The best point, under weights that it also settles.
    pub fn best(&mut self) -> Vec<f64> {
        const REWEIGHTINGS: usize = 12;
        let mut point = self.descend(&self.region.centre, None);
        for _ in 0..REWEIGHTINGS {
            if let Some(allowing) =
                self.allowing_for(&difference(&self.observed, &self.mean(&point)))
            {
                (self.whitening, self.allows_for_error) = allowing;
            }
            point = self.descend(&point, None);
        }
        point
    }

    /// The estimator, linearised at a point.
    pub fn linearised(&self, point: &[f64]) -> Option<Linearised> {
        // The precision of an even spread over the bounds keeps the inverse finite.
        const OF_THE_BOUNDS: f64 = 12.0;
        let whitened = |moved: &[f64]| self.whitening.times_vector(&self.mean(moved));
        let slopes = Vec::from_iter((0..point.len()).map(|axis| self.slope(point, axis, whitened)));
        let information = Matrix::from_fn(point.len(), |i, j| dot(&slopes[i], &slopes[j]));
        let with = |scale: f64, shift: f64| information.scaled_and_shifted(scale, shift).inverse();
        Some(Linearised {
            covariance: with(1.0, 1e-3 * OF_THE_BOUNDS)?,
            widened: with(0.25, OF_THE_BOUNDS)?,
            slopes,
            whitening: self.whitening.clone(),
        })
    }
}

pub struct Linearised {
    /// Of the estimate, if the weights are right.
    pub covariance: Matrix,
    /// The same at twice the standard deviations, and no wider than the bounds.
    pub widened: Matrix,
    slopes: Vec<Vec<f64>>,
    whitening: Matrix,
}

impl Linearised {
    /// By axis: the variance of the estimate if the statistics stray by each of `strays` in turn,
    /// over the variance that the weights imply. This is the sandwich estimate.
    pub fn variance_ratios(&self, strays: &[Vec<f64>]) -> Vec<f64> {
        let mut squares = vec![0.0; self.slopes.len()];
        for stray in strays {
            let whitened = self.whitening.times_vector(stray);
            let shift = self.covariance.times_vector(&Vec::from_iter(
                self.slopes.iter().map(|slope| dot(slope, &whitened)),
            ));
            add_scaled(
                &mut squares,
                1.0 / strays.len() as f64,
                &Vec::from_iter(shift.iter().map(|part| part * part)),
            );
        }
        squares
            .iter()
            .enumerate()
            .map(|(axis, square)| square / self.covariance[[axis, axis]])
            .collect()
    }
}
