//! The fight's two crickets and plots.

use super::Bout;
use super::cricket::{Cricket, Stage};
use super::lobe::steady_profile;
use crate::figure::scene::LinkStyle;
use crate::figure::{Axis, Colour, Glyph, Layer, Mark, Plot, Point, Scene};
use crate::models::cricket::cascade::{CGMP, NITRIC_OXIDE, OCTOPAMINE};
use crate::sim::{Depict, View};
use std::f64::consts::PI;

const FIGHT: Colour = Colour::ORANGE;
const AVOIDING: Colour = Colour::BLUE;

fn role(cricket: &Cricket) -> &'static str {
    match cricket.stage {
        Stage::Won { .. } => "winner",
        Stage::Lost { .. } => "loser",
        Stage::Waiting | Stage::Fighting { .. } => "no outcome",
    }
}

impl Depict for Bout {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
}

/// How far a cricket stands from the middle of the ring, and whether it has turned away.
fn stance(cricket: &Cricket, fight_time: f64, now: f64) -> (f64, bool) {
    const APART: f64 = 0.62;
    const LOCKED: f64 = 0.23;
    // It takes some seconds to walk from one to the other.
    let walked = |seconds: f64| LOCKED + (APART - LOCKED) * (seconds / 10.0).clamp(0.0, 1.0);
    match cricket.stage {
        Stage::Waiting => (walked(fight_time - now), false),
        Stage::Fighting { since } => (LOCKED + 0.012 * (3.0 * (now - since)).sin(), false),
        Stage::Won { .. } => (LOCKED + 0.05, false),
        Stage::Lost { until, recovered, .. } => (walked(now - until), recovered.is_none()),
    }
}

/// NO, cGMP and octopamine in a row.
fn add_pathway(scene: &mut Scene, bout: &Bout, cricket: &Cricket, [x, y]: Point) {
    const RADIUS: f64 = 0.13;
    let cascade = &bout.cascade;
    let nitric_oxide = cricket.nitric_oxide(&bout.params);
    let places = [-0.39, 0.0, 0.39].map(|aside| [x + aside, y]);
    let share = |rate: f64, greatest: f64| rate / greatest.max(1e-12);
    let making = LinkStyle::exciting(
        NITRIC_OXIDE,
        share(cascade.production(nitric_oxide), cascade.cgmp_rate),
    );
    let blocking =
        LinkStyle::inhibiting(CGMP, share(cascade.usage(cricket.cgmp), cascade.octopamine_rate));
    scene.link([places[0], places[1]], RADIUS, 0.0, making);
    scene.link([places[1], places[2]], RADIUS, 0.0, blocking);
    let substances = [
        ("NO", nitric_oxide, 0.55, NITRIC_OXIDE),
        ("cGMP", cricket.cgmp, 1.4, CGMP),
        ("OA", cricket.octopamine, 1.0, OCTOPAMINE),
    ];
    for (at, (name, level, full, colour)) in places.into_iter().zip(substances) {
        scene.lamp(at, RADIUS, colour, (level / full).powi(2));
        scene.small_label(at, format!("{:.2}", level.max(0.0)), Colour::INK);
        scene.small_label([at[0], y - RADIUS - 0.08], name, Colour::MUTED);
    }
}

fn scene(bout: &Bout, view: &View) -> Scene {
    let caption = "An illustration: the model runs each cricket by itself. OA is octopamine.";
    let mut scene = Scene::new([-1.2, 1.2], [-1.15, 1.1], caption);
    scene.floor([-1.17, 1.17], [-0.25, 1.07]);
    for (side, cricket) in [(-1.0, &bout.cricket), (1.0, &bout.other)] {
        let (mood, colour) = match cricket.stage {
            Stage::Fighting { .. } => ("fighting", FIGHT),
            _ if cricket.octopamine > bout.cascade.aggression_threshold => {
                ("aggressive", Colour::INK)
            }
            _ => ("avoids others", AVOIDING),
        };
        let (reach, has_turned) = stance(cricket, bout.params.fight_time, view.time);
        let faces_right = (side < 0.0) != has_turned;
        scene.glyph(
            Glyph::Cricket,
            [side * (reach + 0.07), 0.41],
            if faces_right { 0.0 } else { PI },
            0.33,
            colour,
        );
        let standing = match cricket.stage {
            Stage::Waiting | Stage::Fighting { .. } => mood.to_owned(),
            Stage::Won { .. } | Stage::Lost { .. } => format!("{}: {mood}", role(cricket)),
        };
        scene.label([side * 0.6, -0.41], standing);
        add_pathway(&mut scene, bout, cricket, [side * 0.62, -0.72]);
    }
    scene.explain([
        (Glyph::Dot, Colour::INK, "aggressive"),
        (Glyph::Dot, FIGHT, "fighting"),
        (Glyph::Dot, AVOIDING, "avoids others"),
    ]);
    scene
}

