//! Finds the least misfit, and how sure it is.

mod aic;
pub mod assessment;
mod curvature;
pub mod emulation;
pub mod emulator;
mod jackknife;
pub mod monte_carlo;
pub mod noise;
pub mod notes;
pub mod pieces;
pub mod profile;
mod refinement;
pub mod search;
pub mod space;
pub mod step;
