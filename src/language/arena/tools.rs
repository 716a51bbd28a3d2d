//! What the pointer can do in the arena. Each click or dab of a brush is a timed edit.

use super::lattice::Lattice;
use super::plan::Plan;
use super::walls::CELLS_ACROSS;
use super::world::{Birth, World};
use super::{arrivals, building};
use crate::error::Result;
use crate::figure::Point;
use crate::language::compiler::ids::{GridId, KindId};
use crate::language::compiler::space::Edge;
use crate::sim::Action;
use crate::sim::info::Sign;
use std::sync::Arc;

/// The brush's radius, as a share of the arena's longer side.
pub const BRUSH: f64 = 0.014;

#[derive(Clone, Copy)]
enum Tool {
    Add(KindId),
    Remove,
    Paint(GridId),
    Wipe(GridId),
    Wall,
    EraseWall,
}

fn tools(plan: &Plan) -> Vec<(Tool, Action)> {
    let kinds = &plan.space.kinds;
    let mut tools = Vec::new();
    for (kind, own) in kinds.iter_enumerated() {
        let name = &own.name.text;
        let help = format!("Click in the arena to put one more {name} there.");
        tools.push((
            Tool::Add(kind),
            Action::placed(Sign::Add, format!("add_{name}"), format!("Add one {name}"), help),
        ));
    }
    if !kinds.is_empty() {
        tools.push((
            Tool::Remove,
            Action::placed(
                Sign::Remove,
                "remove",
                "Remove one",
                "Click in the arena to remove whoever is nearest.",
            ),
        ));
    }
    if !plan.space.has_floor {
        return tools;
    }
    for (grid, field) in plan.space.grids.iter_enumerated() {
        let name = &field.name.text;
        let help = format!("Drag in the arena to paint {name}, as thickly as it is anywhere.");
        tools.push((
            Tool::Paint(grid),
            Action::brush(Sign::Paint, format!("paint_{name}"), format!("Paint {name}"), help),
        ));
        let help = format!("Drag in the arena to wipe {name} away.");
        tools.push((
            Tool::Wipe(grid),
            Action::brush(Sign::Wipe, format!("wipe_{name}"), format!("Wipe {name}"), help),
        ));
    }
    tools.push((
        Tool::Wall,
        Action::brush(Sign::Wall, "wall", "Draw a wall", "Drag in the arena to draw a wall."),
    ));
    tools.push((
        Tool::EraseWall,
        Action::brush(
            Sign::EraseWall,
            "erase_wall",
            "Erase a drawn wall",
            "Drag over a wall that you drew.",
        ),
    ));
    tools
}

pub fn actions(plan: &Plan) -> Vec<Arc<Action>> {
    tools(plan).into_iter().map(|(_, action)| Arc::new(action)).collect()
}

/// The cell at a place, and those whose centres the brush covers.
fn under_brush(lattice: &Lattice, at: Point, radius: f64) -> Vec<usize> {
    let [columns, rows] = [0, 1].map(|axis| {
        lattice.line_at(axis, at[axis] - radius)..=lattice.line_at(axis, at[axis] + radius)
    });
    let cells =
        rows.flat_map(|row| columns.clone().map(move |column| row * lattice.counts[0] + column));
    cells
        .filter(|&cell| {
            cell == lattice.cell_at(at)
                || crate::numerics::distance(lattice.centre(cell), at) <= radius
        })
        .collect()
}

fn paint(world: &mut World, grid: GridId, at: Point, level: f64) {
    let radius = BRUSH * world.terrain.extent();
    let grid = &mut world.grids[grid];
    for cell in under_brush(&grid.lattice, at, radius) {
        grid.values[cell] = if grid.is_open(cell) { level } else { 0.0 };
    }
}

fn draw(world: &mut World, at: Point, radius: f64, level: u8) {
    let lattice = Lattice::across(world.terrain.size, CELLS_ACROSS);
    let drawn = Arc::make_mut(world.drawn.get_or_insert_with(|| vec![0; lattice.cells()].into()));
    for cell in under_brush(&lattice, at, radius * world.terrain.extent()) {
        drawn[cell] = level;
    }
}

pub fn act(world: &mut World, key: &str, at: Point) -> Result<()> {
    let Some((tool, _)) = tools(&world.plan).into_iter().find(|(_, action)| action.key == key)
    else {
        return Ok(());
    };
    let is_for_individuals = matches!(tool, Tool::Add(_) | Tool::Remove);
    let at = [0, 1].map(|axis| match world.terrain.edges[axis] {
        Edge::Open if is_for_individuals => at[axis],
        _ => at[axis].clamp(0.0, world.terrain.size[axis]),
    });
    match tool {
        Tool::Add(kind) => {
            building::follow_walls(world)?;
            let at = if world.plan.space.has_floor { at } else { [0.0; 2] };
            world.births.push(Birth { kind, at, parent: None });
            arrivals::bear(world)?;
        }
        Tool::Remove => {
            if let Some((who, _)) = world.nearest(at) {
                world.populations[who.kind].is_dead[who.row] = true;
                world.populations[who.kind].bury_the_dead();
            }
        }
        Tool::Paint(grid) => {
            let top = world.plan.grid_looks[grid].range.map_or(0.0, |[_, high]| high);
            let greatest = world.grids[grid]
                .values
                .iter()
                .fold(top, |greatest, &value| if value > greatest { value } else { greatest });
            paint(world, grid, at, if greatest > 0.0 { greatest } else { 1.0 });
        }
        Tool::Wipe(grid) => paint(world, grid, at, 0.0),
        Tool::Wall => draw(world, at, BRUSH, u8::MAX),
        // A wider eraser leaves no slivers.
        Tool::EraseWall => draw(world, at, 1.5 * BRUSH, 0),
    }
    Ok(())
}
