//! A value for each of a model's parameters, always within its valid range.

use super::parameter::{Kind, Origin, Parameter, Schema};
use crate::error::{Result, refuse};
use crate::text::{excerpt, find_name};
use std::sync::Arc;

/// A parameter and a value for it.
pub type Setting = (Arc<Parameter>, f64);

#[derive(Clone, Debug)]
pub struct Values {
    schema: Schema,
    numbers: Vec<f64>,
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        self.numbers == other.numbers
            && (Arc::ptr_eq(&self.schema, &other.schema) || self.schema == other.schema)
    }
}

impl Values {
    pub fn defaults(schema: &Schema) -> Self {
        Self {
            schema: Arc::clone(schema),
            numbers: schema.iter().map(|parameter| parameter.default).collect(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Arc<Parameter>, f64)> {
        self.schema.iter().zip(self.numbers.iter().copied())
    }

    pub fn find(&self, key: &str) -> Option<f64> {
        self.iter().find(|(parameter, _)| parameter.key == key).map(|(_, value)| value)
    }

    /// The value of a key that the model is known to have.
    pub fn get(&self, key: &str) -> f64 {
        self.find(key).unwrap_or_else(|| panic!("the model has no parameter `{key}`"))
    }

    /// The value of the parameter at this place of the schema.
    pub fn at(&self, place: usize) -> f64 {
        self.numbers[place]
    }

    /// Looks up a key as a user typed it.
    pub fn parameter(&self, typed: &str) -> Result<Arc<Parameter>> {
        if let Some(exact) = self.schema.iter().find(|parameter| parameter.key == typed) {
            return Ok(Arc::clone(exact));
        }
        Ok(Arc::clone(
            &self.schema[find_name(
                "parameter",
                typed,
                self.schema.iter().map(|parameter| &*parameter.key),
            )?],
        ))
    }

    pub fn default_of(&self, parameter: &Parameter) -> f64 {
        match (parameter.follows, &parameter.derivation) {
            (Some((choice, defaults)), _) => defaults[self.get(choice) as usize].0,
            (_, Some(derivation)) => derivation.0(&self.numbers),
            _ => parameter.default,
        }
    }

    /// Where [`Self::default_of`] comes from.
    pub fn origin_of(&self, parameter: &Parameter) -> Origin {
        parameter
            .follows
            .map_or(parameter.origin, |(choice, defaults)| defaults[self.get(choice) as usize].1)
    }

    /// Sets one value. Parameters whose default follows this one move along, unless they have been
    /// changed.
    pub fn set(&mut self, key: &str, value: f64) -> Result<()> {
        let target = self.parameter(key)?;
        let is_derived = |&place: &usize| {
            let parameter = &self.schema[place];
            parameter.derivation.is_some()
                && parameter.key != target.key
                && self.numbers[place] == self.default_of(parameter)
        };
        let derived: Vec<usize> = (0..self.numbers.len()).filter(is_derived).collect();
        if derived.is_empty() {
            return self.put(&target, value);
        }
        let mut changed = self.clone();
        changed.put(&target, value)?;
        changed.derive(&derived).map_err(|error| {
            error.at(format!("with `{}` = {}", target.key, target.format(value)))
        })?;
        *self = changed;
        Ok(())
    }

    /// Gives the parameters at these places the values of their formulas, which may use one
    /// another.
    pub fn derive(&mut self, places: &[usize]) -> Result<()> {
        for _ in places {
            let before = self.numbers.clone();
            for &place in places {
                self.numbers[place] = self.default_of(&self.schema[place]) + 0.0;
            }
            if before == self.numbers {
                break;
            }
        }
        places.iter().try_for_each(|&place| self.schema[place].check(self.numbers[place]).map(drop))
    }

    fn put(&mut self, target: &Parameter, value: f64) -> Result<()> {
        let new = target.check(value)?;
        let Some(place) = self.schema.iter().position(|parameter| parameter.key == target.key)
        else {
            return Ok(());
        };
        let old = std::mem::replace(&mut self.numbers[place], new);
        // Only a choice can be followed.
        if matches!(target.kind, Kind::Choice(_)) {
            for (parameter, number) in self.schema.iter().zip(&mut self.numbers) {
                if let Some((choice, defaults)) = parameter.follows
                    && choice == target.key
                    && *number == defaults[old as usize].0
                {
                    *number = defaults[new as usize].0;
                }
            }
        }
        Ok(())
    }

    /// Sets several values so that each ends as given, whatever their order.
    pub fn set_all(&mut self, settings: &[Setting]) -> Result<()> {
        let leaders = settings.iter().filter(|(parameter, _)| !parameter.is_follower());
        let followers = settings.iter().filter(|(parameter, _)| parameter.is_follower());
        // One follower may move another that was set before it.
        let again = followers.clone().filter(|(parameter, _)| parameter.derivation.is_some());
        leaders
            .chain(followers)
            .chain(again)
            .try_for_each(|(parameter, value)| self.set(&parameter.key, *value))
    }

    /// Reads `KEY=VALUE`.
    pub fn parse_setting(&self, typed: &str) -> Result<Setting> {
        let Some((key, value)) = typed.split_once('=') else {
            refuse!("`{}` should have the form KEY=VALUE", excerpt(typed));
        };
        let parameter = self.parameter(key)?;
        parameter.parse(value).map(|value| (parameter, value))
    }

    /// The values that are not their defaults.
    pub fn changed(&self) -> impl Iterator<Item = (&Arc<Parameter>, f64)> {
        self.iter().filter(|(parameter, value)| *value != self.default_of(parameter))
    }
}
