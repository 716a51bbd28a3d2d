//! Where the next experiments are made: a normal distribution, cut off at the bounds.
//!
//! Points are in the unit cube, whose sides are the free parameters' bounds.

use crate::numerics::matrix::{Matrix, add_scaled, dot};
use crate::numerics::random::Random;

#[derive(Clone)]
pub struct Region {
    pub centre: Vec<f64>,
    pub covariance: Matrix,
    root: Matrix,
    whitening: Matrix,
}

/// The mean of some vectors, and their covariance with so many degrees of freedom.
pub fn moments(vectors: &[Vec<f64>], freedom: usize) -> (Vec<f64>, Matrix) {
    let size = vectors.first().map_or(0, Vec::len);
    let mut mean = vec![0.0; size];
    for vector in vectors {
        add_scaled(&mut mean, 1.0 / vectors.len() as f64, vector);
    }
    let product = |i: usize, j: usize| {
        vectors.iter().map(|own| (own[i] - mean[i]) * (own[j] - mean[j])).sum::<f64>()
    };
    let covariance = Matrix::from_fn(size, |i, j| product(i, j) / freedom.max(1) as f64);
    (mean, covariance)
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

impl Region {
    pub fn new(centre: Vec<f64>, covariance: &Matrix) -> Option<Self> {
        let covariance = covariance.scaled_and_shifted(1.0, 1e-12);
        let root = covariance.square_root()?;
        Some(Self { centre, whitening: root.inverse()?, root, covariance })
    }

    /// In its own standard deviations.
    pub fn coordinates(&self, point: &[f64]) -> Vec<f64> {
        self.whitening.times_vector(&difference(point, &self.centre))
    }

    pub fn distance(&self, point: &[f64]) -> f64 {
        let coordinates = self.coordinates(point);
        dot(&coordinates, &coordinates).sqrt()
    }

    /// The distance within which nearly all its points lie.
    pub fn reach(&self) -> f64 {
        (self.centre.len() as f64).sqrt() + 1.5
    }

    pub fn draw(&self, random: &mut Random) -> Vec<f64> {
        const MOST_TRIES: usize = 2000;
        let mut point = self.centre.clone();
        for _ in 0..MOST_TRIES {
            let normal = Vec::from_iter(self.centre.iter().map(|_| random.normal_by_box_muller()));
            point = self.root.times_vector(&normal);
            add_scaled(&mut point, 1.0, &self.centre);
            if self.distance(&point) <= self.reach()
                && point.iter().all(|part| (0.0..=1.0).contains(part))
            {
                break;
            }
        }
        point.into_iter().map(|part| part.clamp(0.0, 1.0)).collect()
    }
}
