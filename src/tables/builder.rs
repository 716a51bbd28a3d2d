//! Turns rows of text into columns of numbers, one row at a time.

use super::cell::{self, Cell, Spelling};
use super::header::{self, Row, key_of};
use super::table::{Column, MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Table};
use crate::error::{Result, refuse};
use crate::text::excerpt;
use std::collections::BTreeMap;

/// A column with more different words than this is free text, which no fit can use.
const MOST_WORDS: usize = 2000;

#[derive(Default)]
struct Growing {
    column: Column,
    numbers: usize,
    /// Each word in lower case, and the rows that hold it.
    words: BTreeMap<String, Vec<u32>>,
    /// The first cells like `1,000` and like `1.000`.
    doubtful: [Option<(u32, String)>; 2],
}

pub struct Builder {
    columns: Vec<Growing>,
    lines: Vec<u32>,
    /// Whether any number has what can only be a decimal comma, and a decimal point.
    marks: [bool; 2],
    /// R writes a name before each row, and none for it in the header.
    skipped_cells: usize,
}

pub fn check_rows(rows: usize) -> Result<()> {
    if rows > MOST_ROWS {
        refuse!("the table has more than the limit of {MOST_ROWS} rows");
    }
    Ok(())
}

impl Builder {
    /// `sample` is the first rows that are not blank.
    pub fn new(sample: &[Row], may_have_row_names: bool) -> Result<Self> {
        let Some(index) = header::find(sample) else {
            refuse!("no row names the columns; put their names in a row above the numbers");
        };
        let mut headings: Vec<&str> = sample[index].cells.iter().map(|heading| cell::bare(heading)).collect();
        if sample[index].is_comment() {
            headings[0] = headings[0].trim_start_matches(['#', '%', '/', ' ']);
            if headings[0].is_empty() {
                headings.remove(0);
            }
        }
        if headings.len() > MOST_COLUMNS {
            refuse!("the table has more than the limit of {MOST_COLUMNS} columns");
        }
        let growing = |heading: &&str| {
            let column = Column { heading: excerpt(heading), key: key_of(&excerpt(heading)), ..Column::default() };
            Growing { column, ..Growing::default() }
        };
        let rest = || sample[index + 1..].iter().filter(|row| !row.is_comment());
        let has_one_more =
            |row: &Row| row.cells.len() == headings.len() + 1 && !row.cells[headings.len()].trim().is_empty();
        let skipped_cells = usize::from(may_have_row_names && rest().all(has_one_more));
        let mut builder = Self {
            columns: headings.iter().map(growing).collect(),
            lines: Vec::new(),
            marks: [false; 2],
            skipped_cells,
        };
        for row in rest() {
            builder.add(row.line, row.cells.iter().map(String::as_str))?;
        }
        Ok(builder)
    }

    pub fn add<'a>(&mut self, line: u32, cells: impl Iterator<Item = &'a str>) -> Result<()> {
        let (mut cells, row) = (cells.skip(self.skipped_cells), self.lines.len());
        check_rows(row + 1)?;
        if (row + 1) * self.columns.len() > MOST_CELLS {
            refuse!("the table has more than the limit of {MOST_CELLS} cells");
        }
        for growing in &mut self.columns {
            let text = cells.next().unwrap_or_default();
            let mut value = f64::NAN;
            match cell::read(text) {
                Cell::Gap => {}
                Cell::Number(number, spelling) => {
                    value = number;
                    growing.numbers += 1;
                    self.marks[0] |= spelling == Spelling::Comma;
                    self.marks[1] |= spelling == Spelling::Point;
                    if matches!(spelling, Spelling::CommaOrThousands | Spelling::PointOrThousands) {
                        let doubtful = &mut growing.doubtful[usize::from(spelling == Spelling::PointOrThousands)];
                        doubtful.get_or_insert_with(|| (line, excerpt(cell::bare(text))));
                    }
                }
                Cell::Word(word) if growing.words.len() <= MOST_WORDS => {
                    growing.column.stray.get_or_insert_with(|| (line, excerpt(word)));
                    growing.words.entry(excerpt(word).to_lowercase()).or_default().push(row as u32);
                }
                Cell::Word(_) => {}
            }
            growing.column.values.push(value);
        }
        if cells.any(|extra| matches!(cell::read(extra), Cell::Number(..))) {
            refuse!(
                "row {line} has more numbers than the header has names ({}); if a comma is part of a number, quote it or \
                 separate the columns by semicolons",
                self.columns.len()
            );
        }
        self.lines.push(line);
        Ok(())
    }

    pub fn finish(self) -> Result<Table> {
        if self.lines.is_empty() {
            refuse!("the table has names but no rows");
        }
        let mut columns: Vec<Column> = self.columns.into_iter().map(|growing| growing.finish(self.marks)).collect();
        columns.retain(|column| !column.key.is_empty());
        for index in 0..columns.len() {
            if let Some(first) = columns[..index].iter().position(|earlier| earlier.key == columns[index].key) {
                columns[first].ambiguity =
                    Some(format!("two columns are called `{}`; rename one", columns[index].key));
            }
        }
        Ok(Table { name: String::new(), columns, lines: self.lines })
    }
}

impl Growing {
    fn finish(self, [has_commas, has_points]: [bool; 2]) -> Column {
        let Self { mut column, numbers, mut words, doubtful: [comma, point] } = self;
        // A header that is repeated further down, where files were joined, is no word of the column.
        if cell::truth(&column.key).is_none() || numbers > 0 {
            words.remove(&column.heading.to_lowercase());
        }
        let doubtful = comma.filter(|_| !has_commas || has_points).or(point.filter(|_| has_commas && !has_points));
        column.ambiguity = doubtful.map(|(line, text)| {
            let (whole, decimal) = (text.replace([',', '.'], ""), text.replace(',', "."));
            format!("row {line}, column `{}`: `{text}` is ambiguous: write {whole}, or {decimal} with the mark that the rest use", column.heading)
        });
        let cells: usize = words.values().map(Vec::len).sum();
        column.is_true_or_false = cells > 0 && words.keys().all(|word| cell::truth(word).is_some());
        if words.len() > MOST_WORDS && numbers == 0 {
            column.ambiguity =
                Some(format!("column `{}` is free text, with over {MOST_WORDS} different words", column.heading));
        } else if column.is_true_or_false || cells > numbers {
            if !column.is_true_or_false {
                column.values.fill(f64::NAN);
            }
            for (rank, (word, rows)) in words.into_iter().enumerate() {
                let value =
                    cell::truth(&word).filter(|_| column.is_true_or_false).map_or(rank as f64 + 1.0, f64::from);
                for row in rows {
                    column.values[row as usize] = value;
                }
                column.words.push(word);
            }
            column.stray = None;
        }
        column
    }
}
