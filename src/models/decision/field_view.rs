//! The gaze model's arena: one who looks, two targets, and one who follows.

use super::equations::Pair;
use super::parameters::OPTION_COLOURS;
use super::trial::Trial;
use crate::figure::scene::LinkStyle;
use crate::figure::{Colour, Gesture, Glyph, Point, Scene};
use crate::numerics::{polar, spaced};
use crate::text::three_digits;
use std::f64::consts::{FRAC_PI_2, PI};

const NAMES: [&str; 2] = ["y₁", "y₂"];
const LOOKER: Point = [0.0, 0.0];
const FOLLOWER: Point = [0.0, -0.62];
const HEAD: f64 = 0.13;

pub fn unit_lamp(scene: &mut Scene, at: Point, radius: f64, option: usize, y: f64, level: f64) {
    scene.lamp(at, radius, OPTION_COLOURS[option], level);
    scene.label([at[0], at[1] + 0.28 * radius], NAMES[option]);
    scene.small_label([at[0], at[1] - 0.3 * radius], three_digits(y), Colour::INK);
}

fn radians(degrees: f64) -> f64 {
    PI - degrees.clamp(0.0, 180.0).to_radians()
}

/// A point in the looker's field.
fn at(degrees: f64, reach: f64) -> Point {
    polar(LOOKER, reach, radians(degrees))
}

/// A head and shoulders from above.
fn person(scene: &mut Scene, centre: Point, heading: f64, colour: Colour, eyes_open: bool) {
    let shoulders = spaced(0.0, 2.0 * PI, 33).skip(1).map(|angle| {
        [centre[0] + 1.9 * HEAD * angle.cos(), centre[1] - 0.3 * HEAD + 0.8 * HEAD * angle.sin()]
    });
    scene.polygon(shoulders, Colour::PAPER.towards(colour, 0.35));
    let on_head = |reach: f64, turn: f64| polar(centre, reach * HEAD, heading + turn);
    scene.polygon([on_head(0.9, -0.3), on_head(1.35, 0.0), on_head(0.9, 0.3)], colour);
    for side in [-1.0, 1.0] {
        scene.disc(on_head(1.0, side * FRAC_PI_2), 0.2 * HEAD, colour);
    }
    scene.disc(centre, HEAD, colour);
    for eye in [-0.62, 0.62].map(|turn| on_head(0.64, turn)) {
        if eyes_open {
            scene.disc(eye, 0.27 * HEAD, Colour::WHITE);
            scene.disc(polar(eye, 0.1 * HEAD, heading), 0.14 * HEAD, Colour::PUPIL);
        } else {
            scene.arc(eye, 0.2 * HEAD, [heading - 1.4, heading + 1.4], Colour::WHITE, 1.3);
        }
    }
}

fn add_looker(scene: &mut Scene, trial: &Trial) {
    let params = &trial.params;
    let is_on = trial.params.gaze_is_on(trial.time);
    if is_on {
        // The signal falls off from the middle of the beam to its edges.
        for width in [1.0, 0.66, 0.33].map(|share| share * params.gaze_width) {
            let rim = spaced(-1.0, 1.0, 16).map(|side| at(params.gaze_angle + side * width, 1.0));
            scene.polygon(rim.chain([LOOKER]), Colour::PURPLE.faded(0.28));
        }
    }
    let grip = at(params.gaze_angle, 0.6);
    scene.lamp(grip, 0.04, Colour::PURPLE, f64::from(is_on));
    scene.handle(grip, 0.1, "Drag to aim the gaze", Gesture::DragAngle("gaze_angle".into()));
    person(
        scene,
        LOOKER,
        if is_on { radians(params.gaze_angle) } else { FRAC_PI_2 },
        Colour::PURPLE,
        is_on,
    );
    scene.small_label(
        [0.0, -0.22],
        if is_on { "the looker: gaze on" } else { "the looker: eyes shut" },
        Colour::PURPLE,
    );
}

/// The follower turns towards the target that leads, the further the clearer the lead.
fn add_follower(scene: &mut Scene, targets: [Point; 2], lead: f64) {
    let option = usize::from(lead < 0.0);
    let conviction = lead.abs().tanh();
    let [x, y] = targets[option];
    let bearing = (y - FOLLOWER[1]).atan2(x - FOLLOWER[0]);
    let colour = OPTION_COLOURS[option].faded(conviction);
    scene.dashes(
        polar(FOLLOWER, 1.6 * HEAD, bearing),
        polar(targets[option], -0.11, bearing),
        colour,
    );
    person(scene, FOLLOWER, FRAC_PI_2 + conviction * (bearing - FRAC_PI_2), Colour::GREEN, true);
    scene.small_label([0.0, FOLLOWER[1] - 0.22], "the follower", Colour::GREEN);
}

pub fn field(trial: &Trial, y: Pair, levels: Pair) -> Scene {
    let params = &trial.params;
    let caption = "The two figures are an illustration: the model is the follower's two units.";
    let mut scene = Scene::new([-1.28, 1.28], [-1.2, 1.24], caption);
    scene
        .polygon(spaced(0.0, 180.0, 48).map(|degrees| at(degrees, 1.0)), Colour::FAINT.faded(0.35));
    scene.arc(LOOKER, 1.0, [0.0, PI], Colour::MUTED, 1.0);
    for degrees in spaced(0.0, 180.0, 7) {
        scene.path([at(degrees, 0.97), at(degrees, 1.03)], Colour::MUTED, 1.0);
        scene.small_label(at(degrees, 1.16), format!("{degrees}°"), Colour::MUTED);
    }
    let targets = [params.target_1, params.target_2].map(|degrees| at(degrees, 1.0));
    add_follower(&mut scene, targets, y[0] - y[1]);
    add_looker(&mut scene, trial);

    let units = [[-0.62, -0.98], [0.62, -0.98]];
    let radius = 0.2;
    for (i, key) in ["target_1", "target_2"].into_iter().enumerate() {
        scene.lamp(targets[i], 0.085, OPTION_COLOURS[i], levels[i]);
        scene.label(targets[i], (i + 1).to_string());
        scene.handle(
            targets[i],
            0.12,
            format!("Drag to move target {}", i + 1),
            Gesture::DragAngle(key.into()),
        );
        let strength = [params.inhibition_1, params.inhibition_2][i];
        let inhibition =
            LinkStyle::inhibiting(OPTION_COLOURS[i].faded(0.3 + 0.7 * levels[i]), strength);
        scene.link([units[i], units[1 - i]], radius, 0.04, inhibition);
        unit_lamp(&mut scene, units[i], radius, i, y[i], levels[i]);
    }
    scene.hint = "Drag the targets, and the ring that aims the gaze.".into();
    scene.explain([
        (Glyph::Ring, Colour::PURPLE, "where the gaze is aimed"),
        (Glyph::Dot, OPTION_COLOURS[0], "target 1 and its unit"),
        (Glyph::Dot, OPTION_COLOURS[1], "target 2 and its unit"),
    ]);
    scene
}
