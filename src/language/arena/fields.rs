//! Starts the fields, and steps their equations, in sub-steps where diffusion or a wind would be
//! unstable.

use super::cache::{Purpose, QueryCache, Table};
use super::evaluator::Subjects;
use super::limits::MOST_DIFFUSION;
use super::world::{World, in_words};
use crate::diagnostic::Span;
use crate::error::{Error, Result};
use crate::language::compiler::ids::GridId;
use crate::language::compiler::kernels::FieldTerm;
use crate::language::compiler::kernels::KernelId;
use crate::numerics::statistics::extent;
use crate::text::brief;

/// The share of a cell that may leave it in a sub-step. Above this, the finest pattern changes its
/// sign each time.
const STABLE: f64 = 0.5;

/// Gives each open cell a new value from its own and the table's. Returns the first that is not
/// finite.
fn update(
    world: &mut World,
    grid: GridId,
    table: &Table,
    next: impl Fn(f64, f64) -> f64,
) -> Option<usize> {
    let grid = &mut world.grids[grid];
    let mut values = std::mem::take(&mut grid.values);
    let mut is_sound = true;
    let found = &table.values;
    for (cell, (value, &found)) in values.iter_mut().zip(found).enumerate() {
        let new = if grid.is_open(cell) { next(*value, found) } else { 0.0 };
        is_sound &= new.is_finite();
        *value = if new.is_finite() { new } else { *value };
    }
    grid.values = values;
    let is_broken =
        |&cell: &usize| grid.is_open(cell) && !next(grid.values[cell], found[cell]).is_finite();
    if is_sound { None } else { Some((0..found.len()).find(is_broken).unwrap_or(0)) }
}

fn failure(
    world: &World,
    cache: &mut QueryCache,
    grid: GridId,
    cell: usize,
    (id, span): (KernelId, Span),
    table: &Table,
) -> Error {
    let lattice = &world.grids[grid].lattice;
    let value = table.get(0, cell);
    let fault = cache.fault(
        world,
        id,
        &Subjects::Cells(lattice, cell..cell + 1),
        if value.is_nan() { value } else { f64::INFINITY },
    );
    let name = &world.plan.space.grids[grid].name.text;
    let place = in_words(lattice.centre(cell));
    world.plan.failure(span, format!("`{name}` at {place} {fault}"))
}

/// In the order of the text, so that one may start from another.
pub fn start(world: &mut World) -> Result<()> {
    let plan = std::sync::Arc::clone(&world.plan);
    for (grid, field) in plan.space.grids.iter_enumerated() {
        let (Some((start, span)), mut cache) =
            (field.start, QueryCache::new(world, Purpose::Start(0)))
        else {
            continue;
        };
        let table = cache.of_cells(world, start, &world.grids[grid].lattice)?;
        if let Some(cell) = update(world, grid, &table, |_, start| start) {
            return Err(failure(world, &mut cache, grid, cell, (start, span), &table));
        }
    }
    Ok(())
}

/// How fast a wind can empty a cell.
fn wind_stiffness(
    world: &World,
    cache: &mut QueryCache,
    grid: GridId,
    wind: KernelId,
) -> Result<f64> {
    let lattice = &world.grids[grid].lattice;
    let winds = cache.of_cells(world, wind, lattice)?;
    let of_axis = |axis: usize| {
        let speeds = winds.values.iter().skip(axis).step_by(2).map(|speed| speed.abs());
        speeds.fold(0.0, f64::max) / lattice.cell[axis]
    };
    Ok(of_axis(0) + of_axis(1))
}

/// How many sub-steps this step needs. It also makes the cache entries, so it must come before
/// anyone moves.
pub fn prepare(world: &World, cache: &mut QueryCache) -> Result<usize> {
    let plan = &world.plan;
    let mut most = 1;
    for (grid, field) in plan.space.grids.iter_enumerated() {
        let (Some(equation), name, mut rate) = (&field.equation, &field.name.text, 0.0) else {
            continue;
        };
        for spreading in &equation.spreadings {
            let own = &world.grids[grid];
            let cells = if spreading.is_uniform { 1 } else { world.grids[grid].values.len() };
            let table = cache.table(
                world,
                spreading.coefficient,
                &Subjects::Cells(&own.lattice, 0..cells),
            )?;
            let [least, greatest] = extent(table.values.iter().copied()).unwrap_or_default();
            if least < 0.0 {
                let fault = match spreading.term {
        FieldTerm::Advection(_) => "has a minus before `advect`; to reverse the wind, change the signs within the brackets".to_owned(),
        _ => format!("diffuses by {}; below 0, no step is short enough to follow it", brief(least)),
    };
                return Err(plan.failure(equation.span, format!("`{name}` {fault}")));
            }
            let stiffness = match spreading.term {
                FieldTerm::Advection(wind) => wind_stiffness(world, cache, spreading.grid, wind)?,
                _ => world.grids[spreading.grid].stiffness(),
            };
            rate += greatest * stiffness;
        }
        let substeps = (rate * world.step_length / STABLE).ceil();
        let cells: usize = world.grids.iter().map(|grid| grid.values.len().max(1000)).sum();
        if substeps * cells as f64 > MOST_DIFFUSION {
            let needs = format!(
                "`{name}` needs {} sub-steps of {cells} cells in each step",
                brief(substeps)
            );
            let advice = "make the cells larger, or lower the diffusion, the wind or `dt`";
            return Err(plan.failure(
                equation.span,
                format!("{needs}, and the limit is {MOST_DIFFUSION:e} in all; {advice}"),
            ));
        }
        cache.prepare(world, equation.formula)?;
        most = most.max(substeps as usize);
    }
    Ok(most)
}

/// `deposits` are what `add` lays down in the whole step, each by its grid and cell.
pub fn step(
    world: &mut World,
    cache: &mut QueryCache,
    substeps: usize,
    deposits: &[(GridId, usize, f64)],
) -> Result<()> {
    let plan = std::sync::Arc::clone(&world.plan);
    let length = world.step_length / substeps as f64;
    for substep in 0..substeps {
        let mut changes = Vec::new();
        for (grid, field) in plan.space.grids.iter_enumerated() {
            if let Some(equation) = field
                .equation
                .as_ref()
                .filter(|equation| !equation.is_map || (substep == 0 && world.is_on_beat()))
            {
                changes.push((
                    grid,
                    equation,
                    cache.of_cells(world, equation.formula, &world.grids[grid].lattice)?,
                ));
            }
        }
        for (grid, equation, table) in changes {
            let next =
                |now: f64, found: f64| if equation.is_map { found } else { now + length * found };
            if let Some(cell) = update(world, grid, &table, next) {
                return Err(failure(
                    world,
                    cache,
                    grid,
                    cell,
                    (equation.formula, equation.span),
                    &table,
                ));
            }
        }
        for &(grid, cell, amount) in deposits {
            world.grids[grid].values[cell] += amount / substeps as f64;
        }
        cache.forget_field_terms();
    }
    Ok(())
}