fn plots(bout: &Bout, view: &View) -> Vec<Plot> {
    let params = &bout.params;
    let cascade = &bout.cascade;
    let latest = view.latest::<Bout>();
    let minutes = |span: [f64; 2]| span.map(|time| time / 60.0);
    let fight = Layer::new(
        "fight",
        FIGHT,
        Mark::Spans(latest.cricket.fight().map(minutes).into_iter().collect()),
    );
    let loser =
        [&latest.cricket, &latest.other].into_iter().find_map(|cricket| match cricket.stage {
            Stage::Lost { until, recovered, .. } => Some((until, recovered)),
            _ => None,
        });
    let avoidance =
        loser.map(|(until, recovered)| minutes([until, recovered.unwrap_or(view.duration)]));
    let recovery = match loser {
        Some((until, Some(recovered))) => {
            format!("The loser recovers in {:.1} min.", (recovered - until) / 60.0)
        }
        Some(_) => "The loser has not recovered by the end of the run.".to_owned(),
        None => String::new(),
    };
    let both = |key: &str| {
        [
            view.line(key).named(role(&latest.cricket)),
            view.line(&format!("other_{key}")).named(role(&latest.other)).dashed(),
        ]
    };
    let threshold = Layer::level("threshold", cascade.aggression_threshold);

    let length = latest.cricket.fight().map_or(30.0, |[since, until]| (until - since).max(30.0));
    let [from, to] = minutes([params.fight_time - 0.5 * length, params.fight_time + 3.0 * length]);
    let mut close_up =
        view.time_plot("close-up", "The fight, close up", Axis::new("level")).with(fight.clone());
    close_up.x = close_up.x.within(from, to);
    close_up.shares_time = false;

    let along = |profile: &[f64]| {
        profile.iter().zip(1..).map(|(&level, cell)| [f64::from(cell), level]).collect::<Vec<_>>()
    };
    let steady =
        |boost: f64| along(&steady_profile(params, cascade, params.no_source * (1.0 + boost)));
    let response = |id: &str, title: &str, x: &str, y: &str, curve: Layer, now: [f64; 2]| {
        let now = Layer::new("now", Colour::INK, Mark::Dots(vec![now]));
        Plot::new(id, title, Axis::new(x), Axis::new(y)).with_all([curve, now])
    };
    let nitric_oxide = bout.cricket.nitric_oxide(params);
    let cgmp = bout.cricket.cgmp;
    let supply = |cgmp: f64| cascade.octopamine_change(0.0, cascade.usage(cgmp));
    vec![
        view.time_plot("octopamine", "Octopamine", Axis::new("level A"))
            .with(Layer::new("avoidance", AVOIDING, Mark::Spans(avoidance.into_iter().collect())))
            .with_all([fight.clone(), threshold.clone()])
            .with_all(both("octopamine"))
            .noting(recovery),
        close_up.with_all(["no", "cgmp", "octopamine"].map(|key| view.line(key))).with(threshold),
        view.time_plot("cgmp", "cGMP", Axis::new("level C"))
            .with_all([fight, Layer::level("threshold", cascade.cgmp_threshold)])
            .with_all(both("cgmp")),
        Plot::new("profile", "NO along the antennal lobe", Axis::new("cell"), Axis::new("level N"))
            .with_all([
                Layer::level("threshold", cascade.no_threshold),
                Layer::line("steady, at rest", Colour::BLUE, steady(0.0)).dashed(),
                Layer::line("steady, in a fight", FIGHT, steady(cascade.fight_boost)).dashed(),
                Layer::line("now", NITRIC_OXIDE, along(&bout.cricket.lobe.profile)),
            ]),
        response(
            "production",
            "cGMP made from NO",
            "NO at the target cell",
            "q (/s)",
            Layer::curve("q", NITRIC_OXIDE, [0.0, 0.7], |level| cascade.production(level)),
            [nitric_oxide, cascade.production(nitric_oxide)],
        ),
        response(
            "usage",
            "cGMP used against octopamine",
            "cGMP",
            "u (/s)",
            Layer::curve("u", CGMP, [0.0, 1.5], |level| cascade.usage(level)),
            [cgmp, cascade.usage(cgmp)],
        ),
        response(
            "supply",
            "Octopamine made (eqs. 20 and 21)",
            "cGMP",
            "production (/s)",
            Layer::curve("octopamine", OCTOPAMINE, [0.0, 1.5], supply),
            [cgmp, supply(cgmp)],
        ),
    ]
}
