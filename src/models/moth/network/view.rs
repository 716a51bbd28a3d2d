//! The brain's plots.

use super::diagram::{diagram, units_in_use};
use super::{Brain, SIDE_COLOURS};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Scene};
use crate::models::moth::plots::{scores_plot, short_name, turns_plot, weight_plot};
use crate::models::moth::weights::{INPUT, OUTPUT, UNITS, series_key, unit_name};
use crate::numerics::statistics::extent;
use crate::sim::{Depict, View};

impl Depict for Brain {
    fn scene(&self, view: &View) -> Scene {
        diagram(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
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
