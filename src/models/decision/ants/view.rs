//! The nests with their walking ants, and the equations behind the counts.

use super::Emigration;
use super::rules::OLD_NEST;
use crate::figure::plot::SELECTED_PLOT;
use crate::figure::{Axis, Colour, Glyph, Layer, Plot, Point, Scene};
use crate::models::decision::parameters::OPTION_COLOURS;
use crate::models::decision::plots;
use crate::sim::{Depict, View};
use crate::walkers::{Place, Walk, Walkers};

const CENTRES: [Point; 3] = [[-0.68, 0.56], [0.68, 0.56], [0.0, -0.56]];
const NAMES: [&str; 3] = ["nest 1", "nest 2", "the old nest"];
const COLOURS: [Colour; 3] = [OPTION_COLOURS[0], OPTION_COLOURS[1], Colour::PURPLE];
const NEST_RADIUS: f64 = 0.38;
/// How long a walk is drawn for. In the model it takes no time.
const WALK_TIME: f64 = 0.6;

fn describe(walk: &Walk) -> String {
    match (walk.from, walk.to) {
        (OLD_NEST, to) => format!("found {}", NAMES[to]),
        (from, OLD_NEST) => format!("left {}", NAMES[from]),
        (_, to) => format!("switched to {}", NAMES[to]),
    }
}

fn nests(colony: &Emigration, view: &View) -> Scene {
    let ants = colony.roster.slots();
    let drawn = colony.roster.drawn();
    let sample =
        if drawn < ants { format!("{drawn} of {ants} ants are drawn. ") } else { String::new() };
    let caption = format!(
        "Our extension. {sample}The walks are an illustration: an ant is counted as she sets out."
    );
    let mut scene = Scene::new([-1.12, 1.12], [-1.12, 1.12], caption);
    scene.hint = "Click an ant to follow her.".into();

    for place in 0..3 {
        scene.path([CENTRES[place], CENTRES[(place + 1) % 3]], Colour::FAINT.faded(0.6), 10.0);
    }
    for (place, count) in colony.tally.events.counts().by_place().iter().enumerate() {
        let [x, y] = CENTRES[place];
        let side = if place == OLD_NEST { -1.0 } else { 1.0 };
        scene.lamp([x, y], NEST_RADIUS, COLOURS[place], 0.0);
        scene.label([x, y + side * (NEST_RADIUS + 0.09)], format!("{}: {count}", NAMES[place]));
    }
    scene.explain((0..3).map(|place| (Glyph::Ant, COLOURS[place], NAMES[place])));
    scene.explain([(Glyph::Stroke, Colour::GREEN, "being led")]);
    let walkers = Walkers {
        roster: &colony.roster,
        view,
        noun: "ant",
        places: (0..3)
            .map(|place| Place {
                centre: CENTRES[place],
                name: NAMES[place],
                colour: COLOURS[place],
            })
            .collect(),
        radius: NEST_RADIUS,
        spots: drawn,
        size: (0.33 / (drawn as f64).sqrt()).min(0.06),
        walk_time: WALK_TIME,
        describe: &describe,
    };
    walkers.draw(&mut scene);
    scene
}

fn history_plot(view: &View, ant: usize) -> Plot {
    let mut stairs: Vec<Point> = Vec::new();
    for [time, nest] in view.trace.points(0, 1.0) {
        stairs.extend(stairs.last().map(|&[_, before]| [time, before]));
        stairs.push([time, nest]);
    }
    let places = Axis::named("", ["old nest", "nest 1", "nest 2"]);
    view.time_plot(SELECTED_PLOT, &format!("Ant {}", ant + 1), places).with(Layer::line(
        "where she is at each step",
        Colour::INK,
        stairs,
    ))
}

impl Depict for Emigration {
    fn scene(&self, view: &View) -> Scene {
        nests(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        let latest = view.latest::<Self>();
        let ants = self.roster.slots() as f64;
        let fluid = |amount: &dyn Fn([f64; 2]) -> f64| {
            let path = latest
                .fluid_path
                .samples()
                .iter()
                .copied()
                .chain([(latest.tally.time, latest.fluid)]);
            Layer::line(
                "the equations",
                Colour::MUTED.faded(0.55),
                path.map(|(time, y)| [time, amount(y)]),
            )
            .width(2.6)
        };
        let behind = |plot: Plot| match plot.id.as_str() {
            "activities" => plot.behind_curves(vec![fluid(&|y| y[0]), fluid(&|y| y[1])]),
            "difference" => plot.behind_curves(vec![fluid(&|y| y[0] - y[1])]),
            "source" => plot.behind_curves(vec![fluid(&|y| ants - y[0] - y[1])]),
            _ => plot,
        };
        let counts = plots::all(self.variant, &self.tally.params, latest.tally.decided, view);
        let followed = view.selected.filter(|&ant| ant < self.roster.slots());
        followed
            .map(|ant| history_plot(view, ant))
            .into_iter()
            .chain(counts.into_iter().map(behind))
            .collect()
    }
}
