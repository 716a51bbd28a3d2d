//! Time courses and summaries beside the model, and their residuals.

use super::comparison::Sampling;
use super::design::Design;
use super::guess::Guess;
use super::matching::{Shape, Target};
use super::means::{Errors, Means, Measurement, predict};
use super::overlaid::{ConditionAxis, Overlaid, named};
use crate::error::Result;
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::host::threads::Cancel;
use crate::numerics::spaced;
use crate::sim::Setup;
use crate::text::{capitalised, with_unit};

const MOST_TARGETS: usize = 12;
const MOST_CONDITIONS: usize = 24;
/// Of a longer table, evenly spaced rows are drawn.
const MOST_DOTS: usize = 4000;
const CURVE_POINTS: usize = 400;

/// Dots, or bars of one error each way where the table gives errors.
fn data_layer(name: String, colour: Colour, means: &Means, points: Vec<(f64, &Measurement)>) -> Layer {
    let shown = points.iter().step_by(points.len().div_ceil(MOST_DOTS).max(1));
    let mark = match means.errors {
        Errors::None => Mark::Dots(shown.map(|(x, each)| [*x, each.value]).collect()),
        _ => Mark::Intervals(
            shown.map(|(x, each)| [*x, each.value, each.value - each.error, each.value + each.error]).collect(),
        ),
    };
    Layer::new(name, colour.faded(0.85), mark).width(if points.len() > 200 { 0.8 } else { 1.4 })
}

fn targets(means: &Means) -> Vec<usize> {
    let all: std::collections::BTreeSet<usize> = means.cells.iter().map(|cell| cell.first.target).collect();
    all.into_iter().take(MOST_TARGETS).collect()
}

fn colour_of(target: &Target) -> Colour {
    match target {
        Target::Series(_, series) => series.colour,
        Target::Result(measure) => measure.colour(),
    }
}

fn titled(target: &Target, x: Axis) -> Plot {
    Plot::new(
        format!("data-{}", target.key().replace('_', "-")),
        capitalised(&target.label()),
        x,
        Axis::new(target.label()),
    )
}

fn time_axis(setup: &Setup) -> (Axis, f64) {
    let (unit, scale) = setup.model.info().time_axis;
    (Axis::new(with_unit("time", unit)), scale)
}

fn courses(
    design: &Design,
    means: &Means,
    guess: &Guess,
    sampling: Sampling,
    cancel: &Cancel,
) -> Result<(Vec<Plot>, Vec<Layer>)> {
    let (targets, (axis, scale)) = (targets(means), time_axis(&design.setup));
    let curves = design.each_condition(guess, sampling.seeds, |condition, setup| {
        let (start, last) = (setup.span()[0], means.cells_of(condition).last().map_or(0.0, |cell| cell.first.time));
        let times = spaced(start, last, CURVE_POINTS).filter(|_| condition < MOST_CONDITIONS);
        let wanted: Vec<_> = times
            .flat_map(|time| targets.iter().map(move |&target| (time, &design.matching.targets[target])))
            .collect();
        let runs = if wanted.is_empty() { 0 } else { Means::runs(design, &setup, sampling.share) };
        let moments = predict(setup, &wanted, runs, cancel)?;
        let point = |((time, _), moments): (&(f64, _), crate::numerics::statistics::Moments)| {
            [time / scale, if moments.count > 0 { moments.mean } else { f64::NAN }]
        };
        Ok(wanted.iter().zip(moments).map(point).collect::<Vec<Point>>())
    })?;
    let (mut plots, mut marks) = (Vec::new(), Vec::new());
    for (place, &index) in targets.iter().enumerate() {
        let target = &design.matching.targets[index];
        let mut plot = titled(target, axis.clone());
        for (condition, curve) in curves.iter().enumerate().take(MOST_CONDITIONS) {
            let is_alone = curves.len() == 1;
            let colour = if is_alone { colour_of(target) } else { Colour::nth(condition) };
            let own = means.measurements.iter().filter(|each| each.condition == condition && each.target == index);
            let data = data_layer(
                if is_alone { "data" } else { "" }.to_owned(),
                colour,
                means,
                own.map(|each| (each.time / scale, each)).collect(),
            );
            if let Target::Series(series, _) = target {
                marks.push(Layer {
                    series: Some(*series),
                    ..data.clone().named("data").coloured(colour_of(target))
                });
            }
            let name = if is_alone {
                "model".to_owned()
            } else {
                design.describe_condition(condition, &design.condition_columns)
            };
            let line = Layer::line(
                if condition < 7 { name } else { String::new() },
                colour,
                curve.iter().skip(place).step_by(targets.len()).copied(),
            );
            plot = plot.with_all([data, line]);
        }
        plots.push(match curves.len() {
            1 => plot,
            2..=MOST_CONDITIONS => plot.noting("Dots are the data, and lines the model."),
            _ => plot.noting(format!(
                "Dots are the data, and lines the model, in the first {MOST_CONDITIONS} conditions."
            )),
        });
    }
    Ok((plots, marks))
}

