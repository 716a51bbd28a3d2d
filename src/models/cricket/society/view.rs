//! The society's cage and plots.

use super::brain::AUTO;
use super::cage::Cage;
use super::parameters::DAY;
use super::{SUBSTANCES, Substance};
use crate::figure::scene::LinkStyle;
use crate::figure::{Axis, Colour, Gesture, Glyph, HeatMap, Layer, Mark, Plot, Point, Ramp, Scene};
use crate::numerics::{distance, polar};
use crate::sim::claim::average;
use crate::sim::{Depict, View};
use crate::text::brief;
use std::f64::consts::{PI, TAU};

/// Beyond this many crickets, names would crowd the picture.
const MOST_NAMED: usize = 8;

impl Depict for Cage {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
}

#[derive(Clone, Copy)]
struct Mood {
    name: &'static str,
    colour: Colour,
}

const FIGHTING: Mood = Mood { name: "fighting", colour: Colour::RED };
const AGGRESSIVE: Mood = Mood { name: "aggressive", colour: Colour::INK };
const AVOIDING: Mood = Mood { name: "avoiding", colour: Colour::SKY };

/// Where the crickets stand: a few in a circle, and many in rows.
struct Seating {
    count: usize,
    /// 0 for a circle.
    columns: usize,
    size: f64,
}

impl Seating {
    fn new(count: usize) -> Self {
        if count <= MOST_NAMED {
            return Self { count, columns: 0, size: (0.95 / count as f64).min(0.17) };
        }
        let columns = (count as f64).sqrt().ceil() as usize;
        Self { count, columns, size: 0.6 / columns as f64 }
    }

    fn home(&self, cricket: usize) -> Point {
        if self.columns == 0 {
            return polar([0.0; 2], 0.66, 0.75 * PI - TAU * cricket as f64 / self.count as f64);
        }
        let cell = 1.94 / self.columns as f64;
        let rows = self.count.div_ceil(self.columns);
        let centred = |index: usize, of: usize| cell * (index as f64 - 0.5 * (of - 1) as f64);
        [
            centred(cricket % self.columns, self.columns),
            0.13 * cell - centred(cricket / self.columns, rows),
        ]
    }
}

fn bearing(from: Point, to: Point) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

fn add_readouts(scene: &mut Scene, cage: &Cage, cricket: usize, standing: &str) {
    scene.readout(format!("cricket {}", cricket + 1), standing);
    scene.readout("wins", cage.wins_of(cricket).to_string());
    scene.readout(
        "defeats",
        cage.wins.iter().skip(cricket).step_by(cage.count()).sum::<u32>().to_string(),
    );
    for substance in &SUBSTANCES {
        scene.readout(substance.title, brief((substance.level)(&cage.brain(cricket))));
    }
}

