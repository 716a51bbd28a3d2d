//! Finds the row or two that name the columns, beneath any titles and comments.

use super::column::key_of;
use super::durations::TimeUnit;
use super::grid::{Parting, Row, is_datum, is_word};
use std::cmp::Reverse;
use std::collections::BTreeSet;

const UNITS: [&str; 34] = [
    "%",
    "°c",
    "°f",
    "°",
    "g",
    "mg",
    "µg",
    "ug",
    "ng",
    "kg",
    "m",
    "cm",
    "mm",
    "µm",
    "um",
    "km",
    "l",
    "ml",
    "µl",
    "ul",
    "hz",
    "mv",
    "ppm",
    "lux",
    "count",
    "counts",
    "number",
    "no.",
    "individuals",
    "years",
    "months",
    "a.u.",
    "au",
    "n",
];

pub struct Header {
    pub headings: Vec<String>,
    /// The indices of its rows.
    pub rows: std::ops::Range<usize>,
}

fn is_bracketed(text: &str) -> bool {
    text.starts_with(['(', '[']) && text.ends_with([')', ']'])
}

fn is_unit(text: &str) -> bool {
    let is_simple = |part: &str| {
        TimeUnit::named(part).is_some() || UNITS.contains(&part.to_lowercase().as_str())
    };
    is_bracketed(text)
        || text.split('/').all(is_simple)
        || text.contains("mm:")
        || text.contains(":mm")
}

/// Such as `rep 2`, `R2` or `B`.
fn is_replicate_label(text: &str) -> bool {
    let stem = key_of(text.trim_end_matches(|character: char| character.is_ascii_digit()));
    let is_letter =
        text.len() == 1 && ('a'..='h').any(|letter| text.eq_ignore_ascii_case(&letter.to_string()));
    is_letter || stem.starts_with("rep") || text.ends_with(|last: char| last.is_ascii_digit())
}

fn different_words(row: &Row) -> usize {
    row.cells().filter(|text| is_word(text) && *text != "#").collect::<BTreeSet<_>>().len()
}

struct Finder<'a> {
    rows: &'a [Row<'a>],
    /// The keys that the model or the maps could use.
    wanted: &'a [String],
}

impl<'a> Finder<'a> {
    fn wanted_in(&self, index: usize) -> BTreeSet<String> {
        self.rows[index].filled().map(key_of).filter(|key| self.wanted.contains(key)).collect()
    }

    /// The row of data under a row, past any comments and units in brackets.
    fn data_under(&self, index: usize) -> Option<&Row<'a>> {
        let is_comment = |row: &Row| row.has_comment_mark() && row.data() == 0;
        let next = self.rows[index + 1..]
            .iter()
            .find(|row| !is_comment(row) && !row.filled().all(is_bracketed))?;
        (next.data() > 0).then_some(next)
    }

    /// The rows that hold words and no data.
    fn rows_of_words(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len())
            .filter(|&index| self.rows[index].data() == 0 && different_words(&self.rows[index]) > 0)
    }

    /// The rows of words that could head the first table: they have data under them, and are about
    /// as wide as that.
    fn candidates(&self) -> Vec<usize> {
        let widest =
            self.rows.iter().filter(|row| row.data() > 0).map(|row| row.width).max().unwrap_or(0);
        let could_head = |&index: &usize| {
            let row = &self.rows[index];
            let most_words = if row.has_comment_mark() { widest } else { widest + 1 };
            let is_units = row.filled().all(is_bracketed);
            !is_units && different_words(row) <= most_words && self.data_under(index).is_some()
        };
        let mut candidates = Vec::from_iter(self.rows_of_words().filter(could_head));

        // Once two rows of data have followed a header, a wider header further down begins another
        // table.
        if let Some(&first) =
            candidates.iter().find(|&&index| different_words(&self.rows[index]) > 1)
        {
            let is_mostly_data =
                |row: &Row| row.data() >= 2 && 2 * row.data() >= row.filled().count();
            let begins_body =
                |&index: &usize| self.rows[index..index + 2].iter().all(is_mostly_data);
            if let Some(body) = (first + 1..self.rows.len().saturating_sub(1)).find(begins_body) {
                candidates.retain(|&index| index < body);
            }
        }
        candidates
    }

    /// The candidate with the most different words. Ties go to the one with more names that the
    /// model knows, then to one that is no comment, then to the one with more data under it, and
    /// then to the highest.
    fn best_candidate(&self) -> Option<usize> {
        self.candidates().into_iter().max_by_key(|&index| {
            let row = &self.rows[index];
            let data_under = self.data_under(index).map_or(0, Row::data);
            (
                different_words(row),
                self.wanted_in(index).len(),
                !row.has_comment_mark(),
                data_under,
                Reverse(index),
            )
        })
    }

    /// A header whose headings are numbers after the first, such as `Week,2023,2024`.
    fn header_with_numbers(&self) -> Option<usize> {
        (0..self.rows.len()).find(|&index| {
            let row = &self.rows[index];
            let is_headed = |under: &Row| {
                under.data() > row.data() && under.reach() <= row.reach() && is_datum(under.cell(0))
            };
            row.data() > 0
                && is_word(row.cell(0))
                && !row.has_comment_mark()
                && self.data_under(index).is_some_and(is_headed)
        })
    }

    /// The likeliest header of a table that holds only words.
    fn header_of_words(&self) -> Option<usize> {
        let uncommented =
            self.rows_of_words().filter(|&index| !self.rows[index].has_comment_mark());
        uncommented.max_by_key(|&index| {
            (self.wanted_in(index).len(), different_words(&self.rows[index]), Reverse(index))
        })
    }

    /// The lowest row of the header.
    fn lowest(&self) -> Option<usize> {
        let with_numbers = self.header_with_numbers();
        // One word just above a header with numbers is the table's title.
        let is_title = |index: usize| {
            different_words(&self.rows[index]) == 1 && with_numbers == Some(index + 1)
        };
        let best = self.best_candidate().filter(|&index| !is_title(index));
        best.or(with_numbers).or_else(|| self.header_of_words())
    }

    /// Whether the names are in `upper`, so that `lower` holds their units or their parts, or is
    /// data.
    fn names_are_above(&self, upper: usize, lower: usize) -> bool {
        let [above, below] = [upper, lower].map(|index| self.wanted_in(index));
        if above.len() != below.len() || upper + 1 < lower {
            return above.len() > below.len();
        }
        let top = &self.rows[upper];
        let bottom = &self.rows[lower];
        let names = different_words(top);
        let filled = bottom.filled().count();
        let are_units = 2 * bottom.filled().filter(|text| is_unit(text)).count() > filled;
        let numbers = self.data_under(lower).map_or(0, Row::data);
        let has_twins = bottom.filled().collect::<BTreeSet<_>>().len() < filled;
        !above.is_subset(&below)
            || (names > 1 && are_units && top.filled().count() >= filled)
            || (names > 1 && has_twins && top.cell(0).is_empty())
            || (filled == 1 && names >= numbers.max(2))
    }

    /// Whether the row under the names still belongs to the header.
    fn is_second_row(&self, names: usize) -> bool {
        let Some(row) =
            self.rows.get(names + 1).filter(|row| row.data() == 0 && !row.has_comment_mark())
        else {
            return false;
        };
        let later = &self.rows[names + 2..];
        let recurs = |(column, text): (usize, &str)| {
            is_word(text)
                && later.iter().any(|other| other.cell(column) == text && other.data() > 0)
        };
        let has_words = different_words(row) > 1 || row.filled().any(is_unit);
        row.filled().all(is_bracketed)
            || (has_words
                && self.data_under(names + 1).is_some()
                && !row.cells().enumerate().any(recurs))
    }
}

