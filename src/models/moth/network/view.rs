//! The brain's diagram and plots.

use super::{Brain, LEFT_ANTENNA, RIGHT_ANTENNA, SIDE_COLOURS};
use crate::figure::scene::LinkStyle;
use crate::figure::{Axis, Colour, Gesture, Glyph, Layer, Mark, Plot, Point, Scene};
use crate::models::moth::constants::Layout;
use crate::models::moth::plots::{scores_plot, short_name, turns_plot, weight_plot};
use crate::models::moth::weights::{INPUT, OUTPUT, REGIONS, UNITS, series_key, unit_name};
use crate::numerics::statistics::extent;
use crate::sim::{Depict, View};
use crate::text::brief;
use std::f64::consts::PI;

const EXCITES: Colour = Colour::RED;
const INHIBITS: Colour = Colour::SKY;
const RADIUS: f64 = 0.17;

/// Seen from above, with the head at the top.
fn place(unit: usize) -> Point {
    let [x, y] = [[0.36, 0.62], [0.84, 0.3], [0.92, -0.2], [0.7, -0.64], [0.27, -0.88]][unit % 5];
    [if unit < 5 { x } else { -x }, y]
}

/// Some regions of both sides evenly round a circle, where no link between two of them passes
/// behind a third.
fn place_among(regions: &[usize], unit: usize) -> Point {
    let rank = regions.iter().position(|&region| region == unit % 5).unwrap_or_default();
    let (x, y) = (PI * (rank as f64 + 0.5) / regions.len() as f64).sin_cos();
    [if unit < 5 { 0.92 * x } else { -0.92 * x }, 0.88 * y - 0.12]
}

fn units_in_use(brain: &Brain) -> Vec<usize> {
    (0..UNITS)
        .filter(|unit| brain.test.constants.circuit == Layout::TenRegion || unit % 5 == INPUT)
        .collect()
}

impl Depict for Brain {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
}

fn scene(brain: &Brain, view: &View) -> Scene {
    let is_active_only = view.look == 1;
    let caption = if is_active_only {
        "A diagram, seen from above, of the links between regions that fire in this run."
    } else {
        "A diagram, seen from above. Firing regions and their links are lit."
    };
    let mut scene = Scene::new([-1.15, 1.15], [-1.3, 1.3], caption);
    scene.hint =
        "Click an antenna for pheromone. Click a region to inspect it; right-click to silence it."
            .into();
    scene.individuals = UNITS;
    let units = &brain.circuit.units;
    let silenced = brain.test.constants.silenced();
    let shown = units_in_use(brain);
    let ever_fires = |unit: &usize| view.column(&series_key("firing", *unit)).contains(&1.0);
    let linked: Vec<usize> =
        shown.iter().copied().filter(|unit| !is_active_only || ever_fires(unit)).collect();
    let is_drawn =
        |region: &usize| *region == INPUT || linked.iter().any(|unit| unit % 5 == *region);
    let regions = Vec::from_iter((0..5).filter(is_drawn));
    let place =
        |unit: usize| if is_active_only { place_among(&regions, unit) } else { place(unit) };
    let mut links = Vec::from_iter(
        linked.iter().flat_map(|&source| linked.iter().map(move |&target| (source, target))),
    );
    // The few exciting links carry the flip-flop, so they are drawn over the rest.
    links.sort_by_key(|&(source, target)| brain.weights.between(source, target) > 0.0);
    for (source, target) in links {
        let weight = brain.weights.between(source, target);
        let lit = is_active_only || units.firing[source] > 0.0 || view.selected == Some(source);
        let opacity = match (lit, is_active_only && weight < 0.0) {
            (false, _) => 0.1,
            (true, true) => 0.5,
            (true, false) => 0.85,
        };
        if weight != 0.0 {
            let style = if weight > 0.0 {
                LinkStyle::exciting(EXCITES.faded(opacity), 0.7 * weight)
            } else {
                LinkStyle::inhibiting(INHIBITS.faded(opacity), -0.7 * weight)
            };
            scene.link([place(source), place(target)], RADIUS, 0.025, style);
        }
    }
    for (side, action) in [RIGHT_ANTENNA, LEFT_ANTENNA].iter().enumerate() {
        let base = place(INPUT + 5 * side);
        let sign = [1.0, -1.0][side];
        let along = |share: f64| [base[0] + sign * 0.5 * share, base[1] + 0.1 + 0.45 * share];
        let fresh = brain.stimulated[side]
            .is_some_and(|step| brain.steps - step < brain.test.constants.steps(0.4));
        let colour = if fresh { Colour::PURPLE } else { Colour::MUTED };
        scene.path([along(0.0), along(1.0)], colour, 2.2);
        for [x, y] in (3..=10).map(|barb| along(f64::from(barb) / 10.0)) {
            scene.path(
                [[x - sign * 0.03, y + 0.1], [x, y], [x + sign * 0.11, y - 0.02]],
                colour,
                1.2,
            );
        }
        scene.handle(along(0.7), 0.24, &*action.help, Gesture::Act(action.key.clone()));
    }
    for unit in shown.into_iter().filter(|unit| !is_active_only || regions.contains(&(unit % 5))) {
        let (key, is_silenced) = silenced[unit];
        scene.lamp(
            place(unit),
            RADIUS,
            if is_silenced || !linked.contains(&unit) {
                Colour::FAINT
            } else {
                SIDE_COLOURS[unit / 5]
            },
            units.firing[unit],
        );
        scene.small_label(
            place(unit),
            REGIONS[unit % 5],
            if is_silenced { Colour::MUTED } else { Colour::INK },
        );
        let hint = format!("{}{}", unit_name(unit), if is_silenced { ", silenced" } else { "" });
        if view.selected == Some(unit) {
            scene.ring(place(unit), 1.2 * RADIUS, Colour::INK, 1.5);
            scene.readout("region", &hint);
            scene.readout("potential U", brief(units.potential[unit]));
            scene.readout("threshold h", brief(units.threshold[unit]));
        }
        scene.handle(place(unit), RADIUS, hint, Gesture::Select(unit, Some(key.into())));
    }
    scene.label(
        [0.0, -1.2],
        ["turning right", "not turning", "turning left"][(brain.circuit.direction + 1) as usize],
    );
    scene.explain([
        (Glyph::Dot, SIDE_COLOURS[1], "left"),
        (Glyph::Dot, SIDE_COLOURS[0], "right"),
        (Glyph::Stroke, EXCITES, "excites"),
        (Glyph::Stroke, INHIBITS, "inhibits"),
    ]);
    scene
}

