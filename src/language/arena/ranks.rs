//! Where individuals are drawn when there is no arena: in rows, by kind and then by id.

use crate::figure::Point;

pub struct Ranks {
    columns: usize,
    pub spacing: f64,
    /// The place of the first.
    corner: Point,
}

impl Ranks {
    /// For so many, in the middle of a picture of this size.
    pub fn new(count: usize, [width, height]: [f64; 2]) -> Self {
        // A few are no larger than if there were this many.
        const LEAST: usize = 24;
        let room = count.max(LEAST);
        let columns = (room as f64 * width / height).sqrt().ceil() as usize;
        let rows = room.div_ceil(columns);
        let spacing = (width / columns as f64).min(height / rows as f64);
        let filled = [columns.min(count), count.div_ceil(columns)];
        let [across, down] = filled.map(|lines| spacing * (lines as f64 - 1.0));
        Self { columns, spacing, corner: [0.5 * (width - across), 0.5 * (height + down)] }
    }

    pub fn place(&self, rank: usize) -> Point {
        let [column, row] = [rank % self.columns, rank / self.columns].map(|line| line as f64);
        [self.corner[0] + column * self.spacing, self.corner[1] - row * self.spacing]
    }
}
