//! The gaze model's arena: one who looks, two targets, and one who follows.

use super::equations::Pair;
use super::parameters::OPTION_COLOURS;
use super::trial::Trial;
use crate::figure::scene::FLOOR;
use crate::figure::{Colour, Gesture, Glyph, Point, Scene};
use crate::numerics::{polar, spaced};
use crate::sim::View;
use crate::text::three_digits;
use std::f64::consts::{FRAC_PI_2, PI};

const NAMES: [&str; 2] = ["y₁", "y₂"];
const LOOKER: Point = [0.0, 0.0];
/// The follower's lane: how far a full lead takes her to either side, and the heights at which the
/// run starts and ends.
const LANE_REACH: f64 = 0.68;
const LANE: [f64; 2] = [-1.14, -0.5];
/// More points than this could not be told apart in the lane.
const MOST_TRAIL_POINTS: usize = 600;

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

fn add_field_of_view(scene: &mut Scene) {
    scene.polygon(spaced(0.0, 180.0, 64).map(|degrees| at(degrees, 1.0)), FLOOR);
    scene.arc(LOOKER, 1.0, [0.0, PI], Colour::MUTED.faded(0.5), 1.0);
    for degrees in spaced(0.0, 180.0, 7) {
        scene.path([at(degrees, 0.97), at(degrees, 1.0)], Colour::MUTED, 1.0);
        scene.small_label(at(degrees, 1.15), format!("{degrees}°"), Colour::MUTED);
    }
}

/// The beam shows faintly while the gaze is off, so that its sliders always move something.
fn add_looker(scene: &mut Scene, trial: &Trial) {
    let params = &trial.params;
    let is_on = params.gaze_is_on(trial.time);
    let attention = params.gaze_strength.min(1.0).sqrt();
    let opacity = if is_on { 0.12 + 0.3 * attention } else { 0.03 + 0.13 * attention };
    // The signal falls off from the middle of the beam to its edges.
    for width in [1.0, 0.66, 0.33].map(|share| share * params.gaze_width) {
        let rim = spaced(-1.0, 1.0, 16).map(|side| at(params.gaze_angle + side * width, 1.0));
        scene.polygon(rim.chain([LOOKER]), Colour::PURPLE.faded(opacity));
    }

    let grip = at(params.gaze_angle, 0.6);
    scene.lamp(grip, 0.04, Colour::PURPLE, f64::from(is_on));
    scene.handle(grip, 0.1, "Drag to aim the gaze", Gesture::DragAngle("gaze_angle".into()));
    scene.glyph(Glyph::Ant, LOOKER, radians(params.gaze_angle), 0.16, Colour::PURPLE);
    let label = if is_on { "the looker, gazing" } else { "the looker" };
    scene.small_label([0.0, -0.21], label, Colour::PURPLE.as_text());
}

/// The follower walks up her lane as time goes by, and to the side of the target that leads. Her
/// trail thus shows the noise and the pull of the gaze. `side` is 1 if target 1 lies to the right.
fn add_follower(scene: &mut Scene, trial: &Trial, view: &View, targets: [Point; 2], side: f64) {
    let leads = view.column("difference");
    let largest = leads.iter().fold(1e-9, |largest: f64, lead| largest.max(lead.abs()));
    // The inverse hyperbolic sine keeps early, small leads visible beside the final, large one.
    let conviction = |lead: f64| ((12.0 * lead / largest).asinh() / 12f64.asinh()).clamp(-1.0, 1.0);
    let place = |time: f64, lead: f64| {
        [side * LANE_REACH * conviction(lead), LANE[0] + (LANE[1] - LANE[0]) * time / view.duration]
    };
    scene.dashes([0.0, LANE[0]], [0.0, LANE[1]], Colour::MUTED.faded(0.5));

    let rows = view.history.times().iter().zip(leads).take_while(|(time, _)| **time <= trial.time);
    let trail = Vec::from_iter(
        rows.step_by(leads.len().div_ceil(MOST_TRAIL_POINTS).max(1))
            .map(|(&time, &lead)| (time, place(time, lead))),
    );
    scene.path(trail.iter().map(|(_, place)| *place), Colour::GREEN.faded(0.8), 1.4);
    let under_gaze = trail.iter().filter(|(time, _)| trial.params.gaze_is_on(*time));
    scene.path(under_gaze.map(|(_, place)| *place), Colour::PURPLE, 2.6);

    let [y1, y2] = trial.trials.state(0);
    let here = place(trial.time, y1 - y2);
    let option = usize::from(y1 < y2);
    let sureness = conviction(y1 - y2).abs();
    let [x, y] = targets[option];
    let bearing = (y - here[1]).atan2(x - here[0]);
    let line_of_sight = OPTION_COLOURS[option].faded(sureness);
    scene.dashes(polar(here, 0.2, bearing), polar(targets[option], -0.11, bearing), line_of_sight);
    scene.glyph(
        Glyph::Ant,
        here,
        FRAC_PI_2 + sureness * (bearing - FRAC_PI_2),
        0.14,
        Colour::GREEN,
    );
}

pub fn field(trial: &Trial, y: Pair, levels: Pair, view: &View) -> Scene {
    let params = &trial.params;
    let caption = "The two ants are an illustration: the model is the follower's two units. \
                   She moves up with time, and sideways with their difference.";
    let mut scene = Scene::new([-1.28, 1.28], [-1.3, 1.24], caption);
    let targets = [params.target_1, params.target_2].map(|degrees| at(degrees, 1.0));
    let side = if params.target_1 > params.target_2 { 1.0 } else { -1.0 };
    add_field_of_view(&mut scene);
    add_looker(&mut scene, trial);
    add_follower(&mut scene, trial, view, targets, side);

    for (option, key) in ["target_1", "target_2"].into_iter().enumerate() {
        let number = option + 1;
        scene.lamp(targets[option], 0.085, OPTION_COLOURS[option], levels[option]);
        scene.label(targets[option], number.to_string());
        let hint = format!("Drag to move target {number}");
        scene.handle(targets[option], 0.12, hint, Gesture::DragAngle(key.into()));

        let x = [side, -side][option] * 1.02;
        unit_lamp(&mut scene, [x, -0.85], 0.17, option, y[option], levels[option]);
        scene.small_label([x, -1.11], format!("pull of target {number}"), Colour::MUTED);
    }
    scene.small_label([0.0, LANE[0] - 0.09], "undecided", Colour::MUTED);
    scene.hint = "Drag the targets, and the ring that aims the gaze.".into();
    scene.explain([
        (Glyph::Ant, Colour::PURPLE, "looker"),
        (Glyph::Ant, Colour::GREEN, "follower"),
        (Glyph::Stroke, Colour::GREEN, "her leaning over time"),
        (Glyph::Stroke, Colour::PURPLE, "under the gaze"),
    ]);
    scene
}
