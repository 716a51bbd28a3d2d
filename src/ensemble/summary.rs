//! An ensemble as it is shown: bands behind the curves, and a plot of each result's distribution.

use super::Ensemble;
use crate::diagnostic::Diagnostic;
use crate::figure::{Axis, Colour, Layer, Link, Mark, Plot};
use crate::numerics::random::replicate_seed;
use crate::numerics::statistics::{Estimate, Moments, histogram, lattice_step, sorted};
use crate::sim::quantity::{Measure, Scale};
use crate::sim::{Quantity, Results};
use crate::text::{brief, capitalised, counted};
use serde::{Deserialize, Serialize};

/// How many replicates get a dot of their own.
const MOST_DOTS: usize = 150;

#[derive(Clone, Serialize, Deserialize)]
pub struct Summary {
    pub done: u64,
    pub wanted: u64,
    /// How many runs failed and why the first did, and which results no run had.
    pub warnings: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
    /// Each with the number of runs that had it.
    pub estimates: Vec<(Measure, Estimate, u64)>,
    pub plots: Vec<Plot>,
    /// Those of results that are not worth showing, which are drawn only if asked for by name.
    pub idle_plots: Vec<Plot>,
    bands: Vec<Vec<(f64, [f64; 5])>>,
    banded: usize,
}

impl Summary {
    pub fn new(ensemble: &Ensemble) -> Self {
        let quantities = &ensemble.setup.model.info().results;
        let link = |index: usize| Link::Replicate {
            seed: replicate_seed(ensemble.setup.seed, index as u64),
        };
        let numbered = ensemble.outcomes.iter().enumerate();
        let runs: Vec<(usize, &Results)> =
            numbered.filter_map(|(index, outcome)| Some((index, outcome.as_ref().ok()?))).collect();
        let measures = Measure::all(quantities);
        let moments = |measure: &Measure| {
            runs.iter().filter_map(|(_, results)| measure.of(results)).collect::<Moments>()
        };
        let estimates = measures
            .iter()
            .map(|measure| (measure.clone(), moments(measure)))
            .filter(|(_, moments)| moments.count > 0);
        let (outcomes, numbers): (Vec<_>, Vec<_>) =
            estimates.partition(|(measure, _)| measure.outcome.is_some());

        let mut plots = Vec::new();
        let mut idle_plots = Vec::new();
        for of_result in outcomes.chunk_by(|a, b| a.0.quantity.key == b.0.quantity.key) {
            let example = |measure: &Measure| {
                runs.iter()
                    .find(|(_, results)| measure.of(results) == Some(1.0))
                    .map(|(index, _)| link(*index))
            };
            plots.push(probabilities(of_result, example));
        }
        for (measure, moments) in &numbers {
            let groups: Vec<Option<Measure>> = if outcomes.is_empty() {
                vec![None]
            } else {
                outcomes.iter().map(|(group, _)| Some(group.clone())).collect()
            };
            let list = if ensemble.setup.is_worth_showing(&measure.quantity) {
                &mut plots
            } else {
                &mut idle_plots
            };
            list.push(distribution(measure, moments, &groups, &runs, link));
        }
        let mut warnings = Vec::new();
        if let Some(error) = ensemble.outcomes.iter().find_map(|outcome| outcome.as_ref().err()) {
            let failed = ensemble.outcomes.len() - runs.len();
            warnings.push(format!(
                "{} failed and left out. The first: {error}.",
                counted(failed as u64, "run")
            ));
        }
        for measure in
            measures.iter().filter(|measure| !runs.is_empty() && moments(measure).count == 0)
        {
            warnings.push(format!("No run had a {}.", measure.quantity.label));
        }
        let estimate = |(measure, moments): &(Measure, Moments)| {
            (measure.clone(), measure.estimate(moments), moments.count)
        };
        Self {
            done: ensemble.outcomes.len() as u64,
            wanted: ensemble.wanted,
            diagnostics: ensemble.diagnostics.clone(),
            warnings,
            estimates: outcomes.iter().chain(&numbers).map(estimate).collect(),
            plots,
            idle_plots,
            bands: ensemble.bands(),
            banded: ensemble.banded(),
        }
    }

    pub fn duration(&self) -> f64 {
        self.bands.first().and_then(|band| band.last()).map_or(0.0, |(time, _)| *time)
    }

    /// The layers to put behind a plot's curves.
    pub fn bands_for(&self, plot: &Plot) -> Vec<Layer> {
        const MOST_BANDED_CURVES: usize = 8;
        let Some(scale) = plot.time_scale.filter(|_| self.banded > 1) else { return Vec::new() };
        let curves = plot
            .layers
            .iter()
            .filter_map(|layer| Some((layer.colour, self.bands.get(layer.series?)?)));
        let layers = |(colour, band): (Colour, &Vec<(f64, [f64; 5])>)| {
            let between = |low: usize, high: usize| {
                Mark::Band(band.iter().map(|(time, q)| [time / scale, q[low], q[high]]).collect())
            };
            [
                Layer::new(
                    format!("90% and 50% of {} runs", self.banded),
                    colour.faded(0.14),
                    between(0, 4),
                ),
                Layer::new("", colour.faded(0.2), between(1, 3)),
                Layer::line(
                    "median",
                    colour.faded(0.8),
                    band.iter().map(|(time, q)| [time / scale, q[2]]),
                )
                .dashed()
                .width(1.0),
            ]
        };
        curves.take(MOST_BANDED_CURVES).flat_map(layers).collect()
    }
}

