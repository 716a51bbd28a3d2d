//! What a model takes and what it gives, so that a program need not know the keys beforehand.

use super::scenario::Scenario;
use crate::sim::{self, parameter::Kind};

/// A value that [`Scenario::set`] can change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// What [`Scenario::set`] calls it.
    pub key: String,
    /// What the window calls it.
    pub label: String,
    /// Empty if it has none.
    pub unit: String,
    /// Its present value. That of a choice is an index into `options`.
    pub value: f64,
    /// The least and the greatest value that are accepted.
    pub range: [f64; 2],
    /// Whether only whole numbers are accepted.
    pub is_whole: bool,
    /// The names that a choice is set by. Empty for a number.
    pub options: Vec<String>,
}

/// A result or a series.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// What [`Results::get`](crate::Results::get) or [`Series::get`](crate::Series::get) calls it.
    pub key: String,
    /// What the window calls it.
    pub label: String,
    /// Empty if it has none.
    pub unit: String,
}

fn quantity(own: &sim::Quantity) -> Quantity {
    Quantity { key: own.key.clone(), label: own.label.clone(), unit: own.unit.to_string() }
}

impl Scenario {
    /// Every parameter, with its present value.
    ///
    /// ```
    /// let mut colony = insectarium::Scenario::open("termite")?;
    /// colony.set("predators", 7)?.set("duration", 1)?;
    /// let predators = colony.list_parameters().into_iter().find(|each| each.key == "predators").unwrap();
    /// assert!(predators.value == 7.0 && predators.is_whole && predators.range[0] == 0.0);
    ///
    /// let results = colony.results()?;
    /// assert!(colony.list_results().iter().any(|result| results.get(&result.key).is_some()));
    /// let series = colony.series()?;
    /// assert!(colony.list_series().iter().all(|each| series.get(&each.key).is_some()));
    /// # Ok::<(), insectarium::Error>(())
    /// ```
    pub fn list_parameters(&self) -> Vec<Parameter> {
        let describe = |(own, value): (&std::sync::Arc<sim::Parameter>, f64)| Parameter {
            key: own.key.to_string(),
            label: own.label.to_string(),
            unit: own.unit.to_string(),
            value,
            range: own.valid,
            is_whole: own.kind != Kind::Real,
            options: match own.kind {
                Kind::Choice(names) => names.iter().map(|&name| name.to_owned()).collect(),
                Kind::Real | Kind::Count => Vec::new(),
            },
        };
        self.0.setup.values.iter().map(describe).collect()
    }

    /// What a run reports at its end.
    pub fn list_results(&self) -> Vec<Quantity> {
        self.0.setup.model.info().results.iter().map(quantity).collect()
    }

    /// What a run records over time, besides the time `t`. It may depend on the parameters, as on
    /// the number of crickets.
    pub fn list_series(&self) -> Vec<Quantity> {
        self.0.setup.model.series(&self.0.setup.values).iter().map(quantity).collect()
    }
}
