//! Follows fixed points and cycles as a parameter changes, and finds where they change their
//! nature.
//!
//! The methods are those of Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.

mod collocation;
mod curve;
mod cycle_curves;
mod cycles;
pub mod diagram;
mod diagram_builder;
mod equilibria;
mod family;
mod mesh;
mod oscillation;
mod point_curves;
mod scales;
mod seeds;
mod specials;
mod survey;
#[cfg(test)]
mod tests;

pub use diagram_builder::Depth;
pub use family::{Question, Span};
pub use specials::Kind;
pub use survey::survey;
