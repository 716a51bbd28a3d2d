//! A short step in which the maps keep their long one, for checking the step.

use super::cache::{Purpose, QueryCache};
use super::survey::Answers;
use super::world::World;
use crate::error::Result;
use crate::language::compiler::ids::PerKind;

/// What the equations and the maps give after a step.
pub struct Next {
    /// Of each kind's motion.
    pub answers: PerKind<Answers>,
    pub variables: Vec<f64>,
}

/// `work_out` is given the short step for the equations, and on the beat the long one for the maps.
pub fn next(
    world: &mut World,
    work_out: fn(&World, &mut QueryCache) -> Result<Next>,
) -> Result<Next> {
    let (long, short) = (world.dt, world.step_length);
    let is_on_beat = world.is_on_beat();
    let mut with_step = |length: f64| {
        (world.dt, world.step_length) = (length, length);
        let next = work_out(world, &mut QueryCache::new(world, Purpose::Step));
        (world.dt, world.step_length) = (long, short);
        next
    };
    let mut next = with_step(short)?;
    let of_maps = is_on_beat.then(|| with_step(long)).transpose()?;

    for (index, _) in world.plan.system.variables.iter().enumerate().filter(|(_, own)| own.is_map) {
        next.variables[index] =
            of_maps.as_ref().map_or(world.variables[index], |maps| maps.variables[index]);
    }
    for (kind, own) in world.plan.space.kinds.iter_enumerated() {
        let population = &world.populations[kind];
        for &output in &own.maps {
            for row in 0..population.rows() {
                let value = match &of_maps {
                    Some(maps) => maps.answers[kind].get(output, row),
                    None => population.get(row, own.moved[output].column),
                };
                next.answers[kind].set(output, row, value);
            }
        }
    }
    Ok(next)
}
