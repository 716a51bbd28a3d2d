//! The ranked chart of a result's indices, and a curve of each parameter's effect.

use super::sensitivity::{BINS, OfResult, Shares};
use crate::experiment::variation::Variation;
use crate::figure::{Axis, Colour, Layer, Mark, Plot};
use crate::numerics::statistics::{Estimate, Moments, extent};
use crate::sim::parameter::Kind;
use crate::text::{capitalised, with_unit};

/// The rest are in the chart only if there is room, and have curves only where they are named.
const MOST_RANKED: usize = 16;
const MOST_CURVES: usize = 5;

fn id_of(words: &[&str]) -> String {
    words.join("-").replace(['_', '='], "-")
}

/// A bar from 0 for each estimate, and a line across its interval a little above or below its middle.
fn bars(name: &str, colour: Colour, offset: f64, rows: &[(f64, Estimate)]) -> [Layer; 2] {
    let bars = rows.iter().map(|&(row, own)| [0.0, own.value, row]).collect();
    let remark = |(_, own): &(f64, Estimate)| {
        format!("{:.3} ({:.3} to {:.3})", own.value, own.low, own.high)
    };
    let ends = |&(row, own): &(f64, Estimate)| {
        [own.low, own.high, f64::NAN].map(|end| [end, row + offset])
    };
    [
        Layer {
            remarks: rows.iter().map(remark).collect(),
            ..Layer::new(name, colour, Mark::Events(bars))
        },
        Layer::line("", Colour::INK, rows.iter().flat_map(ends))
            .width(1.2)
            .tagged("95% interval", name),
    ]
}

fn chart(result: &OfResult, shares: &Shares, vary: &[Variation], ranking: &[usize]) -> Plot {
    let ranked = &ranking[..ranking.len().min(MOST_RANKED)];
    let has_chance = shares.chance.high > 0.0;
    let mut names = Vec::from_iter(has_chance.then(|| "chance".to_owned()));
    let first_row = names.len();
    names.extend(ranked.iter().rev().map(|&parameter| vary[parameter].parameter.label.to_string()));
    let rows = |order: usize| {
        let rows = ranked.iter().rev().zip(first_row..);
        Vec::from_iter(
            rows.map(|(&parameter, row)| (row as f64, shares.parameters[parameter][order])),
        )
    };

    let [total, total_ends] = bars("with others (total)", Colour::BLUE.faded(0.3), 0.16, &rows(1));
    let [first, first_ends] = bars("alone (first order)", Colour::BLUE.faded(0.8), -0.16, &rows(0));
    let highest =
        shares.parameters.iter().flatten().map(|own| own.high).fold(shares.chance.high, f64::max);
    let x = Axis::new("share of the variance").within(0.0, 1.04 * highest.max(0.1));
    let title = format!("What matters to {}", result.measure.label());
    let plot =
        Plot::new(id_of(&["indices", &result.measure.key()]), title, x, Axis::named("", names));
    let chance =
        has_chance.then(|| bars("", Colour::MUTED.faded(0.6), 0.0, &[(0.0, shares.chance)]));
    let plot = plot
        .with_all([total, first, total_ends, first_ends])
        .with_all(chance.into_iter().flatten());
    match ranking.len() - ranked.len() {
        0 => plot.noting("Lines are 95% intervals."),
        more => {
            plot.noting(format!("Lines are 95% intervals. Another {more} parameters matter less."))
        }
    }
}

/// The place, the mean and its interval. Stretches that stand for one whole number are joined.
fn effect(variation: &Variation, bins: &[Moments; BINS], result: &OfResult) -> Vec<[f64; 4]> {
    let places = (0..BINS).map(|bin| variation.at_fraction((bin as f64 + 0.5) / BINS as f64));
    let filled = places.zip(bins).filter(|(_, moments)| moments.count > 0);
    let rows = filled.map(|(place, moments)| {
        let Estimate { value, low, high } = result.measure.estimate(moments);
        [place, value, low, high]
    });
    let mean = |alike: &[[f64; 4]]| {
        [0, 1, 2, 3].map(|part| alike.iter().map(|row| row[part]).sum::<f64>() / alike.len() as f64)
    };
    let mut rows = Vec::from_iter(rows);
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    rows.chunk_by(|a, b| a[0] == b[0]).map(mean).collect()
}

fn curve(result: &OfResult, variation: &Variation, rows: &[[f64; 4]], y: Axis) -> Plot {
    let parameter = &variation.parameter;
    let label = with_unit(&parameter.label, &parameter.unit);
    let id = id_of(&["effect", &parameter.key, "on", &result.measure.key()]);
    let title = capitalised(&format!("effect of {}", parameter.label));
    let colour = result.measure.colour();
    if let Kind::Choice(names) = parameter.kind {
        let x = Axis::named(label, names.iter().copied());
        return Plot::new(id, title, x, y).with(Layer::new(
            "",
            colour,
            Mark::Intervals(rows.to_vec()),
        ));
    }
    let x = Axis { logarithmic: variation.is_logarithmic(), ..Axis::new(label) };
    let x = match extent([0.0, 1.0].map(|end| variation.at_fraction(end))) {
        Some(ends @ [low, high]) if low < high => x.around(ends),
        _ => x,
    };
    let band = rows.iter().map(|&[place, _, low, high]| [place, low, high]).collect();
    Plot::new(id, title, x, y)
        .with(Layer::new("", colour.faded(0.2), Mark::Band(band)))
        .with(Layer::line("", colour, rows.iter().map(|row| [row[0], row[1]])))
}

/// The curves share one scale, so that a small effect looks small.
pub fn all(result: &OfResult, vary: &[Variation]) -> Vec<Plot> {
    let shares = result.shares();
    let ranking = shares.as_ref().map_or_else(|| (0..vary.len()).collect(), Shares::ranking);
    let effects = Vec::from_iter(
        vary.iter().zip(&result.effects).map(|(own, bins)| effect(own, bins, result)),
    );
    let ends = extent(effects.iter().flatten().flat_map(|row| row[1..].iter().copied()));
    let mut y = Axis::new(format!("mean {}", result.measure.label()));
    if let Some(ends) = ends.filter(|[low, high]| low < high) {
        y = y.around(ends);
    }

    let curves = ranking.iter().enumerate().map(|(rank, &parameter)| Plot {
        is_redundant: rank >= MOST_CURVES,
        ..curve(result, &vary[parameter], &effects[parameter], y.clone())
    });
    shares.iter().map(|shares| chart(result, shares, vary, &ranking)).chain(curves).collect()
}
