//! Chooses a workbook's sheet, and reads it.

mod cells;
mod formats;
mod layout;
mod ods_layout;
mod xls_layout;
mod xlsx_layout;

use super::column::Kind;
use super::grid::Grid;
use super::table::Table;
use crate::error::{Error, Result, contain_panic, refuse};
use crate::text::{composed, excerpt, unknown_name};
use formats::Workbook;

pub fn is_one(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..])
}

fn named(sheets: &[(String, bool)], typed: &str) -> Result<String> {
    let names: Vec<&str> = sheets.iter().map(|(name, _)| name.as_str()).collect();
    let exactly = names.iter().find(|name| **name == typed);
    let fold = |name: &str| composed(name.trim()).to_lowercase();
    let loosely = || names.iter().find(|name| fold(name) == fold(typed));
    let by_number = || names.get(typed.parse::<usize>().ok()?.checked_sub(1)?);
    let found = exactly.or_else(loosely).or_else(by_number);
    found.map(|name| (*name).to_owned()).ok_or_else(|| unknown_name("sheet", typed, &names))
}

/// The first sheet that is not hidden and has a wanted column; or else one with times; or else one
/// with numbers.
fn likeliest(
    sheets: &[(String, bool)],
    keys: &[String],
    mut read: impl FnMut(&str) -> Result<Table>,
) -> Result<Table> {
    let (mut best, mut refusals): (Option<(u8, Table)>, Vec<Error>) = (None, Vec::new());
    for (name, _) in sheets.iter().filter(|(_, is_hidden)| !is_hidden) {
        let table = match read(name) {
            Ok(table) => table,
            Err(refusal) => {
                refusals.push(refusal);
                continue;
            }
        };
        let is_time = |key: &str| ["t", "time"].contains(&key);
        if table.columns.iter().any(|column| keys.contains(&column.key) && !is_time(&column.key)) {
            best = Some((u8::MAX, table));
            break;
        }
        let has_times = table.columns.iter().any(|column| is_time(&column.key));
        let merit = 2 * u8::from(has_times)
            + u8::from(table.columns.iter().any(|column| column.kind != Kind::Word));
        if best.as_ref().is_none_or(|(other, _)| merit > *other) {
            best = Some((merit, table));
        }
    }
    match (best, refusals.first()) {
        (Some((merit, mut table)), _) if merit > 0 || refusals.is_empty() => {
            table
                .notes
                .extend(refusals.iter().take(3).map(|refusal| format!("Passed over: {refusal}.")));
            Ok(table)
        }
        (_, Some(refusal)) => Err(refusal.clone()),
        _ => refuse!("every sheet of the workbook is hidden; name one with `--sheet`"),
    }
}

pub fn read(
    bytes: &[u8],
    sheet: Option<&str>,
    keys: &[String],
    assemble: impl Fn(&Grid) -> Result<Table>,
) -> Result<Table> {
    contain_panic(|| {
        let mut workbook = Workbook::open(bytes)?;
        let sheets = workbook.sheets();
        let mut read = |name: &str| {
            let table = workbook.grid(name).and_then(|grid| assemble(&grid));
            let table = table.map_err(|error| error.at(format!("sheet `{}`", excerpt(name))))?;
            Ok(Table { sheet: Some(name.to_owned()), ..table })
        };
        let table = match sheet {
            Some(typed) => read(&named(&sheets, typed)?)?,
            None => likeliest(&sheets, keys, read)?,
        };
        Ok(Table { sheets, ..table })
    })
}