fn scene(cage: &Cage, view: &View) -> Scene {
    let mut scene =
        Scene::new([-1.02, 1.02], [-1.02, 1.02], "An illustration: the model has no positions.");
    scene.floor([-1.0, 1.0], [-1.0, 1.0]);
    let count = cage.count();
    scene.hint = "Click a cricket to inspect it.".into();
    scene.individuals = count;
    let seating = Seating::new(count);
    let is_few = count <= MOST_NAMED;
    let size = seating.size;
    let wins = (0..count).map(|cricket| cage.wins_of(cricket)).collect::<Vec<u32>>();
    let fair_wins = (f64::from(wins.iter().sum::<u32>()) / count as f64).max(1.0);
    if let Some(pair) = cage.last_fight {
        scene.link(
            pair.map(|cricket| seating.home(cricket)),
            1.4 * size,
            0.0,
            LinkStyle::exciting(Colour::MUTED, 0.2),
        );
    }
    for (i, brain) in cage.brains().enumerate() {
        let home = seating.home(i);
        let inwards = if is_few { bearing(home, [0.0; 2]) } else { 0.0 };
        let mut at = home;
        let mut heading = inwards;
        let mut mood = AGGRESSIVE;
        if let Some(other) = cage.opponents[i].map(|other| seating.home(other)) {
            (heading, mood) = (bearing(home, other), FIGHTING);
            let middle = polar(home, (0.5 * distance(home, other) - 0.9 * size).max(0.0), heading);
            if is_few {
                at = middle;
            } else {
                scene.path(
                    [home, polar(middle, 0.9 * size, heading)],
                    FIGHTING.colour.faded(0.6),
                    1.2,
                );
            }
        } else if cage.chemistry.aggression(&brain) <= 0.0 {
            (heading, mood) = (inwards + PI, AVOIDING);
        }
        let rank = 1 + wins.iter().filter(|&&other| other > wins[i]).count();
        let standing = format!("rank {rank}, {}", mood.name);
        let lead = (f64::from(wins[i]) / fair_wins - 1.0).clamp(0.0, 1.0);
        scene.disc(at, 1.4 * size, Colour::YELLOW.faded(0.4 * lead));
        if is_few {
            // A few have the colours of their curves, so their moods are rings.
            scene.ring(at, 1.4 * size, mood.colour, 1.6);
            let side = if home[1] >= 0.0 { 1.0 } else { -1.0 };
            scene.small_label(
                [at[0], at[1] + side * (1.4 * size + 0.06)],
                format!("{}: rank {rank}", i + 1),
                Colour::INK,
            );
        } else {
            scene.small_label([at[0], at[1] - 1.35 * size], (i + 1).to_string(), Colour::MUTED);
        }
        scene.glyph(
            Glyph::Cricket,
            at,
            heading,
            size,
            if is_few { Colour::nth(i) } else { mood.colour },
        );
        scene.handle(
            at,
            1.4 * size,
            format!("Cricket {}: {standing}", i + 1),
            Gesture::Select(i, None),
        );
        if view.selected == Some(i) {
            scene.ring(at, 1.6 * size, Colour::PURPLE, 2.0);
            add_readouts(&mut scene, cage, i, &standing);
        }
    }
    let key = if is_few { Glyph::Ring } else { Glyph::Dot };
    scene.explain([FIGHTING, AGGRESSIVE, AVOIDING].map(|mood| (key, mood.colour, mood.name)));
    scene.explain([(Glyph::Dot, Colour::YELLOW.faded(0.5), "many wins")]);
    scene.explain([(Glyph::Stroke, Colour::MUTED, "last win")]);
    scene
}

fn substance_plot(view: &View, count: usize, Substance { key, title, .. }: &Substance) -> Plot {
    let line = |i: usize| {
        // Of a few receptors that coincide, each shows at the edges of the next.
        let of_receptor =
            if count <= 4 && view.selected.is_none() { 0.9 * (count - i) as f32 } else { 1.6 };
        let line = view.line(&format!("{key}_{}", i + 1)).width(if key.ends_with("receptor") {
            of_receptor
        } else {
            0.8
        });
        match view.selected {
            Some(selected) if selected != i => line.coloured(Colour::nth(i).faded(0.2)).named(""),
            None if count > MOST_NAMED => line.named(""),
            _ => line,
        }
    };
    // The selected cricket is drawn last, over the others.
    let order = (0..count)
        .filter(|&i| Some(i) != view.selected)
        .chain(view.selected.filter(|&i| i < count));
    view.time_plot(&key.replace('_', "-"), title, Axis::new("level")).with_all(order.map(line))
}

