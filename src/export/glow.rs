//! How a file shows a field: blended between the cells' centres, in a few steps of strength.

/// The steps of strength above none.
pub const CONTOURS: usize = 28;

/// The two cells that a place lies between, and how far it is towards the second. The place is a
/// share of the whole length.
pub fn between(share: f32, cells: usize) -> ([usize; 2], f32) {
    let place = (share * cells as f32 - 0.5).clamp(0.0, (cells - 1) as f32);
    ([place as usize, (place as usize + 1).min(cells - 1)], place.fract())
}

/// Of a level from 0 to 255.
#[inline]
pub fn contour_of(level: f32) -> usize {
    // This rounds as `round` does, which most processors would call a library for.
    (level / 255.0 * CONTOURS as f32 + 0.5f32.next_down()) as u8 as usize
}
