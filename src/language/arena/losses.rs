//! Notices the events that a step is too long to hold: a rule's second firing, and a meeting or a
//! collision of two who pass each other within the step.

use super::cache::QueryCache;
use super::index::{Found, reach_squared};
use super::survey::Answers;
use super::walls::ahead;
use super::world::World;
use crate::diagnostic::Topic;
use crate::error::Result;
use crate::figure::Point;
use crate::language::compiler::ids::{KindId, PerKind};
use crate::language::compiler::kernels::column;
use crate::language::compiler::space::actions::{Effect, Reaction};
use crate::numerics::random::keyed_bits;
use crate::text::{brief, exact, round_to_digits};

/// Straight paths whose steps are this many radii long miss about a twentieth of their meetings.
pub const LONG_STEP: f64 = 1.2;
/// Among more than so many, a sample of the steps after the first tells the share that is missed.
const CROWD: usize = 16;
const FIRST_STEPS: u64 = 32;
const STRIDE_IN_A_CROWD: u64 = 8;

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

    /// How many pairs this step carries through each other, and the longest of their steps in radii.
    fn missed(
        &self,
        cache: &mut QueryCache,
        [kind, others]: [KindId; 2],
        radii: impl Fn(usize) -> f64,
        is_missed: fn(Point, Point, f64) -> bool,
    ) -> (usize, f64) {
        let World { populations, terrain, .. } = self.world;
        let of_others = self.longest(others);
        let mut found = Found::default();
        let mut missed = 0;
        let mut longest: f64 = 0.0;
        for row in 0..populations[kind].rows() {
            let radius = radii(row);
            let way = self.way(kind, row);
            let slack = LONG_STEP * radius - of_others;
            if radius <= 0.0 || (slack >= 0.0 && squared(way) <= slack * slack) {
                continue;
            }
            let at = populations[kind].place(row);
            let index = cache.index(self.world, others);
            let reach = radius + squared(way).sqrt() + of_others;
            found.count = 0;
            let looked_at = index.search(at, reach, populations[kind].id(row) as f64, &mut found);
            // Steps so long that they reach everyone cannot all be looked at.
            if looked_at > 1000 && (missed > 0 || row > 1000) {
                break;
            }
            for &slot in found.slots() {
                let [x, y, _] = index.members[slot as usize];
                let their_way = self.way(others, index.rows[slot as usize] as usize);
                let relative = ahead(their_way, way, -1.0);
                let length = squared(relative).sqrt() / radius;
                if length > LONG_STEP
                    && is_missed(terrain.way(at, [x, y]), relative, radius)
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

/// Whether a straight path goes by the origin so closely that bodies would be parted to the far side.
fn passes_the_centre(from: Point, way: Point, radius: f64) -> bool {
    let closest = -(from[0] * way[0] + from[1] * way[1]) / squared(way);
    (0.0..1.0).contains(&closest) && squared(ahead(from, way, closest)) < 0.25 * radius * radius
}

/// The remedy for a step of so many radii.
fn shorter_steps(world: &World, radii: f64) -> String {
    if world
        .plan
        .space
        .kinds
        .iter()
        .any(|kind| kind.maps.first().is_some_and(|&moved| moved <= column::Y))
    {
        return "Let the maps move them less far".to_owned();
    }
    format!("Lower `dt` to {}", exact(round_to_digits(0.5 * world.step_length / radii, 1)))
}

/// `answers` are those of each kind's motion, which is yet to be made.
pub fn watch_bodies(
    world: &World,
    cache: &mut QueryCache,
    answers: &PerKind<Answers>,
) -> Result<()> {
    let solid = || {
        world.plan.space.kinds.iter_enumerated().filter_map(|(kind, own)| Some((kind, own.solid?)))
    };
    for (kind, (radius, span)) in solid().filter(|_| !world.sink.has(Topic::Tunnelling)) {
        let radii = cache.of_each(world, radius, kind)?;
        for (others, _) in solid() {
            let touching = |row: usize| 2.0 * radii.get(0, row);
            let (missed, longest) =
                Paths { world, answers }.missed(cache, [kind, others], touching, passes_the_centre);
            if missed == 0 {
                continue;
            }
            world.sink.report(Topic::Tunnelling, world.step, || {
                span.warning(format!(
                    "The solid bodies of line {} pass through each other, first at t = {}, since a step is longer than they are wide. {}.",
                    world.plan.line(span),
                    brief(world.time),
                    shorter_steps(world, 2.0 * longest)
                ))
            });
        }
    }
    Ok(())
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
            let is_sampled = world.populations[kind].rows() > CROWD && world.step >= FIRST_STEPS;
            let stride = if is_sampled { STRIDE_IN_A_CROWD } else { 1 };
            // The sample is irregular, so that no rhythm of the text can hide from it.
            if !keyed_bits(0, world.step).is_multiple_of(stride)
                || world.sink.has(Topic::MissedMeetings)
            {
                continue;
            }
            let radii = |row: usize| world.populations[kind].get(row, column);
            let (missed, longest) = Paths { world, answers }.missed(
                cache,
                [kind, encounter.kind],
                radii,
                passes_through,
            );
            if missed == 0
                || world.losses.add(encounter.span, 0.0, missed as f64 * stride as f64).is_none()
            {
                continue;
            }
            world.sink.report(Topic::MissedMeetings, world.step, || {
                encounter.span.warning(format!(
                    "Line {} misses meetings: at t = {}, two passed each other within a step that was {} \
                     times its radius. {}, or use a larger radius.",
                    plan.line(encounter.span),
                    brief(world.time),
                    exact(round_to_digits(longest, 2)),
                    shorter_steps(world, longest)
                ))
            });
        }
    }
}
