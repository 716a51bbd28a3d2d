//! Plots of a network and of its evolution.

use super::evolution::Evolution;
use super::fitness::{CONDITIONS, Report, Test, closeness};
use super::weights::{REGIONS, UNITS, Weights};
use crate::figure::{Axis, Colour, HeatMap, Layer, Link, Mark, Plot, Ramp};
use crate::numerics::statistics::quantile;
use crate::sim::evolver::Generation;

pub fn short_name(unit: usize) -> String {
    format!("{} {}", ["R", "L"][unit / 5], REGIONS[unit % 5])
}

pub fn weight_plot(weights: &Weights, editable: bool) -> Plot {
    let cells = || (0..UNITS * UNITS).map(|cell| (cell % UNITS, cell / UNITS));
    let values =
        cells().map(
            |(source, target)| {
                if source == target { f64::NAN } else { weights.between(source, target) }
            },
        );
    let mut layer = Layer::new(
        "weight",
        Colour::MUTED,
        Mark::Heat(HeatMap::matrix(UNITS, values.collect(), [-1.0, 1.0], Ramp::Diverging)),
    );
    if editable {
        layer.links = cells()
            .map(|(source, target)| {
                Weights::key(source, target).map(|key| Link::Parameter(key.into()))
            })
            .collect();
    }
    let sources =
        Axis::named("source, in the same order", (1..=UNITS).map(|number| number.to_string()));
    let targets =
        Axis::named("target", (0..UNITS).map(|unit| format!("{} {}", short_name(unit), unit + 1)));
    Plot::new("weights", "Weights (mirrored)", sources, targets).with(layer)
}

/// A network's turns beside the measured ones.
pub fn turns_plot(test: &Test, report: &Report) -> Plot {
    // Each turn has its single and its repeated bar side by side.
    let places =
        |condition: usize| (0..3).map(move |turn| f64::from(turn) + 0.4 * condition as f64 - 0.2);
    let names = ["first", "second", "third"].map(str::to_owned);
    let mut plot = Plot::new(
        "turns",
        "Turn durations",
        Axis::named("turn after the last stimulus", names),
        Axis::new("duration (s)"),
    );
    for (condition, name) in CONDITIONS.into_iter().enumerate() {
        let bars = places(condition)
            .zip(report.turns[condition])
            .filter_map(|(x, turn)| Some([x - 0.18, x + 0.18, turn?]));
        plot.layers.push(Layer::new(
            name,
            [Colour::SKY, Colour::GREEN][condition].faded(0.75),
            Mark::Bars(bars.collect()),
        ));
    }
    let measured = places(0).chain(places(1)).zip(test.targets.table().into_iter().flatten());
    let measured = measured.map(|(x, [mean, sd])| [x, mean, mean - sd, mean + sd]).collect();
    let [single, repeated] = report.scores;
    plot.with(Layer::new("moths ± SD", Colour::INK, Mark::Intervals(measured))).noting(format!(
        "Fitness {:.3} of 3 (single {single:.2}, repeated {repeated:.2})",
        report.fitness()
    ))
}

/// What each turn adds to the fitness, by its duration.
pub fn scores_plot(test: &Test, report: &Report) -> Plot {
    let table = test.targets.table();
    let longest = table.as_flattened().iter().map(|[mean, sd]| mean + 3.0 * sd).fold(0.0, f64::max);
    let mut plot = Plot::new(
        "scores",
        "Score of a turn (eq. 5)",
        Axis::new("duration (s)"),
        Axis::new("score"),
    );
    let mut reached = Vec::new();
    for (condition, name) in CONDITIONS.into_iter().enumerate() {
        for (turn, target) in table[condition].into_iter().enumerate() {
            let name = format!("{name} {}", turn + 1);
            let curve = Layer::curve(name, Colour::nth(turn), [0.0, longest], |length| {
                closeness(length, target)
            });
            plot.layers.push(if condition == 0 { curve } else { curve.dashed() });
            reached.extend(
                report.turns[condition][turn].map(|length| [length, closeness(length, target)]),
            );
        }
    }
    plot.with(Layer::new("this network", Colour::INK, Mark::Dots(reached)))
}

/// Progress and the best network so far; and, `with_jitter`, how brittle that is.
pub fn evolution_plots(evolution: &Evolution, with_jitter: bool) -> Vec<Plot> {
    let weights = evolution.winning_weights();
    let line = |name: &str, colour: Colour, value: fn(&Generation) -> f64| {
        Layer::line(
            name,
            colour,
            evolution
                .history
                .iter()
                .map(|generation| [generation.number as f64, value(generation)]),
        )
    };
    let fitness = || Axis::new("fitness").within(0.0, 3.0);
    let mut plots = vec![
        Plot::new(
            "fitness",
            "Fitness",
            Axis::new("generation").within(0.0, evolution.generations() as f64),
            fitness(),
        )
        .with_all([
            line("best", Colour::BLUE, |row| row.best),
            line("mean", Colour::ORANGE, |row| row.mean),
        ]),
        Plot {
            title: "The best network's turns".to_owned(),
            ..turns_plot(&evolution.test, &evolution.test.report(&weights))
        },
        Plot { title: "The best network's weights".to_owned(), ..weight_plot(&weights, false) },
    ];
    if with_jitter {
        let spread = |percent: f64| {
            let scores = evolution.jittered(percent / 100.0);
            [percent, quantile(&scores, 0.5), quantile(&scores, 0.05), quantile(&scores, 0.95)]
        };
        let spreads = Layer::new(
            "median, with 5% to 95%",
            Colour::BLUE,
            Mark::Intervals([0.0, 0.5, 1.0, 2.0, 5.0].map(spread).into()),
        );
        let x = Axis::new("greatest jitter of the seven fitted constants (%)");
        plots.push(Plot::new("jitter", "Is the winner brittle?", x, fitness()).with(spreads));
    }
    plots
}
