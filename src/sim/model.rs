//! What every model does, and what else some can.

use super::choices::Choices;
use super::dynamics::Dynamics;
use super::evolver::Evolver;
use super::individuals::Individuals;
use super::{Info, Quantity, Results, Simulation, Values};
use crate::diagnostic::{Diagnostic, Sink, merge};
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::text::exact;
use std::sync::Arc;

pub trait Model: Send + Sync {
    fn info(&self) -> &Info;

    /// The columns that [`Simulation::observe`] fills.
    fn series(&self, values: &Values) -> Vec<Quantity>;

    /// Refuses combinations of values that are each valid alone.
    fn check(&self, values: &Values) -> Result<()>;

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>>;

    /// How it is stepped, as the end of a sentence that begins "It was run". The reader is told `dt`
    /// here or not at all.
    fn method(&self, values: &Values) -> String {
        format!("in time steps of {}", exact(values.get("dt")))
    }

    /// Model time played in one second at normal speed.
    fn playback(&self, _: &Values) -> f64 {
        self.info().playback
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities::default()
    }
}

/// A tool asks for just the one that it needs.
#[derive(Default)]
pub struct Capabilities<'a> {
    pub dynamics: Option<&'a dyn Dynamics>,
    pub curve: Option<&'a dyn Curve>,
    pub choices: Option<&'a dyn Choices>,
    pub individuals: Option<&'a dyn Individuals>,
    pub batches: Option<&'a dyn Batches>,
    pub evolver: Option<&'static Evolver>,
    pub as_text: Option<&'a dyn AsText>,
    pub solver: Option<&'a dyn Solver>,
    pub maps: Option<&'a dyn Maps>,
    pub interactions: Option<&'a dyn Interactions>,
    pub measured: Option<&'a dyn Measured>,
}

/// A model in which nothing accumulates, so that it has a value at any time without being run. Its
/// results are its series at the end.
pub trait Curve {
    /// From a time and the place of a series to its value.
    fn function(&self, values: &Values, sink: &Sink) -> Box<dyn FnMut(f64, usize) -> f64>;
}

/// How far a batch must run.
#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    End,
    /// Only the choice and its time are wanted.
    Decided,
    /// Only the series at some times are wanted, and no results.
    LastSight,
}

/// What the runs of a batch gave.
#[derive(Default)]
pub struct Batch {
    /// By run. One that gets `None` is run singly.
    pub results: Vec<Option<Results>>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Batch {
    pub fn of(results: Vec<Option<Results>>) -> Self {
        Self { results, diagnostics: Vec::new() }
    }

    pub fn append(&mut self, later: Self) {
        self.results.extend(later.results);
        merge(&mut self.diagnostics, &later.diagnostics);
    }
}

/// One run of a batch. Its values have been checked.
#[derive(Clone, Copy)]
pub struct Launch<'a> {
    pub values: &'a Values,
    pub seed: u64,
}

impl<'a> Launch<'a> {
    #[cfg(test)]
    pub fn of_seeds(values: &'a Values, seeds: &[u64]) -> Vec<Self> {
        seeds.iter().map(|&seed| Self { values, seed }).collect()
    }

    pub fn has_values_of(&self, other: &Self) -> bool {
        std::ptr::eq(self.values, other.values)
    }

    /// Whether the two have the same values, but for those at the places that `may_differ`.
    pub fn is_like(&self, other: &Self, may_differ: impl Fn(usize) -> bool) -> bool {
        let pairs = self.values.iter().zip(other.values.iter());
        self.has_values_of(other)
            || pairs.enumerate().all(|(place, (own, their))| own.1 == their.1 || may_differ(place))
    }
}

/// For what can share only runs with the same values: `run` is given each stretch of those.
pub fn point_by_point(
    launches: &[Launch],
    mut run: impl FnMut(&Values, &[u64]) -> Result<Batch>,
) -> Result<Batch> {
    let mut batch = Batch::default();
    for alike in launches.chunk_by(Launch::has_values_of) {
        batch
            .append(run(alike[0].values, &Vec::from_iter(alike.iter().map(|launch| launch.seed)))?);
    }
    Ok(batch)
}

/// A model that is faster for many runs at once.
pub trait Batches {
    /// How many runs to give it at once, however dear each is.
    fn fewest_worthwhile(&self, _: &Values) -> u64 {
        1
    }

    /// The results must equal those of single runs.
    fn run(&self, launches: &[Launch], until: Until, cancel: &Cancel) -> Result<Batch>;

    /// As [`Self::run`], and after each run's results come its series at each of `times`. Those are
    /// in order, and within the run.
    fn follow(&self, launches: &[Launch], _times: &[f64], _: Until, _: &Cancel) -> Result<Batch> {
        Ok(Batch::of(vec![None; launches.len()]))
    }
}

/// A model with maps, whose step is a part of the model, beside parts in continuous time.
pub trait Maps {
    /// The same model for a `dt` that is so many times shorter, in which the maps keep their step.
    fn held_for(&self, steps: u32) -> Arc<dyn Model>;
}

/// A model whose individuals may act on one another.
pub trait Interactions {
    /// The same model, in which nobody senses, meets or pushes another, or changes a field.
    fn switched_off(&self) -> Result<Arc<dyn Model>>;
}

/// A model that has the measures of its individuals among its results.
pub trait Measured {
    /// The same model without them.
    fn plain(&self) -> &Arc<dyn Model>;
}

/// A built-in model that can be written as a text for a user to change.
pub trait AsText {
    fn equations(&self, values: &Values) -> String;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stepping {
    /// With roughly how many operations a step takes.
    Fixed(usize),
    /// With its relative tolerance.
    Adaptive(f64),
    /// The step only says when rows are written.
    Exact,
}

/// A model whose numerical method a user has chosen. Its variants take the same values as it does.
pub trait Solver {
    fn stepping(&self, values: &Values) -> Stepping;

    fn with_tolerance(&self, tolerance: f64) -> Result<Arc<dyn Model>>;

    /// Quick, and good to about three digits of each variable's peak. It is for adaptive methods.
    fn roughened(&self) -> Result<Arc<dyn Model>>;

    fn without_noise(&self) -> Result<Arc<dyn Model>>;
}
