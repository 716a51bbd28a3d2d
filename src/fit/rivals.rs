//! Makes a rival of a fit, and draws the rivals' curves over the data.

use super::observed::Given;
use super::observed::comparison::Sampling;
use super::plots::overlaid::Overlaid;
use super::problem::{Observed, Problem};
use super::solving::noise::Noise;
use crate::error::Result;
use crate::figure::{Colour, Layer, Mark, Plot, Point};
use crate::host::threads::Cancel;
use crate::numerics::random::keyed_bits;
use crate::tables::{ErrorModel, Estimate, Record, Rival};
use crate::text::round_to_digits;

const RESIDUALS: &str = "residuals";
const MOST_POINTS: usize = 130;

/// The same in whatever order the items come.
fn hash_of_all<const PARTS: usize>(items: impl IntoIterator<Item = [f64; PARTS]>) -> u64 {
    let hash = |item: [f64; PARTS]| {
        item.iter().fold(0, |hash, part| keyed_bits(hash, round_to_digits(*part, 9).to_bits()))
    };
    items.into_iter().map(hash).fold(0, u64::wrapping_add)
}

fn basis(problem: &Problem) -> u64 {
    match &problem.observed {
        Observed::Means(means) => {
            // One noise level or several are parts of the model, which AIC counts.
            let errors =
                if means.errors == ErrorModel::Each { ErrorModel::Single } else { means.errors };
            let kind = f64::from(2 * errors as u8 + u8::from(means.given == Given::Errors));
            hash_of_all(means.measurements.iter().map(|each| [kind, each.value, each.error]))
        }
        Observed::Trials(trials) => {
            hash_of_all(trials.conditions.iter().flat_map(|own| {
                own.counts.iter().zip(1..).map(|(&count, bin)| [count, bin.into()])
            }))
        }
        Observed::Lifetimes(lifetimes) => {
            hash_of_all(lifetimes.bins().map(|(_, end, count)| [end, count]))
        }
    }
}

fn is_model(layer: &Layer) -> bool {
    let is_data = layer.tag.as_ref().is_some_and(|[what, _]| what == "data");
    matches!(layer.mark, Mark::Line(_) | Mark::Rings(_)) && !is_data
}

fn is_data(layer: &Layer) -> bool {
    !is_model(layer) && !matches!(layer.mark, Mark::Band(_))
}

/// Tells the plots of two models that show the same data, whatever each calls them.
fn data_in(plot: &Plot) -> u64 {
    let of_layer = |layer: &Layer| match &layer.mark {
        Mark::Dots(points) | Mark::Line(points) => hash_of_all(points.iter().copied()),
        Mark::Intervals(rows) => hash_of_all(rows.iter().map(|row| [row[0], row[1]])),
        Mark::Bars(bars) => hash_of_all(bars.iter().copied()),
        _ => 0,
    };
    plot.layers.iter().filter(|layer| is_data(layer)).map(of_layer).fold(0, u64::wrapping_add)
}

/// A line for each group, with only as many points and digits as a figure needs.
fn curves_in(plot: &Plot) -> Vec<Vec<Point>> {
    let thinned = |layer: &Layer| {
        let (Mark::Line(points) | Mark::Rings(points)) = &layer.mark else { return Vec::new() };
        let stride = points.len().div_ceil(MOST_POINTS);
        let kept = points.iter().enumerate().filter(|(index, [_, y])| {
            y.is_finite() && (index % stride == 0 || index + 1 == points.len())
        });
        kept.map(|(_, point)| point.map(|part| round_to_digits(part, 6))).collect()
    };
    plot.layers
        .iter()
        .filter(|layer| is_model(layer))
        .map(thinned)
        .filter(|line| !line.is_empty())
        .collect()
}

/// `record` is the fit of these very settings, and `overlaid` their plots.
pub fn of_fit(
    problem: &Problem,
    record: &Record,
    overlaid: &Overlaid,
    [name, preset]: [String; 2],
    cancel: &Cancel,
) -> Result<Rival> {
    let guess = problem.design.guess();
    let comparison = problem.compare(&guess, Sampling::FRESH, cancel)?;
    let value = |own: &Estimate| format!("{} = {}", own.name, own.value_in_words());
    let plots = overlaid.plots.iter().filter(|plot| plot.id != RESIDUALS);
    Ok(Rival {
        name,
        values: record.estimates.iter().map(value).collect(),
        aic: record.aic,
        aic_error: record.simulation.map_or(0.0, |own| own.aic_error),
        inflation: Noise::inflation(problem, &guess, &comparison),
        basis: basis(problem),
        curves: plots
            .flat_map(|plot| curves_in(plot).into_iter().map(|line| (data_in(plot), line)))
            .collect(),
        preset,
    })
}

/// The data of the present plots, with every rival's curves in place of the model's. Also says which
/// rivals have none there.
pub fn plots(overlaid: &Overlaid, rivals: &[Rival]) -> (Vec<Plot>, Vec<String>) {
    let mut plots = Vec::new();
    let mut are_drawn = vec![false; rivals.len()];
    for plot in overlaid.plots.iter().filter(|plot| plot.id != RESIDUALS) {
        let of_data = plot.layers.iter().filter(|layer| is_data(layer));
        let mut layers = Vec::from_iter(
            of_data.map(|layer| layer.clone().named("data").coloured(Colour::MUTED.faded(0.7))),
        );
        let data = data_in(plot);
        for (index, rival) in rivals.iter().enumerate() {
            for (_, points) in rival.curves.iter().filter(|(own, _)| *own == data) {
                let is_line = points.len() > 1 && plot.x.names.is_empty();
                let mark =
                    if is_line { Mark::Line(points.clone()) } else { Mark::Rings(points.clone()) };
                // Rivals often lie on one another, and a dashed line lets the one beneath show.
                layers.push(Layer {
                    dashed: index % 2 == 1,
                    ..Layer::new(&rival.name, Colour::nth(index), mark).width(2.0)
                });
                are_drawn[index] = true;
            }
        }
        plots.push(Plot { layers, note: String::new(), ..plot.clone() });
    }
    let undrawn = rivals.iter().zip(are_drawn).filter(|(_, is_drawn)| !is_drawn);
    let notes = undrawn.map(|(rival, _)| {
        format!(
            "“{}” is not drawn, since its plots show other rows, or have other axes.",
            rival.name
        )
    });
    (plots, notes.collect())
}
