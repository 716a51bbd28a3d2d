//! Reads the table of `sweep --points`, with which another program can choose the values.

use super::output::{tell, warn};
use crate::error::{Result, refuse};
use crate::experiment::variation::Variation;
use crate::fit::binding::rows::describe;
use crate::sim::Setup;
use crate::sweep::plan::{Layout, Plan};
use crate::tables::{self, Column, Table, Wanted};
use crate::text::parse_whole;
use std::path::Path;

const SEED: &str = "seed";

/// Each of a column's cells, read by `read`. A mistake names its place.
fn cells<T>(table: &Table, column: &Column, read: impl Fn(usize) -> Result<T>) -> Result<Vec<T>> {
    if let Some(ambiguity) = &column.ambiguity {
        refuse!("{ambiguity}");
    }
    let cell = |row: usize| {
        let place = || format!("row {}, column `{}`", table.lines[row], column.heading);
        if column.text(row).is_empty() {
            refuse!("{}: the cell is empty", place());
        }
        read(row).map_err(|error| error.at(place()))
    };
    (0..table.rows()).map(cell).collect()
}

fn read(table: &Table, setup: &Setup) -> Result<Plan> {
    let mut vary = Vec::new();
    let mut seeds = None;
    for (index, column) in table.columns.iter().enumerate() {
        if index == 0 && column.heading.is_empty() {
            tell("The first column has no heading, so it is taken to number the rows.");
        } else if column.key == SEED && setup.values.find(SEED).is_none() {
            seeds = Some(cells(table, column, |row| parse_whole(&column.text(row)))?.into());
        } else {
            let parameter = setup.values.parameter(&column.key)?;
            let value = |row: usize| match column.codes[row] {
                number if column.kind == tables::Kind::Number && !number.is_nan() => {
                    parameter.check(number)
                }
                _ => parameter.parse(&column.text(row)),
            };
            let values = cells(table, column, value)?;
            vary.push(Variation::column(parameter, values));
        }
    }
    if vary.is_empty() {
        refuse!("no column is named as a parameter");
    }
    Ok(Plan { vary, runs: 1, layout: Layout::Table { seeds }, ..Plan::default() })
}

pub fn plan(path: &Path, setup: &Setup) -> Result<Plan> {
    let keys = setup.values.iter().map(|(parameter, _)| parameter.key.to_string()).collect();
    let table = Table::open(path, &Wanted { sheet: None, keys })?;
    if !table.left_out.is_empty() {
        warn(format_args!(
            "some rows of {} are left out: {}",
            table.name,
            describe(&table.left_out)
        ));
    }
    read(&table, setup).map_err(|error| error.at(path.display()))
}
