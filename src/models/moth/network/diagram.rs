//! The brain from above, with the head at the top: its lobes, their regions, and the links at work.

use super::{Brain, LEFT_ANTENNA, RIGHT_ANTENNA, SIDE_COLOURS};
use crate::figure::scene::LinkStyle;
use crate::figure::{Colour, Gesture, Glyph, Point, Scene};
use crate::models::moth::constants::Layout;
use crate::models::moth::weights::{INPUT, REGIONS, UNITS, series_key, unit_name};
use crate::numerics::spaced;
use crate::sim::View;
use crate::text::brief;
use std::f64::consts::{FRAC_PI_2, TAU};

const EXCITES: Colour = Colour::RED;
const INHIBITS: Colour = Colour::MUTED;
const RADIUS: f64 = 0.2;

/// How a region of the right side is drawn.
struct Region {
    at: Point,
    /// What it does in the paper's network. The two that never fire there have no role.
    role: &'static str,
    full_name: &'static str,
}

/// In the order of [`REGIONS`]. The six with a role form a hexagon, so that no link between two of
/// them passes behind a third.
const PLAN: [Region; 5] = [
    Region { at: [0.43, 0.6], role: "input", full_name: "outer lateral accessory lobe" },
    Region { at: [0.9, 0.63], role: "", full_name: "inner lateral accessory lobe" },
    Region { at: [0.98, -0.54], role: "", full_name: "inner ventral protocerebrum" },
    Region { at: [0.8, -0.08], role: "buffer", full_name: "outer ventral protocerebrum" },
    Region { at: [0.43, -0.68], role: "output", full_name: "anterior inner ventral protocerebrum" },
];

/// The outline of a lobe of the right side is an ellipse.
struct Lobe {
    name: &'static str,
    colour: Colour,
    centre: Point,
    radii: [f64; 2],
    tilt: f64,
}

const LOBES: [Lobe; 2] = [
    Lobe {
        name: "lateral accessory lobe (LAL)",
        colour: Colour::GREEN,
        centre: [0.63, 0.61],
        radii: [0.52, 0.29],
        tilt: 0.0,
    },
    Lobe {
        name: "ventral protocerebrum (VPC)",
        colour: Colour::PURPLE,
        centre: [0.68, -0.42],
        radii: [0.68, 0.5],
        tilt: 0.95,
    },
];

fn mirrored([x, y]: Point, side: usize) -> Point {
    [[x, -x][side], y]
}

fn place(unit: usize) -> Point {
    mirrored(PLAN[unit % 5].at, unit / 5)
}

pub fn units_in_use(brain: &Brain) -> Vec<usize> {
    (0..UNITS)
        .filter(|unit| brain.test.constants.circuit == Layout::TenRegion || unit % 5 == INPUT)
        .collect()
}

fn add_lobes(scene: &mut Scene, lobes: &[Lobe]) {
    for lobe in lobes {
        let (sin, cos) = lobe.tilt.sin_cos();
        let on_rim = |angle: f64| {
            let along = lobe.radii[0] * angle.cos();
            let across = lobe.radii[1] * angle.sin();
            [
                lobe.centre[0] + along * cos - across * sin,
                lobe.centre[1] + along * sin + across * cos,
            ]
        };
        for side in 0..2 {
            let rim = spaced(0.0, TAU, 49).skip(1).map(|angle| mirrored(on_rim(angle), side));
            scene.polygon(rim, lobe.colour.faded(0.12));
        }
        scene.explain([(Glyph::Block, lobe.colour.faded(0.35), lobe.name)]);
    }
}

/// The links from the regions that fire now, or from all that ever do, to those that ever do. A
/// selected region shows all of its own links and no others.
fn add_links(scene: &mut Scene, brain: &Brain, view: &View, shown: &[usize], active: &[usize]) {
    let is_drawn = |source: usize, target: usize| match view.selected {
        Some(selected) => source == selected,
        None if view.look == 1 => active.contains(&source) && active.contains(&target),
        None => brain.circuit.units.firing[source] > 0.0 && active.contains(&target),
    };
    let mut links = Vec::new();
    for &source in shown {
        for &target in shown {
            let weight = brain.weights.between(source, target);
            let is_backbone = weight > 0.0 && active.contains(&source) && active.contains(&target);
            if weight != 0.0 && (is_drawn(source, target) || is_backbone) {
                links.push((source, target, weight));
            }
        }
    }
    // The few exciting links carry the flip-flop, so they always show, and lie over the rest.
    links.sort_by_key(|&(.., weight)| weight > 0.0);
    for (source, target, weight) in links {
        let style = if weight < 0.0 {
            LinkStyle::inhibiting(INHIBITS.faded(0.55), -0.3 * weight)
        } else {
            let opacity = if is_drawn(source, target) { 1.0 } else { 0.25 };
            LinkStyle::exciting(EXCITES.faded(opacity), 0.7 * weight)
        };
        scene.link([place(source), place(target)], RADIUS, 0.025, style);
    }
}

