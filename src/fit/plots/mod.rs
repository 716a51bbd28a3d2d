//! The data with the model laid over them, and pictures of the misfit.

pub mod landscape;
mod means;
pub mod overlaid;
pub mod profiles;
mod trials;

use super::binding::guess::Guess;
use super::observed::comparison::Sampling;
use super::problem::{Observed, Problem};
use crate::diagnostic::Sink;
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::tables::{Free, Record};
use overlaid::Overlaid;

pub fn overlay(
    problem: &Problem,
    guess: &Guess,
    sampling: Sampling,
    cancel: &Cancel,
) -> Result<Overlaid> {
    let design = &problem.design;
    match &problem.observed {
        Observed::Means(observed) => means::all(design, observed, guess, sampling, cancel),
        Observed::Trials(observed) => {
            let sink = Sink::default();
            let simulated = observed.simulate(design, guess, sampling, cancel, &sink)?;
            Ok(Overlaid {
                diagnostics: sink.diagnostics(),
                ..trials::all(design, observed, &simulated)
            })
        }
    }
}

/// The stored fit, if it is of these very settings and data. `loss` is their misfit on fresh seeds,
/// which any change to the model, the rows or the errors would move.
pub fn current_record(problem: &Problem, loss: f64) -> Option<&Record> {
    let record = problem.design.data.record.as_deref()?;
    let guess = problem.design.guess();
    let free: Vec<Free> = record
        .estimates
        .iter()
        .map(|each| Free { name: each.name.clone(), bounds: each.bounds })
        .collect();
    let is_taken = record.estimates.iter().all(|each| guess.get(&each.name) == each.value);
    (is_taken && free == problem.design.free && (loss - record.loss).abs() <= 1e-9 * loss)
        .then_some(record)
}
