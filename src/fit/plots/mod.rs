//! The data with the model laid over them, and pictures of the misfit.

pub mod landscape;
mod lifetimes;
mod means;
pub mod overlaid;
pub mod profiles;
mod trials;

use super::binding::guess::Guess;
use super::observed::comparison::Sampling;
use super::observed::trial_runs::TrialRuns;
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
    let sink = Sink::default();
    let simulate = |runs: &TrialRuns| runs.simulate(design, guess, sampling, cancel, &sink);
    let overlaid = match &problem.observed {
        Observed::Means(observed) => return means::all(design, observed, guess, sampling, cancel),
        Observed::Trials(observed) => trials::all(design, observed, &simulate(&observed.runs)?),
        Observed::Lifetimes(observed) => {
            lifetimes::all(design, observed, &simulate(&observed.runs)?)
        }
    };
    Ok(Overlaid { diagnostics: sink.diagnostics(), ..overlaid })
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
    let stored = record.simulation.map_or(record.loss, |own| own.check);
    (is_taken && free == problem.design.free && (loss - stored).abs() <= 1e-9 * loss)
        .then_some(record)
}
