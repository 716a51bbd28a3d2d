//! Gives a column its kind, from what most of its cells are.

mod times;
mod words;

use super::cell::{self, Cell, Spelling};
use super::column::{Column, Kind, Reading, key_of};
use super::grid::is_datum;
use super::{dates, durations};
use crate::text::excerpt;
pub use times::code_of;

/// A longer cell is cut, since it is a note and no label.
const LONGEST: usize = 200;
/// A column with more different words than this is free text, which no fit can use.
const MOST_WORDS: usize = 2000;

/// Whether any number of a table has what can only be a decimal comma, and a decimal point.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    commas: bool,
    points: bool,
}

/// A column whose plain numbers have been read.
pub struct Draft<'a> {
    column: Column,
    cells: Vec<&'a str>,
    lines: &'a [u32],
    /// The rows that hold anything else.
    others: Vec<usize>,
    /// The first rows with cells like `1,000` and like `1.000`.
    doubtful: [Option<usize>; 2],
}

/// `none` is a gap among numbers, but a treatment among words.
fn is_label(text: &str) -> bool {
    cell::read(text) != Cell::Gap || text.eq_ignore_ascii_case("none")
}

fn kept(text: &str) -> String {
    text.chars()
        .take(LONGEST)
        .map(|character| if character.is_control() { ' ' } else { character })
        .collect()
}

impl<'a> Draft<'a> {
    pub fn new(heading: &str, cells: Vec<&'a str>, lines: &'a [u32], marks: &mut Marks) -> Self {
        let heading = excerpt(heading);
        let mut column = Column { key: key_of(&heading), heading, ..Column::default() };
        let mut others = Vec::new();
        let mut doubtful = [None; 2];
        for (row, text) in cells.iter().enumerate() {
            let mut code = f64::NAN;
            match cell::read(text) {
                Cell::Gap => {}
                Cell::Word(_) => others.push(row),
                Cell::Number(number, spelling) => {
                    code = number;
                    match spelling {
                        Spelling::Whole => {}
                        Spelling::Comma => marks.commas = true,
                        Spelling::Point => marks.points = true,
                        Spelling::CommaOrThousands => doubtful[0] = doubtful[0].or(Some(row)),
                        Spelling::PointOrThousands => doubtful[1] = doubtful[1].or(Some(row)),
                    }
                }
            }
            column.codes.push(code);
        }
        Self { column, cells, lines, others, doubtful }
    }

    pub fn showing_hours(mut self, shows_hours: Option<bool>) -> Self {
        self.column.shows_hours = shows_hours;
        self
    }

    fn numbers(&self) -> impl Iterator<Item = (usize, f64)> {
        self.column.codes.iter().copied().enumerate().filter(|(_, code)| !code.is_nan())
    }

    /// Such as "row 4, column `n`: `1,000`".
    fn place(&self, row: usize) -> String {
        format!(
            "row {}, column `{}`: `{}`",
            self.lines[row],
            self.column.heading,
            excerpt(self.cells[row])
        )
    }

    fn doubt(&mut self, row: usize, question: &str) {
        let doubt = format!("{} {question}", self.place(row));
        self.column.ambiguity.get_or_insert(doubt);
    }

    fn parsed<T>(&self, read: impl Fn(&str) -> Option<T>) -> Vec<(usize, T)> {
        self.others.iter().filter_map(|&row| Some((row, read(self.cells[row])?))).collect()
    }

    fn take_percentages(&mut self, percentages: &[(usize, f64)]) {
        let share = self.numbers().find(|(_, number)| *number != 0.0 && number.abs() <= 1.0);
        if let Some((row, _)) = share {
            self.doubt(row, "stands among percentages, and may be a share; give it a % sign");
        }
        for &(row, number) in percentages {
            self.column.codes[row] = number;
        }
        let (row, number) = percentages[0];
        self.column.unit = "%".to_owned();
        self.column.remark = Some(format!(
            "`{}` is in per cent, so `{}` is {number}.",
            self.column.heading,
            excerpt(self.cells[row])
        ));
    }

