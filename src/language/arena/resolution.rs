//! Notices what a field's cells are too large to hold, by laying finer cells over them: a source that
//! lies between their centres, and a door that does.

use super::cache::{Purpose, QueryCache};
use super::grid::Grid;
use super::lattice::Lattice;
use super::terrain::Terrain;
use super::world::{World, in_words};
use crate::diagnostic::{Span, Topic};
use crate::figure::Point;
use crate::language::compiler::ids::GridId;
use crate::language::compiler::kernels::KernelId;
use crate::numerics::statistics::extent;
use crate::text::brief;
use std::collections::{HashSet, VecDeque};

/// Each cell cut into an odd number of parts each way, so that its centre is one of theirs. `None`
/// if there would be too many.
fn finer(lattice: &Lattice, size: [f64; 2]) -> Option<Lattice> {
    const CELLS: f64 = 1e5;
    const MOST_CELLS: usize = 1 << 18;
    let parts = ((CELLS / lattice.cells() as f64).sqrt() as usize).clamp(5, 31) | 1;
    (lattice.cells() <= MOST_CELLS)
        .then(|| Lattice::new(size, lattice.cell.map(|side| side / parts as f64)))
}

/// Where a pattern has a peak or a pit that the cells miss, or make far too large.
fn lost_source(world: &World, grid: &Grid, pattern: KernelId) -> Option<Point> {
    let lattice = &grid.lattice;
    let fine = finer(lattice, world.terrain.size)?;
    let mut cache = QueryCache::new(world, Purpose::Start(0));
    let [coarse_values, fine_values] =
        [lattice, &fine].map(|lattice| cache.of_cells(world, pattern, lattice).ok());
    let (coarse_values, fine_values) = (coarse_values?.values, fine_values?.values);
    let [least, greatest] = extent(fine_values.iter().copied())?;
    let negligible = 1e-3 * (greatest - least) + 1e-9 * (least.abs() + greatest.abs());

    let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; lattice.cells()];
    let mut means = vec![0.0; lattice.cells()];
    for (part, &value) in fine_values.iter().enumerate() {
        let cell = lattice.cell_at(fine.centre(part));
        ranges[cell] = [ranges[cell][0].min(value), ranges[cell][1].max(value)];
        means[cell] += value * fine.cell_area() / lattice.cell_area();
    }

    let is_lost = |&cell: &usize| {
        let around = (0..9).filter(|&index| index != 4).filter_map(|index| {
            lattice.beside(cell, [index % 3 - 1, index / 3 - 1], world.terrain.wraps())
        });
        let Some([low, high]) = extent(around.map(|cell| coarse_values[cell])) else {
            return false;
        };
        let own = coarse_values[cell];
        let [seen_low, seen_high] = [low.min(own), high.max(own)];
        let unseen = (ranges[cell][1] - seen_high).max(seen_low - ranges[cell][0]);
        let standing_out = (own - high).max(low - own);
        unseen > 2.0 * (seen_high - seen_low) + negligible
            || (standing_out > negligible
                && (own - means[cell]).abs() > 0.5 * (own - low).max(high - own))
    };
    (0..lattice.cells())
        .filter(|&cell| grid.is_open(cell))
        .find(is_lost)
        .map(|cell| lattice.centre(cell))
}

fn are_joined(grid: &Grid, terrain: &Terrain, [from, to]: [usize; 2], most_steps: usize) -> bool {
    let mut seen = HashSet::from([from]);
    let mut front = vec![from];
    for _ in 0..most_steps {
        let onwards = front.iter().flat_map(|&cell| grid.passages(cell, terrain)).flatten();
        front = onwards.filter(|&cell| seen.insert(cell)).collect();
        if seen.contains(&to) {
            return true;
        }
    }
    // A cell or two that a curved wall cuts off have lost no door.
    front.is_empty() && seen.len() < 4
}

