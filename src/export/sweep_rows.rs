//! A sweep as CSV: the varied keys, `run`, `seed`, the results and `error`.

use super::csv_rows::{cell, quoted};
use crate::numerics::random::replicate_seed;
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
    for (variation, value) in sweep.plan.vary.iter().zip(sweep.plan.values_at(point)) {
        cells.push_str(&variation.parameter.format(value));
        cells.push(',');
    }
}

fn replicate_cells(sweep: &Sweep, replicate: u64) -> String {
    format!("{},{},", replicate + 1, replicate_seed(sweep.setup.seed, replicate))
}

pub fn lines(sweep: &Sweep, bundle: &[Rows]) -> String {
    bundle.iter().map(|rows| lines_of_a_part(sweep, rows)).collect()
}

fn lines_of_a_part(sweep: &Sweep, rows: &Rows) -> String {
    let runs = sweep.plan.runs;
    let mut point = String::new();
    let mut text = String::new();
    for (outcome, row) in rows.outcomes.iter().zip(rows.first..) {
        let replicate = row % runs;
        if replicate == 0 || row == rows.first {
            point_cells(sweep, row / runs, &mut point);
        }
        text += &point;
        text += &replicate_cells(sweep, replicate);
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

/// Whether a line has the values, the seed and the shape of a row, which can be told without
/// running it.
pub fn could_be_row(sweep: &Sweep, row: u64, line: &[u8]) -> bool {
    let mut opening = String::new();
    point_cells(sweep, row / sweep.plan.runs, &mut opening);
    opening += &replicate_cells(sweep, row % sweep.plan.runs);
    let Some(rest) = str::from_utf8(line).ok().and_then(|line| line.strip_prefix(&opening)) else {
        return false;
    };
    let results = sweep.results().len();
    let cells: Vec<&str> = rest.splitn(results + 1, ',').collect();
    cells.len() == results + 1
        && cells[..results].iter().all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok())
        && (cells[results] == "\n" || cells[results].ends_with("\"\n"))
}
