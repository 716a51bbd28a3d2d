//! How fast each variable answers itself, which says whether Euler's step can follow it.

use super::cache::{Purpose, QueryCache};
use super::fields;
use super::world::World;
use crate::error::Result;

fn largest(slopes: impl Iterator<Item = f64>) -> f64 {
    slopes.map(f64::abs).filter(|slope| slope.is_finite()).fold(0.0, f64::max)
}

/// Each name, and the share by which a small change in it grows or shrinks in one step.
pub fn changes_in_a_step(world: &World) -> Result<Vec<(String, f64)>> {
    let plan = &world.plan;
    let cache = &mut QueryCache::new(world, Purpose::Step);
    let of_variables = plan.system.variables.iter().zip(cache.of_the_run(world, plan.slopes)?.0);
    let mut changes = Vec::from_iter(
        of_variables
            .filter(|(own, _)| !own.is_map)
            .map(|(own, slope)| (own.name.text.clone(), world.dt * largest([slope].into_iter()))),
    );
    for ((kind, own), population) in plan.space.kinds.iter_enumerated().zip(&world.populations) {
        let slopes = cache.of_each(world, own.slopes, kind)?;
        for (output, setter) in
            own.moved.iter().enumerate().filter(|(output, _)| !own.maps.contains(output))
        {
            changes.push((
                own.columns[setter.column].clone(),
                largest((0..population.rows()).map(|row| slopes.get(output, row) - 1.0)),
            ));
        }
    }
    let substep = world.dt / fields::prepare(world, cache)? as f64;
    for (field, grid) in plan.space.grids.iter().zip(&world.grids) {
        let Some(equation) = field.equation.as_ref().filter(|own| !own.is_map) else { continue };
        let slopes = cache.of_cells(world, equation.slope, &grid.lattice)?;
        changes.push((field.name.text.clone(), substep * largest(slopes.values.iter().copied())));
    }
    Ok(changes)
}
