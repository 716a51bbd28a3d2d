//! CSV: rows of numbers at full precision, the individuals of a run, and the data behind a plot.

use crate::document::answers::Class;
use crate::error::{Error, Result};
use crate::figure::{Mark, Plot};
use crate::sim::{Run, Setup};
use crate::text::exact;
use crate::tracks::trial::{NO_WRAP, PERIOD_COLUMNS};

/// Text that a spreadsheet will not run as a formula.
pub fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// As [`inert`], but a plain number such as `-3` stays a number.
pub fn number_or_inert(text: &str) -> String {
    if text.parse().is_ok_and(f64::is_finite) { text.to_owned() } else { inert(text.trim_start()) }
}

/// Free text as one cell, on one line.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", inert(text).replace('"', "\"\"").replace('\n', " "))
}

/// Empty for what did not occur.
pub fn cell(value: Option<f64>) -> String {
    value.filter(|value| value.is_finite()).map(exact).unwrap_or_default()
}

/// The name and the length of each axis that wraps. Without them, the tracks could not be unwrapped.
fn periods(setup: &Setup) -> impl Iterator<Item = (&'static str, f64)> {
    let periods = setup.floor().map_or(NO_WRAP, |floor| floor.periods);
    PERIOD_COLUMNS.into_iter().zip(periods).filter(|(_, period)| period.is_finite())
}

pub fn individuals_header(setup: &Setup) -> Result<String> {
    let mut columns = setup.individual_columns()?;
    for (name, _) in periods(setup) {
        let is_taken = columns.iter().any(|column| column == name);
        columns.push(if is_taken { format!("arena_{name}") } else { name.to_owned() });
    }
    Ok(format!("t,id,kind,{}", columns.join(",")))
}

/// Hands `write` a line for each individual, as it is now.
pub fn individual_rows(run: &Run, mut write: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let time = exact(run.time());
    let periods =
        String::from_iter(periods(run.setup()).map(|(_, period)| format!(",{}", exact(period))));
    run.simulation().individuals(&mut |individual| {
        let mut line = format!("{time},{},{}", individual.id, individual.kind);
        for &number in individual.numbers {
            line.push(',');
            line += &cell(Some(number));
        }
        write(&(line + &periods))
    })
}

pub fn individuals(run: &Run) -> Result<Vec<u8>> {
    let mut text = individuals_header(run.setup())? + "\n";
    individual_rows(run, |line| {
        text += line;
        text.push('\n');
        Ok(())
    })?;
    Ok(text.into_bytes())
}

/// One row for each datum of each layer. Columns that a kind of mark lacks are empty.
pub fn plot_data(plots: &[Plot]) -> Result<Vec<u8>> {
    const NONE: f64 = f64::NAN;
    let mut table = csv::Writer::from_writer(Vec::new());
    let has_groups = plots
        .iter()
        .flat_map(|plot| &plot.layers)
        .flat_map(|layer| &layer.tag)
        .any(|[_, group]| !group.is_empty());
    let names =
        ["plot", "layer", "x_axis", "y_axis", "x", "y", "x_end", "low", "high", "value", "n"];
    table
        .write_record(names.into_iter().chain(has_groups.then_some("group")))
        .map_err(Error::failed)?;
    for (plot, layer) in
        plots.iter().flat_map(|plot| plot.layers.iter().map(move |layer| (plot, layer)))
    {
        let rows: Vec<[f64; 6]> = match &layer.mark {
            Mark::Dots(points) if layer.is_schematic => {
                points.iter().map(|&[x, _]| [x, NONE, NONE, NONE, NONE, NONE]).collect()
            }
            Mark::Line(points) | Mark::Dots(points) | Mark::Rings(points) => {
                points.iter().map(|&[x, y]| [x, y, NONE, NONE, NONE, NONE]).collect()
            }
            Mark::Band(rows) => {
                rows.iter().map(|&[x, low, high]| [x, NONE, NONE, low, high, NONE]).collect()
            }
            Mark::Intervals(rows) => {
                rows.iter().map(|&[x, y, low, high]| [x, y, NONE, low, high, NONE]).collect()
            }
            Mark::Bars(rows) | Mark::Events(rows) => {
                rows.iter().map(|&[from, to, y]| [from, y, to, NONE, NONE, NONE]).collect()
            }
            Mark::Arrows(arrows) => arrows
                .iter()
                .map(|[from, to]| [from[0], from[1], to[0], NONE, NONE, to[1]])
                .collect(),
            Mark::Spans(spans) => {
                spans.iter().map(|&[from, to]| [from, NONE, to, NONE, NONE, NONE]).collect()
            }
            Mark::Moments(moments) => {
                moments.iter().map(|&x| [x, NONE, NONE, NONE, NONE, NONE]).collect()
            }
            Mark::Level(y) => vec![[NONE, *y, NONE, NONE, NONE, NONE]],
            Mark::Heat(map) => map
                .values
                .iter()
                .enumerate()
                .map(|(i, &value)| [map.centre(i)[0], map.centre(i)[1], NONE, NONE, NONE, value])
                .collect(),
        };
        let [what, group] = layer.tag.clone().unwrap_or_default();
        let name = if layer.name.is_empty() { &what } else { &layer.name };
        let group = has_groups.then(|| inert(&group));
        let labels = [&plot.id, name, &plot.x.label, &plot.y.label].map(|label| inert(label));
        for (index, row) in
            rows.into_iter().enumerate().filter(|(_, row)| !row.iter().all(|value| value.is_nan()))
        {
            let mut cells = row.map(|value| cell(Some(value)));
            for (cell, (axis, place)) in
                cells.iter_mut().zip([(&plot.x, row[0]), (&plot.y, row[1])])
            {
                if let Some((_, name)) = axis.names.iter().find(|(at, _)| (at - place).abs() < 1e-9)
                {
                    *cell = number_or_inert(name);
                }
            }
            let count = layer.counts.get(index).map(u64::to_string).unwrap_or_default();
            table
                .write_record(labels.iter().chain(&cells).chain([&count]).chain(&group))
                .map_err(Error::failed)?;
        }
    }
    table.into_inner().map_err(Error::failed)
}

/// A student's text stays text in a spreadsheet, which would also take `1/2` or `3-4` for a date.
fn class_cell(text: &str) -> String {
    let is_datelike = |own: char| own.is_ascii_digit() || "-/:".contains(own);
    let looks_like_a_date = text.chars().all(is_datelike) && text.starts_with(char::is_numeric);
    if looks_like_a_date && text.parse::<f64>().is_err() {
        format!("'{text}")
    } else {
        number_or_inert(text)
    }
}

pub fn class_table(class: &Class) -> Result<String> {
    // Excel reads a name such as Müller rightly only after a byte-order mark.
    let is_ascii = class.rows.iter().flatten().chain(&class.headings).all(|cell| cell.is_ascii());
    let start = if is_ascii { "" } else { "\u{feff}" };
    let mut table = csv::Writer::from_writer(start.as_bytes().to_vec());
    for row in std::iter::once(&class.headings).chain(&class.rows) {
        table.write_record(row.iter().map(|cell| class_cell(cell))).map_err(Error::failed)?;
    }
    String::from_utf8(table.into_inner().map_err(Error::failed)?).map_err(Error::failed)
}
