//! Arenas of the decision models.

use super::equations::Pair;
use super::field_view::{field, unit_lamp};
use super::parameters::{OPTION_COLOURS, Variant};
use super::plots;
use super::trial::Trial;
use crate::figure::scene::LinkStyle;
use crate::figure::{Colour, Plot, Point, Scene};
use crate::numerics::statistics::extent;
use crate::numerics::sunflower;
use crate::sim::{Depict, View};
use crate::text::{brief, three_digits};

impl Depict for Trial {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots::all(self.variant, &self.params, view.latest::<Self>().decided, view)
    }
}

fn scene(trial: &Trial, view: &View) -> Scene {
    let y = trial.trials.state(0);
    // The square root keeps the early, small differences visible beside the final, large ones.
    let peak = extent(view.column("y1").iter().chain(view.column("y2")).copied())
        .map_or(1.0, |range| range[1]);
    let levels = y.map(|y| (y.max(0.0) / peak.max(1e-9)).sqrt());
    match trial.variant {
        Variant::UsherMcClelland => units(trial, y, levels),
        Variant::Gaze => field(trial, y, levels, view),
        _ => nests(trial, y),
    }
}

fn units(trial: &Trial, y: Pair, levels: Pair) -> Scene {
    let rates = trial.params.mean_rates(trial.variant, trial.time);
    let mut scene = Scene::new(
        [-1.1, 1.1],
        [-1.0, 1.0],
        "A diagram: each unit sums its input, leaks, and inhibits the other.",
    );
    let centres = [[-0.58, 0.0], [0.58, 0.0]];
    let radius = 0.3;
    for (i, [x, _]) in centres.into_iter().enumerate() {
        let colour = OPTION_COLOURS[i];
        scene.link(
            [[x, -1.05], centres[i]],
            radius,
            0.0,
            LinkStyle::exciting(colour, rates.input[i].abs()),
        );
        scene.small_label([x, -0.84], format!("input {}", brief(rates.input[i])), Colour::MUTED);
        scene.link(
            [centres[i], [x, 1.05]],
            radius,
            0.0,
            LinkStyle::exciting(Colour::MUTED, rates.leak[i] * levels[i]),
        );
        scene.small_label([x, 0.82], format!("leak {}", brief(rates.leak[i])), Colour::MUTED);
        let inhibition =
            LinkStyle::inhibiting(colour.faded(0.3 + 0.7 * levels[i]), rates.inhibition[i]);
        scene.link([centres[i], centres[1 - i]], radius, 0.1, inhibition);
        scene.small_label(
            [0.0, [0.24, -0.24][i]],
            format!("{} = {}", ["w₁", "w₂"][i], brief(rates.inhibition[i])),
            colour,
        );
        unit_lamp(&mut scene, centres[i], radius, i, y[i], levels[i]);
    }
    scene
}

fn nests(trial: &Trial, y: Pair) -> Scene {
    let rates = trial.params.mean_rates(trial.variant, trial.time);
    let caption =
        "An illustration: a dot is 1% of the colony. Arrows show the flows without their noise.";
    let mut scene = Scene::new([-1.1, 1.1], [-1.1, 1.1], caption);
    let old = [0.0, -0.58];
    let new = [[-0.66, 0.55], [0.66, 0.55]];
    let radius = 0.33;
    let mut flow = |ends: [Point; 2], aside: f64, colour: Colour, ants: f64| {
        if ants > 1e-6 * rates.population {
            scene.link(
                ends,
                radius,
                aside,
                LinkStyle::exciting(colour, (2.0 * ants / rates.population).sqrt()),
            );
        }
    };
    let switching = rates.switching(trial.variant, y);
    for i in 0..2 {
        flow(
            [old, new[i]],
            0.06,
            OPTION_COLOURS[i],
            rates.arrivals(trial.variant, y, rates.source(y), i),
        );
        flow([new[i], old], 0.06, Colour::PURPLE, rates.leak[i] * y[i]);
        let gained = [switching, -switching][i];
        let joining =
            if trial.variant == Variant::Pratt { rates.transfer[1 - i] * y[1 - i] } else { gained };
        flow([new[1 - i], new[i]], 0.06, OPTION_COLOURS[i], joining);
    }
    for (centre, name, ants, colour, label_side) in [
        (old, "old nest", rates.source(y), Colour::PURPLE, -1.0),
        (new[0], "nest 1", y[0], OPTION_COLOURS[0], 1.0),
        (new[1], "nest 2", y[1], OPTION_COLOURS[1], 1.0),
    ] {
        scene.lamp(centre, radius, colour, 0.0);
        for dot in 0..(100.0 * ants / rates.population).round() as usize {
            scene.disc(sunflower(centre, 0.3, dot, 100), 0.018, colour);
        }
        scene.label(
            [centre[0], centre[1] + label_side * (radius + 0.1)],
            format!("{name}: {}", three_digits(ants)),
        );
    }
    scene
}
