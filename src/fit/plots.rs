//! The data with the model laid over them.

use super::comparison::Sampling;
use super::guess::Guess;
use super::overlaid::Overlaid;
use super::problem::{Observed, Problem};
use super::{mean_plots, trial_plots};
use crate::error::Result;
use crate::host::threads::Cancel;

pub fn overlay(problem: &Problem, guess: &Guess, sampling: Sampling, cancel: &Cancel) -> Result<Overlaid> {
    match &problem.observed {
        Observed::Means(means) => mean_plots::all(&problem.design, means, guess, sampling, cancel),
        Observed::Trials(trials) => Ok(trial_plots::all(
            &problem.design,
            trials,
            &trials.simulate(&problem.design, guess, sampling, cancel)?,
        )),
    }
}
