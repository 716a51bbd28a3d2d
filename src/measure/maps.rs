//! Whole paths, and where the time is spent.

use crate::figure::{Axis, Colour, HeatMap, Layer, Mark, Plot, Ramp};
use crate::text::{counted, round_to_digits, with_unit};
use crate::tracks::number::Units;
use crate::tracks::trial::{self, Trial, is_gap, wrapped};

pub const PATHS: &str = "paths";
pub const OCCUPANCY: &str = "occupancy";

fn map(id: &str, title: &str, units: &Units) -> Plot {
    let [x, y] = ["x", "y"].map(|axis| Axis::new(with_unit(axis, &units.length)));
    Plot { is_to_scale: true, ..Plot::new(id, title, x, y) }
}

/// With a colour for each group, or for each animal if there is only one group.
pub fn paths(trials: &[Trial], groups: &[String], units: &Units) -> Plot {
    const MOST_PATHS: usize = 40;
    const MOST_POINTS: usize = 30_000;
    let all = Vec::from_iter(trials.iter().flat_map(|trial| &trial.tracks));
    let shown = Vec::from_iter(all.iter().step_by(all.len().div_ceil(MOST_PATHS).max(1)));
    let room = MOST_POINTS / shown.len().max(1);

    let mut plot = map(PATHS, "Paths", units);
    for (index, track) in shown.iter().enumerate() {
        let colour = Colour::nth(if groups.len() > 1 { track.group } else { index });
        let name = if groups.len() > 1 { &groups[track.group] } else { "" };
        let line = Layer::line(name, colour.faded(0.75), track.places.iter().take(room).copied());
        plot.layers.push(line.width(0.8).tagged(&track.name, &groups[track.group]));
    }

    let mut limits = Vec::new();
    limits.extend(
        (shown.len() < all.len())
            .then(|| format!("{} of {}", shown.len(), counted(all.len() as u64, "path"))),
    );
    limits.extend(
        shown
            .iter()
            .any(|track| track.places.len() > room)
            .then(|| format!("the first {room} samples of each")),
    );
    limits.extend(
        trials
            .iter()
            .any(|own| own.periods != trial::NO_WRAP)
            .then(|| "unwrapped at the edges".to_owned()),
    );
    plot.noting(crate::text::capitalised(&limits.join(", ")))
}

pub fn occupancy(trials: &[Trial], units: &Units) -> Plot {
    let places = || {
        trials.iter().flat_map(|own| {
            own.tracks.iter().flat_map(|track| &track.places).map(|&place| (place, own.periods))
        })
    };
    let count = places().filter(|(place, _)| !is_gap(*place)).count().max(1) as f64;
    // About twenty samples to a cell, in square cells.
    let across = (count / 20.0).sqrt().clamp(8.0, 48.0).round();
    let ends = trial::extent(trials);
    let side = ends.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    let cell = if side > 0.0 { side / across } else { 1.0 };
    let [columns, rows] =
        ends.map(|[low, high]| ((high - low) / cell - 1e-9).ceil().max(1.0) as usize);

    let mut values = vec![0.0; columns * rows];
    for (place, periods) in places().filter(|(place, _)| !is_gap(*place)) {
        let place = wrapped(place, periods);
        let line = |axis: usize, lines: usize| {
            (((place[axis] - ends[axis][0]) / cell) as usize).min(lines - 1)
        };
        values[line(1, rows) * columns + line(0, columns)] += 100.0 / count;
    }

    // One spot where an animal rested would otherwise leave all the rest dark.
    let visited =
        crate::numerics::statistics::sorted(values.iter().copied().filter(|&value| value > 0.0));
    let top = visited.get(visited.len() * 97 / 100).map_or(100.0, |&top| round_to_digits(top, 2));
    let note = if visited.last().is_some_and(|&most| most > top) {
        "The fullest cells are beyond the scale."
    } else {
        ""
    };
    for value in values.iter_mut().filter(|value| **value == 0.0) {
        *value = f64::NAN;
    }
    let span = |axis: usize, lines: usize| [ends[axis][0], ends[axis][0] + cell * lines as f64];
    let heat = HeatMap {
        x: span(0, columns),
        y: span(1, rows),
        columns,
        values,
        range: [0.0, top],
        ramp: Ramp::Rising,
    };
    map(OCCUPANCY, "Where the time is spent", units)
        .with(Layer::new("% of samples", Colour::INK, Mark::Heat(heat)))
        .noting(note)
}
