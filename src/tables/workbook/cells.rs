//! Sets a sheet's cells in a grid as text, filling in those that are merged.

use super::layout::{Address, Layout};
use crate::error::Result;
use crate::tables::cell::UNCOMPUTED;
use crate::tables::durations::TimeUnit;
use crate::tables::grid::{Grid, MOST_COLUMNS, Parting};
use crate::text::{counted, exact};
use calamine::{Data, Dimensions, ExcelDateTime};
use std::collections::BTreeMap;

fn clock(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let milliseconds = (seconds.abs() * 1e3).round() as u64;
    let whole = milliseconds / 1000;
    let fraction = milliseconds % 1000;
    let fraction = if fraction == 0 { String::new() } else { format!(".{fraction:03}") };
    format!("{sign}{}:{:02}:{:02}{fraction}", whole / 3600, whole / 60 % 60, whole % 60)
}

fn moment(moment: &ExcelDateTime) -> String {
    // A time is stored as a date in the calendar's first year.
    if moment.is_duration() || moment.as_f64() < 366.0 {
        return clock(moment.as_f64() * TimeUnit::DAY.seconds);
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let seconds = 3600.0 * f64::from(hour)
        + 60.0 * f64::from(minute)
        + f64::from(second)
        + f64::from(millisecond) / 1e3;
    let time = if seconds == 0.0 { String::new() } else { format!(" {}", clock(seconds)) };
    format!("{year}-{month:02}-{day:02}{time}")
}

/// Of ISO 8601, such as `PT01H30M00S`.
fn iso_seconds(text: &str) -> Option<f64> {
    let mut seconds = 0.0;
    for part in text.trim_start_matches(['-', 'P']).split_inclusive(['D', 'H', 'M', 'S']) {
        let unit = [86_400.0, 3600.0, 60.0, 1.0]["DHMS".find(part.chars().next_back()?)?];
        seconds += unit * part[..part.len() - 1].trim_start_matches('T').parse::<f64>().ok()?;
    }
    Some(if text.starts_with('-') { -seconds } else { seconds })
}

pub fn text_of(value: Data) -> String {
    match value {
        Data::Int(whole) => whole.to_string(),
        Data::Float(number) if number.fract() == 0.0 => exact(number),
        // With an exponent, it cannot be taken for thousands.
        Data::Float(number) => format!("{number:e}"),
        Data::String(text) | Data::DateTimeIso(text) => text,
        Data::DurationIso(text) => iso_seconds(&text).map_or(text, clock),
        Data::Bool(truth) => truth.to_string(),
        Data::DateTime(value) => moment(&value),
        Data::Error(_) | Data::Empty => String::new(),
    }
}

/// Takes cells in the order in which they are read, so that a stray one far out costs nothing.
pub struct Filler {
    pub grid: Grid,
    /// Those not yet reached, the first last.
    waiting: Vec<Dimensions>,
    open: Vec<(Dimensions, String)>,
    /// What stands in place of the stored value, in the cells that are not yet reached.
    replacements: BTreeMap<Address, &'static str>,
    row: u32,
    cells: Vec<String>,
    has_far_cells: bool,
}

impl Filler {
    pub fn new(
        Layout { mut merged, percent_columns, hidden_rows, errors, formulas }: Layout,
    ) -> Self {
        let mut grid = Grid::new(Parting::Workbook);
        grid.percent_columns = percent_columns;
        grid.hidden_rows = hidden_rows;
        grid.hidden_rows.sort_by_key(|rows| rows.start);
        if !merged.is_empty() {
            grid.notes.push(format!(
                "Merged cells are filled down and across ({}).",
                counted(merged.len() as u64, "range")
            ));
        }
        if formulas.are_doubtful() {
            let note =
                "Every formula gives 0; if that is wrong, open and save the file in a spreadsheet.";
            grid.notes.push(note.to_owned());
        }
        merged.sort_by_key(|range| std::cmp::Reverse(range.start));
        let gaps = errors.into_iter().map(|address| (address, ""));
        let replacements = gaps
            .chain(formulas.uncomputed().iter().map(|&address| (address, UNCOMPUTED)))
            .collect();
        Self {
            grid,
            waiting: merged,
            open: Vec::new(),
            replacements,
            row: 0,
            cells: Vec::new(),
            has_far_cells: false,
        }
    }

    fn put(cells: &mut Vec<String>, column: usize, text: String) {
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }

    fn end_row(&mut self) -> Result<()> {
        while let Some(range) = self.waiting.pop_if(|range| range.start.0 <= self.row) {
            let text = self.cells.get(range.start.1 as usize).filter(|_| range.start.0 == self.row);
            self.open.extend(text.map(|text| (range, text.clone())));
        }
        self.open.retain(|(range, _)| range.end.0 >= self.row);
        self.open.truncate(MOST_COLUMNS);
        // A row that lies wholly within merged cells only makes the one above it taller.
        if self.cells.is_empty() {
            return Ok(());
        }
        for (range, text) in &self.open {
            for column in range.start.1 as usize..=(range.end.1 as usize).min(MOST_COLUMNS - 1) {
                Self::put(&mut self.cells, column, text.clone());
            }
        }
        self.grid.add(self.row.saturating_add(1), &std::mem::take(&mut self.cells))
    }

    /// Makes the replacements up to `last`, and says whether there was one for that cell itself.
    fn replace_up_to(&mut self, last: Address) -> Result<bool> {
        let mut is_replaced = false;
        while let Some(next) = self.replacements.first_entry().filter(|next| *next.key() <= last) {
            let (address, text) = next.remove_entry();
            self.set(address, text.to_owned())?;
            is_replaced = address == last;
        }
        Ok(is_replaced)
    }

    pub fn add(&mut self, address: Address, text: String) -> Result<()> {
        if self.replace_up_to(address)? { Ok(()) } else { self.set(address, text) }
    }

    fn set(&mut self, (row, column): Address, text: String) -> Result<()> {
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        match column as usize {
            _ if text.is_empty() => {}
            MOST_COLUMNS.. => self.has_far_cells = true,
            column => Self::put(&mut self.cells, column, text),
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Grid> {
        self.replace_up_to((u32::MAX, u32::MAX))?;
        self.end_row()?;
        if self.has_far_cells {
            self.grid
                .notes
                .push(format!("Cells beyond the limit of {MOST_COLUMNS} columns are passed over."));
        }
        Ok(self.grid)
    }
}
