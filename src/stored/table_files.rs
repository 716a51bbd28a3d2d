//! The files that `table` lines name, and their contents within a preset.

use super::ron_node::{Node, items};
use super::ron_text::{block, list, quoted};
use super::table::texts;
use crate::encoding;
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use crate::numerics::samples::Samples;
use crate::numerics::spaced;
use crate::sim::table_file::{Carried, TableFile};
use crate::tables::{Column, Kind, Source, Table, Wanted, key_of};
use crate::text::{counted, exact, excerpt, parse_number};
use std::path::Path;
use std::sync::Arc;

const MEGABYTES: u64 = 20;
const MOST_POINTS: usize = 1_000_000;

/// XPPAUT's own form: the number of points, the two ends and the values, one to a line. `None` if
/// it is not of that form.
fn of_xppaut(text: &str) -> Option<Result<Samples>> {
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let word = |line: &'_ str| line.split_whitespace().next().unwrap_or_default().to_owned();
    let first = lines.next()?.0.trim().to_lowercase();
    let is_remark = |rest: &str| rest.parse::<f64>().is_err();
    let count: usize = word(first.trim_start_matches(['i', 's']))
        .parse()
        .ok()
        .filter(|_| first.split_whitespace().nth(1).is_none_or(is_remark))?;
    let number = |(line, place): (&str, u32)| {
        parse_number(&word(line)).map_err(|error| error.at(format!("line {place}")))
    };
    Some(lines.take(count.saturating_add(2)).map(number).collect::<Result<Vec<f64>>>().and_then(
        |numbers| {
            let (&[from, to, ref y @ ..], false) = (&numbers[..], first.starts_with('s')) else {
                refuse!("it needs its two ends, and cannot be a spline");
            };
            if y.len() < count.max(2) || from >= to {
                refuse!(
                    "it promises {count} values from a lower end to a higher, and has {}",
                    y.len()
                );
            }
            let x = spaced(from, to, count).collect();
            Ok(Samples {
                x,
                y: y.to_vec(),
                is_stepped: first.starts_with('i'),
                extends: true,
                remarks: Vec::new(),
            })
        },
    ))
}

fn numbers(column: &Column, remarks: &mut Vec<String>) -> Result<Vec<f64>> {
    if let Some(ambiguity) = &column.ambiguity {
        let cause = ambiguity.split("; say ").next().unwrap_or_default();
        let advice = if cause == ambiguity {
            ""
        } else {
            "; write dates as 2024-05-31, and put a unit of time in the heading"
        };
        refuse!("{cause}{advice}");
    }
    let mut numbers = column.numbers()?;
    remarks.extend(column.remark.clone().into_iter().chain(numbers.remark));
    let dated = (0..column.codes.len())
        .filter(|&row| column.kind == Kind::Date && !column.codes[row].is_nan());
    if let Some(first) = dated.min_by(|&a, &b| column.codes[a].total_cmp(&column.codes[b])) {
        for value in &mut numbers.values {
            *value -= column.codes[first];
        }
        remarks.push(format!(
            "`{}` is counted in days from {}.",
            column.heading,
            column.text(first)
        ));
    }
    Ok(numbers.values)
}

