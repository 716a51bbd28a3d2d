//! A cell list: the living of one kind, sorted by where they are.
//!
//! Its cells depend on the state of the run alone, so neighbours are always found in the same order.

use super::lattice::Lattice;
use super::population::Population;
use super::terrain::Terrain;
use super::walls::ahead;
use crate::figure::Point;
use crate::host::threads::{in_parts, zeros};
use crate::language::compiler::kernels::column;
use crate::language::compiler::space::Edge;
use crate::numerics::statistics::extent;
use std::ops::Range;
use std::sync::OnceLock;

/// Fewer plain rows than this are not worth another core.
pub const ROWS_FOR_A_CORE: usize = 4096;
const DEAD: u32 = u32::MAX;

pub struct Index {
    lattice: Lattice,
    /// The corner of the lattice.
    origin: Point,
    /// The arena's size if it wraps, and else infinite.
    period: [f64; 2],
    slack: f64,
    /// If so, every search finds nobody.
    pub is_blind: bool,
    /// The first slot of each cell, and then the end.
    starts: Vec<u32>,
    /// By slot: the row, and its x, y and id.
    pub rows: Vec<u32>,
    pub members: Vec<[f64; 3]>,
    /// By row.
    pub slots: Vec<u32>,
    sorted: OnceLock<Population>,
}

/// The square of a radius, with enough over that rounding never leaves out the edge.
#[inline(always)]
pub fn reach_squared(radius: f64) -> f64 {
    radius * radius * (1.0 + 1e-12)
}

/// The short way round, along an axis whose period is finite.
#[inline(always)]
pub fn squared_gap(from: Point, to: Point, period: [f64; 2]) -> f64 {
    let shortest = |gap: f64, period: f64| if gap < period - gap { gap } else { period - gap };
    let [dx, dy] = [
        shortest((to[0] - from[0]).abs(), period[0]),
        shortest((to[1] - from[1]).abs(), period[1]),
    ];
    dx * dx + dy * dy
}

/// The corner and the size of what the cells cover. Along an open axis, that is wherever the
/// individuals have gone.
fn region(count: usize, place: &impl Fn(usize) -> Point, terrain: &Terrain) -> [[f64; 2]; 2] {
    /// Keeps the number of cells in bounds, and their area finite.
    const MOST_ELONGATED: f64 = 1e3;
    const LONGEST: f64 = 1e100;
    let mut origin = [0.0; 2];
    let mut size = terrain.size;
    let open = || (0..2).filter(|&axis| terrain.edges[axis] == Edge::Open);
    for axis in open() {
        let places = (0..count).map(|row| place(row)[axis]);
        let [least, greatest] = extent(places).unwrap_or_default();
        origin[axis] = least;
        size[axis] = (greatest - least).clamp(terrain.size[axis] / MOST_ELONGATED, LONGEST);
    }
    if open().next().is_some() {
        let least = size[0].max(size[1]) / MOST_ELONGATED;
        size = size.map(|side| side.max(least));
    }
    [origin, size]
}

/// The cells of the list.
#[derive(Clone, Copy)]
pub struct Cells {
    origin: Point,
    size: [f64; 2],
    lattice: Lattice,
}

impl Cells {
    /// For so many individuals, at these places.
    pub fn new(count: usize, place: &impl Fn(usize) -> Point, terrain: &Terrain) -> Self {
        // About one to a cell. The cells of a row are searched together, so narrow ones cost little
        // and waste less.
        let [origin, size] = region(count, place, terrain);
        let spacing = (size[0] * size[1] / count.max(64) as f64).sqrt();
        let lattice = Lattice::new(size, [0.5 * spacing, 2.0 * spacing]);
        Self { origin, size, lattice }
    }

    /// Neighbours are found in the order of this, and then of their rows.
    #[inline(always)]
    pub fn cell_at(&self, at: Point) -> usize {
        self.lattice.cell_at(ahead(at, self.origin, -1.0))
    }
}

