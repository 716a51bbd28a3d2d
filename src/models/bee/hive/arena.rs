//! The meadow, and the dance floor enlarged beneath it.

use super::PATCH_COLOURS;
use super::workforce::{Activity, Forager, Workforce};
use crate::figure::{Colour, Gesture, Glyph, Point, Scene};
use crate::numerics::{between, distance, polar, spaced, sunflower};
use crate::sim::View;
use crate::text::brief;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

const MOST_DRAWN: usize = 250;
const HIVE: Point = [0.0, 0.0];
const TREMBLE: Colour = Colour::PURPLE;
/// Shares of a trip: drawn on the dance floor, if she danced; and on the flowers.
const DANCING: f64 = 0.18;
const FEEDING: [f64; 2] = [0.42, 0.58];

struct Painter<'a> {
    colony: &'a Workforce,
    scene: Scene,
    time: f64,
    /// Half the picture's width, in metres. Everything but the patches' places is drawn in
    /// proportion to it.
    reach: f64,
    /// One bee in this many is drawn.
    stride: usize,
    drawn: usize,
}

impl Painter<'_> {
    fn floor(&self) -> (Point, f64) {
        ([0.0, -0.58 * self.reach], 0.4 * self.reach)
    }

    fn bee_size(&self) -> f64 {
        0.028 * self.reach
    }

    fn patch(&mut self, patch: usize) {
        let params = &self.colony.params;
        let reach = self.reach;
        let colour = PATCH_COLOURS[patch];
        let centre = params.place(patch);
        let [quantity, quality] = params.nectar(patch, self.time);
        self.scene.dashes(HIVE, centre, Colour::FAINT);
        self.scene.disc(centre, 0.17 * reach, Colour::GREEN.faded(0.13));
        let flowers = (1.5 * quantity).round().clamp(1.0, 30.0) as usize;
        for flower in 0..flowers {
            let at = sunflower(centre, 0.14 * reach, flower, flowers);
            for petal in 0..5 {
                let petal = polar(at, 0.016 * reach, TAU * f64::from(petal) / 5.0 + flower as f64);
                self.scene.disc(
                    petal,
                    0.011 * reach,
                    colour.faded((0.12 + quality / 30.0).min(0.7)),
                );
            }
            self.scene.disc(at, 0.008 * reach, Colour::YELLOW);
        }
        let above = |height: f64| [centre[0], centre[1] + height * reach];
        self.scene.label(
            above(0.3),
            format!("patch {}: {} bees", patch + 1, self.colony.at_patch[patch]),
        );
        let facts = format!("quality {}, trip {:.1} min", brief(quality), params.trip(patch));
        self.scene.small_label(above(0.22), facts, Colour::MUTED);
        let keys = [["east_1", "north_1"], ["east_2", "north_2"]][patch];
        self.scene.handle(
            centre,
            0.17 * reach,
            "Drag the patch",
            Gesture::DragPoint(keys.map(Into::into)),
        );
    }

    fn hive(&mut self) {
        let colony = self.colony;
        let reach = self.reach;
        let (floor, radius) = self.floor();
        for side in [-1.0, 1.0] {
            let rim = polar(floor, radius, FRAC_PI_2 - side * 0.85);
            self.scene.dashes([side * 0.05 * reach, -0.04 * reach], rim, Colour::MUTED.faded(0.5));
        }
        let hexagon: Vec<Point> =
            spaced(0.0, TAU, 7).map(|angle| polar(HIVE, 0.075 * reach, angle)).collect();
        self.scene.polygon(hexagon[..6].to_vec(), Colour::YELLOW.faded(0.55));
        self.scene.path(hexagon, Colour::YELLOW, 1.8);
        self.scene.small_label([0.16 * reach, -0.02 * reach], "hive", Colour::MUTED);
        self.scene.lamp(floor, radius, Colour::YELLOW, 0.0);
        let facts = [
            (-1.0, 0.12, "idle foragers", colony.idle().to_string()),
            (-1.0, -0.12, "waiting to unload", colony.queue.len().to_string()),
            (
                1.0,
                0.12,
                "receivers busy",
                format!("{} of {}", colony.busy_receivers, colony.receivers),
            ),
            (1.0, -0.12, "nectar stored", format!("{:.0}", colony.nectar)),
        ];
        for (side, height, name, value) in facts {
            let at = |rise: f64| [side * 0.7 * reach, floor[1] + (height + rise) * reach];
            self.scene.small_label(at(0.04), name, Colour::MUTED);
            self.scene.label(at(-0.04), value);
        }
    }

    fn spot_on_floor(&self, bee: usize) -> Point {
        let (floor, radius) = self.floor();
        // The first bees are the first at work, so the spots are dealt out of order.
        sunflower(floor, 0.88 * radius, bee / self.stride * 7919 % self.drawn, self.drawn)
    }

    /// A waggle run points at the patch, and is longer for more runs.
    fn waggle(&mut self, bee: usize, forager: &Forager, bearing: f64) -> (Point, f64) {
        let spot = self.spot_on_floor(bee);
        let length = self.reach * (0.06 + 0.008 * f64::from(forager.runs.min(12)));
        let start = polar(spot, -0.5 * length, bearing);
        let end = polar(spot, 0.7 * length, bearing);
        self.scene.arrow(start, end, PATCH_COLOURS[forager.patch].faded(0.6), 1.6);
        let along = (1.5 * self.time + 0.37 * bee as f64).fract();
        (between(start, spot, along), bearing + 0.4 * libm::sin(25.0 * self.time + bee as f64))
    }

    /// Where she is drawn and which way she faces, `share` of the way through her trip.
    fn trip(&mut self, bee: usize, forager: &Forager, share: f64) -> (Point, f64) {
        let patch = self.colony.params.place(forager.patch);
        let bearing = libm::atan2(patch[1], patch[0]);
        let leaves = if forager.runs > 0 { DANCING } else { 0.0 };
        if share < leaves {
            return self.waggle(bee, forager, bearing);
        }
        let flower = sunflower(patch, 0.14 * self.reach, bee / self.stride % 40, 40);
        let (outwards, heading) = if share < FEEDING[0] {
            ((share - leaves) / (FEEDING[0] - leaves), bearing)
        } else if share < FEEDING[1] {
            return (flower, 2.4 * bee as f64 + self.time);
        } else {
            ((1.0 - share) / (1.0 - FEEDING[1]), bearing + PI)
        };
        // Each keeps to her right, in a lane of her own.
        let lane = (0.02 + 0.16 * (0.618_034 * bee as f64).fract())
            * distance(patch, HIVE).min(self.reach);
        (
            polar(
                between(HIVE, flower, outwards),
                lane * libm::sin(PI * outwards),
                heading - FRAC_PI_2,
            ),
            heading,
        )
    }

    fn bee(&mut self, bee: usize) -> Point {
        let forager = self.colony.foragers[bee];
        let size = self.bee_size();
        let resting = (self.spot_on_floor(bee), 2.4 * bee as f64);
        let ((at, heading), colour) = match forager.activity {
            Activity::Idle => (resting, Colour::MUTED.faded(0.6)),
            Activity::Flying { since, until } => {
                let share = ((self.time - since) / (until - since)).clamp(0.0, 1.0);
                (self.trip(bee, &forager, share), PATCH_COLOURS[forager.patch])
            }
            Activity::Waiting { since }
                if self.colony.can_tremble() && self.time > since + self.colony.params.patience =>
            {
                self.scene.ring(resting.0, 1.3 * size, TREMBLE.faded(0.6), 1.0);
                ((resting.0, resting.1 + 0.6 * libm::sin(30.0 * self.time + bee as f64)), TREMBLE)
            }
            Activity::Waiting { .. } => (resting, PATCH_COLOURS[forager.patch]),
        };
        self.scene.glyph(Glyph::Winged, at, heading, size, colour);
        self.scene.handle(at, 1.2 * size, format!("Bee {}", bee + 1), Gesture::Select(bee, None));
        at
    }

    fn follow(&mut self, bee: usize, at: Point) {
        let forager = &self.colony.foragers[bee];
        self.scene.ring(at, 1.9 * self.bee_size(), Colour::INK, 2.0);
        self.scene.follow = Some(at);
        let activity = match forager.activity {
            Activity::Idle => "idle".to_owned(),
            Activity::Flying { .. } => format!("foraging at patch {}", forager.patch + 1),
            Activity::Waiting { .. } => "waiting for a receiver".to_owned(),
        };
        self.scene.readout(format!("bee {}", bee + 1), activity);
        self.scene.readout("her gain", brief(forager.gain));
    }
}

