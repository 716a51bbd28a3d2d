//! The phase plane and the bifurcation diagram of a model of two variables.

use super::branches::{Branches, fixed_point_marks};
use super::field_plots::Portrait;
use super::fixed_points::{Stability, contains, fixed_points, nullcline};
use crate::document::plan::Variation;
use crate::error::{Error, Result};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::host::threads::Cancel;
use crate::models;
use crate::numerics::{distance, spaced};
use crate::sim::parameter::Kind;
use crate::sim::{Flow, Run, Setup, Values};

pub const BRANCH_POINTS: u64 = 241;

fn flow(setup: &Setup, values: &Values, time: f64) -> Result<Flow> {
    setup.model.flow(values, time).ok_or_else(|| {
        let able = models::all().filter(|model| model.has_phase_plane());
        let able: Vec<&str> = able.map(|model| model.info().id).collect();
        Error::Input(format!("`{}` has no phase plane; these do: {}", setup.model.info().id, able.join(", ")))
    })
}

/// The parameters that a bifurcation diagram can be drawn over, the usual one first.
pub fn shaping_keys(setup: &Setup) -> Vec<String> {
    let Some(flow) = setup.model.flow(&setup.values, 0.0) else {
        return setup.model.field(&setup.values, 0.0).map(|field| field.shaping_keys).unwrap_or_default();
    };
    let others = setup
        .model
        .info()
        .parameters
        .iter()
        .filter(|parameter| parameter.kind == Kind::Real && (flow.is_shaped_by)(parameter));
    [flow.bifurcation_key.to_owned()].into_iter().chain(others.map(|parameter| parameter.key.to_string())).collect()
}

pub fn default_variation(setup: &Setup) -> Option<Variation> {
    Some(Variation::across(setup.values.parameter(shaping_keys(setup).first()?).ok()?, BRANCH_POINTS))
}

/// The plane, and the diagram if there is a parameter to draw it over. `axes` names two variables of written equations.
pub fn both(
    setup: &Setup,
    time: f64,
    variation: Option<&Variation>,
    axes: Option<&[String; 2]>,
    cancel: &Cancel,
) -> Result<Vec<Plot>> {
    let variation = variation.cloned().or_else(|| default_variation(setup));
    if let Some(field) = setup.model.field(&setup.values_at(time), time) {
        let portrait = Portrait::new(setup, field, time, axes, cancel)?;
        let diagram = variation.map(|variation| portrait.bifurcation(&variation, cancel)).transpose()?;
        return Ok([portrait.plane()].into_iter().chain(diagram.flatten()).collect());
    }
    let plane = plane(setup, time, cancel)?;
    let diagram = variation.map(|variation| bifurcation(setup, time, &variation, cancel)).transpose()?;
    Ok([plane].into_iter().chain(diagram).collect())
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
            nullcline(|at| (flow.velocity)(at)[variable], |at| contains(&flow, at), [low, high]),
        )
    };
    let marks = fixed_point_marks(points.iter().map(|point| (point.at, point.stability)).collect());
    let note = if points.is_empty() {
        "The flow without noise. It has no fixed point."
    } else if points.iter().filter(|point| point.stability == Stability::Neutral).count() > 1 {
        "The flow without noise. The neutral points are some of a continuum of equilibria."
    } else {
        "The flow without noise."
    };
    Ok(Plot {
        click_sets: Some(flow.start_keys.map(str::to_owned)),
        ..Plot::new("plane", "Phase plane", axis(0), axis(1))
    }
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
    let (key, mut values) = (&variation.parameter.key, setup.values_at(time));
    let (present, mut branches) = (values.get(key), Branches::default());
    for value in Branches::levels(variation)? {
        cancel.check()?;
        values.set(key, value)?;
        let points = fixed_points(&flow(setup, &values, time)?);
        branches.add_level(
            value,
            points.iter().map(|point| (point.at.to_vec(), point.at[0] - point.at[1], point.stability)),
        );
    }
    let is_bounded = flow(setup, &values, time)?.total.is_some();
    Ok(branches.plot(variation, present, "lead of option 1 at the fixed point".to_owned(), is_bounded, Some(0.0)))
}