/// A name that is followed by blanks stands over all that the second row names there.
fn joined(top: &Row, bottom: &Row) -> Vec<String> {
    let mut names: Vec<&str> = Vec::new();
    for column in 0..top.width.max(bottom.width) {
        let continues = top.cell(column).is_empty() && !bottom.cell(column).is_empty();
        names.push(if continues {
            names.last().copied().unwrap_or_default()
        } else {
            top.cell(column)
        });
    }
    let heading = |(column, &name): (usize, &&str)| {
        let part = bottom.cell(column);
        let is_shared = names.iter().filter(|other| **other == name).count() > 1;
        match name {
            "" => part.to_owned(),
            _ if !is_word(part) || part == name || (is_shared && is_replicate_label(part)) => {
                name.to_owned()
            }
            _ if is_bracketed(part) => format!("{name} {part}"),
            _ if is_shared && (!is_unit(part) || part == "n") => format!("{name} {part}"),
            _ => format!("{name} ({part})"),
        }
    };
    names.iter().enumerate().map(heading).collect()
}

/// NumPy writes its header as a comment, in which the mark is no column.
fn unmark(headings: &mut Vec<String>, parting: Parting, data_width: usize) {
    let marks: &[char] =
        if parting == Parting::Spaces { &['#', '%', '/', ' '] } else { &['#', '/', ' '] };
    match headings[0].trim_start_matches(marks) {
        "" if parting == Parting::Spaces && headings.len() > data_width => drop(headings.remove(0)),
        "" => {}
        name => headings[0] = name.to_owned(),
    }
}

/// `rows` are the first of the file.
pub fn find(rows: &[Row], parting: Parting, wanted: &[String]) -> Option<Header> {
    let finder = Finder { rows, wanted };
    let lowest = finder.lowest()?;
    let above = (0..lowest)
        .rev()
        .take_while(|&index| rows[index].data() == 0 && !rows[index].has_comment_mark());
    let upper = above.max_by_key(|&index| (finder.wanted_in(index).len(), index));
    let names = upper.filter(|&upper| finder.names_are_above(upper, lowest)).unwrap_or(lowest);
    let (mut headings, end) = if finder.is_second_row(names) {
        (joined(&rows[names], &rows[names + 1]), names + 2)
    } else {
        (rows[names].cells().map(str::to_owned).collect(), names + 1)
    };
    if rows[names].has_comment_mark() {
        unmark(&mut headings, parting, finder.data_under(names).map_or(0, |row| row.width));
    }
    Some(Header { headings, rows: names..end })
}
