//! Keeps solid bodies from overlapping, by Jacobi's iteration: in each round, all who overlap are
//! pushed apart at once, each by half of the overlap.

use super::cache::{Purpose, QueryCache};
use super::index::{Found, Index};
use super::order::Lottery;
use super::terrain::Pose;
use super::walls::ahead;
use super::world::World;
use crate::diagnostic::{Span, Topic};
use crate::error::Result;
use crate::figure::Point;
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::column;
use crate::numerics::polar;
use crate::numerics::random::sample_of;
use crate::text::brief;

/// Two are pushed this share further apart than they need be, or a crowd would only ever approach
/// the end of its overlaps.
const CLEARANCE: f64 = 0.02;
const MOST_ROUNDS: usize = 200;
/// An overlap that is left, as a share of the two radii, is told if it is above this.
const TOLERANCE: f64 = 0.01;

/// The solid individuals of one kind.
struct Bodies {
    kind: KindId,
    /// By row.
    radii: Vec<f64>,
    largest: f64,
    span: Span,
}

struct Push {
    kind: KindId,
    row: usize,
    way: Point,
}

fn solid_kinds(world: &World) -> Result<Vec<Bodies>> {
    let mut all = Vec::new();
    for (kind, own) in world.plan.space.kinds.iter_enumerated() {
        let Some((radius, span)) = own.solid else { continue };
        let answers = QueryCache::new(world, Purpose::Step).of_each(world, radius, kind)?;
        let radii =
            Vec::from_iter((0..world.populations[kind].rows()).map(|row| answers.get(0, row)));
        if let Some(&radius) =
            radii.iter().find(|radius| !(0.0..world.terrain.extent()).contains(radius))
        {
            let cause = format!(
                "a body's radius must be from 0 to the size of the arena, not {}",
                brief(radius)
            );
            return Err(world.plan.failure(span, cause));
        }
        all.push(Bodies { kind, largest: radii.iter().copied().fold(0.0, f64::max), radii, span });
    }
    Ok(all)
}

/// The unit vector from the first of two to the second. Two at one place part at a random angle.
fn direction(world: &World, way: Point, gap: f64, [own, other]: [u64; 2]) -> Point {
    if gap > 0.0 {
        return way.map(|part| part / gap);
    }
    let lot = world.lot(Lottery::Partings, [own.min(other), own.max(other)]);
    let length = if own < other { 1.0 } else { -1.0 };
    polar([0.0; 2], length, std::f64::consts::TAU * sample_of(lot, false))
}

/// The pushes of one round, and the deepest overlap as a share of the two radii.
fn pushes(world: &World, all: &[Bodies]) -> Result<(Vec<Push>, f64)> {
    let budget = QueryCache::new(world, Purpose::Step);
    let index = |bodies: &Bodies| Index::new(&world.populations[bodies.kind], &world.terrain);
    let indices = Vec::from_iter(all.iter().map(index));
    let mut found = Found::default();
    let mut pushes = Vec::new();
    let mut deepest: f64 = 0.0;
    for (own, own_index) in all.iter().zip(&indices) {
        for (&[x, y, id], &row) in own_index.members.iter().zip(&own_index.rows) {
            let radius = own.radii[row as usize];
            let mut push = None;
            for (others, index) in all.iter().zip(&indices).filter(|_| radius > 0.0) {
                found.count = 0;
                let looked_at = index.search([x, y], radius + others.largest, id, &mut found);
                budget.spend(world, looked_at, found.count, own.span)?;
                for &slot in found.slots() {
                    let [their_x, their_y, their_id] = index.members[slot as usize];
                    let their_radius = others.radii[index.rows[slot as usize] as usize];
                    let touching = radius + their_radius;
                    let way = world.terrain.way([x, y], [their_x, their_y]);
                    let gap = (way[0] * way[0] + way[1] * way[1]).sqrt();
                    if gap < touching && their_radius > 0.0 {
                        let towards = direction(world, way, gap, [id as u64, their_id as u64]);
                        let length = 0.5 * ((1.0 + CLEARANCE) * touching - gap);
                        push = Some(ahead(push.unwrap_or([0.0; 2]), towards, -length));
                        deepest = deepest.max(1.0 - gap / touching);
                    }
                }
            }
            pushes.extend(push.map(|way| Push { kind: own.kind, row: row as usize, way }));
        }
    }
    Ok((pushes, deepest))
}

/// The dead must have been buried. Walls stop a push as they do a step, but turn nobody.
pub fn separate(world: &mut World) -> Result<()> {
    if world.is_solitary {
        return Ok(());
    }
    let all = solid_kinds(world)?;
    let Some(span) = all.first().map(|bodies| bodies.span) else { return Ok(()) };
    for round in 0.. {
        let (pushes, deepest) = pushes(world, &all)?;
        if pushes.is_empty() || round == MOST_ROUNDS {
            if deepest > TOLERANCE {
                report_jam(world, span, deepest);
            }
            break;
        }
        for Push { kind, row, way } in pushes {
            let at = world.populations[kind].place(row);
            if let Some(pose) = world.terrain.travel(Pose { at, heading: 0.0 }, ahead(at, way, 1.0))
            {
                world.populations[kind].row_mut(row)[..=column::Y].copy_from_slice(&pose.at);
            }
        }
    }
    Ok(())
}

fn report_jam(world: &World, span: Span, deepest: f64) {
    world.sink.report(Topic::Jammed, world.step, || {
        span.warning(format!(
            "The solid bodies of line {} found no room, first at t = {}, and overlap by up to {:.0}%. \
             Use fewer, smaller or less crowded ones.",
            world.plan.line(span),
            brief(world.time),
            100.0 * deepest
        ))
    });
}
