//! A plot for each family of series.

use super::families::{Family, Formulas, MOST_CURVES, Panel, with_panels};
use crate::figure::{Axis, Colour, HeatMap, Layer, Mark, Plot, Ramp};
use crate::language::compiler::System;
use crate::numerics::statistics::extent;
use crate::sim::View;
use crate::sim::choices::Decision;
use crate::sim::quantity::Scale;
use crate::text::{capitalised, some_of, with_unit};

/// Further plots are drawn only if they are asked for.
const MOST_PLOTS: usize = 24;
/// The id of the plot of all variables together.
const VARIABLES_PLOT: &str = "variables";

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

/// The words that all the labels have, such as "trail" for "Left trail" and "Right trail".
fn common_words(labels: &[&str]) -> String {
    let is_in_all = |word: &&str| {
        labels.iter().all(|label| label.split(' ').any(|own| own.eq_ignore_ascii_case(word)))
    };
    Vec::from_iter(labels[0].split(' ').filter(is_in_all)).join(" ")
}

fn curves(id: &str, members: &[usize], view: &View) -> Plot {
    let first = &view.series[members[0]];
    let labels = Vec::from_iter(members.iter().map(|&series| view.series[series].label.as_str()));
    let common = common_words(&labels);
    let (title, axis) = match labels[..] {
        _ if first.scale == Scale::Count => (capitalised(&id.replace('_', " ")), "number"),
        // A bare name keeps its case, since v and V may be two things to its author.
        [only] if only.eq_ignore_ascii_case(&first.key) => (only.to_owned(), only),
        [only] => (capitalised(only), only),
        _ if id == "states" => ("The states".to_owned(), "number"),
        _ if id == VARIABLES_PLOT => ("All the variables".to_owned(), "value"),
        _ if common.is_empty() => (id.to_owned(), id),
        _ => (capitalised(&common), common.as_str()),
    };
    let unit = if have_one_unit(members, view) { &first.unit } else { "" };
    let lines = members.iter().map(|&series| view.line(&view.series[series].key));
    view.time_plot(id, &title, Axis::new(with_unit(axis, unit))).with_all(lines)
}

fn panel(id: &str, title: &str, members: &[usize], view: &View) -> Plot {
    let labels = members.iter().map(|&series| view.series[series].label.clone());
    let title = if title.is_empty() { capitalised(&some_of(labels, 3)) } else { title.to_owned() };
    let unit = if have_one_unit(members, view) { &view.series[members[0]].unit } else { "" };
    let lines = members.iter().map(|&series| view.line(&view.series[series].key));
    view.time_plot(id, &title, Axis::new(with_unit("value", unit))).with_all(lines)
}

fn have_one_unit(members: &[usize], view: &View) -> bool {
    members.iter().all(|&series| view.series[series].unit == view.series[members[0]].unit)
}

pub fn all(system: &System, panels: &[Panel], decided: Option<Decision>, view: &View) -> Vec<Plot> {
    let mut families = Formulas { system, kernels: None }.families(view.series.len(), view);
    let variables: Vec<usize> = (0..system.variables.len()).collect();
    let is_new = families
        .iter()
        .all(|family| family.id != VARIABLES_PLOT && !family.members.starts_with(&variables));
    if (1..=MOST_CURVES).contains(&variables.len()) && is_new {
        let is_redundant = !have_one_unit(&variables, view);
        families.push(Family { is_redundant, ..Family::new(VARIABLES_PLOT, variables) });
    }
    of_families(with_panels(families, panels), decided, view)
}

pub fn of_families(mut families: Vec<Family>, decided: Option<Decision>, view: &View) -> Vec<Plot> {
    let moment = decided.map(|Decision { choice, time }| {
        Layer::new(format!("option {choice} chosen"), Colour::INK, Mark::Moments(vec![time]))
            .width(1.0)
    });
    let unasked = families.len().min(MOST_PLOTS);

    // Each row of a picture can be had as a curve too.
    let pictured = families.iter().filter(|family| family.members.len() > MOST_CURVES);
    let of_members = pictured
        .flat_map(|family| &family.members)
        .map(|&series| Family::new(&view.series[series].key, vec![series]))
        .filter(|own| families.iter().all(|family| family.id != own.id));
    families.extend(Vec::from_iter(of_members));

    let plot = |(index, Family { id, members, is_redundant, title }): (usize, Family)| {
        let drawn = match title {
            Some(title) => panel(&id, &title, &members, view),
            None if members.len() > MOST_CURVES => picture(&id, &members, view),
            None => curves(&id, &members, view),
        };
        Plot { is_extra: index >= unasked, is_redundant, ..drawn }.with_all(moment.clone())
    };
    families.into_iter().enumerate().map(plot).collect()
}
