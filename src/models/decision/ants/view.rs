//! The nests with their walking ants, and the equations behind the counts.

use super::Colony;
use super::roster::Walk;
use super::rules::{OLD_NEST, Reason};
use crate::figure::plot::SELECTED_PLOT;
use crate::figure::{Axis, Colour, Gesture, Glyph, Layer, Plot, Point, Scene};
use crate::models::decision::parameters::OPTION_COLOURS;
use crate::models::decision::plots;
use crate::numerics::{between, polar, sunflower};
use crate::sim::{Depict, View};
use crate::text::brief;
use std::f64::consts::PI;

const CENTRES: [Point; 3] = [[-0.68, 0.56], [0.68, 0.56], [0.0, -0.56]];
const NAMES: [&str; 3] = ["nest 1", "nest 2", "the old nest"];
const COLOURS: [Colour; 3] = [OPTION_COLOURS[0], OPTION_COLOURS[1], Colour::PURPLE];
const NEST_RADIUS: f64 = 0.38;
/// How long a walk is drawn for. In the model it takes no time.
const WALK_TIME: f64 = 0.6;
/// The share of that in which a leader comes to fetch her recruit.
const FETCHING: f64 = 0.3;

#[derive(Clone, Copy)]
struct Pose {
    at: Point,
    heading: f64,
}

fn towards(from: Point, to: Point, share: f64) -> Pose {
    Pose { at: between(from, to, share), heading: libm::atan2(to[1] - from[1], to[0] - from[0]) }
}

struct Choreography<'a> {
    colony: &'a Colony,
    time: f64,
    size: f64,
}

impl Choreography<'_> {
    /// Each ant has a spot of her own in every nest.
    fn spot(&self, ant: usize, place: usize) -> Point {
        let drawn = self.colony.roster.diaries.len();
        sunflower(CENTRES[place], NEST_RADIUS - 1.2 * self.size, ant % drawn, drawn)
    }

    fn along(&self, ant: usize, walk: &Walk, start: Point, time: f64) -> Pose {
        let wait = if walk.leader.is_some() { FETCHING } else { 0.0 };
        let share = ((time - walk.time) / WALK_TIME - wait) / (1.0 - wait);
        towards(start, self.spot(ant, walk.to), share.clamp(0.0, 1.0))
    }

    /// Where she was when her latest walk began, which may be partway through the one before.
    fn start(&self, ant: usize, latest: &Walk) -> Point {
        match &self.colony.roster.diaries[ant].before {
            Some(before) => self.along(ant, before, self.spot(ant, before.from), latest.time).at,
            None => self.spot(ant, latest.from),
        }
    }

    fn present_walk(&self, ant: usize) -> Option<&Walk> {
        self.colony.roster.diaries.get(ant)?.latest.as_ref().filter(|walk| self.time < walk.time + WALK_TIME)
    }

    fn pose(&self, ant: usize) -> Pose {
        match self.present_walk(ant) {
            Some(walk) => self.along(ant, walk, self.start(ant, walk), self.time),
            None => {
                let at = self.spot(ant, self.colony.roster.places[ant].into());
                Pose { at, heading: 2.4 * ant as f64 + 0.5 * libm::sin(2.0 * self.time + ant as f64) }
            }
        }
    }

    /// She comes from her own spot to the recruit, then walks just ahead of her.
    fn leader_pose(&self, leader: usize, walk: &Walk, recruit: Pose) -> Pose {
        let ahead = polar(recruit.at, 2.6 * self.size, recruit.heading);
        let share = (self.time - walk.time) / WALK_TIME / FETCHING;
        if share < 1.0 {
            Pose { heading: recruit.heading + PI, ..towards(self.spot(leader, walk.to), ahead, share) }
        } else {
            Pose { at: ahead, ..recruit }
        }
    }
}

fn describe(walk: &Walk) -> String {
    let (time, to) = (brief(walk.time), NAMES[walk.to]);
    match (walk.reason, walk.leader) {
        (_, Some(leader)) => format!("led to {to} by ant {}, t = {time}", leader + 1),
        (Reason::Discovery, _) => format!("found {to}, t = {time}"),
        (Reason::Leak, _) => format!("left {}, t = {time}", NAMES[walk.from]),
        (Reason::Recruitment | Reason::Transfer, _) => format!("switched to {to}, t = {time}"),
    }
}

