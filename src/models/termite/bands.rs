//! The boxes that the discs would sweep in a whole step, sorted into cells so that those which
//! overlap are found quickly.
//!
//! A cell is as large as the largest box, and holds the boxes whose low corner lies in it. So a box
//! can overlap only those of its own and the neighbouring cells, which lie side by side in memory
//! and are tested several at a time. The rows are shared out into bands, each of which a core can
//! sort and search by itself.

use wide::f32x8;

use crate::figure::Point;

/// How many boxes are tested at once. A test may run past its cells, which finds only more true
/// overlaps.
const WINDOW: usize = 8;

/// Left, bottom, right and top, rounded outwards.
pub type Sweep = [f32; 4];

#[derive(Clone, Copy, Default)]
pub struct Cells {
    pub across: usize,
    per_length: f32,
    /// The width of the largest box.
    reach: f32,
    /// What a box is widened by, to cover the rounding to single precision.
    margin: f64,
}

impl Cells {
    pub fn margin_in(side: f64) -> Self {
        Self { margin: 1e-6 * side, ..Self::default() }
    }

    /// Sized for these boxes, with at most `most_across` in a row.
    pub fn for_boxes(self, side: f64, widest: f32, most_across: usize) -> Self {
        let reach = widest + 2.0 * self.margin as f32;
        let across = ((side as f32 / reach) as usize).clamp(1, most_across);
        Self { across, per_length: across as f32 / side as f32, reach, ..self }
    }

    #[inline(always)]
    pub fn sweep(&self, [low, high]: [Point; 2]) -> Sweep {
        [
            (low[0] - self.margin) as f32,
            (low[1] - self.margin) as f32,
            (high[0] + self.margin) as f32,
            (high[1] + self.margin) as f32,
        ]
    }

    #[inline(always)]
    fn rows_near(&self, sweep: Sweep) -> std::ops::Range<usize> {
        self.index(sweep[1] - self.reach)..self.index(sweep[3]) + 1
    }

    #[inline(always)]
    fn index(&self, coordinate: f32) -> usize {
        ((coordinate * self.per_length) as u32 as usize).min(self.across - 1)
    }
}

#[derive(Default)]
pub struct Band {
    /// It also holds the row after these, as their neighbour.
    rows: std::ops::Range<usize>,
    /// Where each cell's boxes start. The last entry is where they all end.
    starts: Vec<u32>,
    /// The four sides of each box, and then a window of boxes that overlap nothing.
    sides: [Vec<f32>; 4],
    slots: Vec<u32>,
    cells: Vec<u32>,
    /// Working memory: the cell and the slot of each box, before they are sorted.
    members: Vec<[u32; 2]>,
}

