//! The values at which a model is compared.

use crate::error::Result;
use crate::sim::{Model, Setup, Values};
use crate::tables::{Data, split_group_name};
use std::sync::Arc;

/// The model's values, and those of the names that only the maps know.
#[derive(Clone)]
pub struct Guess {
    pub values: Values,
    pub constants: Vec<(String, f64)>,
    /// How many runs of a random model stand for each condition, if not the usual number.
    pub runs: Option<u64>,
    /// A variant of the model to use in its place.
    pub stand_in: Option<Arc<dyn Model>>,
}

impl Guess {
    /// A new free name that has no value yet is midway between its bounds.
    pub fn of(setup: &Setup, data: &Data) -> Self {
        let mut constants = data.constants.clone();
        for free in data.free.iter().filter(|free| {
            setup.values.find(&free.name).is_none() && split_group_name(&free.name).is_none()
        }) {
            if constants.iter().all(|(name, _)| *name != free.name) {
                constants.push((free.name.clone(), 0.5 * (free.bounds[0] + free.bounds[1])));
            }
        }
        Self { values: setup.values.clone(), constants, runs: data.runs, stand_in: None }
    }

    /// A group that has no value of its own yet has that of its name.
    pub fn get(&self, name: &str) -> f64 {
        let constant =
            || self.constants.iter().find(|(own, _)| own == name).map(|(_, value)| *value);
        self.values
            .find(name)
            .or_else(constant)
            .or_else(|| Some(self.get(split_group_name(name)?.0)))
            .unwrap_or(f64::NAN)
    }

    pub fn with(mut self, settings: &[(String, f64)]) -> Result<Self> {
        for (name, value) in settings {
            if self.values.find(name).is_some() {
                self.values.set(name, *value)?;
            } else if let Some(constant) = self.constants.iter_mut().find(|(own, _)| own == name) {
                constant.1 = *value;
            } else if split_group_name(name).is_some() {
                self.constants.push((name.clone(), *value));
            }
        }
        Ok(self)
    }
}
