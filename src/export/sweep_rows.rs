//! A sweep as CSV: the varied keys, `run`, `seed`, the results and `error`.

use super::csv_rows::{cell, quoted};
use crate::error::{Error, Result};
use crate::numerics::random::replicate_seed;
use crate::sim::Results;
use crate::sweep::{Rows, Sweep};

pub fn header(sweep: &Sweep) -> String {
    let varied = sweep.plan.vary.iter().map(|variation| &*variation.parameter.key);
    let results = sweep.results();
    let results = results.iter().map(|quantity| quantity.key.as_str());
    let keys: Vec<&str> = varied.chain(["run", "seed"]).chain(results).chain(["error\n"]).collect();
    keys.join(",")
}

fn point_cells(sweep: &Sweep, point: u64, cells: &mut String) {
    cells.clear();
    for (variation, value) in sweep.plan.vary.iter().zip(sweep.values_at(point)) {
        cells.push_str(&variation.parameter.format(value));
        cells.push(',');
    }
}

fn replicate_cells(sweep: &Sweep, row: u64) -> String {
    let replicate = sweep.plan.replicate(row);
    let seed = sweep.seed_at(row / sweep.plan.runs_at_a_point());
    format!("{},{},", replicate + 1, replicate_seed(seed, replicate))
}

pub fn lines(sweep: &Sweep, bundle: &[Rows]) -> String {
    bundle.iter().map(|rows| lines_of_a_part(sweep, rows)).collect()
}

fn lines_of_a_part(sweep: &Sweep, rows: &Rows) -> String {
    let runs = sweep.plan.runs_at_a_point();
    let mut point = String::new();
    let mut text = String::new();
    for (outcome, row) in rows.outcomes.iter().zip(rows.first..) {
        if row.is_multiple_of(runs) || row == rows.first {
            point_cells(sweep, row / runs, &mut point);
        }
        text += &point;
        text += &replicate_cells(sweep, row);
        match outcome {
            Ok(values) => {
                for &value in values {
                    text += &cell(value);
                    text.push(',');
                }
            }
            Err(error) => {
                text += &",".repeat(sweep.results().len());
                text += &quoted(&error.to_string());
            }
        }
        text.push('\n');
    }
    text
}

/// The outcome in a line, if that has the values, the seed and the shape of a row. It can be told
/// without running it.
pub fn read_row(sweep: &Sweep, row: u64, line: &[u8], results: usize) -> Option<Result<Results>> {
    let mut opening = String::new();
    point_cells(sweep, row / sweep.plan.runs_at_a_point(), &mut opening);
    opening += &replicate_cells(sweep, row);
    let mut cells = str::from_utf8(line).ok()?.strip_prefix(&opening)?.splitn(results + 1, ',');
    let number =
        |cell: &str| if cell.is_empty() { Some(None) } else { cell.parse().ok().map(Some) };
    let values: Results = cells.by_ref().take(results).map(number).collect::<Option<_>>()?;
    match cells.next()? {
        "\n" => Some(Ok(values)),
        error => {
            let quoted = error.strip_prefix('"')?.strip_suffix("\"\n")?;
            Some(Err(Error::failed(quoted.replace("\"\"", "\""))))
        }
    }
}
