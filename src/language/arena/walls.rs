//! The walls within the arena: those of the text, exactly, and those that are drawn, cell by cell.

use super::lattice::Lattice;
use super::wall_picture::WallPicture;
use crate::figure::Point;
use crate::language::compiler::boundary::{Boundary, Slope};
use crate::language::compiler::timing::Timing;
use crate::numerics::lane_set::LaneSet;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub const CELLS_ACROSS: usize = 256;
const TILES_ACROSS: usize = 32;

#[derive(Clone, Copy, PartialEq)]
enum Cover {
    Open,
    Mixed,
    Solid,
}

/// Counts the marked cells in any box at once.
struct Marks {
    columns: usize,
    /// For each corner, those below it and to its left.
    totals: Vec<u32>,
}

impl Marks {
    fn new(lattice: &Lattice, is_marked: impl Fn(usize) -> bool) -> Self {
        let [columns, rows] = lattice.counts;
        let mut totals = vec![0; (columns + 1) * (rows + 1)];
        for row in 0..rows {
            let mut in_row = 0;
            for column in 0..columns {
                in_row += u32::from(is_marked(row * columns + column));
                totals[(row + 1) * (columns + 1) + column + 1] =
                    totals[row * (columns + 1) + column + 1] + in_row;
            }
        }
        Self { columns, totals }
    }

    #[inline(always)]
    fn any_within(&self, lattice: &Lattice, ranges: [[f64; 2]; 2]) -> bool {
        let line = |axis: usize, end: usize| lattice.line_at(axis, ranges[axis][end]);
        let [left, right, bottom, top] = [line(0, 0), line(0, 1), line(1, 0), line(1, 1)];
        let total = |column: usize, row: usize| self.totals[row * (self.columns + 1) + column];
        total(right + 1, top + 1) + total(left, bottom)
            > total(left, top + 1) + total(right + 1, bottom)
    }
}

/// How far one can go from anywhere in a block of cells, along either axis, and be near no wall. It is
/// small enough to stay in the processor's first cache.
struct Clearances {
    blocks: Lattice,
    lengths: Vec<f32>,
}

/// The text's condition, with the values of all else that it uses.
#[derive(Clone)]
pub struct Condition {
    pub shape: Arc<Timing>,
    pub leaves: Vec<f64>,
}

impl Condition {
    fn over(&self, ranges: [[f64; 2]; 2]) -> Cover {
        match self.shape.first_bound(&self.leaves, &ranges) {
            [0.0, 0.0] => Cover::Open,
            [1.0, 1.0] => Cover::Solid,
            _ => Cover::Mixed,
        }
    }

    fn at(&self, at: Point) -> Cover {
        match self.shape.first_value(&self.leaves, at) {
            Some(0.0) => Cover::Open,
            Some(1.0) => Cover::Solid,
            _ => self.over(at.map(|place| [place; 2])),
        }
    }

    fn mark(&self, lattice: &Lattice, lines: [Range<usize>; 2], cover: &mut [Cover]) {
        let ends = |axis: usize| [lines[axis].start as f64 - 1e-6, lines[axis].end as f64 + 1e-6];
        let found = self.over([0, 1].map(|axis| ends(axis).map(|end| end * lattice.cell[axis])));
        let longer = usize::from(lines[1].len() > lines[0].len());
        if found != Cover::Mixed || lines[longer].len() == 1 {
            for row in lines[1].clone() {
                cover[row * lattice.counts[0]..][lines[0].clone()].fill(found);
            }
            return;
        }
        let mut halves = [lines.clone(), lines.clone()];
        let middle = lines[longer].start + lines[longer].len() / 2;
        halves[0][longer].end = middle;
        halves[1][longer].start = middle;
        for half in halves {
            self.mark(lattice, half, cover);
        }
    }
}

pub struct Walls {
    pub condition: Option<Condition>,
    /// By cell, 0 or 255.
    pub drawn: Option<Arc<[u8]>>,
    pub lattice: Lattice,
    pub size: [f64; 2],
    /// Whether the arena has an open edge, beyond which the condition alone says where walls are.
    goes_on: bool,
    /// By the condition alone.
    cover: Vec<Cover>,
    near_any: Marks,
    near_drawn: Marks,
    /// Larger than the cells. Each keeps the condition's gradient over itself and half a tile all round.
    tiles: Lattice,
    gradients: Vec<OnceLock<Option<[Slope; 2]>>>,
    clearances: OnceLock<Clearances>,
    picture: OnceLock<WallPicture>,
}

