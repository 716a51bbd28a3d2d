//! A choice between options, and the two results that report it.

use super::{Quantity, Results, Values};
use crate::figure::Colour;

pub const CHOICE: &str = "choice";
pub const DECISION_TIME: &str = "decision_time";

/// A model whose results include those of [`quantities`].
pub trait Choices {
    fn options(&self) -> usize;

    /// Whether every choice is made at the run's end, so that `duration` decides it and its time
    /// says nothing.
    fn waits_for_the_end(&self, _values: &Values) -> bool {
        false
    }

    /// The expected value of a measure, named by its key, where a closed form applies, with its
    /// name.
    fn theory(&self, _values: &Values, _measure: &str) -> Option<(&'static str, f64)> {
        None
    }
}

pub fn quantities(options: usize) -> Vec<Quantity> {
    let outcomes = ["undecided".to_owned()]
        .into_iter()
        .chain((1..=options).map(|option| format!("option {option}")));
    vec![
        Quantity::new(CHOICE, "choice", Colour::MUTED).with_outcomes(outcomes),
        Quantity::new(DECISION_TIME, "decision time", Colour::PURPLE),
    ]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decision {
    /// From 1, with 0 for undecided.
    pub choice: usize,
    pub time: f64,
}

impl Decision {
    /// The values of [`quantities`].
    pub fn results(decided: Option<Self>, non_decision_time: f64) -> [Option<f64>; 2] {
        [
            Some(decided.map_or(0.0, |decision| decision.choice as f64)),
            decided.map(|decision| decision.time + non_decision_time),
        ]
    }

    /// The undecided have an infinite time.
    pub fn among(names: &[Quantity], results: &Results) -> Self {
        let find = |key: &str| results[names.iter().position(|quantity| quantity.key == key)?];
        Self {
            choice: find(CHOICE).unwrap_or(0.0) as usize,
            time: find(DECISION_TIME).unwrap_or(f64::INFINITY),
        }
    }
}