impl Index {
    pub fn new(population: &Population, terrain: &Terrain) -> Self {
        let layout @ Cells { origin, size, lattice } =
            Cells::new(population.rows(), &|row| population.place(row), terrain);
        let mut slots = vec![0; population.rows()];
        in_parts(&mut slots, [1, ROWS_FOR_A_CORE], |first, cells| {
            for (cell, row) in cells.iter_mut().zip(first..) {
                *cell = if population.is_dead[row] {
                    DEAD
                } else {
                    layout.cell_at(population.place(row)) as u32
                };
            }
        });
        let mut starts = vec![0u32; lattice.cells() + 2];
        for &cell in slots.iter().filter(|cell| **cell != DEAD) {
            starts[cell as usize + 2] += 1;
        }
        let mut living = 0;
        for start in &mut starts {
            living += *start;
            *start = living;
        }
        let mut rows = vec![0; living as usize];
        for (slot, row) in slots.iter_mut().zip(0..).filter(|(cell, _)| **cell != DEAD) {
            let next = &mut starts[*slot as usize + 1];
            rows[*next as usize] = row;
            *slot = *next;
            *next += 1;
        }
        let mut members = zeros(rows.len());
        in_parts(&mut members, [1, ROWS_FOR_A_CORE], |first, members| {
            for (member, &row) in members.iter_mut().zip(&rows[first..]) {
                *member = [column::X, column::Y, column::ID]
                    .map(|column| population.get(row as usize, column));
            }
        });
        Self {
            lattice,
            origin,
            period: terrain.periods(),
            slack: 1e-9 * (size[0].max(size[1]) + origin[0].abs() + origin[1].abs()),
            is_blind: false,
            starts,
            rows,
            members,
            slots,
            sorted: OnceLock::new(),
        }
    }

    /// A copy of the population in the order of the slots, so that its rows are fetched from all
    /// over the memory only once.
    pub fn sorted(&self, population: &Population) -> &Population {
        self.sorted.get_or_init(|| {
            let width = population.width;
            let mut values = zeros::<f64>(population.width * self.rows.len());
            in_parts(&mut values, [width, ROWS_FOR_A_CORE], |first, part| {
                for (copy, &row) in part.chunks_exact_mut(width).zip(&self.rows[first..]) {
                    copy.copy_from_slice(&population.values[row as usize * width..][..width]);
                }
            });
            Population { values, is_dead: vec![false; self.rows.len()], ..Population::new(width) }
        })
    }

    fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.lattice.cell[axis] * self.lattice.counts[axis] as f64)
    }

    /// The radius that would hold so many if they were spread evenly.
    pub fn radius_holding(&self, count: usize) -> f64 {
        let [width, height] = self.size();
        (width * height * count as f64 / (std::f64::consts::PI * self.rows.len().max(1) as f64))
            .sqrt()
    }

    /// No member is further from a place than this.
    pub fn farthest_from(&self, at: Point) -> f64 {
        (0..2).map(|axis| (at[axis] - self.origin[axis]).abs() + self.size()[axis]).sum()
    }

    /// The columns or rows that a reach covers: in two stretches if it goes round the edge.
    #[inline(always)]
    fn lines(&self, axis: usize, place: f64, reach: f64) -> [Range<usize>; 2] {
        let line = |place: f64| self.lattice.line_at(axis, place - self.origin[axis]);
        let period = self.period[axis];
        let count = self.lattice.counts[axis];
        let (low, high) = (place - reach, place + reach);
        let first = line(low);
        let end = line(high) + 1;
        match (low < 0.0 && period.is_finite(), high > period) {
            (false, false) => [first..end, 0..0],
            (true, false) => [0..end, line(low + period).max(end)..count],
            (false, true) => [0..(line(high - period) + 1).min(first), first..count],
            (true, true) => [0..count, 0..0],
        }
    }

    #[inline(always)]
    pub fn squared_gap(&self, at: Point, [x, y, _]: [f64; 3]) -> f64 {
        squared_gap(at, [x, y], self.period)
    }

    /// Adds the slot of each within a radius of a place in the arena, but for one id. Returns how
    /// many were looked at.
    #[inline(always)]
    pub fn search(&self, at: Point, radius: f64, own_id: f64, found: &mut Found) -> usize {
        if self.is_blind {
            return 0;
        }
        let reach = radius + self.slack;
        let limit = reach_squared(radius);
        let mut looked_at = 0;
        let [left, right] = self.lines(0, at[0], reach);
        let [below, above] = self.lines(1, at[1], reach);
        for row in below.chain(above) {
            let starts = &self.starts[row * self.lattice.counts[0]..];
            for columns in [&left, &right].into_iter().filter(|columns| !columns.is_empty()) {
                let first = starts[columns.start];
                let end = starts[columns.end];
                let members = &self.members[first as usize..end as usize];
                if found.slots.len() < found.count + members.len() {
                    found.slots.resize(2 * (found.count + members.len()), 0);
                }
                // Every slot is written and only some are counted, which spares a branch that
                // cannot be predicted.
                let room = &mut found.slots[found.count..][..members.len()];
                let period = self.period;
                let mut count = 0;
                for (&[x, y, id], slot) in members.iter().zip(first..end) {
                    room[count] = slot;
                    count +=
                        usize::from((squared_gap(at, [x, y], period) <= limit) & (id != own_id));
                }
                found.count += count;
                looked_at += members.len();
            }
        }
        looked_at
    }
}

#[derive(Default)]
pub struct Found {
    slots: Vec<u32>,
    pub count: usize,
}

impl Found {
    pub fn slots(&self) -> &[u32] {
        &self.slots[..self.count]
    }
}
