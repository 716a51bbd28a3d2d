//! Opens a table, whatever kind of file holds it.

use super::table::Table;
use super::{assembly, delimited, workbook};
use crate::encoding;
use crate::error::{Result, refuse};
use crate::host::disk;
use crate::text::excerpt;
use serde::{Deserialize, Serialize};
use std::path::Path;

const MEGABYTES: u64 = 100;

pub const ENDINGS: [&str; 8] = ["csv", "tsv", "txt", "dat", "xlsx", "xlsm", "xls", "ods"];

pub fn is_table(path: &Path) -> bool {
    ENDINGS.contains(&disk::extension(path).as_str())
}

/// What is looked for in a file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Wanted {
    pub sheet: Option<String>,
    /// The keys of what could be measured, or is named in a map.
    pub keys: Vec<String>,
}

/// A file's content, from which any of its sheets can be read.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    bytes: Vec<u8>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let bytes =
            disk::read(path, |_| Ok(MEGABYTES)).map_err(|error| error.at(path.display()))?;
        Ok(Self { name: excerpt(&disk::file_name(path)), bytes })
    }

    pub fn of(bytes: &[u8]) -> Self {
        Self { name: String::new(), bytes: bytes.to_vec() }
    }

    pub fn table(&self, wanted: &Wanted) -> Result<Table> {
        let keys = [&["t", "time"].map(str::to_owned)[..], &wanted.keys].concat();
        let assemble = |grid: &_| assembly::table(grid, &keys);
        if workbook::is_one(&self.bytes) {
            let mut table =
                workbook::read(&self.bytes, wanted.sheet.as_deref(), &wanted.keys, assemble)?;
            let sheet = format!("sheet {}", excerpt(table.sheet.as_deref().unwrap_or_default()));
            table.name =
                if self.name.is_empty() { sheet } else { format!("{}, {sheet}", self.name) };
            return Ok(table);
        }
        if let Some(sheet) = &wanted.sheet {
            refuse!("this is a table of text, so it has no sheet `{}`", excerpt(sheet));
        }
        let decoded = encoding::decode(&self.bytes);
        let mut table = assemble(&delimited::read(&decoded.text)?)?;
        table.notes.extend(decoded.guess.map(|name| format!("The text is taken to be in {name}.")));
        Ok(Table { name: self.name.clone(), ..table })
    }
}

impl Table {
    pub fn open(path: &Path, wanted: &Wanted) -> Result<Self> {
        Source::open(path)?.table(wanted).map_err(|error| error.at(path.display()))
    }
}
