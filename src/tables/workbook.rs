//! The first sheet of an `.xlsx` workbook that holds a table. It is read cell by cell, so a stray cell far out costs nothing.

use super::builder::Builder;
use super::header::{Row, SAMPLE};
use super::table::{MOST_COLUMNS, Table};
use crate::error::{Error, Result, refuse};
use crate::text::exact;
use calamine::{DataRef, Reader, Xlsx};
use std::io::{Cursor, Read};

const UNPACKED_MEGABYTES: u64 = 400;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("the workbook cannot be read: {cause}"))
}

/// The sizes that an archive states can be false, so its parts are unpacked and counted.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = UNPACKED_MEGABYTES << 20;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_too_large = part.size() >= left;
        left -= if is_too_large {
            left
        } else {
            std::io::copy(&mut part.take(left), &mut std::io::sink()).map_err(damaged)?
        };
        if left == 0 {
            refuse!("unpacked, the workbook is larger than the limit of {UNPACKED_MEGABYTES} MB");
        }
    }
    Ok(())
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(whole) => whole.to_string(),
        // With an exponent, it cannot be taken for thousands.
        DataRef::Float(number) => {
            if number.fract() == 0.0 {
                exact(*number)
            } else {
                format!("{number:e}")
            }
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(_) => "a date or a time of day".to_owned(),
        _ => String::new(),
    }
}

/// Holds the first rows until the header can be found among them.
#[derive(Default)]
struct Worksheet {
    sample: Vec<Row>,
    builder: Option<Builder>,
}

impl Worksheet {
    fn add(&mut self, row: Row) -> Result<()> {
        match &mut self.builder {
            _ if row.cells.iter().all(|text| text.trim().is_empty()) => {}
            Some(_) if row.is_comment() => {}
            Some(builder) => builder.add(row.line, row.cells.iter().map(String::as_str))?,
            None => self.sample.push(row),
        }
        if self.builder.is_none() && self.sample.len() == SAMPLE {
            self.builder = Some(Builder::new(&self.sample, false)?);
        }
        Ok(())
    }
}

fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<Table> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut sheet, mut row) = (Worksheet::default(), Row { line: 1, cells: Vec::new() });
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (line, column) = (cell.get_position().0.saturating_add(1), cell.get_position().1 as usize);
        if line != row.line {
            sheet.add(std::mem::replace(&mut row, Row { line, cells: Vec::new() }))?;
        }
        if column < MOST_COLUMNS {
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column] = text_of(cell.get_value());
        }
    }
    sheet.add(row)?;
    sheet.builder.map_or_else(|| Builder::new(&sheet.sample, false), Ok)?.finish()
}

pub fn read(bytes: &[u8]) -> Result<Table> {
    check_size(bytes)?;
    crate::error::contain_panic(|| {
        let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut first_refusal = None;
        for name in workbook.sheet_names() {
            match read_sheet(&mut workbook, &name) {
                Ok(table) if table.columns.iter().any(|column| column.words.is_empty()) => return Ok(table),
                Ok(_) => {}
                Err(refusal) => drop(first_refusal.get_or_insert(refusal)),
            }
        }
        Err(first_refusal
            .unwrap_or_else(|| Error::Input("no sheet of the workbook has a column of numbers".to_owned())))
    })
}