    /// Keeps the text of whatever is not a plain number.
    fn keep_typed(&mut self) {
        let is_plain = |row: usize| {
            self.column.kind == Kind::Number
                && !self.column.codes[row].is_nan()
                && self.column.unit.is_empty()
        };
        let is_kept = |row: usize| is_label(self.cells[row]) && !is_plain(row);
        if (0..self.cells.len()).all(|row| is_plain(row) || !is_kept(row)) {
            return;
        }
        let typed = |row: usize| if is_kept(row) { kept(self.cells[row]) } else { String::new() };
        self.column.typed = (0..self.cells.len()).map(typed).collect();
        let strays = self.column.typed.iter().filter(|text| !text.is_empty() && !is_datum(text));
        let strays: std::collections::BTreeSet<&String> = strays.collect();
        self.column.words = strays.into_iter().take(MOST_WORDS).cloned().collect();
    }

    pub fn finish(mut self, marks: Marks, reading: Option<Reading>) -> Column {
        self.column.reading = reading;
        if let Some(&row) = self.others.iter().find(|&&row| self.cells[row] == cell::UNCOMPUTED) {
            self.column.ambiguity = Some(format!(
                "row {}, column `{}` holds a formula that was never computed; open and save the file in a spreadsheet",
                self.lines[row], self.column.heading
            ));
            self.keep_typed();
            return self.column;
        }
        let [comma, point] = self.doubtful;
        let doubtful = comma
            .filter(|_| !marks.commas || marks.points)
            .or(point.filter(|_| marks.commas && !marks.points));
        if let Some(row) = doubtful {
            let whole = self.cells[row].replace([',', '.'], "");
            let decimal = self.cells[row].replace(',', ".");
            self.doubt(
                row,
                &format!(
                    "is ambiguous: write {whole}, or {decimal} with the mark that the rest use"
                ),
            );
        }

        let numbers = self.numbers().count();
        let is_most = |count: usize| count > 0 && count + numbers >= self.others.len() - count;
        let dates = self.dates();
        let lengths = self.parsed(durations::Spelt::read);
        let percentages = self.parsed(cell::percentage);
        if 2 * dates.len() >= numbers + self.others.len() && !dates.is_empty() {
            self.take_dates(&dates);
        } else if is_most(lengths.len()) && lengths.len() >= percentages.len() {
            self.take_durations(&lengths);
        } else if is_most(percentages.len()) {
            self.take_percentages(&percentages);
        } else if self.holds_truths() {
            return self.into_truths();
        } else if self.others.len() > numbers {
            return self.into_words();
        }
        self.keep_typed();
        self.column
    }

    fn dates(&self) -> Vec<(usize, dates::Spelt)> {
        let is_among =
            |words: &[&str]| self.column.key.split('_').any(|word| words.contains(&word));
        let is_expected = is_among(&["t", "time", "day", "date", "datum", "fecha", "month"]);
        let mut dates = self.parsed(|text| dates::Spelt::parse(text, is_expected));
        let packed =
            self.numbers().filter(|(_, number)| is_expected && (1.9e7..2.1e7).contains(number));
        let packed: Vec<_> = packed
            .filter_map(|(row, _)| Some((row, dates::Spelt::parse(self.cells[row], true)?)))
            .collect();
        if packed.len() == self.numbers().count() {
            dates.extend(packed);
        } else if is_among(&["date", "datum", "fecha"]) {
            let serial = |(row, number)| Some((row, dates::Spelt::of_serial(number)?));
            dates
                .extend(self.numbers().map(serial).collect::<Option<Vec<_>>>().unwrap_or_default());
        }
        dates
    }
}

fn redraft(column: &Column, lines: &[u32], finish: impl FnOnce(Draft) -> Column) -> Column {
    let texts: Vec<String> = (0..lines.len()).map(|row| column.text(row)).collect();
    let draft = Draft::new(
        &column.heading,
        texts.iter().map(String::as_str).collect(),
        lines,
        &mut Marks::default(),
    )
    .showing_hours(column.shows_hours);
    Column { heading: column.heading.clone(), key: column.key.clone(), ..finish(draft) }
}

/// Types a column afresh from its texts.
pub fn typed_again(column: &Column, lines: &[u32], reading: Option<Reading>) -> Column {
    redraft(column, lines, |draft| draft.finish(Marks::default(), reading))
}

pub fn as_words(column: &Column, lines: &[u32]) -> Column {
    redraft(column, lines, |draft| draft.into_words())
}
