//! What a run in an arena may ask for. These bound its memory, and the time that one step takes.

pub const MOST_INDIVIDUALS: usize = 2_000_000;
/// For the individuals' variables, and all that a step works out for them.
pub const MEGABYTES: usize = 600;
/// Of all fields together.
pub const MOST_CELLS: usize = 1 << 23;
/// Cells times sub-steps.
pub const MOST_DIFFUSION: f64 = 1e8;
pub const MOST_NEIGHBOURS: usize = 20_000;
/// The pairs that one part of a step may look at: so many, and so many more for each individual.
pub const MOST_PAIRS: [usize; 2] = [20_000_000, 200];
pub const MOST_CONTACTS: usize = 3_000_000;
/// The least and the greatest side of an arena, and how many times longer one side may be.
pub const SIDES: [f64; 2] = [1e-9, 1e12];
pub const MOST_ELONGATED: f64 = 1e6;