#[inline(always)]
pub fn box_of(from: Point, to: Point) -> [[f64; 2]; 2] {
    let ends = |a: f64, b: f64| if a < b { [a, b] } else { [b, a] };
    [ends(from[0], to[0]), ends(from[1], to[1])]
}

#[inline(always)]
pub fn ahead(from: Point, way: Point, share: f64) -> Point {
    [from[0] + share * way[0], from[1] + share * way[1]]
}

impl Walls {
    pub fn new(
        size: [f64; 2],
        goes_on: bool,
        condition: Option<Condition>,
        drawn: Option<Arc<[u8]>>,
    ) -> Self {
        let lattice = Lattice::across(size, CELLS_ACROSS);
        let mut cover = vec![Cover::Open; lattice.cells()];
        if let Some(condition) = &condition {
            condition.mark(&lattice, lattice.counts.map(|count| 0..count), &mut cover);
        }
        let is_drawn = |cell: usize| drawn.as_ref().is_some_and(|drawn| drawn[cell] > 0);
        let near_any = Marks::new(&lattice, |cell| cover[cell] != Cover::Open || is_drawn(cell));
        let near_drawn = Marks::new(&lattice, is_drawn);
        let tiles = Lattice::across(size, TILES_ACROSS);
        Self {
            condition,
            drawn,
            lattice,
            size,
            goes_on,
            cover,
            near_any,
            near_drawn,
            tiles,
            gradients: vec![OnceLock::new(); tiles.cells()],
            clearances: OnceLock::new(),
            picture: OnceLock::new(),
        }
    }

    /// A place at which the condition is not a number.
    pub fn fault(&self) -> Option<Point> {
        let condition = self.condition.as_ref()?;
        let mixed = (0..self.cover.len()).filter(|&cell| self.cover[cell] == Cover::Mixed);
        mixed
            .map(|cell| self.lattice.centre(cell))
            .find(|&centre| condition.at(centre) == Cover::Mixed)
    }

    #[inline(always)]
    fn is_beyond_the_cells(&self, [across, up]: [[f64; 2]; 2]) -> bool {
        let is_beyond = |[low, high]: [f64; 2], size: f64| (low < 0.0) | (high > size);
        self.goes_on & (is_beyond(across, self.size[0]) | is_beyond(up, self.size[1]))
    }

    pub fn is_written(&self, at: Point) -> bool {
        let is_beyond = self.is_beyond_the_cells(box_of(at, at));
        match if is_beyond { Cover::Mixed } else { self.cover[self.lattice.cell_at(at)] } {
            Cover::Mixed => {
                self.condition.as_ref().is_some_and(|condition| condition.at(at) != Cover::Open)
            }
            cover => cover == Cover::Solid,
        }
    }

    pub fn is_solid(&self, at: Point) -> bool {
        let is_drawn = |drawn: &Arc<[u8]>| {
            drawn[self.lattice.cell_at(at)] > 0 && !self.is_beyond_the_cells(box_of(at, at))
        };
        self.drawn.as_ref().is_some_and(is_drawn) || self.is_written(at)
    }

    /// A quick test, which errs on the side of there being one.
    #[inline(always)]
    pub fn are_near(&self, ranges: [[f64; 2]; 2]) -> bool {
        self.near_any.any_within(&self.lattice, ranges)
            || (self.condition.is_some() && self.is_beyond_the_cells(ranges))
    }

    fn clearances(&self) -> Clearances {
        const BLOCKS_ACROSS: usize = 64;
        let blocks = Lattice::across(self.size, BLOCKS_ACROSS);
        let [width, height] = blocks.cell;
        let of_block = |block: usize| {
            let [x, y] = blocks.centre(block);
            let is_clear = |reach: f64| {
                // A little more than half a block, against rounding.
                let [across, up] = [0.51 * width + reach, 0.51 * height + reach];
                !self.are_near([[x - across, x + across], [y - up, y + up]])
            };
            let reaches = (0..12).map(|step| 0.25 * width * libm::pow(1.5, step.into()));
            reaches.take_while(|&reach| is_clear(reach)).last().unwrap_or(0.0) as f32
        };
        Clearances { lengths: (0..blocks.cells()).map(of_block).collect(), blocks }
    }

