//! The phase plane and the bifurcation diagram of a model of two variables.

use super::fixed_points::{FixedPoint, Stability, contains, fixed_points, nullcline};
use crate::error::{Error, Result, refuse};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::files::plan::Variation;
use crate::models;
use crate::numerics::parallel::Cancel;
use crate::numerics::statistics::{extent, quantile, sorted};
use crate::numerics::{distance, spaced};
use crate::sim::parameter::Kind;
use crate::sim::{Flow, Run, Setup, Values};
use crate::text::with_unit;

pub const BRANCH_POINTS: u64 = 241;
const NEUTRAL: Colour = Colour::PURPLE;

fn flow(setup: &Setup, values: &Values, time: f64) -> Result<Flow> {
    setup.model.flow(values, time).ok_or_else(|| {
        let able = models::all().filter(|&model| model.flow(&Setup::new(model).values, 0.0).is_some());
        let able: Vec<&str> = able.map(|model| model.info().id).collect();
        Error::Input(format!("`{}` has no phase plane; these do: {}", setup.model.info().id, able.join(", ")))
    })
}

pub fn default_variation(setup: &Setup) -> Result<Variation> {
    let parameter = setup.values.parameter(flow(setup, &setup.values, 0.0)?.bifurcation_key)?;
    Ok(Variation::across(parameter, BRANCH_POINTS))
}

pub fn both(setup: &Setup, time: f64, variation: &Variation, cancel: &Cancel) -> Result<Vec<Plot>> {
    Ok(vec![plane(setup, time, cancel)?, bifurcation(setup, time, variation, cancel)?])
}

/// The flow as it is at `time`, with the run's whole path.
fn plane(setup: &Setup, time: f64, cancel: &Cancel) -> Result<Plot> {
    const ARROWS: usize = 17;
    let flow = flow(setup, &setup.values_at(time), time)?;
    let (history, series) = (Run::start(setup)?.history(cancel)?, setup.model.series(&setup.values));
    let path: Vec<Point> = history.column(0).iter().zip(history.column(1)).map(|(&x, &y)| [x, y]).collect();
    let now = path[history.times().partition_point(|&recorded| recorded < time).min(path.len() - 1)];
    let points = fixed_points(&flow);
    // A runaway path is followed only so far, and the frame moves in steps, so that it stays still under a click.
    let reach = |at: &Point| at[0].abs().max(at[1].abs());
    let near = points.iter().map(|point| reach(&point.at)).fold(reach(&path[0]), f64::max).max(0.25);
    let far = path.iter().map(reach).fold(near, f64::max).min(4.0 * near);
    let side = (1.1 * far).log2().ceil().exp2();
    let [low, high] = flow.total.map_or([-side, side], |total| [0.0, total]);

    let cell = (high - low) / ARROWS as f64;
    let across = || spaced(low + cell / 2.0, high - cell / 2.0, ARROWS);
    let arrow = |at: Point| {
        let velocity = (flow.velocity)(at);
        let scale = 0.32 * cell / distance(velocity, [0.0; 2]);
        (contains(&flow, at) && scale.is_finite())
            .then(|| [-scale, scale].map(|by| [at[0] + by * velocity[0], at[1] + by * velocity[1]]))
    };
    let arrows = across().flat_map(|x| across().map(move |y| [x, y])).filter_map(arrow).collect();
    let axis = |variable: usize| {
        Axis::new(&series[variable].label).within(low - 0.02 * (high - low), high + 0.02 * (high - low))
    };
    let still = |variable: usize| {
        Layer::line(
            format!("{} steady", series[variable].label),
            series[variable].colour,
            nullcline(&flow, variable, [low, high]),
        )
    };
    let kinds = [
        (Stability::Stable, "stable", Colour::INK),
        (Stability::Saddle, "saddle", Colour::INK),
        (Stability::Unstable, "unstable", Colour::RED),
        (Stability::Neutral, "neutral", NEUTRAL),
    ];
    let marks = kinds.into_iter().filter_map(|(kind, name, colour)| {
        let places: Vec<Point> =
            points.iter().filter(|point| point.stability == kind).map(|point| point.at).collect();
        let mark = if kind == Stability::Stable { Mark::Dots } else { Mark::Rings };
        (!places.is_empty()).then(|| Layer::new(name, colour, mark(places)).width(2.4))
    });
    let note = if points.is_empty() {
        "The flow without noise. It has no fixed point."
    } else if points.iter().filter(|point| point.stability == Stability::Neutral).count() > 1 {
        "The flow without noise. The neutral points are some of a continuum of equilibria."
    } else {
        "The flow without noise."
    };
    Ok(Plot { click_sets: Some(flow.start_keys), ..Plot::new("plane", "Phase plane", axis(0), axis(1)) }
        .with(Layer::new("", Colour::MUTED.faded(0.55), Mark::Arrows(arrows)).width(0.9))
        .with_all([
            still(0),
            still(1),
            Layer::line("this run", Colour::GREEN, path),
            Layer::new("", Colour::GREEN, Mark::Dots(vec![now])),
        ])
        .with_all(marks)
        .noting(note))
}

