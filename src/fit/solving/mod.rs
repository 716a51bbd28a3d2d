//! Finds the least misfit, and how sure it is.

pub mod assessment;
mod curvature;
mod jackknife;
mod noise;
mod notes;
pub mod pieces;
pub mod profile;
mod refinement;
pub mod search;
pub mod space;
pub mod step;