/// A substance that swings with every fight, as its mean over each half day, in which no cricket
/// hides another.
fn trend_plot(view: &View, count: usize, Substance { key, title, .. }: &Substance) -> Plot {
    let times = view.history.times();
    let half_day = |time: f64| (2.0 * time / DAY).ceil().max(1.0);
    let line = |i: usize| {
        let levels = view.column(&format!("{key}_{}", i + 1));
        let mut first = 0;
        let means = times.chunk_by(|&a, &b| half_day(a) == half_day(b)).map(|stretch| {
            first += stretch.len();
            [average(stretch) / DAY, average(&levels[first - stretch.len()..first])]
        });
        Layer::line(
            if count > MOST_NAMED { String::new() } else { format!("cricket {}", i + 1) },
            Colour::nth(i),
            means,
        )
    };
    view.time_plot(
        &format!("{key}-trend"),
        &format!("{title}, by the half day"),
        Axis::new("mean level"),
    )
    .with_all((0..count).map(line))
}

fn plots(cage: &Cage, view: &View) -> Vec<Plot> {
    const CELLS: usize = 40;
    let chemistry = &cage.chemistry;
    let count = cage.count();
    let usage = cage.resting_usage();
    let mut plots: Vec<Plot> =
        SUBSTANCES.iter().map(|substance| substance_plot(view, count, substance)).collect();

    let numbers = |label: &str| Axis::named(label, (1..=count).map(|i| i.to_string()));
    let wins = cage
        .wins
        .iter()
        .enumerate()
        .map(|(cell, &wins)| if cell % (count + 1) == 0 { f64::NAN } else { wins.into() });
    let most = cage.wins.iter().copied().max().unwrap_or(0).max(1);
    let matrix = HeatMap::matrix(count, wins.collect(), [0.0, most.into()], Ramp::Rising);
    let wins = Plot::new("wins", "Who beat whom", numbers("loser"), numbers("winner"));
    let intensity =
        view.time_plot("intensity", "Intensity of fights (eq. 25)", Axis::new("mean h"));
    let forms = [
        view.line("intensity").named("from autoreceptors"),
        view.line("simulated_intensity").named("as simulated"),
    ];
    plots.splice(
        1..1,
        [
            wins.with(Layer::new("wins", Colour::MUTED, Mark::Heat(matrix))),
            intensity.with_all(forms),
        ],
    );

    let swinging =
        SUBSTANCES.iter().filter(|substance| ["serotonin", "octopamine"].contains(&substance.key));
    plots.extend(swinging.map(|substance| trend_plot(view, count, substance)));

    let mut surface = HeatMap {
        x: [0.0, 1.0],
        y: [0.0, 1.0],
        columns: CELLS,
        values: vec![0.0; CELLS * CELLS],
        range: [0.0, 1.0],
        ramp: Ramp::Rising,
    };
    let coupling = |[a, b]: Point| a * b * (-(a - b).abs() / chemistry.params.match_width).exp();
    surface.values = (0..CELLS * CELLS).map(|cell| coupling(surface.centre(cell))).collect();
    let of_autoreceptor = |id: &str, title: &str, y: &str, curve: &dyn Fn(f64) -> f64| {
        let levels = cage.brains().map(|brain| brain.receptors[AUTO]);
        Plot::new(id, title, Axis::new("autoreceptor"), Axis::new(y))
            .with(Layer::curve("", Colour::MUTED, [0.0, 1.0], curve))
            .with(Layer::new(
                "crickets now",
                Colour::INK,
                Mark::Dots(levels.map(|level| [level, curve(level)]).collect()),
            ))
    };
    plots.extend([
        Plot::new(
            "coupling",
            "Coupling (eq. 22)",
            Axis::new("own drive F").within(0.0, 1.0),
            Axis::new("other's drive").within(0.0, 1.0),
        )
        .with(Layer::new("chance of a fight", Colour::MUTED, Mark::Heat(surface))),
        of_autoreceptor("release-curve", "Release in a fight", "share released", &|level| {
            chemistry.params.fighting_release * chemistry.brake(level)
        }),
        of_autoreceptor("intensity-curve", "Intensity against the autoreceptor", "h", &|level| {
            chemistry.intensity(usage, [level; 2])[AUTO]
        }),
    ]);
    plots
}
