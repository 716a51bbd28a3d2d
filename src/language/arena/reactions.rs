//! The `when` and `rule` lines: their conditions are read once, and they stop at an individual's
//! first change of state.

use super::acting::Actor;
use super::cache::{Purpose, QueryCache};
use super::evaluator::Subjects;
use super::losses;
use super::order::{Lottery, watch_for_contest};
use super::world::{Who, World};
use crate::error::Result;
use crate::language::compiler::kernels::column;
use crate::language::compiler::options::Order;
use crate::language::compiler::space::actions::{Reaction, ReactionTrigger};
use crate::text::brief;

/// Whether an event of this mean number happens. Since 1 - exp(-x) is below x, most draws need no
/// exponential.
fn chance_below(draw: f64, expected: f64) -> Option<f64> {
    (draw < expected).then(|| -libm::expm1(-expected)).filter(|&chance| draw < chance)
}

/// Tells `fire` of the lines that fire for one individual, or returns the one whose value is unsound.
/// `triggers` gives the outputs of its kind's kernel of that name.
#[inline(always)]
pub fn decide(
    reactions: &[Reaction],
    state: usize,
    step_length: f64,
    triggers: impl Fn(usize) -> f64,
    mut fire: impl FnMut(usize),
) -> std::result::Result<(), usize> {
    let value = |line: usize| triggers(line);
    let draw = |line: usize| triggers(reactions.len() + line);
    let applies = |from: Option<usize>| from.is_none_or(|from| from == state);
    let competing = || {
        (0..reactions.len()).filter(
            |&line| matches!(reactions[line].trigger, ReactionTrigger::Rule { from, competes: true } if applies(from)),
        )
    };
    let total: f64 = competing().map(value).sum();
    let winner = competing().next().and_then(|first| {
        let mut left = total * draw(first) / chance_below(draw(first), total * step_length)?;
        competing().find(|&line| {
            left -= value(line);
            left < 0.0
        })
    });
    for (line, reaction) in reactions.iter().enumerate() {
        let fires = match reaction.trigger {
            ReactionTrigger::When if value(line).is_nan() => return Err(line),
            ReactionTrigger::When => value(line) != 0.0,
            ReactionTrigger::Rule { from, .. } if !applies(from) => false,
            ReactionTrigger::Rule { .. } if !(0.0..f64::INFINITY).contains(&value(line)) => {
                return Err(line);
            }
            ReactionTrigger::Rule { competes: true, .. } => winner == Some(line),
            ReactionTrigger::Rule { .. } => {
                chance_below(draw(line), value(line) * step_length).is_some()
            }
        };
        if fires {
            fire(line);
        }
    }
    Ok(())
}

fn carry_out(world: &mut World, cache: &QueryCache, firing: &[(Who, usize)]) -> Result<()> {
    if firing.is_empty() {
        return Ok(());
    }
    let plan = world.plan.clone();
    let mut actor = Actor::new(world, cache);
    for own in firing.chunk_by(|a, b| a.0 == b.0) {
        let who = own[0].0;
        let state = |actor: &Actor| actor.world.populations[who.kind].get(who.row, column::STATE);
        let before = state(&actor);
        for &(_, line) in own {
            let reaction = &plan.space.kinds[who.kind].behaviour.reactions[line];
            actor.act(who, reaction.span, &reaction.actions, &[])?;
            if actor.is_dead(who) || state(&actor) != before {
                break;
            }
        }
    }
    Ok(())
}

pub fn step(world: &mut World) -> Result<()> {
    let plan = world.plan.clone();
    let mut cache = QueryCache::new(world, Purpose::Step);
    let mut firing = Vec::new();
    for (kind, own) in
        plan.space.kinds.iter_enumerated().filter(|(_, own)| !own.behaviour.reactions.is_empty())
    {
        let reactions = &own.behaviour.reactions;
        let id = own.behaviour.triggers;
        let population = &world.populations[kind];
        let answers = cache.of_each(world, id, kind)?;
        let first = firing.len();
        for who in (0..population.rows())
            .filter(|&row| !population.is_dead[row])
            .map(|row| Who { kind, row })
        {
            let state = population.get(who.row, column::STATE) as usize;
            let triggers = answers.of_row(who.row);
            let fire = |line: usize| {
                if world.is_on_beat() || reactions[line].trigger != ReactionTrigger::When {
                    firing.push((who, line));
                }
            };
            let Err(line) =
                decide(reactions, state, world.step_length, |output| triggers[output], fire)
            else {
                continue;
            };
            let fault = match answers.get(line, who.row) {
                rate if rate < 0.0 => format!("is {}, and must be 0 or more", brief(rate)),
                value => {
                    cache.fault(world, id, &Subjects::Rows(population, &[who.row as u32]), value)
                }
            };
            let what =
                if reactions[line].trigger == ReactionTrigger::When { "condition" } else { "rate" };
            return Err(plan.failure(
                reactions[line].span,
                format!("the {what} for {} {fault}", world.name(who)),
            ));
        }
        for &(who, line) in &firing[first..] {
            let reaction = &reactions[line];
            if reaction.is_repeatable && reaction.trigger != ReactionTrigger::When {
                losses::count_firing(
                    world,
                    reaction,
                    answers.get(line, who.row) * world.step_length,
                );
            }
        }
        for action in
            reactions.iter().flat_map(|reaction| &reaction.actions).filter(|_| firing.len() > first)
        {
            cache.prepare(world, action.values)?;
        }
    }
    let id = |who: Who| world.populations[who.kind].id(who.row);
    // The sorts are stable, so each one's lines stay in the order of the text.
    if plan.contested_action.is_some() && world.order == Order::Random {
        let lots = world.lots(Lottery::Individuals);
        let mut turns =
            Vec::from_iter(firing.iter().map(|&(who, _)| lots.of([id(who), 0])).zip(0..));
        turns.sort_unstable_by_key(|&(lot, place): &(u64, u32)| {
            u128::from(lot) << 32 | u128::from(place)
        });
        firing = turns.into_iter().map(|(_, place)| firing[place as usize]).collect();
    } else {
        firing.sort_by_key(|&(who, _)| id(who));
    }
    let Some(span) = plan.contested_action.filter(|_| firing.len() > 1 && world.watches_contests())
    else {
        return carry_out(world, &cache, &firing);
    };
    let mut reversed = firing.clone();
    reversed.sort_by_key(|&(who, _)| !id(who));
    watch_for_contest(
        world,
        span,
        |world| carry_out(world, &cache, &firing),
        |world| carry_out(world, &cache, &reversed),
    )
}
