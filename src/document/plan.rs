//! A sweep as presets and the command line describe it.

pub use super::variation::{Levels, Variation};
use crate::error::{Result, refuse};
use crate::sim::Parameter;
use crate::sim::quantity::Measure;
use crate::text::exact;
use std::sync::Arc;

pub const MOST_ROWS: u64 = 1_000_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The first changes slowest.
    pub vary: Vec<Variation>,
    pub runs: u64,
    /// Parameters that keep their values when a choice that they would follow is varied.
    pub hold: Vec<Arc<Parameter>>,
    /// What a plot of the sweep shows.
    pub show: Vec<Measure>,
    /// Takes the parameter's place on the x axis.
    pub against: Option<Measure>,
}

impl Plan {
    pub fn check(&self) -> Result<()> {
        for (index, variation) in self.vary.iter().enumerate() {
            if self.vary[..index].iter().any(|earlier| earlier.parameter.key == variation.parameter.key) {
                refuse!("`{}` is varied twice", variation.parameter.key);
            }
        }
        let rows = self.vary.iter().fold(self.runs as f64, |rows, variation| rows * variation.count() as f64);
        if !(1.0..=MOST_ROWS as f64).contains(&rows) {
            refuse!("a sweep must have from 1 to {MOST_ROWS} rows (points times runs), not {}", exact(rows));
        }
        Ok(())
    }

    pub fn points(&self) -> u64 {
        self.vary.iter().map(Variation::count).product()
    }

    pub fn rows(&self) -> u64 {
        self.points() * self.runs
    }

    /// The value of each varied parameter at a point.
    pub fn values_at(&self, mut point: u64) -> Vec<f64> {
        let mut values = vec![0.0; self.vary.len()];
        for (value, variation) in values.iter_mut().zip(&self.vary).rev() {
            *value = variation.value(point % variation.count());
            point /= variation.count();
        }
        values
    }
}
