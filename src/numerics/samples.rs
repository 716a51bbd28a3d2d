//! A function that is known at some points.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    /// At least two, each above the last.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// Whether a value holds until the next, in place of a straight line between them.
    pub is_stepped: bool,
    /// Whether the first and last lines go on beyond the ends, as in XPPAUT. Otherwise the values
    /// at the ends hold.
    pub extends: bool,
    /// How they were got from their file, where that is not plain.
    pub remarks: Vec<String>,
}

impl Samples {
    pub fn span(&self) -> [f64; 2] {
        [self.x[0], self.x[self.x.len() - 1]]
    }

    /// How many of the points lie at or before `x`.
    pub fn passed(&self, x: f64) -> usize {
        self.x.partition_point(|&own| own <= x)
    }

    pub fn at(&self, x: f64) -> f64 {
        let [first, last] = self.span();
        let right = self.passed(x).clamp(1, self.x.len() - 1);
        let x = if self.extends { x } else { x.clamp(first, last) };
        let [x0, x1] = [self.x[right - 1], self.x[right]];
        let [y0, y1] = [self.y[right - 1], self.y[right]];
        if self.is_stepped && (first..last).contains(&x) {
            y0
        } else {
            y0 + (y1 - y0) * ((x - x0) / (x1 - x0))
        }
    }

    /// The least and the greatest value between two places.
    pub fn bounds(&self, [from, to]: [f64; 2]) -> [f64; 2] {
        let values = self.y[self.passed(from)..self.passed(to)]
            .iter()
            .copied()
            .chain([self.at(from), self.at(to)]);
        super::statistics::extent(values).unwrap_or([f64::NAN; 2])
    }
}
