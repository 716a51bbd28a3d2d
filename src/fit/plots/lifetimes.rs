//! Lifetimes beside the model: the share that is left over time, and the residuals.

use super::overlaid::{MOST_NAMED, Overlaid};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::fit::binding::design::Design;
use crate::fit::observed::lifetimes::{Group, Lifetimes};
use crate::numerics::spaced;
use crate::numerics::statistics::sorted;
use crate::sim::choices::Decision;

const MOST_CURVES: usize = 24;
const CURVE_POINTS: usize = 200;

fn staircase(group: &Group, start: f64) -> Vec<Point> {
    let mut points = vec![[start, 1.0]];
    for [time, left] in group.survival() {
        points.extend([[time, points[points.len() - 1][1]], [time, left]]);
    }
    points
}

fn of_runs(runs: &[Decision], [start, end]: [f64; 2]) -> impl Iterator<Item = Point> {
    let times = sorted(runs.iter().map(|run| run.time));
    spaced(start, end, CURVE_POINTS).map(move |time| {
        [time, 1.0 - times.partition_point(|&own| own <= time) as f64 / times.len() as f64]
    })
}

pub fn all(design: &Design, lifetimes: &Lifetimes, simulated: &[Vec<Decision>]) -> Overlaid {
    let window = lifetimes.runs.window.unwrap_or_default();
    let comparison = lifetimes.compare(simulated);
    let share = Axis::new("share left").around([0.0, 1.0]);
    let mut survival = Plot::new("data-survival", "Still undecided", Axis::new("time"), share)
        .noting("Steps are the data, by Kaplan and Meier's estimate, and lines the model.");
    let mut residuals = Plot::new(
        "residuals",
        "Residuals of the time bins",
        Axis::new("time"),
        Axis::new("data − model, in SDs"),
    )
    .with(Layer::level("", 0.0));

    for (condition, (group, runs)) in
        lifetimes.conditions.iter().zip(simulated).enumerate().take(MOST_CURVES)
    {
        let colour = Colour::nth(condition);
        let label = design.describe_condition(condition, &design.condition_columns);
        let name = if condition < MOST_NAMED { label.as_str() } else { "" };
        let data = Layer::line("", colour.faded(0.6), staircase(group, window[0])).width(1.2);
        let model = Layer::line(name, colour, of_runs(runs, window)).width(2.0);
        survival = survival.with_all([data.tagged("data", &label), model.tagged("model", &label)]);

        let own = lifetimes.bins().zip(&comparison.residuals).filter(|(bin, _)| bin.0 == condition);
        let dots = Mark::Dots(own.map(|((_, end, _), &residual)| [end, residual]).collect());
        residuals = residuals.with(Layer::new(name, colour, dots).width(1.2));
    }
    Overlaid { plots: vec![survival, residuals], loss: comparison.loss, ..Overlaid::default() }
}
