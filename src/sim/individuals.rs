//! A model's individuals as rows of data. Positions that are only an illustration do not belong here.

use crate::error::Result;

pub struct Individual<'a> {
    /// From 1, as the window numbers it. It stays with the individual, and is never reused.
    pub id: usize,
    pub kind: &'a str,
    /// One for each of the model's columns; NaN where it has none.
    pub numbers: &'a [f64],
}

/// Takes the individuals one at a time, so that no table of them is ever held.
pub type Census<'a> = &'a mut dyn FnMut(Individual) -> Result<()>;
