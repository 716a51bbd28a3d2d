//! The lines on which individuals act, in every run at once.

use super::formulas::{Formulas, Subject};
use super::moving::not_finite;
use super::worlds::{LANES, Lanes, Members, Rows, Worlds};
use crate::language::arena::evaluator::Outputs;
use crate::language::arena::index::{reach_squared, squared_gap};
use crate::language::arena::plan::Plan;
use crate::language::arena::{losses, meetings, reactions};
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::column;
use crate::language::compiler::space::actions::{Effect, Encounter, Reaction, ReactionTrigger};
use crate::numerics::lane_set::LaneSet;
use crate::numerics::simd::vectorised;

/// The lanes in which a line has a pair, or a radius that is refused. `radii` are by row.
#[inline(always)]
fn in_contact(worlds: &Worlds, kind: KindId, encounter: &Encounter, radii: &[Lanes]) -> LaneSet {
    let (members, others) = (&worlds.members[kind], &worlds.members[encounter.kind]);
    let periods = worlds.terrain.periods();
    let mut lanes = LaneSet::NONE;
    for (row, radii) in radii.iter().enumerate() {
        lanes |= LaneSet::of(
            #[inline(always)]
            |lane| radii[lane].is_nan() | (radii[lane] < 0.0),
        );
        for other in (0..others.rows).filter(|&other| (kind, row) != (encounter.kind, other)) {
            let mut near = are_within([(members, row), (others, other)], column::X, radii, periods);
            if let Some(last_radius) = encounter.last_radius.filter(|_| !near.is_empty()) {
                near = near
                    - are_within(
                        [(members, row), (others, other)],
                        column::LAST_PLACE,
                        members.get(row, last_radius),
                        periods,
                    );
            }
            lanes |= near;
        }
    }
    lanes
}

/// Of two members, by the x and y that begin at a column.
#[inline(always)]
fn are_within(
    [(members, row), (others, other)]: [(&Members, usize); 2],
    first: usize,
    radii: &Lanes,
    periods: [f64; 2],
) -> LaneSet {
    let [x, y] = [members.get(row, first), members.get(row, first + 1)];
    let [their_x, their_y] = [others.get(other, first), others.get(other, first + 1)];
    LaneSet::of(
        #[inline(always)]
        |lane| {
            squared_gap([x[lane], y[lane]], [their_x[lane], their_y[lane]], periods)
                <= reach_squared(radii[lane])
        },
    )
}

/// Finds the runs that have a pair, which the ordinary engine carries out. `radii` is room to work in.
pub fn meet(worlds: &mut Worlds, formulas: &mut Formulas, plan: &Plan, radii: &mut Rows) {
    let lines = || {
        let kinds = plan.space.kinds.iter_enumerated();
        kinds.flat_map(|(kind, own)| own.behaviour.encounters.iter().map(move |line| (kind, line)))
    };
    formulas.forget();
    radii.clear();
    let mut alone = LaneSet::NONE;
    for (kind, encounter) in lines() {
        let first = radii.len();
        formulas.tabulate(worlds, encounter.radius, kind, &[], radii);
        alone |= vectorised(
            #[inline(always)]
            || in_contact(worlds, kind, encounter, &radii[first..]),
        );
    }
    worlds.hand_over(alone, meetings::step);

    let mut radii = radii.iter();
    for (kind, encounter) in lines() {
        let members = &mut worlds.members[kind];
        for (row, radii) in (0..members.rows).zip(&mut radii) {
            if let Some(column) = encounter.last_radius {
                members.row_mut(row)[column] = *radii;
            }
        }
    }
    if lines().any(|(_, encounter)| encounter.is_once()) {
        for members in &mut worlds.members {
            for row in 0..members.rows {
                members.row_mut(row).copy_within(column::X..=column::Y, column::LAST_PLACE);
            }
        }
    }
    worlds.take_back(alone);
}

/// Marks where each `when` line fires. Returns the lanes in which a rule may fire or a value is
/// unsound, which have to be looked at one by one.
#[inline(always)]
fn screen(
    lines: &[Reaction],
    triggers: &Outputs<LANES>,
    states: &Lanes,
    step_length: f64,
    firing: &mut [LaneSet],
) -> LaneSet {
    let mut doubtful = LaneSet::NONE;
    let mut competing = [0.0; LANES];
    for (line, reaction) in lines.iter().enumerate() {
        let values = triggers.get(line);
        let ReactionTrigger::Rule { from, competes } = reaction.trigger else {
            firing[line] = LaneSet::of(
                #[inline(always)]
                |lane| values[lane] != 0.0,
            );
            doubtful |= LaneSet::of(
                #[inline(always)]
                |lane| values[lane].is_nan(),
            );
            continue;
        };
        let (draws, state) =
            (triggers.get(lines.len() + line), from.map_or(f64::NAN, |from| from as f64));
        let applies = |lane: usize| from.is_none() | (states[lane] == state);
        doubtful |= LaneSet::of(
            #[inline(always)]
            |lane| {
                let is_sound = (values[lane] >= 0.0) & (values[lane] < f64::INFINITY);
                applies(lane)
                    & (!is_sound | (!competes & (draws[lane] < values[lane] * step_length)))
            },
        );
        for lane in 0..LANES {
            competing[lane] += if competes & applies(lane) { values[lane] } else { 0.0 };
        }
    }
    for (line, reaction) in lines.iter().enumerate() {
        if let ReactionTrigger::Rule { from, competes: true } = reaction.trigger {
            let (draws, state) =
                (triggers.get(lines.len() + line), from.map_or(f64::NAN, |from| from as f64));
            doubtful |= LaneSet::of(
                #[inline(always)]
                |lane| {
                    (from.is_none() | (states[lane] == state))
                        & (draws[lane] < competing[lane] * step_length)
                },
            );
        }
    }
    doubtful
}