impl Band {
    #[inline(always)]
    pub fn fill(&mut self, cells: Cells, rows: std::ops::Range<usize>, sweeps: &[Sweep]) {
        let held = rows.len() + 1;
        self.starts.clear();
        self.starts.resize(held * cells.across + 3, 0);
        self.members.clear();
        // This first test is only to save time, so it is generous.
        let near = (rows.start as f32 - 1.0) / cells.per_length
            ..(rows.end as f32 + 2.0) / cells.per_length;
        for (sweep, slot) in sweeps.iter().zip(0..).filter(|(sweep, _)| near.contains(&sweep[1])) {
            let row = cells.index(sweep[1]).wrapping_sub(rows.start);
            if row < held {
                let cell = row * cells.across + cells.index(sweep[0]);
                self.starts[cell + 2] += 1;
                self.members.push([cell as u32, slot]);
            }
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        let count = self.members.len();
        self.slots.resize(count, 0);
        self.cells.resize(count, 0);
        for side in &mut self.sides {
            side.resize(count + WINDOW, 0.0);
            side[count..].fill(f32::NAN);
        }
        let [left, bottom, right, top] = self.sides.each_mut().map(Vec::as_mut_slice);
        for &[cell, slot] in &self.members {
            let next = &mut self.starts[cell as usize + 1];
            let place = *next as usize;
            *next += 1;
            [left[place], bottom[place], right[place], top[place]] = sweeps[slot as usize];
            self.slots[place] = slot;
            self.cells[place] = cell;
        }
        self.rows = rows;
    }

    /// A bit for each box that overlaps `sweep`, in the window that starts at a place.
    #[inline(always)]
    fn window(&self, [left, bottom, right, top]: Sweep, first: usize) -> u32 {
        let side = |side: usize| {
            f32x8::from(
                *self.sides[side][first..].first_chunk::<WINDOW>().unwrap_or(&[f32::NAN; WINDOW]),
            )
        };
        let across = side(0).simd_le(f32x8::splat(right)) & side(2).simd_ge(f32x8::splat(left));
        (across & side(1).simd_le(f32x8::splat(top)) & side(3).simd_ge(f32x8::splat(bottom)))
            .to_bitmask()
    }

    #[inline(always)]
    fn each_marked(&self, first: usize, mut marks: u32, mut meet: impl FnMut(u32)) {
        while marks != 0 {
            meet(self.slots[first + marks.trailing_zeros() as usize]);
            marks &= marks - 1;
        }
    }

    /// Calls `meet` with every overlapping pair that has a box in its own rows. A pair may come
    /// twice.
    pub fn pairs(&self, cells: Cells, mut meet: impl FnMut(u32, u32)) {
        const BATCH: usize = 256;
        let start = |cell: u32| self.starts[cell as usize] as usize;
        let [left, bottom, right, top] = &self.sides;
        let across = cells.across as u32;
        // Windows with an overlap are noted without a branch, since whether there is one cannot be
        // predicted.
        let mut found = [(0, 0, 0); BATCH];
        let mut count = 0;
        let mut hand_over = |found: &[(u32, usize, u32)]| {
            for &(slot, first, marks) in found {
                self.each_marked(first, marks, |other| meet(slot, other));
            }
        };
        for place in 0..start(self.rows.len() as u32 * across) {
            let sweep = [left[place], bottom[place], right[place], top[place]];
            let slot = self.slots[place];
            let cell = self.cells[place];
            for [mut first, end] in [
                [place + 1, start(cell + 2)],
                [start(cell + across - 1).max(place + 1), start(cell + across + 2)],
            ] {
                loop {
                    let marks = self.window(sweep, first);
                    found[count % BATCH] = (slot, first, marks);
                    count += usize::from(marks != 0);
                    if count == BATCH {
                        hand_over(&found);
                        count = 0;
                    }
                    first += WINDOW;
                    if first >= end {
                        break;
                    }
                }
            }
        }
        hand_over(&found[..count]);
    }

    #[inline(always)]
    fn search_row(&self, cells: Cells, row: usize, sweep: Sweep, mut meet: impl FnMut(u32)) {
        let start =
            |column: usize| self.starts[(row - self.rows.start) * cells.across + column] as usize;
        let mut first = start(cells.index(sweep[0] - cells.reach));
        let end = start(cells.index(sweep[2]) + 1);
        while first < end {
            self.each_marked(first, self.window(sweep, first), &mut meet);
            first += WINDOW;
        }
    }

    /// As [`overlapping`], if this band has all the rows for it. Says whether it has.
    pub fn overlapping(&self, cells: Cells, sweep: Sweep, mut meet: impl FnMut(u32)) -> bool {
        let rows = cells.rows_near(sweep);
        let has_them = self.rows.start <= rows.start && rows.end <= self.rows.end;
        if has_them {
            for row in rows {
                self.search_row(cells, row, sweep, &mut meet);
            }
        }
        has_them
    }
}

/// Calls `meet` with each box of the bands that overlaps another, of any size. One may come twice.
#[inline(always)]
pub fn overlapping(bands: &[Band], cells: Cells, sweep: Sweep, mut meet: impl FnMut(u32)) {
    for row in cells.rows_near(sweep) {
        bands[bands.partition_point(|band| band.rows.end <= row)]
            .search_row(cells, row, sweep, &mut meet);
    }
}
