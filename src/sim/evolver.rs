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
    /// The fitness of each genome under those values. It may use every core.
    pub score: fn(&Values, &[Genes], &Cancel) -> Result<Vec<f64>>,
}

/// A genome, in the model's own coding.
pub type Genes = Vec<u8>;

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

    /// Those of the present generation whose fitness is not known.
    fn unscored(&self) -> Vec<Genes>;

    /// Takes their scores, and breeds the next generation.
    fn advance(&mut self, scores: Vec<f64>) -> Generation;

    /// The values of the fittest so far, and its fitness.
    fn winner(&self) -> (Vec<Setting>, f64);

    /// How well the winner stands up to small changes, as a clause.
    fn robustness(&self) -> String;

    /// The final plots may take longer to make.
    fn plots(&self, is_final: bool) -> Vec<Plot>;
}