fn of_columns(table: &Table, file: &TableFile) -> Result<Samples> {
    let headings =
        || Vec::from_iter(table.columns.iter().map(|column| column.key.as_str())).join(", ");
    let places = match &file.columns[..] {
        _ if let Some(column) = file.listed_column() => [table.find(column)?; 2],
        [x, y] => [table.find(x)?, table.find(y)?],
        [y] => [0, table.find(y)?],
        _ if table.columns.len() == 2 => [0, 1],
        _ => refuse!("name two of its columns ({}) after the file", excerpt(&headings())),
    };
    let mut remarks = table.notes.clone();
    let is_list = file.listed_column().is_some();
    let x = if is_list {
        (0..table.rows()).map(|row| row as f64).collect()
    } else {
        numbers(&table.columns[places[0]], &mut remarks)?
    };
    let y = numbers(&table.columns[places[1]], &mut remarks)?;
    let (mut rows, gaps): (Vec<usize>, Vec<usize>) =
        (0..x.len()).partition(|&row| (x[row] + y[row]).is_finite());
    let left_out = gaps.first().map(|&row| (gaps.len(), table.lines[row], "no number"));
    for (count, first, reason) in table
        .left_out
        .iter()
        .map(|each| (each.rows, each.first, each.reason.as_str()))
        .chain(left_out)
    {
        remarks.push(format!(
            "Left out: {} with {reason} (the first is row {first}).",
            counted(count as u64, "row")
        ));
    }
    let hidden = Vec::from_iter(rows.iter().filter(|&&row| table.is_hidden(row)));
    if let Some(&&first) = hidden.first() {
        let count = counted(hidden.len() as u64, "row");
        remarks.push(format!(
            "It includes {count} that the sheet hides (the first is row {}).",
            table.lines[first]
        ));
    }
    rows.sort_by(|&a, &b| x[a].total_cmp(&x[b]));
    rows.dedup_by(|a, b| (x[*a], y[*a]) == (x[*b], y[*b]));
    if let Some(pair) = rows.windows(2).find(|pair| x[pair[0]] == x[pair[1]]) {
        let heading = &table.columns[places[0]].heading;
        refuse!(
            "rows {} and {} give two values for one `{heading}`",
            table.lines[pair[0]],
            table.lines[pair[1]]
        );
    }
    let [mut x, y] = [x, y].map(|values| rows.iter().map(|&row| values[row]).collect());
    if is_list {
        x = (1..=rows.len()).map(|index| index as f64).collect();
    }
    Ok(Samples { x, y, is_stepped: false, extends: false, remarks })
}

fn checked(samples: Samples) -> Result<Arc<Samples>> {
    let Samples { x, y, .. } = &samples;
    if !(2..=MOST_POINTS).contains(&x.len()) || x.len() != y.len() || !x.is_sorted_by(|a, b| a < b)
    {
        refuse!("a table needs from 2 to {MOST_POINTS} points, in order, each with a value");
    }
    Ok(Arc::new(samples))
}

/// Reads a table for the equations in `model`, a file.
pub fn load(model: &Path, file: &TableFile) -> std::result::Result<Arc<Samples>, String> {
    let read = || {
        let bytes = disk::read(&disk::plain_file_near(model, &file.path)?, |_| Ok(MEGABYTES))?;
        let wanted = Wanted {
            sheet: None,
            keys: file
                .columns
                .iter()
                .filter(|column| !column.is_empty())
                .map(|column| key_of(column))
                .collect(),
        };
        let of_xppaut =
            of_xppaut(&encoding::decode(&bytes).text).filter(|_| file.columns.is_empty());
        checked(of_xppaut.unwrap_or_else(|| of_columns(&Source::of(&bytes).table(&wanted)?, file))?)
    };
    read().map_err(|error: Error| format!("{}: {error}", excerpt(&file.path)))
}

pub fn lines(tables: &[(TableFile, Arc<Samples>)]) -> Vec<String> {
    let numbers =
        |numbers: &[f64]| Vec::from_iter(numbers.iter().map(|&number| exact(number))).join(" ");
    let line = |(file, samples): &(TableFile, Arc<Samples>)| {
        let Samples { x, y, is_stepped, extends, remarks } = &**samples;
        format!(
            "(file: {}, columns: {}, stepped: {is_stepped}, extends: {extends}, notes: {}, x: \"{}\", y: \"{}\"),",
            quoted(&file.path),
            list(&file.columns),
            list(remarks),
            numbers(x),
            numbers(y)
        )
    };
    if tables.is_empty() { Vec::new() } else { block("tables: [", tables.iter().map(line), "],") }
}

pub fn read(tables: Option<Node>) -> Result<Carried> {
    let table = |node: Node| {
        let [Some(path), columns, is_stepped, extends, remarks, Some(x), Some(y)] =
            node.fields(["file", "columns", "stepped", "extends", "notes", "x", "y"])?
        else {
            return node.refuse("a table has a `file`, an `x` and a `y`");
        };
        let numbers = |node: Node| {
            node.scalar(|text| text.split_ascii_whitespace().map(parse_number).collect())
        };
        let truth = |node: Option<Node>| node.map_or(Ok(false), |node| node.parse());
        let samples = Samples {
            x: numbers(x)?,
            y: numbers(y)?,
            is_stepped: truth(is_stepped)?,
            extends: truth(extends)?,
            remarks: texts(remarks)?,
        };
        Ok((
            TableFile { path: path.prose()?, columns: texts(columns)? },
            node.locate(checked(samples))?,
        ))
    };
    items(tables)?.into_iter().map(table).collect()
}
