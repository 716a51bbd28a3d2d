//! Many small runs stepped side by side, one to each lane of a vector, with the bits of single runs.
//!
//! Only what happens at nearly every step is done here. When anything else happens in a lane, its
//! values go back into its own [`World`], the ordinary engine does that part of the step, and they
//! are fetched again. A lane that fails is given up, and a single run then says why.

mod acting;
mod formulas;
mod moving;
mod neighbours;
mod worlds;

use super::plan::Plan;
use super::run;
use super::world::World;
use crate::diagnostic::merge;
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::language::compiler::graph::Input;
use crate::language::compiler::kernels::{KernelId, Query};
use crate::language::compiler::space::actions::Effect;
use crate::numerics::lane_set::LaneSet;
use crate::sim::clock::Clock;
use crate::sim::model::{Batch, Launch, Until};
use crate::sim::{Results, Simulation, Tick, Values};
use formulas::{Formulas, Subject};
use std::sync::Arc;
pub use worlds::LANES;
use worlds::{Lanes, Worlds};

/// All pairs are looked at, which for more than these is dearer than a cell list.
const MOST_INDIVIDUALS: usize = 100;
const FEWEST_RUNS: usize = 4;

/// Whether a text's individuals and walls stay the same throughout, and it has only such lines as
/// are stepped here.
fn is_suited(plan: &Plan) -> bool {
    let space = &plan.space;
    let is_still = |id: KernelId| {
        let kernel = &space.kernels[id];
        kernel.readings.is_empty()
            && kernel.plan.inputs.iter().all(|(input, _)| matches!(input, Input::Parameter(_)))
    };
    let mut stepped = vec![plan.next, plan.choices];
    stepped.extend(space.stops.iter().map(|(condition, _)| *condition));
    for kind in &space.kinds {
        let changes_numbers =
            kind.actions().any(|action| matches!(action.effect, Effect::Die | Effect::Bear(_)));
        if changes_numbers || kind.solid.is_some() {
            return false;
        }
        let behaviour = &kind.behaviour;
        stepped.extend([kind.motion, behaviour.triggers]);
        stepped.extend(behaviour.encounters.iter().map(|encounter| encounter.radius));
        stepped.extend(
            behaviour.reactions.iter().flat_map(|line| &line.actions).map(|action| action.values),
        );
    }
    let kernels = space.kernels.reached_from(stepped);
    let is_plain = |query: usize| {
        !matches!(
            space.kernels.queries[query].0,
            Query::Neighbourhood { selection: Some(_), .. } | Query::Census { kind: None, .. }
        )
    };
    space.grids.is_empty()
        && is_still(space.counts)
        && space.walls.iter().all(|walls| is_still(walls.leaves))
        && kernels.iter().flat_map(|kernel| &kernel.readings).all(|reading| is_plain(reading.query))
}

pub fn suits(plan: &Plan, values: &Values) -> bool {
    let counts = plan.counts(&plan.parameters(values), 0.0, None);
    counts.is_ok_and(|counts| counts.iter().sum::<usize>() <= MOST_INDIVIDUALS) && is_suited(plan)
}

/// Reads the `choose` and `stop` lines, and leaves a lane in which one holds to the ordinary engine.
fn conclude(worlds: &mut Worlds, formulas: &mut Formulas, plan: &Plan, until: Until) {
    formulas.forget();
    let mut holding = LaneSet::NONE;
    let stops = plan.space.stops.iter().map(|(condition, _)| (*condition, worlds.running));
    let choices = (
        plan.choices,
        if plan.system.choices.is_empty() {
            LaneSet::NONE
        } else {
            worlds.undecided & worlds.running
        },
    );
    for (id, wanted) in stops.chain([choices]).filter(|(_, wanted)| !wanted.is_empty()) {
        formulas.prepare(worlds, id);
        let truths = formulas.run(worlds, id, Subject::Run, wanted);
        for output in 0..truths.places.len() {
            holding |= wanted & LaneSet::of(|lane| truths.get(output)[lane] != 0.0);
        }
    }
    worlds.hand_over(holding, run::conclude);
    for lane in holding {
        worlds.note_ending(lane, until);
    }
}