    /// [`Self::are_near`] for a path in each of some lanes. One who stands still may be left out.
    #[inline(always)]
    pub fn are_near_each(
        &self,
        [x, y]: [&[f64; 32]; 2],
        to: [&[f64; 32]; 2],
        lanes: LaneSet,
    ) -> LaneSet {
        let Clearances { blocks, lengths } = self.clearances.get_or_init(|| self.clearances());
        let mut clear = [0.0; 32];
        for (clear, block) in clear.iter_mut().zip(blocks.cells_at(x, y)) {
            *clear = lengths[block as usize];
        }
        let doubtful = LaneSet::of(
            #[inline(always)]
            |lane| {
                let clear = f64::from(clear[lane]);
                let is_off =
                    self.is_beyond_the_cells(box_of([x[lane], y[lane]], [x[lane], y[lane]]));
                is_off
                    | ((to[0][lane] - x[lane]).abs() > clear)
                    | ((to[1][lane] - y[lane]).abs() > clear)
            },
        );

        let mut near = LaneSet::NONE;
        for lane in doubtful & lanes {
            let ranges = box_of([x[lane], y[lane]], [to[0][lane], to[1][lane]]);
            near |= LaneSet::only_if(lane, self.are_near(ranges));
        }
        near
    }

    /// The text's condition, unless a drawn wall is near too.
    #[inline(always)]
    pub fn condition_alone_within(&self, ranges: [[f64; 2]; 2]) -> Option<&Condition> {
        self.condition.as_ref().filter(|_| !self.may_touch_drawn(ranges))
    }

    /// Of the condition, if a small box lies in a tile where that has one smooth boundary.
    #[inline(always)]
    pub fn gradient_around(&self, [across, up]: [[f64; 2]; 2]) -> Option<&[Slope; 2]> {
        let column = self.tiles.line_at(0, 0.5 * (across[0] + across[1]));
        let row = self.tiles.line_at(1, 0.5 * (up[0] + up[1]));
        let reach =
            |line: usize, length: f64| [(line as f64 - 0.5) * length, (line as f64 + 1.5) * length];
        let window = [reach(column, self.tiles.cell[0]), reach(row, self.tiles.cell[1])];
        let holds = |outer: [f64; 2], inner: [f64; 2]| outer[0] <= inner[0] && inner[1] <= outer[1];
        if !(holds(window[0], across) && holds(window[1], up)) {
            return None;
        }
        let condition = self.condition.as_ref()?;
        let work_out = || Boundary::new(&condition.shape, &condition.leaves).gradient(window);
        self.gradients[row * self.tiles.counts[0] + column].get_or_init(work_out).as_ref()
    }

    #[inline(always)]
    fn may_touch_drawn(&self, ranges: [[f64; 2]; 2]) -> bool {
        self.drawn.is_some() && self.near_drawn.any_within(&self.lattice, ranges)
    }

    /// A closer test than [`Self::are_near`], by bounds on the condition.
    pub fn may_touch(&self, ranges: [[f64; 2]; 2]) -> bool {
        self.may_touch_drawn(ranges)
            || self
                .condition
                .as_ref()
                .is_some_and(|condition| condition.over(ranges) != Cover::Open)
    }

    /// Those that the text writes, on a lattice that is fine enough for smooth edges.
    pub fn picture(&self) -> &WallPicture {
        self.picture.get_or_init(|| {
            let fine = Lattice::across(self.size, 2 * CELLS_ACROSS);
            let level = |cell: usize| {
                let centre = fine.centre(cell);
                let corners =
                    [[-0.25, -0.25], [0.25, -0.25], [-0.25, 0.25], [0.25, 0.25]].into_iter();
                let samples = corners
                    .map(|by: Point| [0, 1].map(|axis| centre[axis] + by[axis] * fine.cell[axis]));
                (255 * samples.filter(|&at| self.is_written(at)).count() / 4) as u8
            };
            WallPicture::new(&fine, (0..fine.cells()).map(level).collect())
        })
    }
}
