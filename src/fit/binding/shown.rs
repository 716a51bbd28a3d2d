//! The condition that a single run stands for, where the data set some of its parameters.

use super::design::Design;
use crate::sim::Setup;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Shown {
    /// The first of the conditions, by their labels.
    pub labels: Vec<String>,
    pub label: String,
    /// Such as `treatment = control`.
    pub description: String,
    /// Each key that it sets, and its value.
    pub settings: Vec<(String, f64)>,
}

impl Shown {
    /// A choice that the table no longer has gives way to its first condition.
    pub fn of(design: &Design) -> Self {
        const MOST_LISTED: usize = 200;
        let condition = design.shown_condition().unwrap_or(0);
        let settings = design.settings(&design.guess(), condition).unwrap_or_default();
        Self {
            labels: (0..design.conditions.len().min(MOST_LISTED))
                .map(|each| design.label(each))
                .collect(),
            label: design.label(condition),
            description: design.describe_condition(condition, &design.condition_columns),
            settings: settings
                .into_iter()
                .map(|(parameter, value)| (parameter.key.to_string(), value))
                .collect(),
        }
    }

    pub fn value(&self, key: &str) -> Option<f64> {
        self.settings.iter().find(|(own, _)| own == key).map(|(_, value)| *value)
    }

    /// `setup` as it is in this condition. It is left alone if it cannot take these values.
    pub fn onto(&self, setup: &Setup) -> Setup {
        let mut changed = setup.clone();
        let setting = |(key, value): &(String, f64)| Ok((setup.values.parameter(key)?, *value));
        let settings: crate::error::Result<Vec<_>> = self.settings.iter().map(setting).collect();
        if settings.and_then(|settings| changed.values.set_all(&settings)).is_ok() {
            changed
        } else {
            setup.clone()
        }
    }
}