/// Room to work in, which is kept from step to step.
struct Room {
    next: moving::Next,
    radii: Vec<Lanes>,
    firing: Vec<LaneSet>,
}

fn step(
    worlds: &mut Worlds,
    formulas: &mut Formulas,
    room: &mut Room,
    plan: &Plan,
    tick: Tick,
    until: Until,
) {
    if worlds.step_length != tick.length {
        worlds.step_length = tick.length;
        formulas.start_afresh();
    }
    moving::step(worlds, formulas, plan, &mut room.next);
    worlds.time = tick.end;
    acting::meet(worlds, formulas, plan, &mut room.radii);
    acting::react(worlds, formulas, plan, &mut room.firing);
    worlds.step += 1;
    conclude(worlds, formulas, plan, until);
    worlds.give_up(formulas.failed);
}

fn finish(started: Vec<World>, clock: &Clock, until: Until, cancel: &Cancel) -> Result<Batch> {
    let plan = Arc::clone(&started[0].plan);
    let count = started.len();
    let mut worlds = Worlds::new(started, until);
    let mut formulas = Formulas::new(&plan);
    let next = plan.space.kinds.iter().map(|_| Vec::new()).collect();
    let mut room = Room { next, radii: Vec::new(), firing: Vec::new() };
    for index in 0..clock.steps {
        if worlds.running.is_empty() {
            break;
        }
        cancel.check()?;
        step(&mut worlds, &mut formulas, &mut room, &plan, clock.tick(index), until);
    }
    // The lanes share what hears of a table's ends, so only single runs can say whose that was.
    if !formulas.sink.diagnostics().is_empty() {
        return Ok(Batch::of(vec![None; count]));
    }

    let are_finite = |results: &Results| results.iter().flatten().all(|value| value.is_finite());
    let mut batch = Batch::default();
    for world in worlds.into_each() {
        batch.results.push(world.as_ref().map(World::results).filter(are_finite));
        merge(&mut batch.diagnostics, &world.map(|world| world.diagnostics()).unwrap_or_default());
    }
    Ok(batch)
}

fn have_one_shape(own: &World, other: &World) -> bool {
    let leaves =
        |world: &World| Some(world.terrain.walls.as_ref()?.condition.as_ref()?.leaves.clone());
    own.terrain.size == other.terrain.size
        && own.numbers() == other.numbers()
        && leaves(own) == leaves(other)
}

/// The runs may differ in the text's parameters and starts.
pub fn batch(
    plan: &Arc<Plan>,
    launches: &[Launch],
    until: Until,
    cancel: &Cancel,
) -> Result<Batch> {
    let clock = Clock::new(launches[0].values)?;
    let mut batch = Batch::default();
    let mut waiting: Vec<World> = Vec::new();
    let flush = |waiting: &mut Vec<World>, batch: &mut Batch| -> Result<()> {
        let worlds = std::mem::take(waiting);
        batch.append(if worlds.len() < FEWEST_RUNS {
            Batch::of(vec![None; worlds.len()])
        } else {
            finish(worlds, &clock, until, cancel)?
        });
        Ok(())
    };
    for alike in launches.chunk_by(Launch::has_values_of) {
        let is_suited = launches.len() >= FEWEST_RUNS && suits(plan, alike[0].values);
        for launch in alike {
            let world =
                is_suited.then(|| run::start(plan, launch.values, launch.seed, 1).ok()).flatten();
            let fits = |world: &World| {
                waiting.len() < LANES
                    && waiting.first().is_none_or(|first| have_one_shape(first, world))
            };
            if !world.as_ref().is_some_and(fits) {
                flush(&mut waiting, &mut batch)?;
            }
            match world {
                Some(world) => waiting.push(world),
                None => batch.results.push(None),
            }
        }
    }
    flush(&mut waiting, &mut batch).map(|()| batch)
}
