//! A grid of cells, each listing the discs whose paths may touch it.

use crate::figure::Point;

const END: u32 = u32::MAX;

#[derive(Default)]
pub struct Grid {
    across: usize,
    cells_per_length: f64,
    /// Each cell's newest entry.
    heads: Vec<u32>,
    /// A disc, and the entry before it in the same cell.
    entries: Vec<(u32, u32)>,
}

impl Grid {
    pub fn clear(&mut self, side: f64, across: usize) {
        (self.across, self.cells_per_length) = (across, across as f64 / side);
        self.heads.clear();
        self.heads.resize(across * across, END);
        self.entries.clear();
    }

    #[inline(always)]
    fn index(&self, coordinate: f64) -> usize {
        ((coordinate * self.cells_per_length) as u32 as usize).min(self.across - 1)
    }

    pub fn cell(&self, at: Point) -> usize {
        self.index(at[1]) * self.across + self.index(at[0])
    }

    /// Enters `disc` in every cell that the box touches, calling `meet` with those already there.
    /// Two boxes that overlap share a cell, so no meeting is missed; one may be reported more than
    /// once.
    #[inline(always)]
    pub fn insert(&mut self, disc: u32, [low, high]: [Point; 2], mut meet: impl FnMut(u32)) {
        let (left, right) = (self.index(low[0]), self.index(high[0]));
        for row in self.index(low[1])..self.index(high[1]) + 1 {
            for head in &mut self.heads[row * self.across + left..row * self.across + right + 1] {
                let mut entry = *head;
                while let Some(&(other, earlier)) = self.entries.get(entry as usize) {
                    meet(other);
                    entry = earlier;
                }
                self.entries.push((disc, *head));
                *head = self.entries.len() as u32 - 1;
            }
        }
    }

    pub fn any_within(&self, [low, high]: [Point; 2], mut test: impl FnMut(u32) -> bool) -> bool {
        (self.index(low[1])..=self.index(high[1])).any(|row| {
            (self.index(low[0])..=self.index(high[0])).any(|column| {
                let first = self.entries.get(self.heads[row * self.across + column] as usize);
                std::iter::successors(first, |entry| self.entries.get(entry.1 as usize))
                    .any(|entry| test(entry.0))
            })
        })
    }
}
