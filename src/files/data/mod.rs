//! A user's table, and how it is to be set beside a model.

mod builder;
mod cell;
mod delimited;
mod header;
pub mod stored;
#[cfg(test)]
mod tests;
mod workbook;

use super::{disk, encoding};
use crate::equations::Expression;
use crate::error::{Result, refuse};
use crate::text::{exact, excerpt, parse_number, trimmed};
pub use cell::truth;
pub use header::key_of;
use std::path::Path;
use std::sync::Arc;

const MEGABYTES: u64 = 100;
const MOST_ROWS: usize = 2_000_000;
const MOST_COLUMNS: usize = 1000;
const MOST_CELLS: usize = 30_000_000;
pub const ENDINGS: [&str; 5] = ["csv", "tsv", "txt", "dat", "xlsx"];

#[derive(Clone, Debug, Default)]
pub struct Column {
    /// As the file has it, with any unit.
    pub heading: String,
    /// What an expression calls it.
    pub key: String,
    /// NaN for a gap. Words are numbered from 1 in the order of `words`, but true is 1 and false is 0.
    pub values: Vec<f64>,
    pub words: Vec<String>,
    pub is_true_or_false: bool,
    /// The first cell that holds text where the others hold numbers: its row in the file, and the text.
    pub stray: Option<(u32, String)>,
    /// Why it cannot be used as it is.
    pub ambiguity: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Its file's name, without the folder.
    pub name: String,
    pub columns: Vec<Column>,
    /// Each row's number in the file.
    pub lines: Vec<u32>,
}

/// A name that a fit may move, between bounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Free {
    pub name: String,
    pub bounds: [f64; 2],
}

/// All that a preset keeps of an overlay and a fit.
#[derive(Clone, Debug, Default, PartialEq)]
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

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        let bits = |column: &'_ Column| {
            column.values.iter().map(|value| (!value.is_nan()).then_some(*value)).collect::<Vec<_>>()
        };
        let is_same =
            |(a, b): (&Column, &Column)| a.heading == b.heading && a.words == b.words && bits(a) == bits(b);
        std::ptr::eq(self, other)
            || (self.name == other.name
                && self.columns.len() == other.columns.len()
                && self.columns.iter().zip(&other.columns).all(is_same))
    }
}

pub fn is_table(path: &Path) -> bool {
    ENDINGS.contains(&disk::extension(path).as_str())
}

impl Column {
    /// A value as the file had it.
    pub fn describe(&self, value: f64) -> String {
        match self.words.get((value - 1.0) as usize) {
            _ if value.is_nan() => String::new(),
            _ if self.is_true_or_false => (value != 0.0).to_string(),
            Some(word) => excerpt(word),
            None => exact(value),
        }
    }
}

impl Table {
    pub fn open(path: &Path) -> Result<Self> {
        let name = excerpt(&path.file_name().unwrap_or_default().to_string_lossy());
        let table = disk::read(path, |_| Ok(MEGABYTES)).and_then(|bytes| Self::from_bytes(&bytes));
        table.map(|table| Self { name, ..table }).map_err(|error| error.at(path.display()))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match bytes {
            [b'P', b'K', 3, 4, ..] => workbook::read(bytes),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                refuse!("this is an old or a locked workbook; save it as .xlsx or .csv")
            }
            _ => delimited::read(&encoding::decode(bytes).text),
        }
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.key == key)
    }

    pub fn part(&self, columns: &[usize], rows: &[usize]) -> Self {
        let column = |&index: &usize| {
            let whole = &self.columns[index];
            let values = rows.iter().map(|&row| whole.values[row]).collect();
            Column {
                values,
                heading: whole.heading.clone(),
                key: whole.key.clone(),
                words: whole.words.clone(),
                stray: None,
                ambiguity: None,
                ..*whole
            }
        };
        Self {
            name: self.name.clone(),
            columns: columns.iter().map(column).collect(),
            lines: rows.iter().map(|&row| self.lines[row]).collect(),
        }
    }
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
