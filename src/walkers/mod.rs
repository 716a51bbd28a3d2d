//! Alike individuals that exact events move between places, and the arena in which they walk.

mod arena;
mod roster;

pub use arena::{Place, Walkers};
pub use roster::{Roster, Walk};