pub fn scene(colony: &Workforce, view: &View) -> Scene {
    let params = &colony.params;
    let bees = colony.foragers.len();
    let needed = |[east, north]: Point| (east.abs() / 0.68).max(north / 0.62);
    let reach = needed(params.place(0)).max(needed(params.place(1))).max(600.0);
    // Odd, since the first foragers go to the two patches in turn.
    let stride = bees.div_ceil(MOST_DRAWN) | 1;
    let drawn = bees.div_ceil(stride);
    let sample = if drawn < bees {
        format!("{drawn} of {bees} foragers are drawn. ")
    } else {
        String::new()
    };
    let caption =
        format!("Our extension. {sample}Flights and the enlarged dance floor are an illustration.");
    let mut scene = Scene::new([-reach, reach], [-reach, reach], caption);
    scene.hint = "Drag a patch, or click a bee to see her neurons.".into();
    scene.individuals = bees;
    scene.explain([
        (Glyph::Winged, PATCH_COLOURS[0], "patch 1"),
        (Glyph::Winged, PATCH_COLOURS[1], "patch 2"),
        (Glyph::Winged, Colour::MUTED.faded(0.6), "idle"),
        (Glyph::Winged, TREMBLE, "trembling"),
        (Glyph::Stroke, PATCH_COLOURS[0].faded(0.6), "waggle run"),
    ]);
    let mut painter = Painter { colony, scene, time: view.time, reach, stride, drawn };
    painter.patch(0);
    painter.patch(1);
    painter.hive();
    for bee in (0..bees).step_by(stride) {
        let at = painter.bee(bee);
        if view.selected == Some(bee) {
            painter.follow(bee, at);
        }
    }
    painter.scene
}