fn bifurcation(setup: &Setup, time: f64, variation: &Variation, cancel: &Cancel) -> Result<Plot> {
    const MOST_POINTS: u64 = 5000;
    let (parameter, mut values) = (&variation.parameter, setup.values_at(time));
    if matches!(parameter.kind, Kind::Choice(_)) || variation.count() > MOST_POINTS {
        refuse!("a bifurcation diagram needs a numeric parameter and at most {MOST_POINTS} points");
    }
    let present = values.get(&parameter.key);
    let lead = |point: &FixedPoint| point.at[0] - point.at[1];
    // Each branch is continued by the nearest fixed point of the same stability at the next value.
    let mut branches: Vec<(u64, FixedPoint, Vec<Point>)> = Vec::new();
    let mut neutral: Vec<Point> = Vec::new();
    for (level, value) in (0..).zip(variation.in_axis_order().into_iter().map(|level| variation.value(level))) {
        cancel.check()?;
        values.set(&parameter.key, value)?;
        for point in fixed_points(&flow(setup, &values, time)?) {
            let vertex = [value, lead(&point)];
            if point.stability == Stability::Neutral {
                neutral.push(vertex);
                continue;
            }
            let open =
                branches.iter_mut().filter(|(last, end, _)| last + 1 == level && end.stability == point.stability);
            match open.min_by(|a, b| distance(a.1.at, point.at).total_cmp(&distance(b.1.at, point.at))) {
                Some(branch) => {
                    (branch.0, branch.1) = (level, point);
                    branch.2.push(vertex);
                }
                None => branches.push((level, point, vec![vertex])),
            }
        }
    }
    // Outside a colony, branches run off to infinity where leak and inhibition balance, so the axis leaves their ends out.
    let leads =
        sorted(branches.iter().flat_map(|branch| &branch.2).chain(&neutral).map(|vertex| vertex[1]).chain([0.0]));
    let (shares, spare) =
        if flow(setup, &values, time)?.total.is_some() { ([0.0, 1.0], 0.06) } else { ([0.05, 0.95], 0.25) };
    let [low, high] = shares.map(|share| quantile(&leads, share));
    let margin = (spare * (high - low)).max(0.05);
    let [from, to] = extent((0..variation.count()).map(|level| variation.value(level))).unwrap_or_default();
    let x =
        Axis { logarithmic: variation.is_logarithmic(), ..Axis::new(with_unit(&parameter.label, &parameter.unit)) }
            .around([from, to]);
    let draw = |(_, end, vertices): (u64, FixedPoint, Vec<Point>)| match end.stability {
        Stability::Stable => Layer::line("stable", Colour::INK, vertices).width(2.0),
        _ => Layer::line("unstable", Colour::RED, vertices).dashed(),
    };
    Ok(Plot::new(
        "bifurcation",
        "Bifurcation diagram",
        x,
        Axis::new("lead of option 1 at the fixed point").within(low - margin, high + margin),
    )
    .with_all(branches.into_iter().map(draw))
    .with_all((!neutral.is_empty()).then(|| Layer::new("neutral", NEUTRAL, Mark::Dots(neutral)).width(0.9)))
    .with(Layer::new("present value", Colour::GREEN, Mark::Moments(vec![present])).width(1.0)))
}
