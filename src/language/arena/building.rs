//! Keeps the terrain, the fields and the individuals in line with walls that change.

use super::cache::{Purpose, QueryCache};
use super::walls::{Condition, Walls};
use super::world::{World, in_words};
use crate::diagnostic::Topic;
use crate::error::{Error, Result};
use crate::language::compiler::kernels::column;
use crate::numerics::between;
use crate::text::brief;
use std::sync::{Arc, PoisonError};

fn condition(world: &World) -> Result<Option<Condition>> {
    let (Some(walls), Some(shape)) = (&world.plan.space.walls, &world.plan.wall_shape) else {
        return Ok(None);
    };
    let (leaves, _) = QueryCache::new(world, Purpose::Step).of_the_run(world, walls.leaves)?;
    Ok(Some(Condition { shape: Arc::clone(shape), leaves }))
}

fn failure(world: &World, cause: String) -> Error {
    match &world.plan.space.walls {
        Some(walls) => world.plan.failure(walls.span, cause),
        None => Error::failed(cause),
    }
}

/// Moves those whom a wall has covered to just outside it.
pub fn push_out(world: &mut World) -> Result<()> {
    let Some(walls) = world.terrain.walls.clone() else { return Ok(()) };
    let lattice = walls.lattice;
    let mut nearest = None;
    for kind in world.populations.keys() {
        for row in 0..world.populations[kind].rows() {
            let mut solid = world.populations[kind].place(row);
            if !walls.is_solid(solid) {
                continue;
            }
            let Some(nearest) = nearest.get_or_insert_with(|| {
                lattice.nearest_open(|cell| !walls.is_solid(lattice.centre(cell)))
            }) else {
                return Err(failure(world, "the `wall` leaves no room for anyone".to_owned()));
            };
            let mut open = lattice.centre(nearest[lattice.cell_at(solid)] as usize);
            for _ in 0..8 {
                let middle = between(solid, open, 0.5);
                if walls.is_solid(middle) { solid = middle } else { open = middle }
            }
            let was_written = walls.is_written(world.populations[kind].place(row));
            world.populations[kind].row_mut(row)[..=column::Y].copy_from_slice(&open);
            // One who draws a wall sees whom it moves.
            if !was_written {
                continue;
            }
            world.sink.report(Topic::CoveredByWall, world.step, || {
                let span = world.plan.space.walls.as_ref().map_or(world.plan.space.span, |walls| walls.span);
                span.warning(format!(
                    "A wall came over some individuals, first at t = {}, and they were moved to its nearest side.",
                    brief(world.time)
                ))
            });
        }
    }
    Ok(())
}

/// Mapping the walls can cost more than a small run, so the next run takes up the same ones.
fn walls_for(world: &World, condition: Option<Condition>) -> Result<Arc<Walls>> {
    let latest = || world.plan.first_walls.lock().unwrap_or_else(PoisonError::into_inner);
    let is_first = world.terrain.walls.is_none() && world.drawn.is_none();
    let are_these = |known: &Arc<Walls>| {
        known.size == world.terrain.size
            && known.condition.as_ref().map(|own| &own.leaves)
                == condition.as_ref().map(|own| &own.leaves)
    };
    if let Some(known) = latest().clone().filter(|known| is_first && are_these(known)) {
        return Ok(known);
    }
    let terrain = &world.terrain;
    let walls =
        Arc::new(Walls::new(terrain.size, terrain.is_open(), condition, world.drawn.clone()));
    if let Some(at) = walls.fault() {
        return Err(failure(
            world,
            format!("the condition of a `wall` is not a number at {}", in_words(at)),
        ));
    }
    if is_first {
        *latest() = Some(Arc::clone(&walls));
    }
    Ok(walls)
}

pub fn follow_walls(world: &mut World) -> Result<()> {
    let condition = condition(world)?;
    let old = world.terrain.walls.as_deref();
    let old_leaves = old.and_then(|old| Some(&old.condition.as_ref()?.leaves));
    let old_drawing = old.and_then(|old| old.drawn.as_ref()).map(Arc::as_ptr);
    if condition.as_ref().map(|new| &new.leaves) == old_leaves
        && world.drawn.as_ref().map(Arc::as_ptr) == old_drawing
    {
        return Ok(());
    }
    let walls = walls_for(world, condition)?;
    world.terrain.walls = Some(walls);
    for grid in world.grids.keys() {
        if world.grids[grid].fit_to(&world.terrain).is_err() {
            let name = &world.plan.space.grids[grid].name.text;
            return Err(failure(
                world,
                format!("the `wall` leaves no room for any cell of `{name}`"),
            ));
        }
    }
    push_out(world)
}