/// Each region's potential and threshold in a row of its own, from the time `since`.
fn traces_plot(view: &View, shown: &[usize], since: f64) -> Plot {
    const ROW_HEIGHT: f64 = 0.66;
    let times = view.history.times();
    let first = times.partition_point(|&time| time < since);
    let levels = |quantity: &str, unit: usize| &view.column(&series_key(quantity, unit))[first..];
    let rows = Axis::named(
        "U and h, each row to its own scale",
        shown.iter().map(|&unit| short_name(unit)),
    );
    let mut plot = view.time_plot("traces", "All regions, from the last stimulus", rows);
    plot.x = plot.x.within(since, view.duration);
    plot.shares_time = false;
    for (row, &unit) in shown.iter().enumerate() {
        let potential = levels("potential", unit);
        let threshold = levels("threshold", unit);
        let [low, high] = extent(potential.iter().chain(threshold).copied()).unwrap_or_default();
        let height =
            |level: &f64| row as f64 + ROW_HEIGHT * ((level - low) / (high - low).max(1e-9) - 0.5);
        let line = |name: &str, colour: Colour, levels: &[f64]| {
            Layer::line(
                name,
                colour,
                times[first..].iter().zip(levels).map(|(&time, level)| [time, height(level)]),
            )
        };
        let side = unit / 5;
        let firing = view.stretches(&series_key("firing", unit), |firing| firing > 0.0);
        plot.layers
            .push(Layer::raster_row(row, Colour::YELLOW.faded(0.3), &firing).named("firing"));
        plot.layers.push(line("threshold", Colour::MUTED, threshold).width(0.8));
        plot.layers.push(
            line(["right potential", "left potential"][side], SIDE_COLOURS[side], potential)
                .width(1.2),
        );
    }
    plot
}

fn plots(brain: &Brain, view: &View) -> Vec<Plot> {
    let onsets: Vec<f64> =
        view.stretches("stimulated", |on| on > 0.0).iter().map(|[from, _]| *from).collect();
    let last_onset = onsets.last().copied().filter(|&time| time < view.duration).unwrap_or(0.0);
    let stimuli = Layer::new("stimulus", Colour::PURPLE, Mark::Moments(onsets));
    let shown = units_in_use(brain);
    let rows = shown.iter().enumerate().map(|(row, &unit)| {
        let stretches = view.stretches(&series_key("firing", unit), |firing| firing > 0.0);
        Layer::raster_row(row, SIDE_COLOURS[unit / 5], &stretches)
    });
    let ten_regions = shown.len() == UNITS;
    let unit = view.selected.filter(|unit| shown.contains(unit)).unwrap_or(if ten_regions {
        OUTPUT
    } else {
        INPUT
    });
    let turning = Axis {
        names: [(-1.0, "right"), (0.0, "none"), (1.0, "left")]
            .map(|(at, name)| (at, name.to_owned()))
            .into(),
        ..Axis::new("turn")
    };
    let latest = view.latest::<Brain>();
    vec![
        view.time_plot("output", "Flip-flop output", turning.within(-1.3, 1.3)).with_all([
            view.line("output").width(1.0),
            view.line("direction"),
            stimuli.clone(),
        ]),
        turns_plot(&latest.test, &latest.report),
        view.time_plot(
            "raster",
            "Firing regions",
            Axis::named("", shown.iter().map(|&unit| short_name(unit))),
        )
        .with_all(rows)
        .with(stimuli.named("")),
        weight_plot(&brain.weights, ten_regions),
        view.time_plot(
            "potential",
            &format!("Potential of the {}", unit_name(unit)),
            Axis::new("U and h"),
        )
        .with_all([
            view.line(&series_key("potential", unit)),
            view.line(&series_key("threshold", unit)).coloured(Colour::INK).dashed(),
        ]),
        traces_plot(view, &shown, last_onset),
        scores_plot(&latest.test, &latest.report),
    ]
}
