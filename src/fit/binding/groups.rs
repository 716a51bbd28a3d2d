//! Names that have a value for each group of rows.

use super::rows::Rows;
use crate::error::{Result, refuse};
use crate::tables::{Data, Free, Kind, Table, group_name, split_group_name, split_list};
use crate::text::unknown_name;

pub struct Grouping {
    pub name: String,
    pub columns: Vec<usize>,
    /// What its value is called in each condition.
    pub of_conditions: Vec<String>,
}

pub fn columns(text: &str, table: &Table) -> Result<Vec<usize>> {
    table.named(text).map_or_else(
        || split_list(text, ",").iter().map(|part| table.find(part)).collect(),
        |only| Ok(vec![only]),
    )
}

/// The cells of a row in some columns, such as `1 M sucrose, old`.
pub fn label(table: &Table, columns: &[usize], row: usize) -> String {
    columns.iter().map(|&column| table.columns[column].text(row)).collect::<Vec<_>>().join(", ")
}

/// The table with words in each column that only makes groups and has some, as in `control`, `0.5`
/// and `1`.
pub fn with_labels(data: &Data, is_in_formula: impl Fn(&str) -> bool) -> Option<Table> {
    let subject = Some(&data.subject).filter(|text| !text.is_empty());
    let texts = data.groupings.iter().map(|(_, text)| text).chain(subject);
    let grouped = texts.flat_map(|text| columns(text, &data.table).unwrap_or_default());
    let is_mixed = |&index: &usize| {
        let column = &data.table.columns[index];
        column.kind != Kind::Word
            && column.kind != Kind::Truth
            && !column.words.is_empty()
            && !is_in_formula(&column.key)
    };
    let mixed: Vec<usize> = grouped.filter(is_mixed).collect();
    let mut table = (!mixed.is_empty()).then(|| Table::clone(&data.table))?;
    for index in mixed {
        table.read_as_words(index);
    }
    Some(table)
}

impl Grouping {
    /// Leaves out the rows that are in no group.
    pub fn new(name: &str, text: &str, rows: &mut Rows) -> Result<Self> {
        let columns = columns(text, rows.table)
            .map_err(|error| error.at(format!("for the groups of `{name}`")))?;
        for &index in &columns {
            let column = rows.take_column(index)?;
            let is_lacking = |row: usize| column.codes[row].is_nan();
            rows.skip(
                format!("no group in `{}`{}", column.heading, rows.example(&[index], is_lacking)),
                is_lacking,
            );
        }
        Ok(Self { name: name.to_owned(), columns, of_conditions: Vec::new() })
    }

    /// `conditions` has a row for each.
    pub fn name_groups(&mut self, table: &Table, conditions: &[usize]) {
        let codes =
            |row: usize| self.columns.iter().map(move |&column| table.columns[column].codes[row]);
        // `2 h` and `120 min` are one group, under the first spelling.
        let first = |row: usize| {
            conditions.iter().copied().find(|&other| codes(other).eq(codes(row))).unwrap_or(row)
        };
        self.of_conditions = conditions
            .iter()
            .map(|&row| group_name(&self.name, &label(table, &self.columns, first(row))))
            .collect();
    }

    /// Each once.
    pub fn names(&self) -> Vec<&String> {
        let mut seen = std::collections::HashSet::new();
        self.of_conditions.iter().filter(|name| seen.insert(*name)).collect()
    }
}

/// What a fit moves. A group's value has the bounds of its name, unless it has its own.
pub fn free(data: &Data, groupings: &[Grouping]) -> Result<Vec<Free>> {
    let of_groups: Vec<&str> =
        groupings.iter().flat_map(Grouping::names).map(String::as_str).collect();
    let mut all: Vec<Free> = Vec::new();
    for free in &data.free {
        let named = |name: &str| data.free.iter().find(|own| own.name == name);
        match (
            groupings.iter().find(|grouping| grouping.name == free.name),
            split_group_name(&free.name),
        ) {
            (Some(grouping), _) => {
                let shared = |name: &String| {
                    named(name).cloned().unwrap_or_else(|| Free { name: name.clone(), ..*free })
                };
                all.extend(grouping.names().into_iter().map(shared));
            }
            (_, Some((name, _))) if data.grouping(name).is_none() => {
                refuse!("`{}` names a group, but `{name}` has no groups", free.name)
            }
            (_, Some(_)) if !of_groups.contains(&free.name.as_str()) => {
                return Err(unknown_name("group", &free.name, &of_groups));
            }
            (_, Some((name, _))) if named(name).is_some() => {}
            _ => all.push(free.clone()),
        }
    }
    Ok(all)
}
