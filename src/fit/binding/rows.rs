//! Which rows are used, under which condition, and why the others are not.

use crate::error::{Error, Result, refuse};
use crate::tables::{Column, LeftOut, Table};
use crate::text::excerpt;
use std::collections::HashMap;

const MOST_CONDITIONS: usize = 5000;

pub struct Rows<'a> {
    pub table: &'a Table,
    pub used: Vec<usize>,
    pub skipped: Vec<LeftOut>,
    /// What may well be a mistake, and how the table was understood.
    pub warnings: Vec<String>,
    pub remarks: Vec<String>,
}

fn add_once(texts: &mut Vec<String>, text: String) {
    if !texts.contains(&text) {
        texts.push(text);
    }
}

impl<'a> Rows<'a> {
    pub fn all(table: &'a Table) -> Self {
        let skipped = table.left_out.clone();
        let remarks = table.notes.clone();
        Self { table, used: (0..table.rows()).collect(), skipped, warnings: Vec::new(), remarks }
    }

    pub fn warn(&mut self, warning: String) {
        add_once(&mut self.warnings, warning);
    }

    pub fn remark(&mut self, remark: String) {
        add_once(&mut self.remarks, remark);
    }

    /// A column is questioned, or remarked on, only if it is used.
    pub fn take_column(&mut self, index: usize) -> Result<&'a Column> {
        let column = &self.table.columns[index];
        if let Some(ambiguity) = &column.ambiguity {
            return Err(Error::input(ambiguity.clone()).at(&self.table.name));
        }
        if let Some(remark) = &column.remark {
            self.remark(remark.clone());
        }
        Ok(column)
    }

    pub fn skip(&mut self, reason: impl Into<String>, is_skipped: impl Fn(usize) -> bool) {
        let before = self.used.len();
        let first = self.used.iter().copied().find(|&row| is_skipped(row));
        let Some(first) = first else { return };
        self.used.retain(|&row| !is_skipped(row));
        self.skipped.push(LeftOut {
            reason: reason.into(),
            rows: before - self.used.len(),
            first: self.table.lines[first],
        });
    }

    /// Such as ", such as `lost` in row 6": the first text that stands where a number is lacking.
    pub fn example(&self, columns: &[usize], is_lacking: impl Fn(usize) -> bool) -> String {
        let stray = |&row: &usize| {
            let mut cells = columns
                .iter()
                .map(|&column| (&self.table.columns[column], self.table.columns[column].text(row)));
            let (_, text) = cells.find(|(column, text)| {
                column.words.contains(text) && text.parse::<f64>().is_err()
            })?;
            Some(format!(", such as `{}` in row {}", excerpt(&text), self.table.lines[row]))
        };
        self.used
            .iter()
            .filter(|&&row| is_lacking(row))
            .take(10_000)
            .find_map(stray)
            .unwrap_or_default()
    }

    /// Leaves out the rows in which a key, which is taken from `columns`, has no value.
    pub fn skip_lacking(
        &mut self,
        key: &str,
        columns: &[usize],
        is_lacking: impl Fn(usize) -> bool,
    ) {
        self.skip(
            format!("no number for `{key}`{}", self.example(columns, &is_lacking)),
            is_lacking,
        );
    }

    pub fn check_some_remain(&self) -> Result<()> {
        if self.used.is_empty() {
            refuse!("no row can be used: {}", describe(&self.skipped));
        }
        Ok(())
    }

    /// Such as "row 7, column `rt`".
    pub fn place(&self, row: usize, key: &str, columns: &[usize]) -> String {
        let heading = columns.first().map_or(key, |&column| &self.table.columns[column].heading);
        format!("{}: row {}, column `{heading}`", self.table.name, self.table.lines[row])
    }

    /// A row that stands for each different setting of `columns`, in order of their values; and the
    /// setting of each used row.
    pub fn conditions(&self, columns: &[usize]) -> Result<(Vec<usize>, Vec<usize>)> {
        let setting =
            |row: usize| columns.iter().map(move |&column| self.table.columns[column].codes[row]);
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
        examples.sort_by(|&a, &b| {
            setting(a).partial_cmp(setting(b)).unwrap_or(std::cmp::Ordering::Equal)
        });
        let places: HashMap<usize, usize> = examples.iter().copied().zip(0..).collect();
        Ok((examples, owners.iter().map(|owner| places[owner]).collect()))
    }
}

pub fn describe(skipped: &[LeftOut]) -> String {
    let each = |LeftOut { reason, rows, first }: &LeftOut| {
        format!("{rows} with {reason} (the first is row {first})")
    };
    skipped.iter().map(each).collect::<Vec<_>>().join("; ")
}
