//! The mean field's arena and plots.

use super::Paths;
use super::field::Field;
use crate::figure::{Axis, Colour, Glyph, Layer, Plot, Scene};
use crate::models::termite::potential::{SHOWN, SOLDIER, WORKER};
use crate::numerics::spaced;
use crate::numerics::statistics::extent;
use crate::sim::{Depict, View};
use crate::text::brief;

const MOST_DRAWN: usize = 500;

impl Depict for Paths {
    fn scene(&self, _: &View) -> Scene {
        scene(self)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
}

fn scene(ensemble: &Paths) -> Scene {
    let field = &ensemble.field;
    let potential = &ensemble.field.potential;
    let drawn = &ensemble.hormone[..ensemble.hormone.len().min(MOST_DRAWN)];
    let caption = format!(
        "An illustration: {} of the termites on the tilted potential, scattered upwards to be seen.",
        drawn.len()
    );
    let mut scene = Scene::new([-0.4, 1.35], [-0.25, 1.25], caption);
    let wells =
        spaced(potential.worker_level, potential.soldier_level, 60).map(|u| field.tilted(u));
    let [low, high] = extent(wells).unwrap_or_default();
    let ground = |u: f64| 0.55 * (field.tilted(u) - low) / (high - low).max(0.01);
    scene.path(
        spaced(-0.4, 1.35, 200).map(|u| [u, ground(u)]).filter(|point| point[1] < 1.25),
        Colour::INK,
        2.0,
    );
    scene.dashes(
        [potential.soldier_threshold, -0.05],
        [potential.soldier_threshold, 1.2],
        Colour::MUTED,
    );
    for u in [0.0, 0.5, 1.0] {
        scene.small_label([u, -0.1], brief(u), Colour::MUTED);
    }
    scene.small_label([0.5, -0.2], "hormone u", Colour::MUTED);
    for (soldiers, colour, name) in [(false, WORKER, "worker"), (true, SOLDIER, "soldier")] {
        let caste = drawn
            .iter()
            .enumerate()
            .filter(|(_, u)| (**u >= potential.soldier_threshold) == soldiers);
        let members = caste.map(|(i, &u)| {
            [u, ground(u) + 0.03 + 0.25 * (i as f64 * 0.618_034).fract(), 1.0, 0.0]
                .map(|v| v as f32)
        });
        scene.swarm(Glyph::Dot, 0.015, colour.faded(0.8), members.collect());
        scene.explain([(Glyph::Dot, colour, name)]);
    }
    scene.readout("noise level T", brief(field.temperature()));
    scene
}

/// At the three values of G in the paper's Fig. 4.
fn equilibria_plot(field: &Field) -> Plot {
    let curves = [(-0.1, SOLDIER), (0.0, Colour::INK), (0.1, WORKER)].map(|(feedback, colour)| {
        let field = field.with_feedback(feedback);
        Layer::curve(format!("G = {feedback}"), colour, SHOWN, |u| field.density(u)).width(1.2)
    });
    Plot::new("equilibria", "Equilibria (eq. 11)", Axis::new("hormone u"), Axis::new("density"))
        .with_all(curves)
}

fn plots(ensemble: &Paths, view: &View) -> Vec<Plot> {
    let field = &ensemble.field;
    let equilibrium = Layer::curve("eq. 11", Colour::INK, SHOWN, |u| field.density(u));
    let beside = |plot: Plot, key: &str, expected: &str| {
        plot.with_all([view.line(key), view.line(expected).dashed()])
    };
    vec![
        field.potential.histogram_plot(&ensemble.hormone, field.tilt()).with(equilibrium),
        beside(
            view.time_plot("soldiers", "Share of soldiers", Axis::new("share").within(0.0, 1.0)),
            "soldier_fraction",
            "equilibrium_fraction",
        ),
        beside(
            view.time_plot("mean", "Mean hormone", Axis::new("hormone u")),
            "mean_hormone",
            "equilibrium_hormone",
        ),
        equilibria_plot(field),
    ]
}
