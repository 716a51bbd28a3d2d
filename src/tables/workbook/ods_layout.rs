//! What calamine does not tell of an `.ods`: its merged cells, its percentages, and how far its sheets reach.

use crate::error::{Error, Result};
use crate::tables::grid::check_size;
use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Layout {
    pub merged: Vec<Dimensions>,
    pub percent_columns: BTreeSet<usize>,
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}

fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).and_then(|text| text.parse().ok()).unwrap_or(1).max(1)
}

/// For each sheet in order. A few bytes can repeat a cell a billion times, which is refused before calamine does it.
pub fn read(content: &str) -> Result<Vec<Layout>> {
    let (mut reader, mut sheets) = (quick_xml::Reader::from_str(content), Vec::<Layout>::new());
    // The first row of the element being read, the first after it, and its next column.
    let (mut row, mut next_row, mut column) = (0u32, 0u32, 0u32);
    let (mut reach, mut earlier_cells) = ([0usize; 2], 0usize);
    loop {
        let element = match reader.read_event().map_err(|cause| Error::Input(cause.to_string()))? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(sheets),
            _ => continue,
        };
        match (element.name().as_ref(), sheets.last_mut()) {
            ("table:table", _) => {
                sheets.push(Layout::default());
                earlier_cells += reach[0] * reach[1];
                reach = [0; 2];
                next_row = 0;
            }
            ("table:table-row", _) => {
                row = next_row;
                next_row = row.saturating_add(count(&element, "table:number-rows-repeated"));
                column = 0;
            }
            ("table:table-cell" | "table:covered-table-cell", Some(sheet)) => {
                let [rows, columns] = ["table:number-rows-spanned", "table:number-columns-spanned"]
                    .map(|name| count(&element, name) - 1);
                if rows > 0 || columns > 0 {
                    sheet.merged.push(Dimensions {
                        start: (row, column),
                        end: (row.saturating_add(rows), column.saturating_add(columns)),
                    });
                }
                if attribute(&element, "office:value-type").as_deref() == Some("percentage") {
                    sheet.percent_columns.insert(column as usize);
                }
                column = column.saturating_add(count(&element, "table:number-columns-repeated"));
                if element
                    .attributes()
                    .flatten()
                    .any(|each| each.key.as_ref().starts_with("office:") || each.key.as_ref() == "table:formula")
                {
                    reach = [next_row as usize, reach[1].max(column as usize)];
                    check_size(1, earlier_cells.saturating_add(reach[0].saturating_mul(reach[1])))?;
                }
            }
            _ => {}
        }
    }
}
