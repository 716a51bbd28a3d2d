//! Gaussian process regression (kriging) of several noisy outputs that share one kernel.
//!
//! The kernel is a plane, of which nothing is assumed, plus a squared exponential. Its length and
//! strength are those that best predict each sample from the others (Rasmussen and Williams 2006,
//! section 5.4.2).

use super::matrix::{Matrix, add_scaled, dot};

/// The prior variance of the plane's coefficients, in units of the noise's.
const PLANE: f64 = 1e8;
const STRENGTHS: [f64; 6] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e6];
/// In standard deviations of the samples' places.
const LENGTHS: [f64; 3] = [1.5, 3.0, 6.0];
/// The kernel is chosen on no more outputs than this, evenly spread.
const MOST_JUDGED: usize = 48;

pub struct Sample<'a> {
    /// In coordinates in which the places have about unit variance.
    pub place: Vec<f64>,
    pub outputs: &'a [f64],
    /// Of its noise, where that of the best samples is 1.
    pub variance: f64,
}

#[derive(Clone, Copy)]
struct Kernel {
    strength: f64,
    length: f64,
}

impl Kernel {
    fn bend(self, a: &[f64], b: &[f64]) -> f64 {
        let squared_gap: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
        let exponent = -0.5 * squared_gap / (self.length * self.length);
        self.strength * super::exp(exponent.max(-700.0))
    }

    fn matrix(self, samples: &[Sample]) -> Matrix {
        Matrix::from_fn(samples.len(), |i, j| {
            let noise = if i == j { samples[i].variance } else { 0.0 };
            let [a, b] = [&samples[i].place, &samples[j].place];
            PLANE * (1.0 + dot(a, b)) + self.bend(a, b) + noise
        })
    }

    /// The weighted squares by which it misses each sample that is left out.
    fn misses(self, samples: &[Sample], judged: &[(f64, Vec<f64>)]) -> f64 {
        let Some(inverse) = self.matrix(samples).inverse() else { return f64::INFINITY };
        let of_sample = |(index, row): (usize, &[f64])| {
            let squares: f64 =
                judged.iter().map(|(weight, column)| weight * dot(row, column).powi(2)).sum();
            squares / (row[index] * row[index]) / samples[index].variance
        };
        inverse.entries.chunks(samples.len()).enumerate().map(of_sample).sum()
    }
}

pub struct Kriging {
    kernel: Kernel,
    places: Vec<Vec<f64>>,
    /// The plane's part of the prediction: its value at the origin, and then its slopes.
    plane: Vec<Vec<f64>>,
    /// By sample, then by output.
    coefficients: Vec<Vec<f64>>,
}

impl Kriging {
    /// `weights` say how much an error in each output matters.
    pub fn fit(samples: &[Sample], weights: &[f64]) -> Option<Self> {
        let origin = samples.first()?.outputs;
        let column = |output: usize| {
            Vec::from_iter(samples.iter().map(|own| own.outputs[output] - origin[output]))
        };
        let judged = (0..weights.len()).step_by(weights.len().div_ceil(MOST_JUDGED));
        let judged = Vec::from_iter(judged.map(|output| (weights[output], column(output))));

        let dimensions = samples[0].place.len();
        let scale = (0.5 * dimensions as f64).sqrt();
        let bent = STRENGTHS.iter().flat_map(|&strength| {
            LENGTHS.map(|length| Kernel { strength, length: scale * length })
        });
        let kernels = [Kernel { strength: 0.0, length: 1.0 }].into_iter().chain(bent);
        let judged = kernels.map(|kernel| (kernel.misses(samples, &judged), kernel));
        let (_, kernel) =
            judged.filter(|own| !own.0.is_nan()).min_by(|a, b| a.0.total_cmp(&b.0))?;

        let factors = kernel.matrix(samples).factors()?;
        let mut coefficients = vec![Vec::with_capacity(origin.len()); samples.len()];
        for output in 0..origin.len() {
            let mut solution = column(output);
            factors.solve(&mut solution);
            for (own, coefficient) in coefficients.iter_mut().zip(solution) {
                own.push(coefficient);
            }
        }

        // Its large terms nearly cancel. Adding them up once keeps that rounding out of the slopes.
        let mut plane = vec![vec![0.0; origin.len()]; 1 + dimensions];
        for (sample, own) in samples.iter().zip(&coefficients) {
            for (part, coordinate) in plane.iter_mut().zip([&1.0].into_iter().chain(&sample.place))
            {
                add_scaled(part, PLANE * coordinate, own);
            }
        }
        add_scaled(&mut plane[0], 1.0, origin);
        Some(Self {
            kernel,
            places: samples.iter().map(|own| own.place.clone()).collect(),
            plane,
            coefficients,
        })
    }

    pub fn at(&self, place: &[f64]) -> Vec<f64> {
        let mut outputs = self.plane[0].clone();
        for (slopes, &coordinate) in self.plane[1..].iter().zip(place) {
            add_scaled(&mut outputs, coordinate, slopes);
        }
        for (own, coefficients) in self.places.iter().zip(&self.coefficients) {
            add_scaled(&mut outputs, self.kernel.bend(own, place), coefficients);
        }
        outputs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    #[test]
    fn it_follows_a_curved_surface_more_closely_than_its_samples_do() {
        const NOISE: f64 = 0.1;
        let truth = |place: &[f64]| {
            [libm::tanh(place[0]) + 0.3 * place[0] * place[1], 1e3 + 5.0 * place[1]]
        };
        let mut random = Random::new(1, 0);
        let places =
            Vec::from_iter((0..120).map(|_| [(); 2].map(|()| random.normal_by_box_muller())));
        let outputs = Vec::from_iter(
            places
                .iter()
                .map(|place| truth(place).map(|own| own + NOISE * random.normal_by_box_muller())),
        );
        let samples = places.iter().zip(&outputs).map(|(place, outputs)| Sample {
            place: place.to_vec(),
            outputs,
            variance: 1.0,
        });
        let kriging = Kriging::fit(&Vec::from_iter(samples), &[1.0; 2]).unwrap();
        for place in [[0.0, 0.0], [1.0, -0.5], [-0.7, 1.0]] {
            for (found, truth) in kriging.at(&place).iter().zip(truth(&place)) {
                assert!((found - truth).abs() < NOISE, "{found} for {truth}");
            }
        }
    }
}
