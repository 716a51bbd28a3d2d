//! Carries out what stands in braces, for one individual at a time.

use super::cache::QueryCache;
use super::evaluator::{Context, Evaluator, Subjects};
use super::limits::MOST_INDIVIDUALS;
use super::terrain::Pose;
use super::world::{Birth, Who, World, in_words};
use crate::diagnostic::Span;
use crate::diagnostic::Topic;
use crate::error::Result;
use crate::figure::Point;
use crate::language::compiler::ids::PerKind;
use crate::language::compiler::kernels::{KernelId, column};
use crate::language::compiler::space::actions::{Action, Effect, Encounter};
use crate::text::brief;

pub struct Actor<'a> {
    pub world: &'a mut World,
    /// Made for every action before the first is done, so that no query depends on who acts first.
    cache: &'a QueryCache,
    evaluator: Evaluator<1>,
    values: Vec<f64>,
    /// By kind and row, whether anything has been set. It is kept only for pairs.
    changed: PerKind<Vec<bool>>,
}

impl<'a> Actor<'a> {
    pub fn new(world: &'a mut World, cache: &'a QueryCache) -> Self {
        Self {
            evaluator: Evaluator::new(world),
            world,
            cache,
            values: Vec::new(),
            changed: PerKind::new(),
        }
    }

    /// For lines that an individual may carry out many times in a step.
    pub fn for_pairs(world: &'a mut World, cache: &'a QueryCache) -> Self {
        let changed =
            world.populations.iter().map(|population| vec![false; population.rows()]).collect();
        Self { changed, evaluator: Evaluator::remembering(world), ..Self::new(world, cache) }
    }

    pub fn has_changed(&self, Who { kind, row }: Who) -> bool {
        self.changed[kind][row]
    }

    pub fn is_dead(&self, Who { kind, row }: Who) -> bool {
        self.world.populations[kind].is_dead[row]
    }

    pub fn work_out(&mut self, who: Who, id: KernelId, theirs: &[f64]) -> Result<&[f64]> {
        let cx = Context { world: self.world, cache: self.cache };
        let row = [who.row as u32];
        let give = |number: usize, register: &mut [f64; 1]| *register = [theirs[number]];
        let outputs = self.evaluator.run(
            cx,
            id,
            &Subjects::Rows(&self.world.populations[who.kind], &row),
            &give,
        )?;
        self.values.clear();
        self.values.extend(outputs.first_lane());
        Ok(&self.values)
    }

    /// Setting `x` or `y` is a jump. It is judged when the braces are done, so that the two can be
    /// set in turn.
    fn land(&mut self, who: Who, from: Point, span: Span) {
        let World { plan, terrain, populations, sink, step, .. } = &mut *self.world;
        let population = &mut populations[who.kind];
        let to = population.place(who.row);
        let heading = population.get(who.row, column::HEADING);
        let mut pose = terrain.folded(Pose { at: to, heading });
        let warn = |topic: Topic, what: &str, consequence: &str| {
            sink.report(topic, *step, || {
                span.warning(format!(
                    "Line {} sets a place {what}, first at {}{consequence}",
                    plan.line(span),
                    in_words(to)
                ))
            });
        };
        if terrain.is_solid(pose.at) {
            warn(Topic::JumpIntoWall, "within a wall", ", so the individual stays where it was.");
            pose.at = from;
        } else if terrain.blocks(from, terrain.way(from, pose.at)) {
            warn(
                Topic::JumpAcrossWall,
                "beyond a wall",
                ". That is a jump, which passes over walls.",
            );
        }
        population.row_mut(who.row)[..=column::HEADING].copy_from_slice(&[
            pose.at[0],
            pose.at[1],
            pose.heading,
        ]);
    }

