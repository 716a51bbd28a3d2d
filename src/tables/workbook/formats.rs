//! `.xlsx`, `.xls` and `.ods`, each as sheets of cells.

use super::cells::{Filler, text_of};
use super::ods_layout::{self, Layout};
use crate::error::{Error, Result, refuse};
use crate::tables::cell::UNCOMPUTED;
use crate::tables::grid::Grid;
use calamine::{Data, DataRef, Ods, Range, Reader, SheetType, SheetVisible, Xls, Xlsx};
use std::collections::HashSet;
use std::io::{Cursor, Read};

const UNPACKED_MEGABYTES: u64 = 400;

type Bytes<'a> = Cursor<&'a [u8]>;

pub enum Workbook<'a> {
    /// With whether it asks to be computed on opening, as one that a script wrote does.
    Xlsx(Box<Xlsx<Bytes<'a>>>, bool),
    Xls(Box<Xls<Bytes<'a>>>),
    Ods(Box<Ods<Bytes<'a>>>, Vec<Layout>),
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("the workbook cannot be read: {cause}"))
}

/// The sizes that an archive states can be false, so its parts are unpacked and counted.
fn check_size(archive: &mut zip::ZipArchive<Bytes>) -> Result<()> {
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

fn part(archive: &mut zip::ZipArchive<Bytes>, name: &str) -> Option<String> {
    std::io::read_to_string(archive.by_name(name).ok()?).ok()
}

/// The places of a sheet's formulas if none has a value but 0, and whether any has that.
fn formulas_without_values(book: &mut Xlsx<Bytes>, name: &str) -> Result<(HashSet<(u32, u32)>, bool)> {
    let (mut cells, mut places, mut has_zeros) =
        (book.worksheet_cells_reader(name).map_err(damaged)?, HashSet::new(), false);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        match cell.value {
            _ if cell.formula.is_none() => continue,
            DataRef::Empty => {}
            DataRef::Int(0) | DataRef::Float(0.0) => has_zeros = true,
            _ => return Ok(Default::default()),
        }
        places.insert(cell.pos);
    }
    Ok((places, has_zeros))
}

/// It is read cell by cell, and never held whole.
fn xlsx_grid(book: &mut Xlsx<Bytes>, name: &str, asks_for_computing: bool) -> Result<Grid> {
    let mut filler = Filler::new(book.merge_cells_by_sheet_name(name).map_err(damaged)?);
    let (mut uncomputed, has_zeros) = formulas_without_values(book, name)?;
    if has_zeros && !asks_for_computing {
        uncomputed.clear();
        filler
            .grid
            .notes
            .push("Every formula gives 0; if that is wrong, open and save the file in a spreadsheet.".to_owned());
    }
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let is_percent = |style: &calamine::Style| {
        let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
        code.ends_with('%') && !code.ends_with("\\%")
    };
    let percent_styles: Vec<bool> = cells.styles().iter().map(is_percent).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let (place, value) = (cell.get_position(), Data::from(cell.get_value().clone()));
        if percent_styles.get(style) == Some(&true) && matches!(value, Data::Float(_) | Data::Int(_)) {
            filler.grid.percent_columns.insert(place.1 as usize);
        }
        filler.add(place, if uncomputed.contains(&place) { UNCOMPUTED.to_owned() } else { text_of(value) })?;
    }
    filler.finish()
}

fn whole_grid(range: &Range<Data>, mut filler: Filler) -> Result<Grid> {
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
            let locked = |cause| damaged(format!("{cause}; if it has a password, save a copy without one"));
            return Ok(Self::Xls(Box::new(book.map_err(locked)?)));
        }
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        check_size(&mut archive)?;
        if let Some(content) = part(&mut archive, "content.xml") {
            let layouts = ods_layout::read(&content)?;
            return Ok(Self::Ods(Box::new(Ods::new(Cursor::new(bytes)).map_err(damaged)?), layouts));
        }
        let asks_for_computing =
            part(&mut archive, "xl/workbook.xml").is_some_and(|text| text.contains("fullCalcOnLoad"));
        Ok(Self::Xlsx(Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?), asks_for_computing))
    }

    /// Each name, and whether the sheet is hidden.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let all = match self {
            Self::Xlsx(book, _) => book.sheets_metadata(),
            Self::Xls(book) => book.sheets_metadata(),
            Self::Ods(book, _) => book.sheets_metadata(),
        };
        let of_cells = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        of_cells.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
    }

    pub fn grid(&mut self, name: &str) -> Result<Grid> {
        match self {
            Self::Xlsx(book, asks_for_computing) => xlsx_grid(book, name, *asks_for_computing),
            Self::Xls(book) => {
                let filler = Filler::new(book.merge_cells_by_sheet_name(name).map_err(damaged)?);
                whole_grid(&book.worksheet_range(name).map_err(damaged)?, filler)
            }
            Self::Ods(book, layouts) => {
                let layout =
                    book.sheet_names().iter().position(|own| own == name).and_then(|index| layouts.get(index));
                let mut filler = Filler::new(layout.map(|layout| layout.merged.clone()).unwrap_or_default());
                filler.grid.percent_columns =
                    layout.map(|layout| layout.percent_columns.clone()).unwrap_or_default();
                whole_grid(&book.worksheet_range(name).map_err(damaged)?, filler)
            }
        }
    }
}
