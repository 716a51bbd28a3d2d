//! The phase plane and the bifurcation diagram.

mod branches;
pub mod field_plots;
pub mod fixed_points;
pub mod phase_plots;
pub mod projection;
#[cfg(test)]
mod tests;
