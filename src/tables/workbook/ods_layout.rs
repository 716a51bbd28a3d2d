//! The layout of each sheet of an `.ods`, from its `content.xml`.

use super::layout::{Layout, Stored};
use crate::error::{Error, Result};
use crate::tables::grid::check_size;
use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use std::ops::Range;

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}

fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).and_then(|text| text.parse().ok()).unwrap_or(1).max(1)
}

/// Such as `#DIV/0!`, `#WERT!` or `Err:502`, which are spelt in the language of the spreadsheet.
fn is_error_text(text: &str) -> bool {
    let is_named = text.starts_with('#') && text.contains(char::is_alphabetic);
    let is_numbered = text.split_once(':').is_some_and(|(word, code)| {
        !word.is_empty()
            && word.chars().all(char::is_alphabetic)
            && matches!(code.parse(), Ok(500..600))
    });
    is_named || is_numbered
}

/// A cell that has a formula, or a value that may stand in for an error. It may be repeated.
struct Suspect {
    rows: Range<u32>,
    columns: Range<u32>,
    has_formula: bool,
    stored: Stored,
    is_typed_as_error: bool,
    shown: String,
}

impl Suspect {
    fn of(cell: &BytesStart, rows: Range<u32>, columns: Range<u32>) -> Option<Self> {
        const OTHER_VALUES: [&str; 4] = [
            "office:string-value",
            "office:date-value",
            "office:time-value",
            "office:boolean-value",
        ];
        let has_formula = attribute(cell, "table:formula").is_some();
        let stored = match attribute(cell, "office:value") {
            Some(number) if number.parse() == Ok(0.0) => Stored::Zero,
            Some(_) => Stored::Value,
            None if OTHER_VALUES.iter().any(|name| attribute(cell, name).is_some()) => {
                Stored::Value
            }
            None => Stored::Nothing,
        };
        if !has_formula && stored != Stored::Zero {
            return None;
        }
        let is_typed_as_error = ["office:value-type", "calcext:value-type"]
            .iter()
            .any(|name| attribute(cell, name).as_deref() == Some("error"));
        Some(Self { rows, columns, has_formula, stored, is_typed_as_error, shown: String::new() })
    }

    fn note_in(self, sheet: &mut Layout) {
        let is_error =
            self.is_typed_as_error || (self.stored == Stored::Zero && is_error_text(&self.shown));
        let stored = match self.stored {
            _ if is_error => Stored::Value,
            Stored::Nothing if !self.shown.is_empty() => Stored::Value,
            stored => stored,
        };
        // A spreadsheet stores the text that it shows, too.
        sheet.formulas.asks_for_computing |=
            self.has_formula && stored == Stored::Zero && self.shown.is_empty();
        for row in self.rows {
            for column in self.columns.clone() {
                if is_error {
                    sheet.errors.push((row, column));
                }
                if self.has_formula {
                    sheet.formulas.add((row, column), stored);
                }
            }
        }
    }
}

#[derive(Default)]
struct Scan {
    sheets: Vec<Layout>,
    /// The rows that the present row element stands for, and its next column.
    rows: Range<u32>,
    column: u32,
    /// How many rows and columns of this sheet hold anything, and how many cells the earlier sheets
    /// had.
    extent: [usize; 2],
    earlier_cells: usize,
    /// It waits for the end of its element.
    suspect: Option<Suspect>,
}

impl Scan {
    fn start(&mut self, element: &BytesStart) -> Result<()> {
        match (element.name().as_ref(), self.sheets.last_mut()) {
            ("table:table", _) => {
                self.sheets.push(Layout::default());
                self.earlier_cells += self.extent[0] * self.extent[1];
                self.extent = [0; 2];
                self.rows = 0..0;
            }
            ("table:table-row", Some(sheet)) => {
                let first = self.rows.end;
                self.rows =
                    first..first.saturating_add(count(element, "table:number-rows-repeated"));
                self.column = 0;
                if attribute(element, "table:visibility")
                    .is_some_and(|visibility| visibility != "visible")
                {
                    sheet.hidden_rows.push(self.rows.clone());
                }
            }
            ("table:table-cell" | "table:covered-table-cell", _) => self.start_cell(element)?,
            _ => {}
        }
        Ok(())
    }

    fn start_cell(&mut self, cell: &BytesStart) -> Result<()> {
        let Some(sheet) = self.sheets.last_mut() else { return Ok(()) };
        let row = self.rows.start;
        let column = self.column;
        let [more_rows, more_columns] =
            ["table:number-rows-spanned", "table:number-columns-spanned"]
                .map(|name| count(cell, name) - 1);
        if more_rows > 0 || more_columns > 0 {
            let end = (row.saturating_add(more_rows), column.saturating_add(more_columns));
            sheet.merged.push(Dimensions { start: (row, column), end });
        }
        if attribute(cell, "office:value-type").as_deref() == Some("percentage") {
            sheet.percent_columns.insert(column as usize);
        }

        self.column = column.saturating_add(count(cell, "table:number-columns-repeated"));
        let is_content = |name: &str| name.starts_with("office:") || name == "table:formula";
        if cell.attributes().flatten().any(|each| is_content(each.key.as_ref())) {
            self.extent = [self.rows.end as usize, self.extent[1].max(self.column as usize)];
            check_size(
                1,
                self.earlier_cells.saturating_add(self.extent[0].saturating_mul(self.extent[1])),
            )?;
            self.suspect = Suspect::of(cell, self.rows.clone(), column..self.column);
        }
        Ok(())
    }

    fn end_cell(&mut self) {
        if let Some((suspect, sheet)) = self.suspect.take().zip(self.sheets.last_mut()) {
            suspect.note_in(sheet);
        }
    }
}

/// For each sheet in order. A few bytes can repeat a cell a billion times, which is refused before
/// calamine does it.
pub fn read(content: &str) -> Result<Vec<Layout>> {
    let damaged = |cause: quick_xml::Error| Error::input(cause);
    let mut reader = quick_xml::Reader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    let mut scan = Scan::default();
    loop {
        match reader.read_event().map_err(damaged)? {
            // A comment on a cell is no part of its text.
            Event::Start(element) if element.name().as_ref() == "office:annotation" => {
                reader.read_to_end(element.name()).map_err(damaged)?;
            }
            Event::Start(element) => scan.start(&element)?,
            Event::End(element) if element.name().as_ref().ends_with("table-cell") => {
                scan.end_cell()
            }
            Event::Text(text) => {
                if let Some(suspect) = &mut scan.suspect {
                    suspect.shown += text.xml10_content().trim();
                }
            }
            Event::Eof => return Ok(scan.sheets),
            _ => {}
        }
    }
}
