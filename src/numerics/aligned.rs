//! Rows of lanes that begin on a cache line. A wide vector that straddles two lines takes twice as
//! long to load or store.

use std::ops::{Deref, DerefMut};

/// How many numbers fill a line.
const LINE: usize = 8;

#[derive(Default)]
pub struct AlignedRows<const LANES: usize> {
    store: Vec<f64>,
    start: usize,
    rows: usize,
}

impl<const LANES: usize> AlignedRows<LANES> {
    /// The rows that are new hold any numbers.
    pub fn resize(&mut self, rows: usize) {
        if self.start + rows * LANES > self.store.len() {
            let mut store = vec![0.0; rows.max(2 * self.rows) * LANES + LINE];
            let start = store.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
            store[start..][..self.rows * LANES].copy_from_slice(self.as_flattened());
            self.store = store;
            self.start = start;
        }
        self.rows = rows;
    }

    pub fn clear(&mut self) {
        self.rows = 0;
    }

    /// Adds so many rows, and returns them to be filled.
    #[inline(always)]
    pub fn grow(&mut self, rows: usize) -> &mut [[f64; LANES]] {
        let first = self.rows;
        self.resize(first + rows);
        &mut self[first..]
    }
}

impl<const LANES: usize> FromIterator<[f64; LANES]> for AlignedRows<LANES> {
    fn from_iter<Rows: IntoIterator<Item = [f64; LANES]>>(rows: Rows) -> Self {
        let rows = Vec::from_iter(rows);
        let mut aligned = Self::default();
        aligned.grow(rows.len()).copy_from_slice(&rows);
        aligned
    }
}

impl<const LANES: usize> Deref for AlignedRows<LANES> {
    type Target = [[f64; LANES]];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        self.store[self.start..][..self.rows * LANES].as_chunks().0
    }
}

impl<const LANES: usize> DerefMut for AlignedRows<LANES> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.store[self.start..][..self.rows * LANES].as_chunks_mut().0
    }
}
