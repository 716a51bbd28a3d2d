//! A field on its cells: an amount for each unit of area, which no wall lets through.

use super::lattice::{Lattice, SIDES};
use super::terrain::Terrain;
use crate::figure::Point;
use crate::language::compiler::space::Edge;
use std::sync::Arc;

/// What the walls leave of a grid. A cell is closed if its centre is in one, and then holds
/// nothing.
struct Openings {
    /// For each cell, itself if it is open, and else the nearest that is.
    nearest: Vec<u32>,
    /// The open cells that a wall parts from a neighbour, and which of their sides it shuts.
    bordering: Vec<(usize, [bool; 4])>,
}

#[derive(Clone)]
pub struct Grid {
    pub lattice: Lattice,
    pub values: Vec<f64>,
    /// Its largest value when it was first seen not to be 0, and when its growth was last tried.
    pub peaks: [f64; 2],
    openings: Option<Arc<Openings>>,
}

/// The walls leave no cell open.
pub struct NoOpenCell;

impl Grid {
    pub fn new(lattice: Lattice) -> Self {
        Self { lattice, values: vec![0.0; lattice.cells()], peaks: [0.0; 2], openings: None }
    }

    #[inline(always)]
    pub fn is_open(&self, cell: usize) -> bool {
        self.openings.as_ref().is_none_or(|openings| openings.nearest[cell] as usize == cell)
    }

    /// Takes up new walls. What they cover goes to the nearest open cell, so that the total is
    /// kept.
    pub fn fit_to(&mut self, terrain: &Terrain) -> Result<(), NoOpenCell> {
        let lattice = self.lattice;
        if terrain.walls.is_none() {
            return Ok(());
        }
        let nearest = lattice
            .nearest_open(|cell| !terrain.is_solid(lattice.centre(cell)))
            .ok_or(NoOpenCell)?;
        let is_shut = |cell: usize, side: [isize; 2]| {
            let Some(other) = lattice.beside(cell, side, terrain.wraps()) else { return false };
            // Both cells must get the same answer, so it is always asked from the left or from
            // below.
            let way = [0, 1].map(|axis| side[axis].abs() as f64 * lattice.cell[axis]);
            let first = if side[0] + side[1] > 0 { cell } else { other };
            nearest[other] as usize != other || terrain.blocks(lattice.centre(first), way)
        };
        let mut bordering = Vec::new();
        for (cell, &open) in nearest.iter().enumerate() {
            if open as usize != cell {
                self.values[open as usize] += std::mem::take(&mut self.values[cell]);
            } else if !terrain
                .is_clear_around(lattice.centre(cell), lattice.cell.map(|side| 1.001 * side))
            {
                bordering.push((cell, SIDES.map(|side| is_shut(cell, side))));
            }
        }
        bordering.retain(|(_, shut)| shut.contains(&true));
        self.openings = Some(Arc::new(Openings { nearest, bordering }));
        Ok(())
    }

    fn is_in_sight(&self, cell: usize, at: Point, terrain: &Terrain) -> bool {
        self.is_open(cell) && !terrain.blocks(at, terrain.way(at, self.lattice.centre(cell)))
    }

    /// The cell that an individual adds to and takes from. It is an `Err` if every cell nearby is
    /// behind a wall.
    #[inline(always)]
    pub fn own_cell(&self, at: Point, terrain: &Terrain) -> Result<usize, usize> {
        let cell = self.lattice.cell_at(at);
        let Some(openings) =
            self.openings.as_ref().filter(|_| !terrain.is_clear_around(at, self.lattice.cell))
        else {
            return Ok(cell);
        };
        if self.is_in_sight(cell, at, terrain) {
            return Ok(cell);
        }
        let around = (0..25).filter_map(|index| {
            self.lattice.beside(cell, [index % 5 - 2, index / 5 - 2], terrain.wraps())
        });
        let mut around = Vec::from_iter(around);
        let gap = |cell: usize| terrain.squared_gap(at, self.lattice.centre(cell));
        around.sort_by(|&a, &b| gap(a).total_cmp(&gap(b)));
        around
            .into_iter()
            .find(|&cell| self.is_in_sight(cell, at, terrain))
            .ok_or(openings.nearest[cell] as usize)
    }

