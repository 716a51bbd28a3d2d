//! Which rows are used, under which condition, and why the others are not.

use super::row_formula::RowFormula;
use crate::error::{Result, refuse};
use crate::tables::Table;
use std::collections::HashMap;

const MOST_CONDITIONS: usize = 5000;

#[derive(Clone, Debug, PartialEq)]
pub struct Skipped {
    pub reason: String,
    pub rows: usize,
    /// The first one's number in the file.
    pub first: u32,
}

pub struct Rows<'a> {
    pub table: &'a Table,
    pub used: Vec<usize>,
    pub skipped: Vec<Skipped>,
}

impl<'a> Rows<'a> {
    pub fn all(table: &'a Table) -> Self {
        Self { table, used: (0..table.rows()).collect(), skipped: Vec::new() }
    }

    pub fn skip(&mut self, reason: impl Into<String>, is_skipped: impl Fn(usize) -> bool) {
        let (before, first) = (self.used.len(), self.used.iter().copied().find(|&row| is_skipped(row)));
        let Some(first) = first else { return };
        self.used.retain(|&row| !is_skipped(row));
        self.skipped.push(Skipped {
            reason: reason.into(),
            rows: before - self.used.len(),
            first: self.table.lines[first],
        });
    }

    /// Why an expression has no value in some rows.
    pub fn lack(&self, key: &str, formula: &RowFormula) -> String {
        let stray = formula.columns().find_map(|column| self.table.columns[column].stray.as_ref());
        let example = stray.map(|(line, text)| format!(", such as `{text}` in row {line}")).unwrap_or_default();
        format!("no number for `{key}`{example}")
    }

    pub fn check_some_remain(&self) -> Result<()> {
        if self.used.is_empty() {
            refuse!("no row can be used: {}", describe(&self.skipped));
        }
        Ok(())
    }

    /// Such as "row 7, column `rt`".
    pub fn place(&self, row: usize, key: &str, formula: &RowFormula) -> String {
        let heading = formula.columns().next().map_or(key, |column| &self.table.columns[column].heading);
        format!("{}: row {}, column `{heading}`", self.table.name, self.table.lines[row])
    }

    /// A row that stands for each different setting of `columns`, in order of their values; and the setting of each
    /// used row.
    pub fn conditions(&self, columns: &[usize]) -> Result<(Vec<usize>, Vec<usize>)> {
        let setting = |row: usize| columns.iter().map(move |&column| self.table.columns[column].values[row]);
        let bits = |row: usize| setting(row).map(f64::to_bits).collect::<Vec<u64>>();
        let mut firsts: HashMap<Vec<u64>, usize> = HashMap::new();
        let mut owners = Vec::with_capacity(self.used.len());
        for &row in &self.used {
            owners.push(*firsts.entry(bits(row)).or_insert(row));
            if firsts.len() > MOST_CONDITIONS {
                refuse!(
                    "the mapped columns make more than {MOST_CONDITIONS} conditions, each to be run; round them first"
                );
            }
        }
        let mut examples: Vec<usize> = firsts.into_values().collect();
        examples.sort_by(|&a, &b| setting(a).partial_cmp(setting(b)).unwrap_or(std::cmp::Ordering::Equal));
        let places: HashMap<usize, usize> = examples.iter().copied().zip(0..).collect();
        Ok((examples, owners.iter().map(|owner| places[owner]).collect()))
    }
}

pub fn describe(skipped: &[Skipped]) -> String {
    let each =
        |Skipped { reason, rows, first }: &Skipped| format!("{rows} with {reason} (the first is row {first})");
    skipped.iter().map(each).collect::<Vec<_>>().join("; ")
}
