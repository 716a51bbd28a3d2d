//! Equal cells that cover the arena, numbered row by row from the bottom left.

use crate::figure::Point;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    /// Columns, then rows.
    pub counts: [usize; 2],
    pub cell: [f64; 2],
    per_length: [f64; 2],
}

impl Lattice {
    /// With cells as near to this width and height as will fit.
    pub fn new(size: [f64; 2], cell: [f64; 2]) -> Self {
        let counts = [0, 1].map(|axis| (size[axis] / cell[axis]).round().clamp(1.0, 1e9));
        Self {
            counts: counts.map(|count| count as usize),
            cell: [0, 1].map(|axis| size[axis] / counts[axis]),
            per_length: [0, 1].map(|axis| counts[axis] / size[axis]),
        }
    }

    /// With so many cells along the longer side.
    pub fn across(size: [f64; 2], cells: usize) -> Self {
        Self::new(size, [size[0].max(size[1]) / cells as f64; 2])
    }

    pub fn cells(&self) -> usize {
        self.counts[0] * self.counts[1]
    }

    pub fn cell_area(&self) -> f64 {
        self.cell[0] * self.cell[1]
    }

    /// In cells from the edge.
    #[inline(always)]
    pub fn scaled(&self, axis: usize, place: f64) -> f64 {
        place * self.per_length[axis]
    }

    /// A place beyond an edge is in the nearest column or row.
    #[inline(always)]
    pub fn line_at(&self, axis: usize, place: f64) -> usize {
        (self.scaled(axis, place) as u32 as usize).min(self.counts[axis] - 1)
    }

    #[inline(always)]
    pub fn cell_at(&self, at: Point) -> usize {
        self.line_at(1, at[1]) * self.counts[0] + self.line_at(0, at[0])
    }

    /// The same for many places at once. One that lies on an edge may be given either cell.
    #[inline(always)]
    pub fn cells_at<const LANES: usize>(&self, x: &[f64; LANES], y: &[f64; LANES]) -> [u32; LANES] {
        // Adding this rounds to a whole number in the low bits, which vectorises where a cast does not.
        const ROUNDER: f64 = (1u64 << 52) as f64;
        let line = |axis: usize, place: f64| {
            let line = self.scaled(axis, place) - 0.5;
            let last = (self.counts[axis] - 1) as f64;
            let line = if line > 0.0 { line } else { 0.0 };
            (if line < last { line } else { last } + ROUNDER).to_bits() as u32
        };
        let mut cells = [0; LANES];
        for (lane, cell) in cells.iter_mut().enumerate() {
            *cell = line(1, y[lane]) * self.counts[0] as u32 + line(0, x[lane]);
        }
        cells
    }

    pub fn lines_of(&self, cell: usize) -> [usize; 2] {
        [cell % self.counts[0], cell / self.counts[0]]
    }

    pub fn centre(&self, cell: usize) -> Point {
        let lines = self.lines_of(cell);
        [0, 1].map(|axis| (lines[axis] as f64 + 0.5) * self.cell[axis])
    }

    pub fn beside(&self, cell: usize, by: [isize; 2], wraps: [bool; 2]) -> Option<usize> {
        let lines = self.lines_of(cell);
        let [column, row] = [0, 1].map(|axis| {
            let line = lines[axis] as isize + by[axis];
            let count = self.counts[axis] as isize;
            (wraps[axis] || (0..count).contains(&line)).then(|| line.rem_euclid(count) as usize)
        });
        Some(row? * self.counts[0] + column?)
    }

    /// The cells at the two ends of an axis.
    pub fn along_edges(&self, axis: usize) -> impl Iterator<Item = usize> {
        let [columns, rows] = self.counts;
        let [last, stride] =
            if axis == 0 { [columns - 1, columns] } else { [(rows - 1) * columns, 1] };
        (0..self.counts[1 - axis]).flat_map(move |line| [line * stride, line * stride + last])
    }

    /// For each cell, an open one that is the fewest steps away. `None` if none is open.
    pub fn nearest_open(&self, is_open: impl Fn(usize) -> bool) -> Option<Vec<u32>> {
        const UNKNOWN: u32 = u32::MAX;
        let mut nearest = Vec::from_iter(
            (0..self.cells()).map(|cell| if is_open(cell) { cell as u32 } else { UNKNOWN }),
        );
        let around = |cell: usize| {
            SIDES.into_iter().filter_map(move |side| self.beside(cell, side, [false; 2]))
        };
        let closed = (0..self.cells()).filter(|&cell| nearest[cell] == UNKNOWN);
        let mut waiting =
            VecDeque::from_iter(closed.flat_map(around).filter(|&cell| nearest[cell] != UNKNOWN));
        while let Some(cell) = waiting.pop_front() {
            for next in around(cell) {
                if nearest[next] == UNKNOWN {
                    nearest[next] = nearest[cell];
                    waiting.push_back(next);
                }
            }
        }
        (nearest[0] != UNKNOWN).then_some(nearest)
    }
}

pub const SIDES: [[isize; 2]; 4] = [[-1, 0], [1, 0], [0, -1], [0, 1]];
