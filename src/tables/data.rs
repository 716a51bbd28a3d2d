//! How a table is to be set beside a model.

use super::header::key_of;
use super::table::Table;
use crate::equations::Expression;
use crate::error::{Result, refuse};
use crate::text::{excerpt, parse_number, trimmed};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A name that a fit may move, between bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Free {
    pub name: String,
    pub bounds: [f64; 2],
}

/// All that a preset keeps of an overlay and a fit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Data {
    pub table: Arc<Table>,
    /// Empty for every row.
    pub filter: String,
    /// Each key's expression. An empty one keeps a column of that name from being matched.
    pub maps: Vec<(String, String)>,
    pub free: Vec<Free>,
    /// The values of the names that only the maps know.
    pub constants: Vec<(String, f64)>,
}

impl Free {
    pub fn new(name: &str, bounds: [f64; 2]) -> Result<Self> {
        if !(bounds[0] < bounds[1] && (bounds[1] - bounds[0]).is_finite()) {
            refuse!("the low bound of `{}` must be below its high bound", excerpt(name));
        }
        Ok(Self { name: key_of(name), bounds })
    }

    /// Reads `NAME=LOW:HIGH`.
    pub fn parse(typed: &str) -> Result<Self> {
        match typed.split_once('=').and_then(|(name, bounds)| Some((name, bounds.split_once(':')?))) {
            Some((name, (low, high))) => Self::new(name, [parse_number(low)?, parse_number(high)?]),
            None => refuse!("`{}` should have the form NAME=LOW:HIGH", excerpt(typed)),
        }
    }
}

/// Replaces the entry of that key, or adds one.
fn put<T>(entries: &mut Vec<(String, T)>, key: String, value: T) {
    match entries.iter_mut().find(|(known, _)| *known == key) {
        Some(entry) => entry.1 = value,
        None => entries.push((key, value)),
    }
}

impl Data {
    pub fn map(&mut self, key: &str, expression: &str) {
        put(&mut self.maps, key_of(key), trimmed(expression).to_owned());
    }

    /// Every name that a map uses, whatever it stands for.
    pub fn names_in_maps(&self) -> Vec<String> {
        self.maps
            .iter()
            .filter_map(|(_, text)| Expression::formula(text).ok())
            .flat_map(|expression| expression.names)
            .collect()
    }

    pub fn set_constant(&mut self, name: &str, value: f64) {
        put(&mut self.constants, key_of(name), value);
    }

    pub fn set_free(&mut self, free: Free) {
        match self.free.iter_mut().find(|known| known.name == free.name) {
            Some(known) => *known = free,
            None => self.free.push(free),
        }
    }
}
