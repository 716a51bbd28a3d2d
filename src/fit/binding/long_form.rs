//! Long tables, in which one column holds the values and another says what each is of.

use crate::tables::{Data, Kind, Table, key_of};

const VALUES: [&str; 9] =
    ["value", "values", "count", "counts", "measurement", "abundance", "number", "mean", "y"];
const NO_VALUES: [&str; 11] =
    ["t", "time", "sd", "std", "stdev", "se", "sem", "stderr", "rep", "replicate", "id"];

fn value_column<'a>(data: &'a Data, is_taken: &impl Fn(&str) -> bool) -> Option<&'a str> {
    let mapped = data.names_in_maps();
    let is_spare = |key: &&str| {
        !is_taken(key) && !NO_VALUES.contains(key) && !mapped.iter().any(|name| name == key)
    };
    let of_numbers = data.table.columns.iter().filter(|column| column.kind == Kind::Number);
    let mut spare: Vec<&str> =
        of_numbers.map(|column| column.key.as_str()).filter(is_spare).collect();
    spare.dedup();
    spare
        .iter()
        .find(|key| VALUES.contains(key))
        .or(spare.first().filter(|_| spare.len() == 1))
        .copied()
}

/// The condition for the rows of a word.
fn rows_of(word: &str, table: &Table) -> Option<String> {
    let key = key_of(word);
    table.columns.iter().filter(|column| column.kind == Kind::Word).find_map(|column| {
        let word = column.words.iter().find(|own| key_of(own) == key && !key.is_empty())?;
        Some(format!("{}==\"{word}\"", column.key))
    })
}

/// A map for each of `keys` that a word names, or that is mapped to a word. `has_column` says
/// whether a key is filled by its own name, and `is_taken` whether a column is a parameter's.
pub fn maps(
    data: &Data,
    keys: &[String],
    has_column: impl Fn(&str) -> bool,
    is_taken: impl Fn(&str) -> bool,
) -> Vec<(String, String)> {
    let Some(value) = value_column(data, &is_taken) else { return Vec::new() };
    let table = &data.table;
    let mut maps = Vec::new();
    let mut by_name = Vec::new();
    let mut is_wide = false;
    for key in keys {
        let map = |rows: String| (key.clone(), format!("{value} where {rows}"));
        match data.maps.iter().find(|(own, _)| own == key) {
            Some((_, text)) if text.is_empty() => {}
            Some((_, text)) => match rows_of(text, table).filter(|_| table.find(text).is_err()) {
                Some(rows) => maps.push(map(rows)),
                None => is_wide = true,
            },
            None => {
                is_wide |= has_column(key);
                by_name.extend(rows_of(key, table).map(map));
            }
        }
    }
    if !is_wide {
        maps.extend(by_name);
    }
    maps
}
