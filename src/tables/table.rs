//! A table as it was read.

use crate::text::{exact, excerpt};
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};

pub const MOST_ROWS: usize = 2_000_000;
pub const MOST_COLUMNS: usize = 1000;
pub const MOST_CELLS: usize = 30_000_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Table {
    /// Its file's name, without the folder.
    pub name: String,
    pub columns: Vec<Column>,
    /// Each row's number in the file.
    pub lines: Vec<u32>,
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&Column, &Column)| {
            let are_equal = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
            (&a.heading, &a.words, a.values.len()) == (&b.heading, &b.words, b.values.len())
                && a.values.iter().zip(&b.values).all(are_equal)
        };
        std::ptr::eq(self, other)
            || (self.name == other.name
                && self.columns.len() == other.columns.len()
                && self.columns.iter().zip(&other.columns).all(is_same))
    }
}

impl Hash for Table {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
        for column in &self.columns {
            (&column.heading, &column.words).hash(hasher);
            for value in &column.values {
                hasher.write_u64(if value.is_nan() { u64::MAX } else { (value + 0.0).to_bits() });
            }
        }
    }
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
