//! The picture of a model that has no arena: the states that rules move between, or the variables
//! and how they act on one another.

use super::machine::Machine;
use crate::figure::scene::LinkStyle;
use crate::figure::{Colour, Point, Scene};
use crate::numerics::statistics::extent;
use crate::numerics::{polar, sunflower};
use crate::sim::View;
use crate::text::three_digits;
use crate::walkers::{Place, Roster, Walkers};
use std::f64::consts::{PI, TAU};

/// More than this are set out in a grid, with no arrows or names.
const MOST_IN_A_RING: usize = 10;

/// Where each of some circles stands.
struct Places {
    centres: Vec<Point>,
    radius: f64,
}

impl Places {
    fn new(count: usize) -> Self {
        if count > MOST_IN_A_RING {
            let side = (count as f64).sqrt().ceil() as usize;
            let cell = 2.2 / side as f64;
            let along = |index: usize| -1.1 + cell * (index as f64 + 0.5);
            return Self {
                centres: (0..count).map(|i| [along(i % side), -along(i / side)]).collect(),
                radius: 0.44 * cell,
            };
        }
        let (reach, radius) = match count {
            1 => (0.0, 0.55),
            2 => (0.68, 0.38),
            _ => (0.76, (0.55 * (PI / count as f64).sin()).min(0.37)),
        };
        // The first two stand side by side at the top, as two options do.
        let first = if count == 2 { PI } else { PI / 2.0 + PI / count as f64 };
        let lift = if count == 3 { 0.19 } else { 0.0 };
        Self {
            centres: (0..count)
                .map(|i| polar([0.0, lift], reach, first - TAU * i as f64 / count as f64))
                .collect(),
            radius,
        }
    }

    fn is_ring(&self) -> bool {
        self.centres.len() <= MOST_IN_A_RING
    }
}

/// The least and the greatest that a variable has been.
fn range(view: &View, variable: usize) -> [f64; 2] {
    extent(view.history.column(variable).iter().copied()).unwrap_or([0.0, 1.0])
}

/// How much the rate of each variable moves when each other crosses its range, as a share of that
/// variable's range.
fn influences(machine: &Machine<1>, view: &View) -> Vec<([usize; 2], f64)> {
    let mut probe = machine.clone();
    let state = machine.state(0);
    let width = |variable: usize| {
        range(view, variable).into_iter().reduce(|low, high| high - low).unwrap_or(0.0).max(1e-12)
    };
    let widths: Vec<f64> = (0..state.len()).map(width).collect();
    let mut rates_with = |source: usize, by: f64| {
        let mut moved = state.clone();
        let mut rates = vec![0.0; state.len()];
        moved[source] += by;
        probe.rates_at(|compiled| &compiled.steady_rates, view.time, &moved, &mut rates);
        rates
    };
    let mut influences = Vec::new();
    for source in 0..state.len() {
        let [less, more] = [-1e-3, 1e-3].map(|share| rates_with(source, share * widths[source]));
        let targets = (0..state.len()).filter(|&target| target != source);
        influences.extend(
            targets
                .map(|target| ([source, target], (more[target] - less[target]) / widths[target])),
        );
    }
    influences.retain(|(_, strength)| strength.is_normal());
    influences
}

pub fn of_equations(machine: &Machine<1>, view: &View) -> Scene {
    let variables = &machine.compiled.system.variables;
    let mut state = machine.state(0);
    if variables.is_empty() {
        machine.observe(0, &mut state);
    } else if variables.iter().all(|variable| variable.is_counted) {
        return of_states(machine, None, view);
    }
    let places = Places::new(state.len());
    let mut caption =
        "A diagram: each variable fills between its least and its greatest.".to_owned();
    let mut scene = Scene::new([-1.15, 1.15], [-1.15, 1.15], "");
    if places.is_ring() && variables.len() > 1 {
        caption += " An arrow raises a rate, and a dot lowers it.";
        let influences = influences(machine, view);
        let strongest = influences.iter().map(|(_, strength)| strength.abs()).fold(0.0, f64::max);
        for ([source, target], strength) in influences {
            let style = if strength > 0.0 { LinkStyle::exciting } else { LinkStyle::inhibiting };
            let style =
                style(view.series[source].colour, 0.7 * (strength.abs() / strongest).sqrt());
            scene.link(
                [places.centres[source], places.centres[target]],
                places.radius,
                0.2 * places.radius,
                style,
            );
        }
    }
    for (variable, (&[x, y], value)) in places.centres.iter().zip(state).enumerate() {
        let [low, high] = range(view, variable);
        let series = &view.series[variable];
        let level = if high > low { (value - low) / (high - low) } else { 0.5 };
        if places.is_ring() {
            scene.lamp([x, y], places.radius, series.colour, level);
            scene.label([x, y + 0.28 * places.radius], &series.key);
            scene.small_label([x, y - 0.32 * places.radius], three_digits(value), Colour::INK);
        } else {
            scene.disc(
                [x, y],
                places.radius,
                Colour::FAINT.towards(Colour::BLUE, level.clamp(0.0, 1.0)),
            );
        }
    }
    Scene { caption, ..scene }
}