fn add_antennae(scene: &mut Scene, brain: &Brain) {
    for (side, action) in [RIGHT_ANTENNA, LEFT_ANTENNA].iter().enumerate() {
        let [x, y] = PLAN[INPUT].at;
        let along = |share: f64| [x + 0.42 * share, y + 0.12 + 0.5 * share];
        let is_fresh = brain.stimulated[side]
            .is_some_and(|step| brain.steps - step < brain.test.constants.steps(0.4));
        let colour = if is_fresh { Colour::PURPLE } else { Colour::MUTED };
        scene.path([0.0, 1.0].map(|share| mirrored(along(share), side)), colour, 2.2);
        for [x, y] in (4..=10).map(|barb| along(f64::from(barb) / 10.0)) {
            let barbs = [[x - 0.04, y + 0.09], [x, y], [x + 0.1, y - 0.01]];
            scene.path(barbs.map(|point| mirrored(point, side)), colour, 1.2);
        }
        scene.handle(
            mirrored(along(0.7), side),
            0.24,
            &*action.help,
            Gesture::Act(action.key.clone()),
        );
    }
    scene.small_label([0.0, 1.15], "antennae", Colour::MUTED);
}

fn add_region(scene: &mut Scene, brain: &Brain, view: &View, unit: usize, is_active: bool) {
    let units = &brain.circuit.units;
    let (key, is_silenced) = brain.test.constants.silenced()[unit];
    let Region { role, full_name, .. } = PLAN[unit % 5];
    let at @ [x, y] = place(unit);
    let is_lit = is_active && !is_silenced;
    let radius = if role.is_empty() && !is_lit { 0.75 * RADIUS } else { RADIUS };
    let colour = if is_lit { SIDE_COLOURS[unit / 5] } else { Colour::FAINT };
    scene.lamp(at, radius, colour, units.firing[unit]);

    let ink = if is_lit { Colour::INK } else { Colour::MUTED };
    if role.is_empty() {
        scene.small_label(at, REGIONS[unit % 5], ink);
    } else {
        scene.label([x, y + 0.045], role);
        scene.small_label([x, y - 0.065], REGIONS[unit % 5], ink);
    }

    let state = match (is_silenced, is_active) {
        (true, _) => ", silenced",
        (_, false) => ", which never fires in this run",
        _ => "",
    };
    let hint = format!("{}: the {full_name}{state}", unit_name(unit));
    if view.selected == Some(unit) {
        scene.ring(at, 1.15 * radius, Colour::INK, 1.5);
        scene.readout("region", unit_name(unit));
        scene.readout("potential U", brief(units.potential[unit]));
        scene.readout("threshold h", brief(units.threshold[unit]));
    }
    scene.handle(at, radius, hint, Gesture::Select(unit, Some(key.into())));
}

fn add_turning_moth(scene: &mut Scene, direction: f64) {
    scene.glyph(Glyph::Winged, [0.0, -1.08], FRAC_PI_2 + 0.7 * direction, 0.14, Colour::INK);
    let turning = ["turning right", "not turning", "turning left"][(direction + 1.0) as usize];
    scene.label([0.0, -1.32], turning);
    for (side, name) in ["right side", "left side"].into_iter().enumerate() {
        scene.small_label(mirrored([0.75, -1.14], side), name, SIDE_COLOURS[side].as_text());
    }
}

pub fn diagram(brain: &Brain, view: &View) -> Scene {
    let caption = if view.look == 1 {
        "A diagram, seen from above, of the links between regions that fire in this run."
    } else {
        "A diagram, seen from above. A firing region is lit, with the links on which it acts."
    };
    let mut scene = Scene::new([-1.28, 1.28], [-1.42, 1.34], caption);
    scene.hint = "Click an antenna for pheromone. Click a region to see all its links; right-click to silence it.".into();
    scene.individuals = UNITS;
    scene.explain([(Glyph::Stroke, EXCITES, "excites"), (Glyph::Stroke, INHIBITS, "inhibits")]);

    let shown = units_in_use(brain);
    let ever_fires = |unit: &usize| view.column(&series_key("firing", *unit)).contains(&1.0);
    let active = Vec::from_iter(shown.iter().copied().filter(ever_fires));
    add_lobes(&mut scene, if shown.len() == UNITS { &LOBES } else { &LOBES[..1] });
    add_links(&mut scene, brain, view, &shown, &active);
    add_antennae(&mut scene, brain);
    for &unit in &shown {
        add_region(&mut scene, brain, view, unit, active.contains(&unit));
    }
    add_turning_moth(&mut scene, brain.circuit.direction as f64);
    scene
}
