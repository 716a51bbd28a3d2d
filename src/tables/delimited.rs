//! Tables as text, whatever separates their columns.

use super::builder::{Builder, check_rows};
use super::cell::{self, Cell};
use super::header::{Row, SAMPLE, is_comment};
use super::table::Table;
use crate::error::{Error, Result, refuse};
use csv::StringRecord;

const SPACE: u8 = b' ';

/// Runs of spaces are one separator, and a unit in brackets stays with its name.
fn split_at_spaces(line: &str, record: &mut StringRecord) {
    let (mut start, mut is_quoted, mut depth) = (None, false, 0usize);
    for (at, character) in line.char_indices() {
        is_quoted ^= character == '"';
        depth =
            (depth + usize::from("([".contains(character))).saturating_sub(usize::from(")]".contains(character)));
        if !character.is_ascii_whitespace() {
            start.get_or_insert(at);
        } else if let Some(from) =
            start.filter(|_| !is_quoted && depth == 0 && !line[at + 1..].starts_with(['(', '[']))
        {
            record.push_field(&line[from..at]);
            start = None;
        }
    }
    record.extend(start.map(|from| &line[from..]));
}

/// Hands over each row that is not blank, with its line, until `take` says to stop.
fn each_row(text: &str, separator: u8, mut take: impl FnMut(u32, &StringRecord) -> Result<bool>) -> Result<()> {
    let mut record = StringRecord::new();
    let mut goes_on = |line: u64, record: &StringRecord| {
        if record.iter().all(|text| cell::bare(text).is_empty()) { Ok(true) } else { take(line as u32, record) }
    };
    if separator == SPACE {
        for (line, number) in text.lines().zip(1..) {
            record.clear();
            split_at_spaces(line, &mut record);
            if !goes_on(number, &record)? {
                break;
            }
        }
        return Ok(());
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    while reader.read_record(&mut record).map_err(|cause| Error::Input(cause.to_string()))? {
        // A record's position is that of any blank lines before it.
        let (byte, line) = record.position().map_or((0, 0), |position| (position.byte() as usize, position.line()));
        let blanks = text.as_bytes()[byte..].iter().take_while(|byte| **byte == b'\n').count();
        if record.iter().any(|field| field.matches('\n').nth(20).is_some()) {
            refuse!("row {} opens a quotation that runs on for many lines; close it", line + blanks as u64);
        }
        if !goes_on(line + blanks as u64, &record)? {
            break;
        }
    }
    Ok(())
}

fn sample(text: &str, separator: u8) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    each_row(text, separator, |line, record| {
        rows.push(Row {
            line,
            cells: record.iter().take(super::table::MOST_COLUMNS + 1).map(str::to_owned).collect(),
        });
        Ok(rows.len() < SAMPLE)
    })?;
    Ok(rows)
}

/// A tab, a semicolon or a bar is the separator if it splits the later rows. Commas and spaces also occur within cells,
/// so of those it is the one that leaves more numbers.
fn separator(text: &str) -> u8 {
    let later_rows = |separator: u8| {
        let mut rows = sample(text, separator).unwrap_or_default();
        rows.retain(|row| !row.is_comment());
        rows.split_off(rows.len() / 2)
    };
    let splits = |separator: &u8| {
        let rows = later_rows(*separator);
        let is_split = |row: &&Row| row.cells.iter().filter(|text| !text.trim().is_empty()).count() > 1;
        let is_padding = *separator == b'\t'
            && rows.iter().flat_map(|row| &row.cells).any(|text| text.trim().ends_with([',', ';']));
        2 * rows.iter().filter(is_split).count() > rows.len() && !is_padding
    };
    let share_of_numbers = |separator: u8| {
        let cells: Vec<String> =
            later_rows(separator).into_iter().filter(|row| row.cells.len() > 1).flat_map(|row| row.cells).collect();
        cells.iter().filter(|text| matches!(cell::read(text), Cell::Number(..))).count() as f64
            / cells.len().max(1) as f64
    };
    let plain = || if share_of_numbers(SPACE) > share_of_numbers(b',') { SPACE } else { b',' };
    [b'\t', b';', b'|'].into_iter().find(splits).unwrap_or_else(plain)
}

pub fn read(text: &str) -> Result<Table> {
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    if text.contains('\0') {
        refuse!("this is not a table of text, nor an .xlsx workbook");
    }
    check_rows(text.lines().filter(|line| !line.is_empty()).count().saturating_sub(SAMPLE))?;
    let separator = separator(text);
    let sample = sample(text, separator)?;
    let mut builder = Builder::new(&sample, matches!(separator, SPACE | b'\t'))?;
    let last_sampled = sample.last().map_or(0, |row| row.line);
    each_row(text, separator, |line, record| {
        if line > last_sampled && !is_comment(&record[0]) {
            builder.add(line, record.iter())?;
        }
        Ok(true)
    })?;
    builder.finish()
}