/// Where fine cells lead from one cell to another, and the cells themselves have no short way.
///
/// Each fine cell goes to the open cell whose centre it reaches soonest, by breadth-first search.
fn lost_door(grid: &Grid, terrain: &Terrain) -> Option<Point> {
    /// The steps that a way round may take beyond twice the fine one.
    const DETOUR: usize = 6;
    let lattice = &grid.lattice;
    let mut fine = Grid::new(finer(lattice, terrain.size)?);
    fine.fit_to(terrain).ok()?;
    let parts = fine.lattice.counts[0] / lattice.counts[0];

    // The cell that owns each fine one, and how far away that is.
    let mut owners = vec![None; fine.values.len()];
    let mut waiting = VecDeque::new();
    for cell in (0..lattice.cells()).filter(|&cell| grid.is_open(cell)) {
        let part = fine.lattice.cell_at(lattice.centre(cell));
        owners[part] = Some((cell, 0));
        waiting.push_back((part, cell, 0));
    }
    let mut tried = HashSet::new();
    while let Some((part, cell, depth)) = waiting.pop_front() {
        for next in fine.passages(part, terrain).into_iter().flatten() {
            let Some((other, their_depth)) = owners[next] else {
                owners[next] = Some((cell, depth + 1));
                waiting.push_back((next, cell, depth + 1));
                continue;
            };
            if other == cell
                || grid.passages(cell, terrain).contains(&Some(other))
                || !tried.insert([cell, other])
            {
                continue;
            }
            let most_steps = DETOUR + 2 * (depth + their_depth) / parts;
            if [[cell, other], [other, cell]]
                .iter()
                .all(|&ends| !are_joined(grid, terrain, ends, most_steps))
            {
                return Some(fine.lattice.centre(part));
            }
        }
    }
    None
}

/// What a search finds depends only on the line, the cells and `inputs`.
fn remembered(
    world: &World,
    line: Span,
    grid: GridId,
    inputs: &[f64],
    search: impl FnOnce() -> Option<Point>,
) -> Option<Point> {
    let geometry = [world.terrain.size, world.grids[grid].lattice.cell];
    let walls = world.terrain.walls.iter().filter_map(|walls| walls.condition.as_ref());
    let numbers =
        geometry.as_flattened().iter().chain(inputs).chain(walls.flat_map(|own| &own.leaves));
    let key = numbers.map(|number| number.to_bits()).chain([line.start as u64]).collect();
    world.plan.remembered_place(key, search)
}

fn watch_sources(world: &World, grid: GridId) {
    let field = &world.plan.space.grids[grid];
    for &(pattern, span) in &field.patterns {
        if world.step > 0 && field.start.is_some_and(|(_, of_start)| of_start == span) {
            continue;
        }
        let inputs = world.plan.space.kernels[pattern].plan.inputs.iter();
        let inputs = Vec::from_iter(inputs.filter_map(|(input, _)| world.uniform(*input)));
        let search = || lost_source(world, &world.grids[grid], pattern);
        let Some(at) = remembered(world, span, grid, &inputs, search) else { continue };
        world.sink.report(Topic::LostSource, world.step, || {
            span.warning(format!(
                "Line {} has something near {} that is smaller than the cells of `{}`, which read it only \
                 at their centres, so its amount is wrong. Make the cells smaller than {}, or the source wider.",
                world.plan.line(span),
                in_words(at),
                field.name.text,
                brief(world.grids[grid].lattice.cell[0])
            ))
        });
    }
}

fn watch_doors(world: &World, grid: GridId) {
    let field = &world.plan.space.grids[grid];
    let spreads = field.equation.as_ref().is_some_and(|equation| !equation.spreadings.is_empty());
    // One who draws a wall sees what passes it.
    let Some(walls) = world.plan.space.walls.as_ref().filter(|_| spreads && world.drawn.is_none())
    else {
        return;
    };
    let search = || lost_door(&world.grids[grid], &world.terrain);
    let Some(at) = remembered(world, field.name.span, grid, &[], search) else { return };
    world.sink.report(Topic::LostDoor, world.step, || {
        walls.span.warning(format!(
            "The gap in the wall near {} is narrower than the cells of `{}` (line {}), so none of that \
             passes it. Make the cells smaller than the gap.",
            in_words(at),
            field.name.text,
            world.plan.line(field.name.span)
        ))
    });
}

/// Looks at the start, and then ever more seldom, for what comes later.
pub fn watch(world: &World) {
    if world.step == 0 || (world.step >= 8 && world.step.is_power_of_two()) {
        for grid in world.grids.keys() {
            watch_sources(world, grid);
            watch_doors(world, grid);
        }
    }
}