/// The flow along each pair of states that some rule joins.
fn flows(machine: &Machine<1>) -> Vec<([usize; 2], f64)> {
    let rates = machine.clone().outputs(|compiled| &compiled.rule_rates);
    let mut flows: Vec<([usize; 2], f64)> = Vec::new();
    for (rule, rate) in machine.compiled.system.rules.iter().zip(rates) {
        let side = |sign: f64| {
            rule.changes
                .iter()
                .filter(move |(_, change)| sign * change > 0.0)
                .map(|(state, _)| *state)
        };
        for ends in side(-1.0).flat_map(|from| side(1.0).map(move |to| [from, to])) {
            match flows.iter_mut().find(|(known, _)| *known == ends) {
                Some((_, flow)) => *flow += rate,
                None => flows.push((ends, rate)),
            }
        }
    }
    flows
}

/// `stay` is the mean time between an individual's moves. A walk takes a small part of it, or
/// nobody would be seen at home.
fn add_walkers(scene: &mut Scene, roster: &Roster, places: &Places, stay: f64, view: &View) {
    // The spots are kept for a round number, so that a birth does not move everyone.
    let spots = roster.drawn().next_power_of_two().clamp(16, roster.diaries.len());
    let named = places.centres.iter().zip(view.series);
    let walkers = Walkers {
        roster,
        view,
        noun: "individual",
        places: named
            .map(|(&centre, series)| Place { centre, name: &series.label, colour: series.colour })
            .collect(),
        radius: places.radius,
        spots,
        size: places.radius * (0.9 / (spots as f64).sqrt()).min(0.16),
        walk_time: (0.5 * view.info.playback).min(0.2 * stay),
        describe: &|walk| {
            format!("from {} to {}", view.series[walk.from].label, view.series[walk.to].label)
        },
    };
    scene.hint = "Click an individual to follow her.".into();
    walkers.draw(scene);
}

pub fn of_states(machine: &Machine<1>, roster: Option<&Roster>, view: &View) -> Scene {
    let counts = machine.state(0);
    let places = Places::new(counts.len());
    let caption = match roster.map(|roster| roster.slots() > roster.drawn()) {
        Some(true) => {
            "A sample of the individuals. The walks are an illustration: each is counted as it sets out."
        }
        Some(false) => "The walks are an illustration: each individual is counted as it sets out.",
        None => "An illustration: a dot is 1% of all. Arrows show the flows without their noise.",
    };
    let mut scene = Scene::new([-1.15, 1.15], [-1.15, 1.15], caption);
    if places.is_ring() {
        let flows = flows(machine);
        let largest = flows.iter().map(|(_, flow)| *flow).fold(0.0, f64::max);
        for ([from, to], flow) in flows.into_iter().filter(|(_, flow)| *flow > 1e-6 * largest) {
            let colour = view.series[to].colour.faded(if roster.is_some() { 0.35 } else { 1.0 });
            let ends = [places.centres[from], places.centres[to]];
            scene.link(
                ends,
                places.radius,
                0.18 * places.radius,
                LinkStyle::exciting(colour, (flow / largest).sqrt()),
            );
        }
    }
    let total: f64 = counts.iter().map(|count| count.max(0.0)).sum();
    for ((&[x, y], count), series) in places.centres.iter().zip(counts).zip(view.series) {
        scene.lamp([x, y], places.radius, series.colour, 0.0);
        let dots = if roster.is_none() { (100.0 * count / total).round() as usize } else { 0 };
        for dot in 0..dots {
            scene.disc(
                sunflower([x, y], 0.9 * places.radius, dot, 100),
                0.055 * places.radius,
                series.colour,
            );
        }
        if places.is_ring() {
            let above = if y < -0.01 { -1.0 } else { 1.0 };
            scene.label(
                [x, y + above * (places.radius + 0.08)],
                format!("{}: {}", series.label, three_digits(count)),
            );
        }
    }
    if let Some(roster) = roster {
        let moves: f64 = machine
            .clone()
            .outputs(|compiled| &compiled.rule_rates)
            .iter()
            .map(|rate| rate.max(0.0))
            .sum();
        add_walkers(&mut scene, roster, &places, total / moves, view);
    }
    scene
}