/// A rule that has fired in a lane, and the mean number of its events in the step.
struct Firing<'a> {
    lane: usize,
    rule: &'a Reaction,
    expected: f64,
}

/// Fills in `firing`, line by line, for one member.
fn decide<'a>(
    worlds: &Worlds,
    formulas: &mut Formulas,
    plan: &'a Plan,
    (kind, row): (KindId, usize),
    firing: &mut [LaneSet],
    counted: &mut Vec<Firing<'a>>,
) {
    let behaviour = &plan.space.kinds[kind].behaviour;
    let lines = &behaviour.reactions;
    let triggers =
        formulas.run(worlds, behaviour.triggers, Subject::Member(kind, row), worlds.running);
    let states = worlds.members[kind].get(row, column::STATE);
    let doubtful = vectorised(
        #[inline(always)]
        || screen(lines, &triggers, states, worlds.step_length, firing),
    );
    let mut failed = LaneSet::NONE;
    for lane in doubtful & worlds.running {
        let fire = |line: usize| {
            firing[line] |= LaneSet::only(lane);
            let rule = &lines[line];
            if rule.is_repeatable && rule.trigger != ReactionTrigger::When {
                counted.push(Firing {
                    lane,
                    rule,
                    expected: triggers.get(line)[lane] * worlds.step_length,
                });
            }
        };
        let of_lane = |output: usize| triggers.get(output)[lane];
        if reactions::decide(lines, states[lane] as usize, worlds.step_length, of_lane, fire)
            .is_err()
        {
            failed |= LaneSet::only(lane);
        }
    }
    formulas.failed |= failed;
}

/// Carries out one line for one member, in these lanes. Returns those in which it has left its state.
fn carry_out(
    worlds: &mut Worlds,
    formulas: &mut Formulas,
    (kind, row): (KindId, usize),
    line: &Reaction,
    mut lanes: LaneSet,
) -> LaneSet {
    let mut first_states = None;
    for action in &line.actions {
        if lanes.is_empty() {
            break;
        }
        formulas.run(worlds, action.values, Subject::Member(kind, row), lanes);
        let values = formulas.first_output(action.values);
        let member = worlds.members[kind].row_mut(row);
        formulas.failed |= vectorised(
            #[inline(always)]
            || {
                let failed = lanes & not_finite(values);
                match &action.effect {
                    Effect::Set(columns) => {
                        if columns[0] == column::STATE {
                            first_states.get_or_insert(member[column::STATE]);
                        }
                        lanes.copy(values, &mut member[columns[0]]);
                    }
                    _ => {
                        lanes = lanes
                            & LaneSet::of(
                                #[inline(always)]
                                |lane| values[lane] != 0.0,
                            )
                    }
                }
                failed
            },
        );
    }
    let Some(before) = &first_states else { return LaneSet::NONE };
    let after = worlds.members[kind].get(row, column::STATE);
    vectorised(
        #[inline(always)]
        || {
            LaneSet::of(
                #[inline(always)]
                |lane| after[lane] != before[lane],
            )
        },
    )
}

/// Whether it only tests, and sets one variable at a time that is not a place.
fn is_plain(line: &Reaction) -> bool {
    line.actions.iter().all(|action| match &action.effect {
        Effect::Set(columns) => matches!(columns[..], [only] if only > column::Y),
        effect => matches!(effect, Effect::Need),
    })
}

/// The `when` and `rule` lines. `firing` is room for the lanes of each line of each member.
pub fn react(worlds: &mut Worlds, formulas: &mut Formulas, plan: &Plan, firing: &mut Vec<LaneSet>) {
    let acting = || {
        plan.space.kinds.iter_enumerated().filter(|(_, own)| !own.behaviour.reactions.is_empty())
    };
    formulas.forget();
    firing.clear();
    let mut counted = Vec::new();
    let mut alone = LaneSet::NONE;
    for (kind, own) in acting() {
        let lines = &own.behaviour.reactions;
        let first = firing.len();
        formulas.prepare(worlds, own.behaviour.triggers);
        firing.resize(first + worlds.members[kind].rows * lines.len(), LaneSet::NONE);
        for (row, firing) in firing[first..].chunks_exact_mut(lines.len()).enumerate() {
            decide(worlds, formulas, plan, (kind, row), firing, &mut counted);
        }
        let mut any = LaneSet::NONE;
        for (line, &lanes) in
            lines.iter().cycle().zip(&firing[first..]).filter(|(_, lanes)| !lanes.is_empty())
        {
            any |= lanes;
            if !is_plain(line) {
                alone |= lanes;
            }
        }
        if !(any & worlds.running).is_empty() {
            formulas.prepare_for_all(
                worlds,
                lines.iter().flat_map(|line| &line.actions).map(|action| action.values),
            );
        }
    }
    worlds.hand_over(alone, reactions::step);
    for Firing { lane, rule, expected } in
        counted.into_iter().filter(|firing| !alone.has(firing.lane))
    {
        losses::count_firing(worlds.clocked(lane), rule, expected);
    }

    let mut firing = firing.iter();
    for (kind, own) in acting() {
        for row in 0..worlds.members[kind].rows {
            let mut unchanged = worlds.running - alone;
            for (line, &fires) in own.behaviour.reactions.iter().zip(&mut firing) {
                if (fires & unchanged).is_empty() {
                    continue;
                }
                unchanged =
                    unchanged - carry_out(worlds, formulas, (kind, row), line, fires & unchanged);
            }
        }
    }
    worlds.take_back(alone);
}