fn summaries(design: &Design, means: &Means, layout: &ConditionAxis, predicted: &[f64]) -> Vec<Plot> {
    let plot = |index: usize| {
        let target = &design.matching.targets[index];
        let mut plot = titled(target, layout.axis.clone());
        for (number, (name, members)) in layout.curves.iter().enumerate().take(MOST_CONDITIONS) {
            let colour = if layout.curves.len() == 1 { colour_of(target) } else { Colour::nth(number) };
            let places: std::collections::HashMap<usize, f64> = members.iter().copied().collect();
            let place = |each: &Measurement| places.get(&each.condition).copied().filter(|_| each.target == index);
            let data = means.measurements.iter().filter_map(|each| Some((place(each)?, each))).collect();
            let model: Vec<Point> =
                means.cells.iter().zip(predicted).filter_map(|(cell, &y)| Some([place(&cell.first)?, y])).collect();
            let mark = if model.len() > 1 { Mark::Line(model) } else { Mark::Rings(model) };
            let data_name = if number == 0 { "data" } else { "" };
            plot = plot.with_all([
                data_layer(data_name.to_owned(), colour, means, data),
                Layer::new(named("model", name), colour, mark),
            ]);
        }
        plot
    };
    targets(means).into_iter().map(plot).collect()
}

pub fn all(design: &Design, means: &Means, guess: &Guess, sampling: Sampling, cancel: &Cancel) -> Result<Overlaid> {
    let (comparison, layout) =
        (means.compare(design, guess, sampling, cancel)?.finite()?, ConditionAxis::new(design));
    let is_course = design.matching.shape == Shape::Course;
    let (mut plots, marks) = if is_course {
        courses(design, means, guess, sampling, cancel)?
    } else {
        (summaries(design, means, &layout, &comparison.predicted), Vec::new())
    };
    let places: std::collections::HashMap<usize, f64> =
        layout.curves.iter().flat_map(|(_, members)| members).copied().collect();
    let (time_axis, scale) = time_axis(&design.setup);
    let residuals = targets(means).into_iter().map(|index| {
        let own = means.cells.iter().zip(&comparison.predicted).filter(|(cell, _)| cell.first.target == index);
        let points = own.step_by(means.cells.len().div_ceil(MOST_DOTS)).map(|(cell, model)| {
            let x = if is_course { cell.first.time / scale } else { places[&cell.first.condition] };
            [x, (cell.mean - model) * if means.errors == Errors::None { 1.0 } else { cell.weight.sqrt() }]
        });
        let target = &design.matching.targets[index];
        Layer::new(target.key(), colour_of(target), Mark::Dots(points.collect())).width(1.2)
    });
    let y = Axis::new(if means.errors == Errors::None { "data − model" } else { "data − model, in errors" });
    let x = if is_course { time_axis } else { layout.axis.clone() };
    plots.push(Plot::new("residuals", "Residuals", x, y).with(Layer::level("", 0.0)).with_all(residuals));
    Ok(Overlaid { plots, loss: comparison.loss, marks })
}
