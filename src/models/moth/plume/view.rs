//! The plume's field and plots.

use super::search::{Ending, Phase, Search};
use crate::figure::{Axis, Colour, Gesture, Glyph, Layer, Plot, Scene};
use crate::sim::{Depict, View};

const PHASES: [(Phase, &str, Colour); 3] = [
    (Phase::Surge, "surge", Colour::RED),
    (Phase::Zigzag, "zigzag", Colour::BLUE),
    (Phase::Loop, "loop", Colour::GREEN),
];

impl Depict for Search {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
}

/// The wedge that the puffs sweep out, darkest where most of them pass, and the puffs themselves.
fn add_plume(scene: &mut Scene, search: &Search) {
    const VEILS: u8 = 14;
    let params = &search.params;
    let [x, y] = [params.source_x, params.source_y];
    let length = (params.downwind_edge - params.source_x).max(0.0);
    let far = params.puff_radius
        + length * (params.puff_growth + 2.0 * params.puff_scatter / params.wind);
    for share in (1..=VEILS)
        .map(|veil| f64::from(veil) / f64::from(VEILS))
        .filter(|_| params.puff_rate > 0.0)
    {
        let near = share * params.puff_radius;
        let far = share * far;
        let wedge = [[x, y - near], [x + length, y - far], [x + length, y + far], [x, y + near]];
        scene.polygon(wedge, Colour::PURPLE.faded(0.022));
    }
    // A puff is smelt anywhere within its outermost veil. Thousands of them need no shading.
    let veils: u8 = if search.puffs.drifting.len() < 200 { 8 } else { 1 };
    for puff in &search.puffs.drifting {
        let opacity = (0.25 + 0.9 * params.puff_radius / puff.radius.max(1e-9)).min(1.0)
            / f64::from(veils.max(4));
        for veil in 1..=veils {
            scene.disc(
                puff.at,
                puff.radius * (f64::from(veil) / f64::from(veils)).powf(0.7),
                Colour::PURPLE.faded(opacity),
            );
        }
    }
}

/// Streaks that drift with the wind, and a scale.
fn add_wind(scene: &mut Scene, wind: f64, time: f64) {
    let [left, right] = scene.x;
    let [bottom, top] = scene.y;
    for streak in (0..24).map(f64::from) {
        let x = left + (streak * 0.754_878 + wind * time / (right - left)).fract() * (right - left);
        let y = bottom + (streak * 0.569_840).fract() * (top - bottom);
        scene.path([[x - 14.0, y], [x, y]], Colour::MUTED.faded(0.22), 1.0);
    }
    scene.arrow([left + 12.0, top - 20.0], [left + 62.0, top - 20.0], Colour::MUTED, 1.4);
    scene.small_label([left + 37.0, top - 10.0], "wind", Colour::MUTED);
}

fn scene(search: &Search, view: &View) -> Scene {
    let params = &search.params;
    let source = [params.source_x, params.source_y];
    let start = [params.start_x, params.start_y];
    let trail: Vec<_> =
        search.trail.samples().iter().copied().chain([(search.at, search.phase)]).collect();
    // The search takes up a small part of the field, so the picture frames that, in steps of 50 mm.
    let frame = |axis: usize| {
        let places = || {
            [source, start]
                .into_iter()
                .chain(trail.iter().map(|sample| sample.0))
                .map(|at| at[axis])
        };
        let [low, high] =
            [places().fold(f64::INFINITY, f64::min), places().fold(f64::NEG_INFINITY, f64::max)];
        let margin = [55.0, 75.0][axis];
        [50.0 * (low / 50.0).round() - margin, 50.0 * (high / 50.0).round() + margin]
    };
    let mut scene = Scene::new(
        frame(0),
        frame(1),
        "Our extension. Only the puffs are smelt; the haze, the streaks and the moth's size are an illustration.",
    );
    scene.length_unit = Some("mm".into());
    scene.floor([params.upwind_edge, params.downwind_edge], [-params.side_edge, params.side_edge]);
    add_wind(&mut scene, params.wind, view.time);
    add_plume(&mut scene, search);
    for (at, radius, colour, name, keys) in [
        (source, params.goal_radius, Colour::PURPLE, "source", ["source_x", "source_y"]),
        (start, 8.0, Colour::MUTED, "start", ["start_x", "start_y"]),
    ] {
        scene.ring(at, radius, colour, 1.5);
        scene.disc(at, 2.5, colour);
        scene.small_label([at[0], at[1] - radius.max(20.0) - 9.0], name, Colour::MUTED);
        scene.handle(
            at,
            radius.max(14.0),
            format!("Drag to move the {name}"),
            Gesture::DragPoint(keys.map(Into::into)),
        );
    }
    let mut first = 0;
    for stretch in trail.chunk_by(|a, b| a.1 == b.1) {
        if let Some(&(_, _, colour)) = PHASES.iter().find(|(phase, ..)| *phase == stretch[0].1) {
            scene.path(
                trail[first..].iter().take(stretch.len() + 1).map(|sample| sample.0),
                colour,
                1.8,
            );
        }
        first += stretch.len();
    }
    // A turning moth hardly moves, so each stretch of turning also gets a dot.
    for (phase, _, colour) in &PHASES[1..] {
        let starts = trail
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|stretch| stretch[0].1 == *phase && stretch.len() > 2);
        starts.for_each(|stretch| scene.disc(stretch[0].0, 1.6, *colour));
    }
    scene.glyph(Glyph::Winged, search.at, search.heading, 14.0, Colour::INK);
    scene.hint = "Drag the source or the start.".into();
    scene.follow = Some(search.at);
    scene.explain(PHASES.map(|(_, name, colour)| (Glyph::Stroke, colour, name)));
    scene.explain([(Glyph::Dot, Colour::PURPLE.faded(0.4), "puff")]);
    scene.readout(
        "moth",
        match search.ending {
            Some(Ending::Found { .. }) => "at the source",
            Some(Ending::Lost) => "left the field",
            None => PHASES
                .iter()
                .find(|(phase, ..)| *phase == search.phase)
                .map_or("waiting", |(_, name, _)| name),
        },
    );
    scene
}

fn plots(search: &Search, view: &View) -> Vec<Plot> {
    let rows = PHASES.iter().enumerate().map(|(row, &(phase, _, colour))| {
        let stretches = view.stretches("phase", |code| code == f64::from(phase as u8));
        Layer::raster_row(row, colour, &stretches)
    });
    vec![
        view.time_plot("distance", "Distance to the source", Axis::new("distance (mm)"))
            .with_all([view.line("distance"), Layer::level("goal", search.params.goal_radius)]),
        view.time_plot(
            "phases",
            "What the moth does",
            Axis::named("", PHASES.map(|(_, name, _)| name)),
        )
        .with_all(rows),
        view.time_plot("hits", "Puffs smelt", Axis::new("hits so far")).with(view.line("hits")),
    ]
}
