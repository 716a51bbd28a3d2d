//! Rows that all have one cell more than their header. R writes a name before each row and none for
//! it in the header, but a last column may just as well have been left unnamed.

use super::cell::{self, Cell};
use super::column::key_of;
use super::grid::{Grid, Parting, Row, is_datum};
use crate::error::{Result, refuse};
use crate::numerics::statistics::sorted;
use std::collections::HashSet;

/// How much a column looks like the times of an experiment.
#[derive(Clone, Copy, PartialEq)]
enum AsTimes {
    Unlike,
    Rising,
    Planned,
}

fn numbers(rows: &[Row], column: usize) -> Option<Vec<f64>> {
    let number = |row: &Row| {
        if let Cell::Number(number, _) = cell::read(row.cell(column)) { Some(number) } else { None }
    };
    rows.iter().map(number).collect()
}

fn as_times(rows: &[Row], column: usize) -> AsTimes {
    let Some(times) = numbers(rows, column) else {
        return if rows.iter().all(|row| is_datum(row.cell(column))) {
            AsTimes::Planned
        } else {
            AsTimes::Unlike
        };
    };
    let in_order = sorted(times.iter().copied());
    let levels: Vec<&[f64]> = in_order.chunk_by(|a, b| a == b).collect();
    let gaps: Vec<f64> = levels.windows(2).map(|pair| pair[1][0] - pair[0][0]).collect();
    let is_rising = times.is_sorted() && levels.len() > 1;
    let is_even = gaps.len() > 1 && gaps.iter().all(|gap| (gap / gaps[0] - 1.0).abs() < 1e-6);
    let is_replicated =
        levels.len() > 1 && levels.iter().all(|level| level.len() == levels[0].len().max(2));
    match is_rising {
        _ if is_replicated => AsTimes::Planned,
        true if is_even || times[0] == 0.0 => AsTimes::Planned,
        true => AsTimes::Rising,
        false => AsTimes::Unlike,
    }
}

/// Whether the first cell of each row is its name.
pub fn are_there(grid: &Grid, headings: &[String], rows: &[Row]) -> Result<bool> {
    let last = headings.len();
    let has_one_more = |row: &Row| row.width == last + 1 && !row.cell(last).is_empty();
    let are_different =
        || rows.iter().map(|row| row.cell(0)).collect::<HashSet<_>>().len() == rows.len();
    if grid.parting == Parting::Workbook
        || grid.parting == Parting::Mark(b',')
        || !rows.iter().all(has_one_more)
        || !are_different()
    {
        return Ok(false);
    }
    let firsts = numbers(rows, 0);
    if grid.quoted_starts > rows.len() && firsts.is_some() {
        return Ok(true);
    }
    let could_be_names = firsts
        .as_ref()
        .is_none_or(|firsts| firsts.iter().all(|first| *first >= 1.0 && first.fract() == 0.0));
    let is_last_constant =
        rows.len() > 1 && rows.iter().all(|row| row.cell(last) == rows[0].cell(last));
    if !could_be_names || (firsts.is_none() && is_datum(rows[0].cell(0))) {
        return Ok(false);
    }
    let count_from_one = firsts.as_ref().is_some_and(|firsts| {
        firsts.iter().zip(1..).all(|(first, count)| *first == f64::from(count))
    });
    let time =
        headings.iter().position(|heading| ["t", "time"].contains(&key_of(heading).as_str()));
    match time.map(|time| [time, time + 1].map(|column| as_times(rows, column))) {
        Some([AsTimes::Unlike, AsTimes::Rising | AsTimes::Planned]) => return Ok(true),
        Some([AsTimes::Rising | AsTimes::Planned, AsTimes::Unlike]) => return Ok(false),
        _ if is_last_constant => return Ok(false),
        Some([_, AsTimes::Planned]) if count_from_one => return Ok(true),
        None if count_from_one || grid.quoted_starts > rows.len() => return Ok(true),
        _ => {}
    }
    refuse!(
        "row {} and all after it have one cell more than the header has names, and nothing shows whether the first or the last is \
         the unnamed one; give every column a name",
        rows[0].line
    )
}