    /// Interpolates `values` between the four cells around a place, or those of them that are on
    /// its side of any wall.
    #[inline(always)]
    pub fn sample(&self, values: &[f64], at: Point, terrain: &Terrain) -> f64 {
        let Some(at) = terrain.on_the_floor(at) else { return 0.0 };
        let between = |axis: usize| {
            let wraps = terrain.wraps()[axis];
            let place = self.lattice.scaled(axis, at[axis]) + 0.5;
            let count = self.lattice.counts[axis];
            let after = (place as u32 as usize).min(count);
            let first = if after > 0 { after - 1 } else { usize::from(wraps) * (count - 1) };
            let second = if after < count { after } else { usize::from(!wraps) * (count - 1) };
            ([first, second], place - after as f64)
        };
        let (columns, across) = between(0);
        let (rows, up) = between(1);
        let cell = |column: usize, row: usize| rows[row] * self.lattice.counts[0] + columns[column];
        if terrain.is_clear_around(at, self.lattice.cell) {
            let along = |row: usize| {
                values[cell(0, row)] + across * (values[cell(1, row)] - values[cell(0, row)])
            };
            return along(0) + up * (along(1) - along(0));
        }
        if terrain.is_solid(at) {
            return 0.0;
        }
        let mut sum = 0.0;
        let mut weights = 0.0;
        for [column, row] in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            if self.is_in_sight(cell(column, row), at, terrain) {
                let weight = [1.0 - across, across][column] * [1.0 - up, up][row];
                sum += weight * values[cell(column, row)];
                weights += weight;
            }
        }
        if weights == 0.0 {
            self.own_cell(at, terrain).map_or(0.0, |cell| values[cell])
        } else {
            sum / weights
        }
    }

    /// How fast a diffusion of 1 empties a cell.
    pub fn stiffness(&self) -> f64 {
        self.lattice.cell.iter().map(|side| 2.0 / (side * side)).sum()
    }

    /// The neighbour on each of [`SIDES`] to which something in a cell can pass.
    pub fn passages(&self, cell: usize, terrain: &Terrain) -> [Option<usize>; 4] {
        let shut = self.openings.as_ref().and_then(|openings| {
            let place = openings.bordering.binary_search_by_key(&cell, |(cell, _)| *cell).ok()?;
            Some(openings.bordering[place].1)
        });
        let shut = shut.unwrap_or([!self.is_open(cell); 4]);
        [0, 1, 2, 3].map(|side| {
            self.lattice.beside(cell, SIDES[side], terrain.wraps()).filter(|_| !shut[side])
        })
    }

    /// The rate of change by a wind in each cell, by first-order upwind fluxes. What leaves one cell
    /// enters the next, so only an open edge changes the total.
    pub fn advection(&self, winds: &[Point], terrain: &Terrain) -> Vec<f64> {
        let mut rates = vec![0.0; self.values.len()];
        for (cell, (&value, wind)) in self.values.iter().zip(winds).enumerate() {
            let lines = self.lattice.lines_of(cell);
            for (side, next) in self.passages(cell, terrain).into_iter().enumerate() {
                let axis = side / 2;
                let (outwards, last_line) =
                    if side % 2 == 0 { (-1.0, 0) } else { (1.0, self.lattice.counts[axis] - 1) };
                let is_open_edge = lines[axis] == last_line && terrain.edges[axis] == Edge::Open;
                let speed = outwards
                    * match next {
                        Some(next) => 0.5 * (wind[axis] + winds[next][axis]),
                        None if is_open_edge => wind[axis],
                        None => continue,
                    };
                // A wind that is not a number must spoil the rate, and so be reported.
                if speed <= 0.0 {
                    continue;
                }
                let flow = speed * value / self.lattice.cell[axis];
                rates[cell] -= flow;
                if let Some(next) = next {
                    rates[next] += flow;
                }
            }
        }
        rates
    }

    /// By the five-point rule, with no flow through a wall or a walled edge. Beyond an open
    /// edge the field is 0.
    pub fn laplacian(&self, terrain: &Terrain) -> Vec<f64> {
        let wraps = terrain.wraps();
        let [columns, rows] = self.lattice.counts;
        let weights = self.lattice.cell.map(|side| 1.0 / (side * side));
        let from_all = |own: f64, [left, right, below, above]: [f64; 4]| {
            weights[0] * ((left - own) + (right - own))
                + weights[1] * ((below - own) + (above - own))
        };
        let at = |cell: usize, shut: [bool; 4]| {
            let beside =
                |side: usize| self.lattice.beside(cell, SIDES[side], wraps).filter(|_| !shut[side]);
            from_all(
                self.values[cell],
                [0, 1, 2, 3].map(|side| self.values[beside(side).unwrap_or(cell)]),
            )
        };
        let mut laplacian = Vec::with_capacity(self.values.len());
        for first in (0..rows).map(|row| row * columns) {
            let row = |by: isize| {
                &self.values[self.lattice.beside(first, [0, by], wraps).unwrap_or(first)..]
                    [..columns]
            };
            laplacian.push(at(first, [false; 4]));
            let inner = row(0).windows(3).zip(row(-1)[1..].iter().zip(&row(1)[1..]));
            laplacian.extend(
                inner.map(|(own, (below, above))| {
                    from_all(own[1], [own[0], own[2], *below, *above])
                }),
            );
            if columns > 1 {
                laplacian.push(at(first + columns - 1, [false; 4]));
            }
        }
        for &(cell, shut) in self.openings.iter().flat_map(|openings| &openings.bordering) {
            laplacian[cell] = at(cell, shut);
        }
        for axis in (0..2).filter(|&axis| terrain.edges[axis] == Edge::Open) {
            for cell in self.lattice.along_edges(axis) {
                laplacian[cell] -= weights[axis] * self.values[cell];
            }
        }
        laplacian
    }
}
