//! One trial of a recording as it plays in the arena.

use super::recording::{Calibration, Recording};
use super::trial::{Track, Trial, length, way, wrapped};
use crate::figure::plot::SELECTED_PLOT;
use crate::figure::scene::Item;
use crate::figure::{Axis, Colour, Gesture, Glyph, Layer, Plot, Point, Scene};
use crate::numerics::between;
use crate::text::{brief, counted, excerpt, with_unit};

/// In samples: the tail behind each animal, and the track of the one that is followed.
const TAIL: usize = 12;
const TRACK: usize = 300;
/// Beyond so many, a tail and a handle for each would slow the picture.
const MOST_DETAILED: usize = 2000;

#[derive(Clone, Copy)]
pub struct Footage<'a> {
    pub recording: &'a Recording,
    pub calibration: &'a Calibration,
    pub trial: usize,
    /// The time of the tracks when the model's is 0.
    pub offset: f64,
}

/// Where the animals are drawn, and how large.
struct Stage {
    ends: [[f64; 2]; 2],
    shift: Point,
    radius: f64,
    /// For them all, in place of their groups' colours, which a model's own may have too.
    colour: Option<Colour>,
}

pub fn colour_of_group(group: usize) -> Colour {
    Colour::nth(group)
}

impl Footage<'_> {
    pub fn shown(&self) -> &Trial {
        &self.recording.trials[self.trial.min(self.recording.trials.len() - 1)]
    }

    fn interval(&self) -> f64 {
        self.calibration.interval(self.recording)
    }

    fn drawn(&self, place: Point) -> Point {
        self.calibration.place(wrapped(place, self.shown().periods), self.recording)
    }

    fn stage(&self) -> Stage {
        let scale = self.calibration.scale.unwrap_or(1.0);
        let ends = self.recording.extent.map(|ends| ends.map(|end| scale * end));
        let side = (ends[0][1] - ends[0][0]).max(ends[1][1] - ends[1][0]);
        let side = if side > 0.0 { side } else { scale };
        let crowd = self.shown().tracks.len().min(MOST_DETAILED) as f64;
        Stage {
            ends: ends.map(|[low, high]| [low - 0.04 * side, high + 0.04 * side]),
            shift: [0.0; 2],
            radius: side * (0.24 / crowd.sqrt()).min(0.02),
            colour: None,
        }
    }

    /// Along its last move that can be seen, or else its next.
    fn heading(&self, track: &Track, sample: usize, here: Point, radius: f64) -> Point {
        const SEARCHED: usize = 2000;
        let [from, unit] =
            [[0.0; 2], [1.0; 2]].map(|place| self.calibration.place(place, self.recording));
        let move_to = |other: usize| {
            let [dx, dy] = way(here, track.at(other)?);
            let moved = [dx * (unit[0] - from[0]), dy * (unit[1] - from[1])];
            (length(moved) > 0.5 * radius).then(|| moved.map(|part| part / length(moved)))
        };
        let mut earlier = (sample.saturating_sub(SEARCHED)..sample).rev();
        let last = earlier.find_map(move_to).map(|back| back.map(|part| -part));
        last.or_else(|| (sample + 1..sample + SEARCHED).find_map(move_to)).unwrap_or([0.0, 1.0])
    }

    fn add_path(
        &self,
        scene: &mut Scene,
        stage: &Stage,
        places: impl Iterator<Item = Option<Point>>,
        colour: Colour,
    ) {
        let periods = self.shown().periods;
        let places = Vec::from_iter(places);
        let laps = |place: Point| [0, 1].map(|axis| (place[axis] / periods[axis]).floor());
        let is_joined = |a: &Option<Point>, b: &Option<Point>| {
            a.zip(*b).is_some_and(|(a, b)| laps(a) == laps(b))
        };
        for stretch in places.chunk_by(is_joined).filter(|stretch| stretch.len() > 1) {
            scene.path(
                stretch.iter().flatten().map(|&place| stage.shifted(self.drawn(place))),
                colour,
                1.2,
            );
        }
    }

    /// Returns each animal that is seen, with where it is drawn.
    fn add_animals(
        &self,
        scene: &mut Scene,
        stage: &Stage,
        time: f64,
        followed: Option<usize>,
    ) -> Vec<(usize, Point)> {
        let moment = (time + self.offset) / self.interval() + 1e-6;
        let sample = moment as usize;
        let [x, y] = [0, 1].map(|axis| stage.ends[axis].map(|end| end + stage.shift[axis]));
        scene.floor(x, y);

        let groups = &self.recording.groups;
        let mut swarms = vec![Vec::new(); groups.len()];
        let mut seen = Vec::new();
        for (who, track) in self.shown().tracks.iter().enumerate() {
            let Some(place) = track.at(sample).filter(|_| moment >= 0.0) else { continue };
            let place =
                track.at(sample + 1).map_or(place, |next| between(place, next, moment.fract()));
            let (samples, colour) = match followed {
                Some(own) if own == who => (TRACK, Colour::INK.faded(0.55)),
                _ => (TAIL, stage.colour_of(track.group).faded(0.35)),
            };
            let mut heading = [0.0, 1.0];
            if seen.len() < MOST_DETAILED {
                let past = (sample.saturating_sub(samples)..=sample).map(|own| track.at(own));
                self.add_path(scene, stage, past.chain([Some(place)]), colour);
                heading = self.heading(track, sample, place, stage.radius);
            }
            let at = stage.shifted(self.drawn(place));
            swarms[track.group]
                .push([at[0], at[1], heading[0], heading[1]].map(|value| value as f32));
            seen.push((who, at));
        }

        for (group, members) in swarms.into_iter().enumerate() {
            if self.shown().tracks.iter().any(|track| track.group == group) {
                let name = if groups[group].is_empty() {
                    "tracked".to_owned()
                } else {
                    format!("tracked {}", excerpt(&groups[group]))
                };
                scene.swarm(Glyph::Ant, stage.radius, stage.colour_of(group), members);
                scene.legend.push((Glyph::Ant, stage.colour_of(group), name.into()));
            }
        }
        seen
    }

    pub fn alone(&self, time: f64, followed: Option<usize>) -> Scene {
        let stage = self.stage();
        let trial = self.shown();
        let units = self.calibration.units(self.recording);
        let caption = format!(
            "The tracks of {}. The animals' shapes and sizes are an illustration, and the floor is only as large as all the tracks.",
            excerpt(&trial.name)
        );
        let mut scene = Scene::new(stage.ends[0], stage.ends[1], caption);
        scene.hint = "Click an animal to follow it, and scroll to zoom.".into();
        scene.length_unit = Some(units.length.clone().into());
        scene.individuals = trial.tracks.len();

        let seen = self.add_animals(&mut scene, &stage, time, followed);
        scene.readout(
            "in sight",
            format!("{} of {}", seen.len(), counted(trial.tracks.len() as u64, "animal")),
        );
        for &(who, at) in seen.iter().take(MOST_DETAILED) {
            scene.handle(
                at,
                2.0 * stage.radius,
                excerpt(&trial.tracks[who].name),
                Gesture::Select(who, None),
            );
        }
        if let Some(track) = followed.and_then(|who| trial.tracks.get(who)) {
            scene.follow = seen.iter().find(|(who, _)| Some(*who) == followed).map(|(_, at)| *at);
            let place = scene.follow.map(|[x, y]| format!("at ({}, {})", brief(x), brief(y)));
            scene.readout(excerpt(&track.name), place.unwrap_or_else(|| "not in sight".to_owned()));
        }
        if let Some(at) = scene.follow {
            scene.ring(at, 1.6 * stage.radius, Colour::INK, 2.0);
        }
        scene
    }

    /// At the left of a model's scene, and to its scale.
    pub fn beside(&self, mut scene: Scene, time: f64) -> Scene {
        const UNLIKE: f64 = 5.0;
        let mut stage = Stage {
            colour: (self.recording.groups.len() == 1).then_some(Colour::INK),
            ..self.stage()
        };
        let [width, height] = stage.ends.map(|[low, high]| high - low);
        let own_width = scene.x[1] - scene.x[0];
        let right = scene.x[0] - 0.04 * width.max(own_width);
        stage.shift = [
            right - stage.ends[0][1],
            scene.centre()[1] - 0.5 * (stage.ends[1][0] + stage.ends[1][1]),
        ];
        // The same animal should look the same size on both sides.
        let drawn = scene.items.iter().find_map(|item| {
            if let Item::Swarm { radius, .. } = item { Some(*radius) } else { None }
        });
        stage.radius = drawn
            .filter(|own| own / stage.radius < UNLIKE && stage.radius / own < UNLIKE)
            .unwrap_or(stage.radius);

        let of_model = std::mem::take(&mut scene.legend);
        self.add_animals(&mut scene, &stage, time, None);
        scene.legend.extend(of_model);
        let [bottom, top] = stage.ends[1].map(|end| end + stage.shift[1]);
        let [bottom, top] = [bottom.min(scene.y[0]), top.max(scene.y[1])];
        let room = 0.045 * (top - bottom).max(width + own_width);
        scene.label([right - 0.5 * width, top + 0.5 * room], "Tracked");
        scene.label([scene.centre()[0], top + 0.5 * room], "Simulated");
        scene.x[0] = right - 1.01 * width;
        scene.y = [bottom, top + room];
        scene.caption = format!(
            "At the left, the tracks of {}, to the same scale. {}",
            excerpt(&self.shown().name),
            scene.caption
        );
        let sides = [width.max(height), own_width];
        if scene.warning.is_empty()
            && sides[0].max(sides[1]) > 4.0 * UNLIKE * sides[0].min(sides[1])
        {
            scene.warning =
                "The two differ greatly in size. Are the tracks in the model's units?".to_owned();
        }
        scene
    }

    /// The mean speed in each of some stretches of time, from at most a few steps of each animal.
    fn speeds<'a>(&self, tracks: impl Iterator<Item = &'a Track> + Clone) -> Vec<Point> {
        const POINTS: usize = 400;
        const MOST_STEPS: usize = 64;
        let samples = self.shown().samples();
        let stride = samples.div_ceil(POINTS).max(1);
        let scale = self.calibration.scale.unwrap_or(1.0) / self.interval();
        let point = |start: usize| {
            let within = (start..start + stride).step_by(stride.div_ceil(8));
            let steps = within.flat_map(|sample| {
                tracks
                    .clone()
                    .filter_map(move |own| Some(length(way(own.at(sample)?, own.at(sample + 1)?))))
            });
            let (sum, count) = steps
                .take(8 * MOST_STEPS)
                .fold((0.0, 0.0), |(sum, count), step| (sum + step, count + 1.0));
            [(start as f64 + 0.5 * stride as f64) * self.interval(), scale * sum / count]
        };
        (0..samples.saturating_sub(1)).step_by(stride).map(point).collect()
    }

    /// For beside the arena, where there is no model to have any.
    pub fn plots(&self, followed: Option<usize>) -> Vec<Plot> {
        let trial = self.shown();
        let units = self.calibration.units(self.recording);
        let end = (trial.samples().max(2) - 1) as f64 * self.interval();
        let plot = |id: &str, title: String, points: Vec<Point>| {
            let x = Axis::new(with_unit("time", &units.time)).within(0.0, end);
            let y = Axis { starts_at_zero: true, ..Axis::new(with_unit("speed", &units.speed())) };
            let plot = Plot::new(id, title, x, y).with(Layer::line("", Colour::BLUE, points));
            Plot { time_scale: Some(1.0), shares_time: true, ..plot }
        };
        let of_followed = followed.and_then(|who| trial.tracks.get(who)).map(|track| {
            plot(
                SELECTED_PLOT,
                format!("Speed of {}", excerpt(&track.name)),
                self.speeds([track].into_iter()),
            )
        });
        let of_all = plot("speed", "Mean speed".to_owned(), self.speeds(trial.tracks.iter()));
        of_followed.into_iter().chain([of_all]).collect()
    }
}

impl Stage {
    fn colour_of(&self, group: usize) -> Colour {
        self.colour.unwrap_or(colour_of_group(group))
    }

    fn shifted(&self, [x, y]: Point) -> Point {
        [x + self.shift[0], y + self.shift[1]]
    }
}
