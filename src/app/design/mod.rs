//! The design system.

pub mod clicks;
mod text;
mod theme;

pub use clicks::FirstClick;
pub use text::*;
pub use theme::*;
