//! Rows such as `Total` and `Mean`, which are worked out from the data and are none of it.

use super::grid::{Row, is_datum};
use std::collections::HashMap;

/// These mark a summary wherever they lead a row.
const PLAIN: [&str; 17] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "mean",
    "means",
    "average",
    "averages",
    "avg",
    "overall",
    "summe",
    "gesamt",
    "mittelwert",
    "moyenne",
    "somme",
    "promedio",
    "totale",
];
/// These may be labels too, as `SE` is of a direction.
const SHORT: [&str; 17] = [
    "sd",
    "se",
    "sem",
    "std",
    "stdev",
    "stddev",
    "deviation",
    "error",
    "variance",
    "var",
    "median",
    "min",
    "max",
    "minimum",
    "maximum",
    "n",
    "count",
];

#[derive(Clone, Copy)]
struct Label<'a> {
    row: usize,
    column: usize,
    text: &'a str,
    is_plain: bool,
}

#[derive(Default)]
pub struct Found<'a> {
    /// Each row's index, in order, and its label.
    pub summaries: Vec<(usize, &'a str)>,
    /// A label that could be a summary's, but is taken for a group's.
    pub doubtful: Option<(usize, &'a str)>,
}

/// Whether it is plain, if it is a summary's label at all.
fn sort_of_label(text: &str) -> Option<bool> {
    if text.len() > 30 || !text.contains(|character: char| character.is_ascii_alphabetic()) {
        return None;
    }
    let lower = text.to_lowercase().replace('.', "");
    let words: Vec<&str> = lower
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let first = words.first()?;
    let last = words.last()?;
    if words.len() <= 4 && (PLAIN.contains(first) || PLAIN.contains(last)) {
        return Some(true);
    }
    let is_short = |word: &&str| SHORT.contains(word) || ["standard", "st", "dev"].contains(word);
    words.iter().all(is_short).then_some(false)
}

pub fn find<'a>(rows: &[Row<'a>], width: usize) -> Found<'a> {
    let sample = || rows.iter().step_by(rows.len().div_ceil(500).max(1));
    let is_mostly = |column: usize, is_it: fn(&str) -> bool| {
        2 * sample().filter(|row| is_it(row.cell(column))).count() > sample().count()
    };
    let of_data: Vec<bool> = (0..width).map(|column| is_mostly(column, is_datum)).collect();
    let usually_filled: Vec<usize> =
        (0..width).filter(|&column| is_mostly(column, |text| !text.is_empty())).collect();
    let label = |(index, row): (usize, &Row<'a>)| {
        let (column, text, is_plain) = row
            .cells()
            .take(width)
            .enumerate()
            .find_map(|(column, text)| Some((column, text, sort_of_label(text)?)))?;
        let leads = !row.cells().take(column).any(is_datum);
        // A label after numbers stands in place of a replicate's number, if data follow it.
        let is_among_numbers = of_data[column] && row.cells().skip(column).any(is_datum);
        ((leads && row.data() > 0) || is_among_numbers).then_some(Label {
            row: index,
            column,
            text,
            is_plain,
        })
    };
    let labels: Vec<Label> = rows.iter().enumerate().filter_map(label).collect();
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for label in &labels {
        *counts.entry(label.text).or_default() += 1;
    }
    let last_datum = (0..rows.len()).rfind(|index| {
        rows[*index].data() > 0 && labels.binary_search_by_key(index, |label| label.row).is_err()
    });

    let mut found = Found::default();
    for Label { row, column, text, is_plain } in labels {
        let has_gaps = usually_filled.iter().any(|&column| rows[row].cell(column).is_empty());
        let is_alone_at_the_end = counts[text] == 1 && last_datum.is_some_and(|last| row > last);
        let follows_one = found.summaries.last().is_some_and(|(before, _)| before + 1 == row);
        let is_mean = text.eq_ignore_ascii_case("mean")
            || (counts[text] == 1 && text.eq_ignore_ascii_case("total"));
        let is_sure = if is_plain {
            has_gaps || is_alone_at_the_end || is_mean
        } else {
            has_gaps && is_alone_at_the_end
        };
        if of_data[column] || (last_datum.is_some() && (is_sure || follows_one)) {
            found.summaries.push((row, text));
        } else if is_plain {
            found.doubtful.get_or_insert((row, text));
        }
    }
    found
}
