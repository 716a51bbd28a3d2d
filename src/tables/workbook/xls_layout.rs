//! The hidden rows and the formulas of an `.xls`, from its records as Microsoft's [MS-XLS]
//! describes them.

use super::layout::{Layout, Stored};
use std::io::{Cursor, Read};

const FORMULA: u16 = 0x0006;
const END_OF_PART: u16 = 0x000A;
const UNCALCED: u16 = 0x005E;
const BOUND_SHEET: u16 = 0x0085;
const ROW: u16 = 0x0208;

/// Bits of the flags of a row, and of a formula.
const HAS_NO_HEIGHT: u8 = 0x20;
const COMPUTES_ON_LOADING: u8 = 0x02;

/// The type and the content of each record, up to the end of the first part of `stream`.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (&[kind_low, kind_high, length_low, length_high], rest) = stream.split_first_chunk()?;
        let content;
        (content, stream) =
            rest.split_at_checked(u16::from_le_bytes([length_low, length_high]).into())?;
        Some((u16::from_le_bytes([kind_low, kind_high]), content))
    })
    .take_while(|(kind, _)| *kind != END_OF_PART)
}

fn sheet(stream: &[u8]) -> Layout {
    let mut layout = Layout::default();
    for (kind, content) in records(stream) {
        let number_at =
            |offset: usize| u32::from(u16::from_le_bytes([content[offset], content[offset + 1]]));
        match kind {
            ROW if content.get(12).is_some_and(|flags| flags & HAS_NO_HEIGHT != 0) => {
                layout.hidden_rows.push(number_at(0)..number_at(0) + 1);
            }
            FORMULA if content.len() > 14 => {
                let stored = match content[6..14] {
                    // The mark of an empty text.
                    [3, .., 0xFF, 0xFF] => Stored::Nothing,
                    [0, 0, 0, 0, 0, 0, 0, 0] => Stored::Zero,
                    _ => Stored::Value,
                };
                layout.formulas.add((number_at(0), number_at(2)), stored);
                layout.formulas.asks_for_computing |= content[14] & COMPUTES_ON_LOADING != 0;
            }
            UNCALCED => layout.formulas.asks_for_computing = true,
            _ => {}
        }
    }
    layout
}

/// The records of a workbook.
pub struct Stream(Vec<u8>);

impl Stream {
    pub fn of(file: &[u8]) -> std::io::Result<Self> {
        let mut compound = cfb::CompoundFile::open(Cursor::new(file))?;
        let name = if compound.is_stream("Workbook") { "Workbook" } else { "Book" };
        let mut bytes = Vec::new();
        compound.open_stream(name)?.take(file.len() as u64).read_to_end(&mut bytes)?;
        Ok(Self(bytes))
    }

    /// `index` counts sheets of every kind, from 0.
    pub fn layout(&self, index: usize) -> Option<Layout> {
        let (_, entry) = records(&self.0).filter(|(kind, _)| *kind == BOUND_SHEET).nth(index)?;
        let offset = u32::from_le_bytes(*entry.first_chunk()?);
        self.0.get(offset as usize..).map(sheet)
    }
}
