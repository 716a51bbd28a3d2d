//! A model's individuals as rows of data. Positions that are only an illustration do not belong
//! here.

use super::Values;
use crate::error::Result;

pub trait Individuals {
    /// The numbers that each has, or why there are none to list at these values.
    fn columns(&self, values: &Values) -> Result<Vec<String>>;

    /// A sensible size for an ensemble, where following individuals calls for another than the
    /// model's.
    fn replicates(&self, _values: &Values) -> Option<u64> {
        None
    }

    /// If they have places, which are then their first two columns.
    fn floor(&self, _values: &Values) -> Option<Floor> {
        None
    }
}

#[derive(Clone, Copy)]
pub struct Floor {
    /// The length of an axis that wraps, and infinity for any other.
    pub periods: [f64; 2],
}

/// Most models have the same columns at any values.
impl<const COLUMNS: usize> Individuals for [&'static str; COLUMNS] {
    fn columns(&self, _: &Values) -> Result<Vec<String>> {
        Ok(self.map(str::to_owned).into())
    }

    fn floor(&self, _: &Values) -> Option<Floor> {
        self.starts_with(&["x", "y"]).then_some(Floor { periods: [f64::INFINITY; 2] })
    }
}

pub struct Individual<'a> {
    /// From 1, as the window numbers it. It stays with the individual, and is never reused.
    pub id: usize,
    pub kind: &'a str,
    /// One for each of the model's columns; NaN where it has none.
    pub numbers: &'a [f64],
}

/// Takes the individuals one at a time, so that no table of them is ever held.
pub type Census<'a> = &'a mut dyn FnMut(Individual) -> Result<()>;