    /// `who` does it to `target`. Returns whether the next action follows.
    fn do_one(
        &mut self,
        who: Who,
        Who { kind, row }: Who,
        action: &Action,
        theirs: &[f64],
    ) -> Result<bool> {
        self.work_out(who, action.values, theirs)?;
        let world = &mut *self.world;
        let values = &self.values;
        if let Some(&value) = values.iter().find(|value| !value.is_finite()) {
            let fault = self.evaluator.fault(world, action.values, value);
            return Err(world
                .plan
                .failure(action.span, format!("for {}, a value here {fault}", world.name(who))));
        }
        let at = world.terrain.confined(world.populations[kind].place(row));
        match action.effect {
            Effect::Set(ref columns) => {
                if let Some(changed) = self.changed.get_mut(kind) {
                    changed[row] = true;
                }
                for (&column, &value) in columns.iter().zip(values) {
                    world.populations[kind].row_mut(row)[column] = value;
                }
            }
            Effect::Need => return Ok(values[0] != 0.0),
            Effect::Die => {
                world.populations[kind].is_dead[row] = true;
                return Ok(action.is_for_other);
            }
            Effect::Bear(_) | Effect::Drop(_) | Effect::Take(_)
                if values.first().is_some_and(|&amount| amount < 0.0) =>
            {
                let cause = format!(
                    "for {}, the amount is {}, and must be 0 or more",
                    world.name(who),
                    brief(values[0])
                );
                return Err(world.plan.failure(action.span, cause));
            }
            Effect::Bear(kind) => {
                // A fraction is the chance of one more, so that the mean is as asked.
                let count = if let [mean, draw] = values[..] { (mean + draw) as usize } else { 1 };
                if count > MOST_INDIVIDUALS - world.births.len() {
                    let cause = format!(
                        "the births pass the limit of {MOST_INDIVIDUALS} individuals in all"
                    );
                    return Err(world.plan.failure(action.span, cause));
                }
                world
                    .births
                    .extend(std::iter::repeat_n(Birth { kind, at, parent: Some(who) }, count));
            }
            Effect::Drop(grid) | Effect::Take(grid) => {
                let Some(cell) = world.own_cell(grid, at) else {
                    return Ok(matches!(action.effect, Effect::Drop(_)) || values[0] == 0.0);
                };
                let grid = &mut world.grids[grid];
                let density = values[0] / grid.lattice.cell_area();
                let there = &mut grid.values[cell];
                match action.effect {
                    _ if world.is_solitary => {
                        let is_enough = *there >= (1.0 - 1e-9) * density;
                        return Ok(matches!(action.effect, Effect::Drop(_)) || is_enough);
                    }
                    Effect::Drop(_) => *there += density,
                    // Rounding must neither leave the last unit untaken, nor leave a crumb of it.
                    _ if (*there - density).abs() <= 1e-9 * density => *there = 0.0,
                    _ if *there > density => *there -= density,
                    _ => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    /// Counts a firing of the line, unless the action at which it stopped forbade it.
    fn count(&mut self, line: Span, stopper: Option<&Action>) {
        if !stopper.is_some_and(|action| matches!(action.effect, Effect::Need | Effect::Take(_))) {
            self.world.firings.add(line);
        }
    }

    pub fn act(&mut self, who: Who, line: Span, actions: &[Action], theirs: &[f64]) -> Result<()> {
        let from = self.world.populations[who.kind].place(who.row);
        let mut stopper = None;
        for action in actions {
            if !self.do_one(who, who, action, theirs)? {
                stopper = Some(action);
                break;
            }
        }
        self.count(line, stopper);
        if self.world.populations[who.kind].place(who.row) != from {
            self.land(who, from, actions[0].span);
        }
        Ok(())
    }

    /// Carries out a line that changes both of a pair. Each action sees what the last did to either.
    ///
    /// Says whether it got as far as changing the partner or the world. If it did not, and the
    /// partner `is_next` to try the same line, this one is left as it was.
    pub fn act_jointly(
        &mut self,
        pair @ [own, other]: [Who; 2],
        encounter: &Encounter,
        is_next: bool,
    ) -> Result<bool> {
        let place = |world: &World, who: Who| world.populations[who.kind].place(who.row);
        let places = pair.map(|who| place(self.world, who));
        let before = self.world.populations[own.kind].row_mut(own.row).to_vec();
        let mut theirs = self.work_out(other, encounter.theirs, &[])?.to_vec();
        let mut has_happened = false;
        let mut stopper = None;
        for action in &encounter.actions {
            let target = if action.is_for_other { other } else { own };
            if !self.do_one(own, target, action, &theirs)? {
                stopper = Some(action);
                break;
            }
            has_happened |=
                action.is_for_other || !matches!(action.effect, Effect::Set(_) | Effect::Need);
            if action.is_for_other {
                theirs.copy_from_slice(self.work_out(other, encounter.theirs, &[])?);
            }
        }
        self.count(encounter.span, stopper);
        if is_next && !has_happened && !self.is_dead(own) {
            self.world.populations[own.kind].row_mut(own.row).copy_from_slice(&before);
        }
        for (who, from) in pair.into_iter().zip(places) {
            if place(self.world, who) != from {
                self.land(who, from, encounter.span);
            }
        }
        Ok(has_happened)
    }
}
