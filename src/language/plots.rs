//! A plot for each family of series: those that rules move between, and those whose names differ
//! only in a number.

use crate::figure::{Axis, Colour, HeatMap, Layer, Mark, Plot, Ramp};
use crate::language::compiler::System;
use crate::numerics::statistics::extent;
use crate::sim::choices::Decision;
use crate::sim::quantity::Scale;
use crate::sim::{Quantity, View};
use crate::text::{capitalised, with_unit};

/// Further plots are drawn only if they are asked for.
const MOST_PLOTS: usize = 24;
/// A larger family is drawn as a picture, with a row for each member.
const MOST_CURVES: usize = 10;

pub fn families<'a>(system: &System, series: &'a [Quantity]) -> Vec<(&'a str, Vec<usize>)> {
    let mut families: Vec<(&str, Vec<usize>)> = Vec::new();
    for (index, series) in series.iter().enumerate() {
        let is_counted = system.variables.get(index).is_some_and(|variable| variable.is_counted);
        let stem = series
            .key
            .trim_end_matches(|character: char| character.is_ascii_digit() || character == '_');
        let id = if is_counted { "states" } else { stem };
        match families.iter().position(|(known, _)| *known == id) {
            Some(family) => families[family].1.push(index),
            None => families.push((id, vec![index])),
        }
    }
    families
}

fn picture(id: &str, members: &[usize], view: &View) -> Plot {
    const COLUMNS: usize = 160;
    const MOST_ROWS: usize = 120;
    let times = view.history.times();
    let [first, last] = [times[0], times[times.len() - 1]];
    let moment = |column: usize| first + (last - first) * (column as f64 + 0.5) / COLUMNS as f64;
    let rows: Vec<usize> = (0..COLUMNS)
        .map(|column| times.partition_point(|&time| time < moment(column)).min(times.len() - 1))
        .collect();
    let shown = members.iter().step_by(members.len().div_ceil(MOST_ROWS));
    let values: Vec<f64> = shown
        .flat_map(|&series| rows.iter().map(move |&row| view.history.column(series)[row]))
        .collect();
    let [low, high] = extent(values.iter().copied()).unwrap_or([0.0, 1.0]);
    let y = [0.5, members.len() as f64 + 0.5];
    let range = [low, if high > low { high } else { low + 1.0 }];
    let map = HeatMap { x: [first, last], y, columns: COLUMNS, values, range, ramp: Ramp::Rising };
    let [lowest, highest] =
        [members[0], members[members.len() - 1]].map(|series| &view.series[series].label);
    view.time_plot(
        id,
        &format!("{lowest} to {highest}"),
        Axis::new("element, from 1").within(y[0], y[1]),
    )
    .with(Layer::new(id, Colour::INK, Mark::Heat(map)))
}

fn curves(id: &str, members: &[usize], view: &View) -> Plot {
    let first = &view.series[members[0]];
    let keys: Vec<&str> = members.iter().map(|&series| view.series[series].key.as_str()).collect();
    let (title, axis) = match keys[..] {
        _ if first.scale == Scale::Count => (capitalised(&id.replace('_', " ")), "number"),
        [only] if first.label.eq_ignore_ascii_case(only) => {
            (first.label.clone(), first.label.as_str())
        }
        [only] => {
            (capitalised(&first.label), if first.label.len() < 20 { &first.label } else { only })
        }
        _ if id == "states" => ("The states".to_owned(), "number"),
        _ if id == "variables" => ("All the variables".to_owned(), "value"),
        [_, _] => (format!("{} and {}", first.label, view.series[members[1]].label), id),
        _ => (keys.join(", "), id),
    };
    let is_one_unit = members.iter().all(|&series| view.series[series].unit == first.unit);
    let y = Axis::new(with_unit(axis, if is_one_unit { &first.unit } else { "" }));
    view.time_plot(id, &title, y).with_all(keys.iter().map(|key| view.line(key)))
}

pub fn all(system: &System, decided: Option<Decision>, view: &View) -> Vec<Plot> {
    let mut families = families(system, view.series);
    let variables: Vec<usize> = (0..system.variables.len()).collect();
    let is_new =
        families.iter().all(|(id, members)| *id != "variables" && !members.starts_with(&variables));
    if (1..=MOST_CURVES).contains(&variables.len()) && is_new {
        families.push(("variables", variables));
    }
    of_families(&families, decided, view)
}

pub fn of_families(
    families: &[(&str, Vec<usize>)],
    decided: Option<Decision>,
    view: &View,
) -> Vec<Plot> {
    let moment = decided.map(|Decision { choice, time }| {
        Layer::new(format!("option {choice} chosen"), Colour::INK, Mark::Moments(vec![time]))
            .width(1.0)
    });
    let unasked = families.len().min(MOST_PLOTS);
    let pictured = families
        .iter()
        .filter(|(_, members)| members.len() > MOST_CURVES)
        .flat_map(|(_, members)| members);
    let of_members =
        Vec::from_iter(pictured.map(|&series| (view.series[series].key.as_str(), vec![series])));
    let plot = |(index, (id, members)): (usize, &(&str, Vec<usize>))| {
        let draw = if members.len() > MOST_CURVES { picture } else { curves };
        Plot { is_extra: index >= unasked, ..draw(id, members, view) }.with_all(moment.clone())
    };
    let is_new = |(id, _): &&(&str, Vec<usize>)| families.iter().all(|(own, _)| own != id);
    families.iter().chain(of_members.iter().filter(is_new)).enumerate().map(plot).collect()
}
