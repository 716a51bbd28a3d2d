//! A roster's individuals at home and on their way. The walks are an illustration: in the model
//! they take no time.

use super::roster::{Roster, Walk};
use crate::figure::{Colour, Gesture, Glyph, Point, Scene};
use crate::numerics::{between, polar, sunflower};
use crate::sim::View;
use crate::text::{brief, capitalised};
use std::f64::consts::PI;

/// The share of a walk in which a leader comes to fetch her recruit.
const FETCHING: f64 = 0.3;

pub struct Place<'a> {
    pub centre: Point,
    pub name: &'a str,
    pub colour: Colour,
}

pub struct Walkers<'a> {
    pub roster: &'a Roster,
    pub view: &'a View<'a>,
    /// What one of them is called.
    pub noun: &'a str,
    pub places: Vec<Place<'a>>,
    pub radius: f64,
    /// How many spots each place has. Each individual has her own in every place.
    pub spots: usize,
    pub size: f64,
    pub walk_time: f64,
    /// What she did, for a walk that nobody led.
    pub describe: &'a dyn Fn(&Walk) -> String,
}

#[derive(Clone, Copy)]
struct Pose {
    at: Point,
    heading: f64,
}

fn towards(from: Point, to: Point, share: f64) -> Pose {
    Pose { at: between(from, to, share), heading: libm::atan2(to[1] - from[1], to[0] - from[0]) }
}

impl Walkers<'_> {
    fn spot(&self, slot: usize, place: usize) -> Point {
        sunflower(
            self.places[place].centre,
            self.radius - 1.2 * self.size,
            slot % self.spots,
            self.spots,
        )
    }

    fn along(&self, slot: usize, walk: &Walk, start: Point, time: f64) -> Pose {
        let wait = if walk.leader.is_some() { FETCHING } else { 0.0 };
        let share = ((time - walk.time) / self.walk_time - wait) / (1.0 - wait);
        towards(start, self.spot(slot, walk.to), share.clamp(0.0, 1.0))
    }

    fn present_walk(&self, slot: usize) -> Option<&Walk> {
        self.roster.diaries[slot]
            .latest
            .as_ref()
            .filter(|walk| self.view.time < walk.time + self.walk_time)
    }

    fn pose(&self, slot: usize, place: usize) -> Pose {
        let Some(walk) = self.present_walk(slot) else {
            let sway = libm::sin(2.0 * self.view.time / self.view.info.playback + slot as f64);
            return Pose { at: self.spot(slot, place), heading: 2.4 * slot as f64 + 0.5 * sway };
        };
        // She may have set out partway through the walk before.
        let start = match &self.roster.diaries[slot].before {
            Some(before) => self.along(slot, before, self.spot(slot, before.from), walk.time).at,
            None => self.spot(slot, walk.from),
        };
        self.along(slot, walk, start, self.view.time)
    }

    /// She comes from her own spot to the recruit, then walks just ahead of her.
    fn leader_pose(&self, leader: usize, walk: &Walk, recruit: Pose) -> Pose {
        let ahead = polar(recruit.at, 2.6 * self.size, recruit.heading);
        let share = (self.view.time - walk.time) / self.walk_time / FETCHING;
        if share < 1.0 {
            Pose {
                heading: recruit.heading + PI,
                ..towards(self.spot(leader, walk.to), ahead, share)
            }
        } else {
            Pose { at: ahead, ..recruit }
        }
    }

    fn name(&self, slot: usize) -> String {
        format!("{} {}", self.noun, self.roster.id(slot))
    }

    fn add_followed(&self, scene: &mut Scene, slot: usize, place: usize, at: Point) {
        let diary = &self.roster.diaries[slot];
        scene.ring(at, 1.8 * self.size, Colour::INK, 2.0);
        scene.follow = Some(at);
        scene.readout(self.name(slot), format!("in {}", self.places[place].name));
        scene.readout("her moves", diary.walks.to_string());
        for (name, walk) in [("her last move", &diary.latest), ("the one before", &diary.before)] {
            let Some(walk) = walk else { continue };
            let deed = match walk.leader {
                Some(leader) => {
                    format!("led to {} by {}", self.places[walk.to].name, self.name(leader))
                }
                None => (self.describe)(walk),
            };
            scene.readout(name, format!("{deed}, t = {}", brief(walk.time)));
        }
    }

    pub fn draw(&self, scene: &mut Scene) {
        let drawn = self.roster.drawn();
        let size = self.size;
        scene.individuals = drawn;
        let mut poses: Vec<Pose> =
            (0..drawn).map(|slot| self.pose(slot, self.roster.place(slot).unwrap_or(0))).collect();
        let mut is_busy: Vec<bool> =
            (0..drawn).map(|slot| self.present_walk(slot).is_some()).collect();
        for slot in 0..drawn {
            let Some(walk @ &Walk { leader: Some(leader), .. }) = self.present_walk(slot) else {
                continue;
            };
            let leading = self.leader_pose(leader, walk, poses[slot]);
            if leader >= drawn {
                scene.glyph(
                    Glyph::Ant,
                    leading.at,
                    leading.heading,
                    size,
                    self.places[walk.to].colour.faded(0.55),
                );
            } else if is_busy[leader] {
                // She cannot be drawn in two places.
                continue;
            } else {
                is_busy[leader] = true;
                poses[leader] = leading;
            }
            if self.view.time > walk.time + FETCHING * self.walk_time {
                scene.path([poses[slot].at, leading.at], Colour::GREEN.faded(0.7), 3.0);
            }
        }
        for (slot, pose) in poses.iter().enumerate() {
            let Some(place) = self.roster.place(slot) else { continue };
            scene.glyph(Glyph::Ant, pose.at, pose.heading, size, self.places[place].colour);
            scene.handle(
                pose.at,
                1.3 * size,
                capitalised(&self.name(slot)),
                Gesture::Select(slot, None),
            );
        }
        if let Some(slot) = self.view.selected.filter(|&slot| slot < drawn)
            && let Some(place) = self.roster.place(slot)
        {
            self.add_followed(scene, slot, place, poses[slot].at);
        }
    }
}
