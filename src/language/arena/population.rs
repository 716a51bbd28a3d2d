//! The individuals of one kind, as rows in the order of their ids.

use crate::figure::Point;
use crate::language::compiler::kernels::column;

#[derive(Clone)]
pub struct Population {
    pub width: usize,
    pub values: Vec<f64>,
    /// The dead keep their rows until the end of the step.
    pub is_dead: Vec<bool>,
    /// What the kind's count last came to.
    pub wanted: usize,
}

impl Population {
    pub fn new(width: usize) -> Self {
        Self { width, values: Vec::new(), is_dead: Vec::new(), wanted: 0 }
    }

    pub fn rows(&self) -> usize {
        self.is_dead.len()
    }

    /// Usually there are none, and a loop that never stops early is vectorised.
    fn has_dead(&self) -> bool {
        self.is_dead.iter().fold(false, |any, is_dead| any | is_dead)
    }

    pub fn living(&self) -> Vec<u32> {
        let mut rows = Vec::from_iter(0..self.rows() as u32);
        if self.has_dead() {
            rows.retain(|&row| !self.is_dead[row as usize]);
        }
        rows
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.width + column]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn place(&self, row: usize) -> Point {
        [self.get(row, column::X), self.get(row, column::Y)]
    }

    pub fn id(&self, row: usize) -> u64 {
        self.get(row, column::ID) as u64
    }

    pub fn row_of(&self, id: f64) -> Option<usize> {
        let (mut low, mut high) = (0, if id > 0.0 { self.rows() } else { 0 });
        while low < high {
            let middle = (low + high) / 2;
            if self.get(middle, column::ID) < id { low = middle + 1 } else { high = middle }
        }
        (low < self.rows() && self.get(low, column::ID) == id).then_some(low)
    }

    /// Returns the new row.
    pub fn push(&mut self, id: u64) -> usize {
        let row = self.rows();
        self.is_dead.push(false);
        self.values.resize((row + 1) * self.width, 0.0);
        self.row_mut(row)[column::ID] = id as f64;
        row
    }

    pub fn bury_the_dead(&mut self) {
        if !self.has_dead() {
            return;
        }
        let mut kept = 0;
        for row in (0..self.rows()).filter(|&row| !self.is_dead[row]) {
            self.values.copy_within(row * self.width..(row + 1) * self.width, kept * self.width);
            kept += 1;
        }
        self.values.truncate(kept * self.width);
        self.is_dead = vec![false; kept];
    }
}
