//! Opens a table, whatever kind of file holds it.

use super::table::Table;
use super::{delimited, workbook};
use crate::encoding;
use crate::error::{Result, refuse};
use crate::host::disk;
use crate::text::excerpt;
use std::path::Path;

const MEGABYTES: u64 = 100;

const ENDINGS: [&str; 5] = ["csv", "tsv", "txt", "dat", "xlsx"];

pub fn is_table(path: &Path) -> bool {
    ENDINGS.contains(&disk::extension(path).as_str())
}

impl Table {
    pub fn open(path: &Path) -> Result<Self> {
        let name = excerpt(&path.file_name().unwrap_or_default().to_string_lossy());
        let table = disk::read(path, |_| Ok(MEGABYTES)).and_then(|bytes| Self::from_bytes(&bytes));
        table.map(|table| Self { name, ..table }).map_err(|error| error.at(path.display()))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match bytes {
            [b'P', b'K', 3, 4, ..] => workbook::read(bytes),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                refuse!("this is an old or a locked workbook; save it as .xlsx or .csv")
            }
            _ => delimited::read(&encoding::decode(bytes).text),
        }
    }
}
