//! `.xlsx`, `.xls` and `.ods`, each as sheets of cells.

use super::cells::{Filler, text_of};
use super::layout::{Formulas, Layout, Stored};
use super::xlsx_layout::{self, Archive, part};
use super::{ods_layout, xls_layout};
use crate::error::{Error, Result, refuse};
use crate::tables::grid::Grid;
use calamine::{Data, DataRef, Ods, Range, Reader, SheetType, SheetVisible, Xls, Xlsx};
use std::io::{Cursor, Read};

const UNPACKED_MEGABYTES: u64 = 400;

type Bytes<'a> = Cursor<&'a [u8]>;

pub enum Workbook<'a> {
    Xlsx(Box<Xlsx<Bytes<'a>>>, Archive<'a>),
    Xls(Box<Xls<Bytes<'a>>>, xls_layout::Stream),
    Ods(Box<Ods<Bytes<'a>>>, Vec<Layout>),
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the workbook cannot be read: {cause}"))
}

/// The sizes that an archive states can be false, so its parts are unpacked and counted.
fn check_size(archive: &mut Archive) -> Result<()> {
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

fn xlsx_formulas(book: &mut Xlsx<Bytes>, archive: &mut Archive, name: &str) -> Result<Formulas> {
    let mut formulas = Formulas::default();
    formulas.asks_for_computing =
        part(archive, "xl/workbook.xml").is_some_and(|text| text.contains("fullCalcOnLoad"));
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while !formulas.are_computed()
        && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?
    {
        let stored = match cell.value {
            _ if cell.formula.is_none() => continue,
            DataRef::Empty => Stored::Nothing,
            DataRef::Int(0) | DataRef::Float(0.0) => Stored::Zero,
            _ => Stored::Value,
        };
        formulas.add(cell.pos, stored);
    }
    Ok(formulas)
}

/// It is read cell by cell, and never held whole.
fn xlsx_grid(book: &mut Xlsx<Bytes>, archive: &mut Archive, name: &str) -> Result<Grid> {
    let hidden_rows = xlsx_layout::hidden_rows(archive, name);
    let are_hidden_rows_known = hidden_rows.is_some();
    let mut filler = Filler::new(Layout {
        merged: book.merge_cells_by_sheet_name(name).map_err(damaged)?,
        hidden_rows: hidden_rows.unwrap_or_default(),
        formulas: xlsx_formulas(book, archive, name)?,
        ..Layout::default()
    });
    if !are_hidden_rows_known {
        filler
            .grid
            .notes
            .push("It could not be told whether the sheet has hidden rows.".to_owned());
    }
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let code_of = |style: &calamine::Style| {
        style.number_format.as_ref().map(|format| format.format_code.to_lowercase())
    };
    let format_codes: Vec<String> =
        cells.styles().iter().map(|style| code_of(style).unwrap_or_default()).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let place = cell.get_position();
        let value = Data::from(cell.get_value().clone());
        let column = place.1 as usize;
        let code = format_codes.get(style).map_or("", String::as_str);
        match value {
            Data::Float(_) | Data::Int(_) if code.ends_with('%') && !code.ends_with("\\%") => {
                filler.grid.percent_columns.insert(column);
            }
            Data::DateTime(_) => {
                *filler.grid.shows_hours.entry(column).or_default() |=
                    code.contains('h') || !code.contains('s')
            }
            _ => {}
        }
        filler.add(place, text_of(value))?;
    }
    filler.finish()
}

fn whole_grid(range: &Range<Data>, layout: Layout) -> Result<Grid> {
    let mut filler = Filler::new(layout);
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        filler.add((top + row as u32, left + column as u32), text_of(value.clone()))?;
    }
    filler.finish()
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        if !bytes.starts_with(b"PK") {
            let book = Xls::new(Cursor::new(bytes));
            let locked =
                |cause| damaged(format!("{cause}; if it has a password, save a copy without one"));
            return Ok(Self::Xls(
                Box::new(book.map_err(locked)?),
                xls_layout::Stream::of(bytes).map_err(damaged)?,
            ));
        }
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        check_size(&mut archive)?;
        if let Some(content) = part(&mut archive, "content.xml") {
            let layouts = ods_layout::read(&content)?;
            return Ok(Self::Ods(
                Box::new(Ods::new(Cursor::new(bytes)).map_err(damaged)?),
                layouts,
            ));
        }
        Ok(Self::Xlsx(Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?), archive))
    }

    /// Each name, and whether the sheet is hidden.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let all = match self {
            Self::Xlsx(book, _) => book.sheets_metadata(),
            Self::Xls(book, _) => book.sheets_metadata(),
            Self::Ods(book, _) => book.sheets_metadata(),
        };
        let of_cells = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        of_cells.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
    }

    pub fn grid(&mut self, name: &str) -> Result<Grid> {
        match self {
            Self::Xlsx(book, archive) => xlsx_grid(book, archive, name),
            Self::Xls(book, stream) => {
                let index = book.sheet_names().iter().position(|own| own == name);
                let layout = index.and_then(|index| stream.layout(index)).unwrap_or_default();
                let merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
                whole_grid(
                    &book.worksheet_range(name).map_err(damaged)?,
                    Layout { merged, ..layout },
                )
            }
            Self::Ods(book, layouts) => {
                let index = book.sheet_names().iter().position(|own| own == name);
                let layout =
                    index.and_then(|index| layouts.get(index)).cloned().unwrap_or_default();
                whole_grid(&book.worksheet_range(name).map_err(damaged)?, layout)
            }
        }
    }
}
