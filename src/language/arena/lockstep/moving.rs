//! Equations, maps and motion, in every run at once.

use super::formulas::{Formulas, Subject};
use super::worlds::{LANES, Lanes, Rows, Worlds};
use crate::diagnostic::Topic;
use crate::language::arena::index::squared_gap;
use crate::language::arena::losses::LONG_STEP;
use crate::language::arena::motion;
use crate::language::arena::plan::Plan;
use crate::language::arena::terrain::{Pose, Terrain};
use crate::language::compiler::ids::{KindId, PerKind};
use crate::language::compiler::kernels::column;
use crate::numerics::lane_set::LaneSet;
use crate::numerics::simd::vectorised;

/// Each member's next values, one member after another. They begin with x and y.
pub type Next = PerKind<Rows>;

#[inline(always)]
pub fn not_finite(values: &Lanes) -> LaneSet {
    LaneSet::of(
        #[inline(always)]
        |lane| !values[lane].is_finite(),
    )
}

#[inline(always)]
fn any_not_finite(rows: &[Lanes]) -> LaneSet {
    // Zero times anything that is not finite is NaN, which a sum keeps.
    let mut sums = [0.0; LANES];
    for values in rows {
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum += 0.0 * value;
        }
    }
    not_finite(&sums)
}

#[inline(always)]
fn step_lengths(worlds: &Worlds, next: &Next, kind: KindId, row: usize) -> Lanes {
    let members = &worlds.members[kind];
    let to = &next[kind][row * (next[kind].len() / members.rows)..][..2];
    let (x, y) = (members.get(row, column::X), members.get(row, column::Y));
    let mut lengths = [0.0; LANES];
    for lane in 0..LANES {
        let [dx, dy] = [to[0][lane] - x[lane], to[1][lane] - y[lane]];
        lengths[lane] = (dx * dx + dy * dy).sqrt();
    }
    lengths
}

/// The lanes in which two are near enough and fast enough to pass each other unseen.
#[inline(always)]
fn may_miss_a_meeting(worlds: &Worlds, plan: &Plan, next: &Next) -> LaneSet {
    /// So that rounding leaves out no pair.
    const SLACK: f64 = 1.001;
    let periods = worlds.terrain.periods();
    let mut lanes = LaneSet::NONE;
    for (kind, own) in plan.space.kinds.iter_enumerated() {
        for encounter in &own.behaviour.encounters {
            let Some(radius_column) = encounter.last_radius else { continue };
            let (members, others) = (&worlds.members[kind], &worlds.members[encounter.kind]);
            let mut longest = [0.0; LANES];
            for row in 0..others.rows {
                for (longest, length) in
                    longest.iter_mut().zip(step_lengths(worlds, next, encounter.kind, row))
                {
                    *longest = if length > *longest { length } else { *longest };
                }
            }
            for row in 0..members.rows {
                let (lengths, radii) =
                    (step_lengths(worlds, next, kind, row), members.get(row, radius_column));
                let passed = |lane: usize| SLACK * (lengths[lane] + longest[lane]);
                let fast = LaneSet::of(
                    #[inline(always)]
                    |lane| passed(lane) > LONG_STEP * radii[lane],
                );
                for other in (0..others.rows)
                    .filter(|&other| !fast.is_empty() && (kind, row) != (encounter.kind, other))
                {
                    lanes |= fast
                        & LaneSet::of(
                            #[inline(always)]
                            |lane| {
                                let reach = SLACK * radii[lane] + passed(lane);
                                squared_gap(
                                    members.place(row, lane),
                                    others.place(other, lane),
                                    periods,
                                ) <= reach * reach
                            },
                        );
                }
            }
        }
    }
    lanes
}

/// Takes one member towards a place. Returns the lanes in which its path cannot be followed.
#[inline(always)]
fn travel(terrain: &Terrain, member: &mut [Lanes], to: &[Lanes], lanes: LaneSet) -> LaneSet {
    let [x, y, heading, ..] = member else { return lanes };
    let [across, up] = terrain.limits();
    let spans = |[low, high]: [f64; 2], place: f64| (low <= place) & (place <= high);
    let mut plain = LaneSet::of(
        #[inline(always)]
        |lane| spans(across, to[0][lane]) & spans(up, to[1][lane]),
    );
    if let Some(walls) = &terrain.walls {
        plain = plain - walls.are_near_each([x, y], [&to[0], &to[1]], plain & lanes);
    }
    let mut stuck = LaneSet::NONE;
    for lane in lanes - plain {
        let from = Pose { at: [x[lane], y[lane]], heading: heading[lane] };
        match terrain.travel(from, [to[0][lane], to[1][lane]]) {
            Some(pose) => ([x[lane], y[lane]], heading[lane]) = (pose.at, pose.heading),
            None => stuck |= LaneSet::only(lane),
        }
    }
    plain.copy(&to[0], x);
    plain.copy(&to[1], y);
    stuck
}

/// Returns the lanes that have failed.
#[inline(always)]
fn commit(worlds: &mut Worlds, plan: &Plan, next: &Next, lanes: LaneSet) -> LaneSet {
    let mut failed = LaneSet::NONE;
    for (kind, own) in plan.space.kinds.iter_enumerated() {
        for (row, next) in next[kind].chunks_exact(own.moved.len()).enumerate() {
            failed |= lanes & any_not_finite(next);
            let member = worlds.members[kind].row_mut(row);
            for (setter, values) in own.moved.iter().zip(next).skip(2) {
                member[setter.column] = *values;
            }
            failed |= travel(&worlds.terrain, member, &next[..2], lanes - failed);
        }
    }
    failed
}

/// `next` is room to work in.
pub fn step(worlds: &mut Worlds, formulas: &mut Formulas, plan: &Plan, next: &mut Next) {
    formulas.forget();
    for (kind, own) in plan.space.kinds.iter_enumerated() {
        next[kind].clear();
        formulas.tabulate(worlds, own.motion, kind, &[], &mut next[kind]);
    }
    let mut variables = Vec::new();
    if !worlds.variables.is_empty() {
        formulas.prepare(worlds, plan.next);
        let outputs = formulas.run(worlds, plan.next, Subject::Run, worlds.running);
        variables.extend((0..worlds.variables.len()).map(|index| *outputs.get(index)));
    }

    let watched = worlds.watched & worlds.running;
    let alone = if watched.is_empty() || !plan.space.has_floor {
        LaneSet::NONE
    } else {
        watched
            & vectorised(
                #[inline(always)]
                || may_miss_a_meeting(worlds, plan, next),
            )
    };
    worlds.hand_over(alone, motion::step);
    if let Some(first) =
        alone.into_iter().find(|&lane| worlds.each[lane].sink.has(Topic::MissedMeetings))
    {
        worlds.watched = LaneSet::first(first);
    }

    let lanes = worlds.running - alone;
    let mut failed = vectorised(
        #[inline(always)]
        || commit(worlds, plan, next, lanes),
    );
    for values in &variables {
        failed |= lanes & not_finite(values);
    }
    worlds.variables = variables;
    worlds.give_up(failed);
    worlds.take_back(alone);
}
