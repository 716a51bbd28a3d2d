//! A table as it was read.

use super::column::{Column, Reading, key_of};
use super::typing;
use crate::error::{Result, refuse};
use crate::text::{composed, unknown_name};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

/// Rows that are not used, and why.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct LeftOut {
    pub reason: String,
    pub rows: usize,
    /// The first one's number in the file.
    pub first: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Table {
    /// Its file's name without the folder, and any sheet's.
    pub name: String,
    pub columns: Vec<Column>,
    /// Each row's number in the file.
    pub lines: Vec<u32>,
    /// The numbers of those that the sheet hides.
    pub hidden: BTreeSet<u32>,
    /// The rows under the header that are not data.
    pub left_out: Vec<LeftOut>,
    /// What was passed over or assumed, other than in one column.
    pub notes: Vec<String>,
    /// Of a workbook that has just been read: this sheet, and all of them with whether they are
    /// hidden.
    pub sheet: Option<String>,
    pub sheets: Vec<(String, bool)>,
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.stored() == other.stored()
    }
}

impl Hash for Table {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.stored().hash(hasher);
    }
}

impl Table {
    fn stored(&self) -> impl PartialEq + Hash {
        (&self.name, &self.notes, &self.left_out, &self.lines, &self.hidden, &self.columns)
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn is_hidden(&self, row: usize) -> bool {
        self.hidden.contains(&self.lines[row])
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.key == key)
    }

    /// By its key, or by its own heading even where that is no name, as `Body mass (mg)` is not.
    pub fn named(&self, text: &str) -> Option<usize> {
        self.columns
            .iter()
            .position(|column| column.key == text || column.heading.eq_ignore_ascii_case(text))
    }

    /// By anything that a user might call it.
    pub fn find(&self, typed: &str) -> Result<usize> {
        let find = |text: &str| self.named(text.trim()).or_else(|| self.position(&key_of(text)));
        find(typed).or_else(|| find(&composed(typed))).ok_or_else(|| {
            unknown_name(
                "column",
                typed,
                &self.columns.iter().map(|column| column.key.as_str()).collect::<Vec<_>>(),
            )
        })
    }

    /// A column and the replicates that follow it.
    pub fn replicates(&self, first: usize) -> std::ops::Range<usize> {
        first
            ..first
                + self.columns[first..]
                    .iter()
                    .take_while(|column| column.key == self.columns[first].key)
                    .count()
    }

    pub fn read_as(&mut self, index: usize, reading: Reading) -> Result<()> {
        let column = &self.columns[index];
        if !column.readings().contains(&reading) {
            refuse!(
                "`{}` is a column of {}s, which cannot be read as {}",
                column.heading,
                column.kind.name(),
                reading.name()
            );
        }
        self.columns[index] = typing::typed_again(column, &self.lines, Some(reading));
        Ok(())
    }

    /// Makes a word of every cell, so that `control` can stand beside `0.5` and `1`.
    pub fn read_as_words(&mut self, index: usize) {
        self.columns[index] = typing::as_words(&self.columns[index], &self.lines);
    }

    pub fn part(&self, columns: &[usize], rows: &[usize]) -> Self {
        Self {
            name: self.name.clone(),
            columns: columns.iter().map(|&index| self.columns[index].part(rows)).collect(),
            lines: rows.iter().map(|&row| self.lines[row]).collect(),
            hidden: rows
                .iter()
                .filter(|&&row| self.is_hidden(row))
                .map(|&row| self.lines[row])
                .collect(),
            ..Self::default()
        }
    }
}

/// Each stretch of consecutive numbers, as its first and its last with `joint` between them.
pub fn stretches(lines: &[u32], joint: &str) -> Vec<String> {
    let in_words = |stretch: &[u32]| match stretch {
        [first, .., last] => format!("{first}{joint}{last}"),
        _ => stretch[0].to_string(),
    };
    lines.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(in_words).collect()
}