fn ensemble_plot(quantity: &Quantity, runs: u64, x: Axis, y: Axis) -> Plot {
    let title = capitalised(&format!("{} in {}", quantity.label, counted(runs, "run")));
    Plot::new(format!("{}-distribution", quantity.key.replace('_', "-")), title, x, y)
}

fn probabilities(
    outcomes: &[(Measure, Moments)],
    example: impl Fn(&Measure) -> Option<Link>,
) -> Plot {
    let name = |measure: &Measure| {
        measure.quantity.describe(measure.outcome.map(|outcome| outcome as f64))
    };
    let x = Axis::named("outcome", outcomes.iter().map(|(measure, _)| name(measure)));
    let mut plot = ensemble_plot(
        &outcomes[0].0.quantity,
        outcomes[0].1.count,
        x,
        Axis::new("probability").within(0.0, 1.05),
    );
    let mut intervals = Vec::new();
    for (place, (measure, moments)) in outcomes.iter().enumerate() {
        let (x, p) = (place as f64, moments.proportion());
        let bar = Layer::new(
            format!("{} {:.3}", name(measure), p.value),
            measure.colour().faded(0.8),
            Mark::Bars(vec![[x - 0.35, x + 0.35, p.value]]),
        );
        plot.layers.push(Layer { links: vec![example(measure)], ..bar });
        intervals.push([x, p.value, p.low, p.high]);
    }
    let runs = outcomes[0].1.count;
    if runs < 2 {
        return plot;
    }
    let layer = Layer::new("95% interval", Colour::INK, Mark::Intervals(intervals)).width(0.9);
    plot.with(Layer { counts: vec![runs; outcomes.len()], ..layer })
}

/// The range and the number of a histogram's bins. Where the values lie on a lattice, as counts and
/// their shares do, every bin holds equally many of its places, or some would look empty or
/// overfull by chance.
fn bins_for(mut values: Vec<f64>, scale: Scale) -> ([f64; 2], usize) {
    let count = values.len();
    let low = values[0];
    let high = values[values.len() - 1];
    if low == high {
        return ([-0.02, 0.02].map(|side| low + side * low.abs().max(1e-3)), 1);
    }
    let wanted = ((count as f64).sqrt() * 1.5).clamp(5.0, 40.0);
    values.dedup_by(|a, b| *a - *b < 1e-10 * (high - low));
    // Any two values lie on a lattice.
    let found = lattice_step(&values).filter(|_| count > 2);
    let Some(step) = found.or((scale == Scale::Count).then_some(1.0)) else {
        return ([low, high], wanted as usize);
    };
    let places = ((high - low) / step).round() + 1.0;
    let per_bin = (places / wanted).ceil();
    let bins = (places / per_bin).ceil();
    ([low - 0.5 * step, low + (bins * per_bin - 0.5) * step], bins as usize)
}

/// A histogram for each group of runs, over a dot for each of the first replicates.
fn distribution(
    measure: &Measure,
    moments: &Moments,
    groups: &[Option<Measure>],
    runs: &[(usize, &Results)],
    link: impl Fn(usize) -> Link,
) -> Plot {
    let all = sorted(runs.iter().filter_map(|(_, results)| measure.of(results)));
    let (low, high) = (all[0], all[all.len() - 1]);
    let (range, bins) = bins_for(all, measure.quantity.scale);
    let mut bars = Vec::new();
    let mut dots = Vec::new();
    let mut tallest = 0f64;
    for group in groups.iter().map(Option::as_ref) {
        let members = runs
            .iter()
            .filter(|(_, results)| group.is_none_or(|group| group.of(results) == Some(1.0)));
        let members: Vec<(usize, f64)> =
            members.filter_map(|(index, results)| Some((*index, measure.of(results)?))).collect();
        if !members.is_empty() {
            let values: Vec<f64> = members.iter().map(|member| member.1).collect();
            let shares: Vec<f64> = histogram(&values, range, bins)
                .iter()
                .map(|share| share * values.len() as f64 / runs.len() as f64)
                .collect();
            tallest = shares.iter().copied().fold(tallest, f64::max);
            let name = group
                .map(|group| group.quantity.describe(group.outcome.map(|outcome| outcome as f64)))
                .unwrap_or_default();
            let colour = group.unwrap_or(measure).colour();
            bars.push(Layer::histogram(name, colour.faded(0.6), range, &shares));
            dots.push((
                colour,
                members.into_iter().take_while(|member| member.0 < MOST_DOTS).collect::<Vec<_>>(),
            ));
        }
    }
    let rug = dots.into_iter().map(|(colour, members)| {
        let points = members.iter().map(|&(index, value)| {
            [value, -tallest * (0.03 + 0.07 * (index as f64 * 0.618_034).fract())]
        });
        let layer = Layer::new("single runs", colour.faded(0.8), Mark::Dots(points.collect()))
            .width(0.9)
            .schematic();
        Layer { links: members.iter().map(|member| Some(link(member.0))).collect(), ..layer }
    });
    let mut x = Axis::new(measure.label());
    let mut note =
        format!("Mean {} (95% interval), SD {}", moments.estimate(), brief(moments.sd()));
    if low == high {
        let [left, right] = range;
        x = x.within(5.0 * left - 4.0 * low, 5.0 * right - 4.0 * low);
        note = format!(
            "{} {}",
            if moments.count == 1 { "One run, so no interval:" } else { "Always" },
            brief(low)
        );
    }
    let y = Axis { starts_at_zero: true, ..Axis::new("share of runs") };
    ensemble_plot(&measure.quantity, moments.count, x, y).with_all(bars).with_all(rug).noting(note)
}
