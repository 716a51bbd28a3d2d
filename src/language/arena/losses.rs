//! Notices the events that a step is too long to hold: a rule's second firing, and a meeting of two
//! who pass each other within the step.

use super::cache::QueryCache;
use super::index::{Found, reach_squared};
use super::survey::Answers;
use super::walls::ahead;
use super::world::World;
use crate::diagnostic::{Span, Topic};
use crate::figure::Point;
use crate::language::compiler::ids::{KindId, PerKind};
use crate::language::compiler::space::actions::{Effect, Encounter, Reaction};
use crate::text::{brief, exact, round_to_digits};
use std::collections::BTreeMap;

/// The share of a line's events that may be lost without a word.
const TOLERATED: f64 = 0.05;
/// Straight paths whose steps are this many radii long miss about that share of their meetings.
const LONG_STEP: f64 = 1.2;

#[derive(Clone, Copy, Default)]
struct Tally {
    happened: f64,
    lost: f64,
}

/// For each line, by its place in the text.
#[derive(Clone, Default)]
pub struct Losses(BTreeMap<usize, Tally>);

impl Losses {
    /// Returns the share that the line has lost so far, if that is worth telling.
    pub fn add(&mut self, line: Span, happened: f64, lost: f64) -> Option<f64> {
        let tally = self.0.entry(line.start).or_default();
        tally.happened += happened;
        tally.lost += lost;
        let share = tally.lost / (tally.happened + tally.lost);
        (tally.lost >= 1.0 && share > TOLERATED).then_some(share)
    }
}

/// A rule has fired, with a mean of `expected` events in the step.
pub fn count_firing(world: &mut World, rule: &Reaction, expected: f64) {
    // This is the mean of a Poisson number that is known not to be 0.
    let events = expected / -libm::expm1(-expected);
    let Some(share) = world.losses.add(rule.span, 1.0, events - 1.0) else { return };
    world.sink.report(Topic::LostEvents, world.step, || {
        let step = round_to_digits(0.02 * world.step_length / expected, 1);
        let other_way = match rule.actions[..] {
            [ref only] if let Effect::Bear(kind) = only.effect => {
                format!(", or write `when 1 {{bear {}, RATE*dt}}`", world.plan.space.kinds[kind].name.text)
            }
            _ => String::new(),
        };
        rule.span.warning(format!(
            "The rule of line {} fires at most once in a step, so by t = {} it had lost {:.0}% of its \
             events. Lower `dt` to {}{other_way}.",
            world.plan.line(rule.span),
            brief(world.time),
            100.0 * share,
            exact(step)
        ))
    });
}

/// How everyone is about to move.
struct Paths<'a> {
    world: &'a World,
    /// Each begins with the next x and y.
    answers: &'a PerKind<Answers>,
}

fn squared([dx, dy]: Point) -> f64 {
    dx * dx + dy * dy
}

impl Paths<'_> {
    #[inline(always)]
    fn way(&self, kind: KindId, row: usize) -> Point {
        let next = self.answers[kind].of_row(row);
        ahead([next[0], next[1]], self.world.populations[kind].place(row), -1.0)
    }

    fn longest(&self, kind: KindId) -> f64 {
        let rows = 0..self.world.populations[kind].rows();
        rows.map(|row| squared(self.way(kind, row))).fold(0.0, f64::max).sqrt()
    }

    /// How many meetings this step misses for a line, and the longest of those steps in radii.
    fn missed(
        &self,
        cache: &mut QueryCache,
        kind: KindId,
        encounter: &Encounter,
        radius_column: usize,
    ) -> (usize, f64) {
        let World { populations, terrain, .. } = self.world;
        let of_others = self.longest(encounter.kind);
        let mut found = Found::default();
        let mut missed = 0;
        let mut longest: f64 = 0.0;
        for row in 0..populations[kind].rows() {
            let radius = populations[kind].get(row, radius_column);
            let way = self.way(kind, row);
            let slack = LONG_STEP * radius - of_others;
            if radius <= 0.0 || (slack >= 0.0 && squared(way) <= slack * slack) {
                continue;
            }
            let at = populations[kind].place(row);
            let index = cache.index(self.world, encounter.kind);
            let reach = radius + squared(way).sqrt() + of_others;
            found.count = 0;
            let looked_at = index.search(at, reach, populations[kind].id(row) as f64, &mut found);
            // Steps so long that they reach everyone cannot all be looked at.
            if looked_at > 1000 && (missed > 0 || row > 1000) {
                break;
            }
            for &slot in found.slots() {
                let [x, y, _] = index.members[slot as usize];
                let their_way = self.way(encounter.kind, index.rows[slot as usize] as usize);
                let relative = ahead(their_way, way, -1.0);
                let length = squared(relative).sqrt() / radius;
                if length > LONG_STEP
                    && passes_through(terrain.way(at, [x, y]), relative, radius)
                    && !terrain.blocks(at, way)
                    && !terrain.blocks([x, y], their_way)
                {
                    missed += 1;
                    longest = longest.max(length);
                }
            }
        }
        (missed, longest)
    }
}

/// Whether a straight path enters a circle about the origin, and leaves it again.
fn passes_through(from: Point, way: Point, radius: f64) -> bool {
    let is_within = |share: f64| squared(ahead(from, way, share)) <= reach_squared(radius);
    let closest = -(from[0] * way[0] + from[1] * way[1]) / squared(way);
    (0.0..1.0).contains(&closest) && is_within(closest) && !is_within(0.0) && !is_within(1.0)
}

/// `answers` are those of each kind's motion, which is yet to be made.
pub fn count_missed_meetings(
    world: &mut World,
    cache: &mut QueryCache,
    answers: &PerKind<Answers>,
) {
    let plan = world.plan.clone();
    for (kind, own) in plan.space.kinds.iter_enumerated().filter(|_| plan.space.has_floor) {
        for encounter in &own.behaviour.encounters {
            let Some(column) = encounter.last_radius else { continue };
            if world.sink.has(Topic::MissedMeetings) {
                return;
            }
            let (missed, longest) = Paths { world, answers }.missed(cache, kind, encounter, column);
            if missed == 0 || world.losses.add(encounter.span, 0.0, missed as f64).is_none() {
                continue;
            }
            world.sink.report(Topic::MissedMeetings, world.step, || {
                encounter.span.warning(format!(
                    "Line {} misses meetings: at t = {}, two passed each other within a step that was {} \
                     times its radius. Lower `dt` to {}, or use a larger radius.",
                    plan.line(encounter.span),
                    brief(world.time),
                    exact(round_to_digits(longest, 2)),
                    exact(round_to_digits(0.5 * world.step_length / longest, 1))
                ))
            });
        }
    }
}
