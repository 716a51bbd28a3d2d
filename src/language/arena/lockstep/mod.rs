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
use crate::sim::clock::{Clock, Sight};
use crate::sim::model::{Batch, Launch, Until};
use crate::sim::quantity::{are_finite, as_results};
use crate::sim::{Results, Simulation, Tick, Values};
use formulas::{Formulas, Subject};
use std::sync::Arc;
pub use worlds::LANES;
use worlds::{Rows, Worlds};

/// How often a batch is asked whether it is still worth going on with.
const STEPS_BETWEEN_LOOKS: u64 = 16;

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
    let has_measures = space
        .kernels
        .queries
        .iter()
        .any(|(query, _)| matches!(query, Query::Average { .. } | Query::Group { .. }));
    space.grids.is_empty()
        && !has_measures
        && is_still(space.counts)
        && space.walls.iter().all(|walls| is_still(walls.leaves))
        && kernels.iter().flat_map(|kernel| &kernel.readings).all(|reading| is_plain(reading.query))
}

/// The fewest runs that are quicker side by side, if any number is. A vector costs the same however
/// few of its lanes are used, and all pairs are looked at where a single run has a cell list.
pub fn fewest_runs(plan: &Plan, values: &Values) -> Option<usize> {
    let space = &plan.space;
    let count: usize = plan.counts(&plan.parameters(values), 0.0, None).ok()?.iter().sum();
    let has_pairs = space.kinds.iter().any(|kind| !kind.behaviour.encounters.is_empty())
        || space
            .kernels
            .queries
            .iter()
            .any(|(query, _)| matches!(query, Query::Neighbourhood { .. }));

    let fewest = 4 + if has_pairs { count.saturating_mul(count) / 128 } else { count / 8 };
    (fewest <= LANES * 3 / 4 && is_suited(plan)).then_some(fewest)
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
    radii: Rows,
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

fn has_warned(formulas: &Formulas) -> bool {
    !formulas.sink.diagnostics().is_empty()
}

/// How far the runs of a batch go, and when they are observed.
pub struct Schedule<'a> {
    pub clock: Clock,
    pub sights: &'a [Sight],
    pub until: Until,
    pub cancel: &'a Cancel,
}

impl Schedule<'_> {
    fn last_step(&self) -> u64 {
        match self.until {
            Until::LastSight => self.sights.last().map_or(0, |sight| sight.step),
            Until::End | Until::Decided => self.clock.steps,
        }
    }

    /// Takes a run on alone. It fails only if the batch is cancelled, and says whether the steps went well.
    fn advance(&self, world: &mut World, step: u64) -> Result<bool> {
        while world.step < step
            && !world.has_stopped
            && (self.until != Until::Decided || world.decided.is_none())
        {
            self.cancel.check()?;
            if world.step(self.clock.tick(world.step)).is_err() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The results and the whole `course` of a run that has had so many sights, unless it fails.
    fn finish_alone(
        &self,
        world: &mut World,
        mut course: Vec<f64>,
        seen: usize,
    ) -> Result<Option<Results>> {
        for &sight in &self.sights[seen..] {
            if !self.advance(world, sight.step)? || !observe(world, sight, &mut course) {
                return Ok(None);
            }
        }
        if !self.advance(world, self.last_step())? {
            return Ok(None);
        }
        let mut results = if self.until == Until::LastSight { Vec::new() } else { world.results() };
        results.extend(as_results(&course));
        Ok(Some(results).filter(are_finite))
    }
}

/// Adds a run's series to its course, and says whether that went well.
fn observe(world: &World, sight: Sight, course: &mut Vec<f64>) -> bool {
    let Some(tick) = sight.aside else {
        world.observe(course);
        return true;
    };
    let mut aside = world.clone();
    aside.step(tick).map(|()| aside.observe(course)).is_ok()
}

fn finish(started: Vec<World>, fewest: usize, schedule: &Schedule) -> Result<Batch> {
    let &Schedule { ref clock, sights, until, cancel } = schedule;
    let plan = Arc::clone(&started[0].plan);
    let count = started.len();
    let mut worlds = Worlds::new(started, until);
    let mut formulas = Formulas::new(&plan);
    let next = plan.space.kinds.iter().map(|_| Rows::default()).collect();
    let mut room = Room { next, radii: Rows::default(), firing: Vec::new() };
    let mut courses = vec![Vec::new(); count];
    let mut seen = 0;
    let mut next = 0;
    while next < schedule.last_step() && !worlds.running.is_empty() {
        cancel.check()?;
        while let Some(&sight) = sights.get(seen).filter(|sight| sight.step == next) {
            worlds.look_at_each(|lane, world| observe(world, sight, &mut courses[lane]));
            seen += 1;
        }
        step(&mut worlds, &mut formulas, &mut room, &plan, clock.tick(next), until);
        next += 1;
        if next.is_multiple_of(STEPS_BETWEEN_LOOKS)
            && (worlds.running.count() < fewest / 2 || has_warned(&formulas))
        {
            break;
        }
    }
    // The lanes share what hears of a table's ends, so only single runs can say whose that was.
    if has_warned(&formulas) {
        return Ok(Batch::of(vec![None; count]));
    }

    let mut batch = Batch::default();
    for (world, course) in worlds.into_each().zip(courses) {
        let mut results = None;
        if let Some(mut world) = world {
            results = schedule.finish_alone(&mut world, course, seen)?;
            if results.is_some() {
                merge(&mut batch.diagnostics, &world.diagnostics());
            }
        }
        batch.results.push(results);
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
pub fn batch(plan: &Arc<Plan>, launches: &[Launch], schedule: &Schedule) -> Result<Batch> {
    let mut batch = Batch::default();
    let mut waiting: Vec<World> = Vec::new();
    let mut fewest = 0;
    let flush = |waiting: &mut Vec<World>, fewest: usize, batch: &mut Batch| -> Result<()> {
        let worlds = std::mem::take(waiting);
        batch.append(if worlds.len() < fewest.max(1) {
            Batch::of(vec![None; worlds.len()])
        } else {
            finish(worlds, fewest, schedule)?
        });
        Ok(())
    };
    for alike in launches.chunk_by(Launch::has_values_of) {
        let needed = fewest_runs(plan, alike[0].values).filter(|&needed| needed <= launches.len());
        for launch in alike {
            let world = needed.and_then(|_| {
                run::start(plan, launch.values, launch.seed, run::Variant::AS_WRITTEN).ok()
            });
            let fits = |world: &World| {
                waiting.len() < LANES
                    && waiting.first().is_none_or(|first| have_one_shape(first, world))
            };
            if !world.as_ref().is_some_and(fits) {
                flush(&mut waiting, fewest, &mut batch)?;
            }
            fewest = needed.unwrap_or(0);
            match world {
                Some(world) => waiting.push(world),
                None => batch.results.push(None),
            }
        }
    }
    flush(&mut waiting, fewest, &mut batch).map(|()| batch)
}
