//! What a model records over time, and what it reports at the end.

use crate::error::Result;
use crate::figure::Colour;
use crate::numerics::statistics::{Estimate, Moments};
use crate::text::{Words, brief, find_name, with_unit};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A value for each of a model's results. `None` is one that did not occur, such as an unfinished
/// turn.
pub type Results = Vec<Option<f64>>;

/// A series that is not a number has no value.
pub(crate) fn as_results(row: &[f64]) -> impl Iterator<Item = Option<f64>> {
    row.iter().map(|&value| (!value.is_nan()).then_some(value))
}

pub(crate) fn are_finite(results: &Results) -> bool {
    results.iter().flatten().all(|value| value.is_finite())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scale {
    Continuous,
    Count,
    /// One of the quantity's outcomes, by index.
    Outcome,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quantity {
    pub key: String,
    pub label: String,
    pub unit: Words,
    pub colour: Colour,
    pub scale: Scale,
    pub outcomes: Vec<String>,
    /// Whether a series is NaN while it is undefined, as the variance of nobody is.
    pub has_gaps: bool,
}

impl Quantity {
    pub fn new(key: impl Into<String>, label: impl Into<String>, colour: Colour) -> Self {
        Self {
            key: key.into(),
            label: label.into(),
            unit: "".into(),
            colour,
            scale: Scale::Continuous,
            outcomes: Vec::new(),
            has_gaps: false,
        }
    }

    /// The label of the one with this key. Labels that only a plot's title tells apart give way to
    /// the key's words.
    pub fn label_among(all: &[Self], key: &str) -> Option<String> {
        let label = &all.iter().find(|own| own.key == key)?.label;
        let is_shared = all.iter().any(|other| other.key != key && other.label == *label);
        Some(if is_shared { key.replace('_', " ") } else { label.clone() })
    }

    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit: unit.into(), ..self }
    }

    pub fn with_gaps(self) -> Self {
        Self { has_gaps: true, ..self }
    }

    pub fn counted(self) -> Self {
        Self { scale: Scale::Count, ..self }
    }

    pub fn with_outcomes(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            scale: Scale::Outcome,
            outcomes: names.into_iter().map(Into::into).collect(),
            ..self
        }
    }

    pub fn axis_label(&self) -> String {
        with_unit(&self.label, &self.unit)
    }

    /// A value for reading, with its unit.
    pub fn describe(&self, value: Option<f64>) -> String {
        match (value, self.scale) {
            (None, _) => "none".to_owned(),
            (Some(index), Scale::Outcome) => self.outcomes[index as usize].clone(),
            (Some(number), _) => format!("{} {}", brief(number), self.unit).trim_end().to_owned(),
        }
    }
}

/// A number that can be averaged over runs: a result, or whether it had one particular outcome.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    pub quantity: Arc<Quantity>,
    /// Its place among the results.
    pub index: usize,
    pub outcome: Option<usize>,
}

impl Measure {
    pub fn all(results: &[Quantity]) -> Vec<Self> {
        let of_result = |(index, quantity): (usize, &Quantity)| {
            let outcomes: Vec<Option<usize>> = match quantity.scale {
                // Outcome 0 is the absence of the others, so it comes last.
                Scale::Outcome => (1..quantity.outcomes.len()).chain([0]).map(Some).collect(),
                _ => vec![None],
            };
            let quantity = Arc::new(quantity.clone());
            outcomes.into_iter().map(move |outcome| Self {
                quantity: Arc::clone(&quantity),
                index,
                outcome,
            })
        };
        results.iter().enumerate().flat_map(of_result).collect()
    }

    pub fn find(results: &[Quantity], typed: &str) -> Result<Self> {
        let all = Self::all(results);
        let keys: Vec<String> = all.iter().map(Self::key).collect();
        Ok(all[find_name("result", typed, keys.iter().map(String::as_str))?].clone())
    }

    /// Such as `decision_time` or `choice=1`.
    pub fn key(&self) -> String {
        self.outcome.map_or_else(
            || self.quantity.key.clone(),
            |outcome| format!("{}={outcome}", self.quantity.key),
        )
    }

    pub fn label(&self) -> String {
        match self.outcome {
            Some(outcome) => format!("P({})", self.quantity.describe(Some(outcome as f64))),
            None => self.quantity.axis_label(),
        }
    }

    pub fn colour(&self) -> Colour {
        self.outcome.map_or(self.quantity.colour, |outcome| {
            outcome.checked_sub(1).map_or(Colour::MUTED, Colour::nth)
        })
    }

    pub fn of(&self, results: &Results) -> Option<f64> {
        results[self.index]
            .map(|value| self.outcome.map_or(value, |outcome| f64::from(value == outcome as f64)))
    }

    pub fn estimate(&self, moments: &Moments) -> Estimate {
        if self.outcome.is_some() { moments.proportion() } else { moments.estimate() }
    }
}
