//! The cells of a file or a sheet as texts, before anything is made of them.

use super::cell::{self, Cell};
use super::{dates, durations};
use crate::error::{Result, refuse};
use crate::text::composed;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub const MOST_ROWS: usize = 2_000_000;
pub const MOST_COLUMNS: usize = 1000;
const MOST_CELLS: usize = 30_000_000;
const MOST_MEGABYTES: usize = 400;
/// The header and the separator are looked for among this many rows.
pub const SAMPLE: usize = 200;

/// What parts the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parting {
    #[default]
    Workbook,
    Spaces,
    Mark(u8),
}

/// Blank rows are not kept.
#[derive(Default)]
pub struct Grid {
    /// All cells, end to end.
    text: String,
    ends: Vec<u32>,
    /// Each row's number in the file, and the index of its first cell.
    rows: Vec<(u32, u32)>,
    pub parting: Parting,
    /// How many rows have their first cell in quotes.
    pub quoted_starts: usize,
    /// The columns in which a workbook shows shares as percentages.
    pub percent_columns: BTreeSet<usize>,
    /// For each column of times whose formats are known, whether any of those shows hours.
    pub shows_hours: BTreeMap<usize, bool>,
    /// The rows that a workbook hides, from 0 and in order.
    pub hidden_rows: Vec<Range<u32>>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    grid: &'a Grid,
    pub line: u32,
    first: usize,
    pub width: usize,
}

/// Whether a cell is a number, a percentage, a date or a duration.
pub fn is_datum(text: &str) -> bool {
    match cell::read(text) {
        Cell::Gap => false,
        Cell::Number(..) => true,
        Cell::Word(word) => {
            word == cell::UNCOMPUTED
                || cell::percentage(word).is_some()
                || durations::Spelt::read(word).is_some()
                || dates::Spelt::read(word).is_some()
        }
    }
}

pub fn is_word(text: &str) -> bool {
    cell::read(text) != Cell::Gap && !is_datum(text)
}

impl Grid {
    pub fn new(parting: Parting) -> Self {
        Self { parting, ..Self::default() }
    }

    pub fn add(&mut self, line: u32, cells: &[impl AsRef<str>]) -> Result<()> {
        let Some(last) = cells.iter().rposition(|text| !cell::bare(text.as_ref()).is_empty())
        else {
            return Ok(());
        };
        if last >= MOST_COLUMNS {
            refuse!("row {line} has more than the limit of {MOST_COLUMNS} columns");
        }
        check_size(self.rows.len().saturating_sub(SAMPLE), 0)?;
        if self.ends.len() > MOST_CELLS || self.text.len() > MOST_MEGABYTES << 20 {
            refuse!(
                "the table has more than the limit of {MOST_CELLS} cells or {MOST_MEGABYTES} MB of text"
            );
        }
        self.rows.push((line, self.ends.len() as u32));
        for text in cells.iter().take(MOST_COLUMNS) {
            self.text += &composed(cell::bare(text.as_ref()));
            self.ends.push(self.text.len() as u32);
        }
        Ok(())
    }

    /// `line` is a row's number in the file.
    pub fn hides(&self, line: u32) -> bool {
        let next = self.hidden_rows.partition_point(|rows| rows.end < line);
        self.hidden_rows.get(next).is_some_and(|rows| rows.start < line)
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().enumerate().map(|(index, &(line, first))| {
            let end = self.rows.get(index + 1).map_or(self.ends.len(), |(_, next)| *next as usize);
            Row { grid: self, line, first: first as usize, width: end - first as usize }
        })
    }
}

pub fn check_size(rows: usize, columns: usize) -> Result<()> {
    if rows > MOST_ROWS {
        refuse!("the table has more than the limit of {MOST_ROWS} rows");
    }
    if rows.saturating_mul(columns) > MOST_CELLS {
        refuse!("the table has more than the limit of {MOST_CELLS} cells");
    }
    Ok(())
}

/// As a spreadsheet names a column: A, B, and so on to AA.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

impl<'a> Row<'a> {
    /// Empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &'a str {
        if column >= self.width {
            return "";
        }
        let index = self.first + column;
        let start = index.checked_sub(1).map_or(0, |before| self.grid.ends[before]);
        &self.grid.text[start as usize..self.grid.ends[index] as usize]
    }

    pub fn cells(self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator {
        (0..self.width).map(move |column| self.cell(column))
    }

    pub fn filled(self) -> impl Iterator<Item = &'a str> {
        self.cells().filter(|text| !text.is_empty())
    }

    /// The width up to the last cell that holds anything.
    pub fn reach(&self) -> usize {
        self.cells().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn data(&self) -> usize {
        self.cells().filter(|text| is_datum(text)).count()
    }

    /// Whether it begins as a comment does. `#1` is a label, and `#` alone may head a column.
    pub fn has_comment_mark(&self) -> bool {
        let first = self.cell(0);
        let is_label = first
            .strip_prefix('#')
            .is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit()));
        (first.starts_with(['#', '%']) || first.starts_with("//"))
            && !is_label
            && cell::read(first) != Cell::Gap
    }
}
