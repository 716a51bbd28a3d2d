//! Finds the row that names the columns, beneath any titles and comments.

use super::cell::{self, Cell};
use crate::equations::continues_name;

/// The header is looked for among this many rows.
pub const SAMPLE: usize = 200;

#[derive(Clone)]
pub struct Row {
    pub line: u32,
    pub cells: Vec<String>,
}

/// In lower case, without a unit in brackets, and with `_` between its words.
pub fn key_of(heading: &str) -> String {
    let heading = cell::bare(heading);
    let unit = heading.rfind(['(', '[', '（']).filter(|&at| at > 0 && heading.ends_with([')', ']', '）']));
    let name = heading[..unit.unwrap_or(heading.len())].to_ascii_lowercase();
    let words: Vec<&str> =
        name.split(|character| !continues_name(character)).filter(|word| !word.is_empty()).collect();
    words.join("_")
}

impl Row {
    fn count(&self, is_wanted: impl Fn(Cell) -> bool) -> usize {
        self.cells.iter().filter(|text| is_wanted(cell::read(text))).count()
    }

    fn numbers(&self) -> usize {
        self.count(|cell| matches!(cell, Cell::Number(..)))
    }

    fn words(&self) -> usize {
        self.count(|cell| matches!(cell, Cell::Word(_)))
    }

    pub fn is_comment(&self) -> bool {
        self.cells.first().is_some_and(|first| is_comment(first))
    }

    /// Such as `(s), (mm)`, under the names.
    fn is_units(&self) -> bool {
        self.cells.iter().map(|text| cell::bare(text)).all(|text| text.is_empty() || text.starts_with(['(', '[']))
    }
}

pub fn is_comment(line: &str) -> bool {
    let line = cell::bare(line);
    (line.starts_with(['#', '%']) && !line.starts_with("#N/A")) || line.starts_with("//")
}

/// The index of the header: the widest row of words that has numbers under it. One that is a comment, as NumPy writes
/// it, counts only if there is no other.
pub fn find(rows: &[Row]) -> Option<usize> {
    let next_numbers = |index: usize| {
        let next = rows[index + 1..].iter().find(|row| !row.is_comment() && !row.is_units())?;
        let is_as_wide = next.cells.len() + 1 >= rows[index].words();
        Some(next.numbers()).filter(|&numbers| numbers > 0 && is_as_wide)
    };
    let candidates =
        (0..rows.len()).filter(|&index| rows[index].words() > rows[index].numbers() && !rows[index].is_units());
    let first_numbers =
        rows.iter().position(|row| !row.is_comment() && row.numbers() > 0 && row.numbers() >= row.words());
    let (comments, plain): (Vec<usize>, Vec<usize>) = candidates.partition(|&index| rows[index].is_comment());
    let plain = plain.into_iter().filter(|&index| rows[index].numbers() == 0);
    let scored = plain
        .clone()
        .filter_map(|index| Some((rows[index].words(), next_numbers(index)?, std::cmp::Reverse(index))));
    let best = scored.max().map(|(_, _, index)| index.0);
    let last_comment = comments.into_iter().rfind(|&index| first_numbers.is_some_and(|first| index < first));
    best.or(last_comment).or_else(|| plain.clone().rev().max_by_key(|&index| rows[index].words()))
}
