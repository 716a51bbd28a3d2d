//! How written walls are drawn: as a faint body with a firm rim.

use super::lattice::Lattice;
use std::sync::Arc;

/// Each picture has a level for each cell, row by row from the bottom.
#[derive(Clone)]
pub struct WallPicture {
    pub columns: usize,
    pub body: Arc<[u8]>,
    pub rim: Arc<[u8]>,
    /// Whether the walls hold all four corners, as those of a dish do. Their body is then the world
    /// outside, and no part of the arena.
    pub encloses: bool,
}

impl WallPicture {
    /// `body` is how much of each cell is wall.
    pub fn new(lattice: &Lattice, body: Arc<[u8]>) -> Self {
        // The morphological inner gradient: what erosion would take from the body.
        let rim_at = |cell: usize| {
            let around = [[-1, 0], [1, 0], [0, -1], [0, 1]].into_iter();
            let neighbours = around.filter_map(|by| lattice.beside(cell, by, [false; 2]));
            body[cell] - neighbours.map(|other| body[other]).fold(body[cell], u8::min)
        };
        let columns = lattice.counts[0];
        let corners = [0, columns - 1, body.len() - columns, body.len() - 1];
        Self {
            columns,
            rim: (0..body.len()).map(rim_at).collect(),
            encloses: corners.iter().all(|&corner| body[corner] == u8::MAX),
            body,
        }
    }
}