fn add_followed(scene: &mut Scene, colony: &Colony, ant: usize, at: Point, size: f64) {
    let diary = &colony.roster.diaries[ant];
    scene.ring(at, 1.8 * size, Colour::INK, 2.0);
    scene.follow = Some(at);
    scene.readout(format!("ant {}", ant + 1), format!("in {}", NAMES[usize::from(colony.roster.places[ant])]));
    scene.readout("her moves", diary.walks.to_string());
    for (name, walk) in [("her last move", &diary.latest), ("the one before", &diary.before)] {
        if let Some(walk) = walk {
            scene.readout(name, describe(walk));
        }
    }
}

fn nests(colony: &Colony) -> Scene {
    let (ants, drawn) = (colony.roster.places.len(), colony.roster.diaries.len());
    let sample = if drawn < ants { format!("{drawn} of {ants} ants are drawn. ") } else { String::new() };
    let caption =
        format!("Our extension. {sample}The walks are an illustration: an ant is counted as she sets out.");
    let mut scene = Scene::new([-1.12, 1.12], [-1.12, 1.12], caption);
    scene.hint = "Click an ant to follow her.";
    scene.individuals = drawn;
    for place in 0..3 {
        scene.path([CENTRES[place], CENTRES[(place + 1) % 3]], Colour::FAINT.faded(0.6), 10.0);
    }
    for (place, count) in colony.tally.events.counts().by_place().iter().enumerate() {
        let ([x, y], side) = (CENTRES[place], if place == OLD_NEST { -1.0 } else { 1.0 });
        scene.lamp([x, y], NEST_RADIUS, COLOURS[place], 0.0);
        scene.label([x, y + side * (NEST_RADIUS + 0.09)], format!("{}: {count}", NAMES[place]));
    }
    scene.legend = (0..3).map(|place| (Glyph::Ant, COLOURS[place], NAMES[place])).collect();
    scene.legend.push((Glyph::Stroke, Colour::GREEN, "being led"));
    scene
}

fn scene(colony: &Colony, view: &View) -> Scene {
    let (mut scene, drawn) = (nests(colony), colony.roster.diaries.len());
    let size = (0.33 / (drawn as f64).sqrt()).min(0.06);
    let dance = Choreography { colony, time: view.time, size };
    let mut poses: Vec<Pose> = (0..drawn).map(|ant| dance.pose(ant)).collect();
    let mut is_busy: Vec<bool> = (0..drawn).map(|ant| dance.present_walk(ant).is_some()).collect();
    for ant in 0..drawn {
        let Some(walk @ Walk { leader: Some(leader), .. }) = dance.present_walk(ant) else { continue };
        let leading = dance.leader_pose(*leader, walk, poses[ant]);
        match is_busy.get_mut(*leader) {
            // She cannot be drawn in two places.
            Some(true) => continue,
            Some(is_busy) => (*is_busy, poses[*leader]) = (true, leading),
            None => scene.glyph(Glyph::Ant, leading.at, leading.heading, size, COLOURS[walk.to].faded(0.55)),
        }
        if view.time > walk.time + FETCHING * WALK_TIME {
            scene.path([poses[ant].at, leading.at], Colour::GREEN.faded(0.7), 3.0);
        }
    }
    for (ant, pose) in poses.iter().enumerate() {
        scene.glyph(Glyph::Ant, pose.at, pose.heading, size, COLOURS[usize::from(colony.roster.places[ant])]);
        scene.handle(pose.at, 1.3 * size, format!("Ant {}", ant + 1), Gesture::Select(ant, None));
    }
    if let Some(ant) = view.selected.filter(|&ant| ant < drawn) {
        add_followed(&mut scene, colony, ant, poses[ant].at, size);
    }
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

impl Depict for Colony {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        let latest = view.latest::<Self>();
        let ants = self.roster.places.len() as f64;
        let fluid = |amount: &dyn Fn([f64; 2]) -> f64| {
            let path = latest.fluid_path.samples().iter().copied().chain([(latest.tally.time, latest.fluid)]);
            Layer::line("the equations", Colour::MUTED.faded(0.55), path.map(|(time, y)| [time, amount(y)]))
                .width(2.6)
        };
        let behind = |plot: Plot| match plot.id.as_str() {
            "activities" => plot.behind_curves(vec![fluid(&|y| y[0]), fluid(&|y| y[1])]),
            "difference" => plot.behind_curves(vec![fluid(&|y| y[0] - y[1])]),
            "source" => plot.behind_curves(vec![fluid(&|y| ants - y[0] - y[1])]),
            _ => plot,
        };
        let counts = plots::all(self.variant, &self.tally.params, latest.tally.decided, view);
        let followed = view.selected.filter(|&ant| ant < self.roster.places.len());
        followed.map(|ant| history_plot(view, ant)).into_iter().chain(counts.into_iter().map(behind)).collect()
    }
}
