//! A genetic algorithm that a model offers for finding some of its parameters.

use super::Values;
use super::parameter::Group;
use super::values::Setting;
use crate::error::Result;
use crate::figure::Plot;
use crate::host::threads::Cancel;

pub struct Evolver {
    /// What is bred, as a noun.
    pub subject: &'static str,
    pub invitation: &'static str,
    /// The groups of parameters that steer it.
    pub groups: &'static [Group],
    /// The models that can take its winner, its own first.
    pub takers: &'static [Taker],
    pub greatest_fitness: f64,
    /// Is given values that have been checked, and a seed.
    pub start: fn(&Values, u64) -> Result<Box<dyn Population>>,
}

pub struct Taker {
    pub model: &'static str,
    /// The button that hands the winner to it.
    pub label: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generation {
    /// From 1.
    pub number: usize,
    pub best: f64,
    pub mean: f64,
}

pub trait Population: Send + Sync {
    /// How many generations the whole evolution has.
    fn generations(&self) -> usize;

    /// Scores the present generation and breeds the next.
    fn advance(&mut self, cancel: &Cancel) -> Result<Generation>;

    /// The values of the fittest so far, and its fitness.
    fn winner(&self) -> (Vec<Setting>, f64);

    /// How well the winner stands up to small changes, as a clause.
    fn robustness(&self) -> String;

    /// The final plots may take longer to make.
    fn plots(&self, is_final: bool) -> Vec<Plot>;
}
