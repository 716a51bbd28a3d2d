//! The hidden rows of an `.xlsx`, from the XML parts of its archive.

use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Cursor};
use std::ops::Range;
use zip::ZipArchive;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn part(archive: &mut Archive, name: &str) -> Option<String> {
    std::io::read_to_string(archive.by_name(name).ok()?).ok()
}

/// The name of the part that the first suitable relationship of the part `source` leads to. The
/// package's own is "".
fn related_part(
    archive: &mut Archive,
    source: &str,
    suits: impl Fn(&roxmltree::Node) -> bool,
) -> Option<String> {
    let (folder, name) = source.split_at(source.rfind('/').map_or(0, |slash| slash + 1));
    let text = part(archive, &format!("{folder}_rels/{name}.rels"))?;
    let relationships = roxmltree::Document::parse(&text).ok()?;
    let target = relationships.descendants().find(suits)?.attribute("Target")?;
    Some(target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), str::to_owned))
}

fn part_of_sheet(archive: &mut Archive, sheet: &str) -> Option<String> {
    let is_workbook = |node: &roxmltree::Node| {
        node.attribute("Type").is_some_and(|kind| kind.ends_with("/officeDocument"))
    };
    let workbook_name =
        related_part(archive, "", is_workbook).unwrap_or_else(|| "xl/workbook.xml".to_owned());
    let text = part(archive, &workbook_name)?;
    let workbook = roxmltree::Document::parse(&text).ok()?;
    let entry = workbook
        .descendants()
        .find(|node| node.tag_name().name() == "sheet" && node.attribute("name") == Some(sheet))?;
    let id = entry.attributes().find(|attribute| attribute.name() == "id")?.value();
    related_part(archive, &workbook_name, |node| node.attribute("Id") == Some(id))
}

fn is_hidden(row: &BytesStart) -> bool {
    row.attributes().flatten().any(|attribute| match attribute.key.as_ref() {
        "hidden" => ["1", "true"].contains(&attribute.value.as_ref()),
        "ht" => attribute.value.parse() == Ok(0.0),
        _ => false,
    })
}

/// From 0. `None` if the sheet's part cannot be found or read.
pub fn hidden_rows(archive: &mut Archive, sheet: &str) -> Option<Vec<Range<u32>>> {
    let name = part_of_sheet(archive, sheet)?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(&name).ok()?));
    let mut buffer = Vec::new();
    let mut hidden = Vec::new();
    // A row that does not state its number follows the one before it.
    let mut number: u32 = 0;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(row) | Event::Empty(row) if row.local_name().as_ref() == "row" => {
                let stated =
                    row.try_get_attribute("r").ok()?.and_then(|stated| stated.value.parse().ok());
                number = stated.unwrap_or(number.saturating_add(1));
                if is_hidden(&row) {
                    hidden.push(number.saturating_sub(1)..number);
                }
            }
            Event::Eof => return Some(hidden),
            _ => {}
        }
    }
}
