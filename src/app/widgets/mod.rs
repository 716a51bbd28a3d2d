//! Controls and pictures that several panels use.

pub mod arena;
mod arrangement;
pub mod editor;
pub mod failure;
pub mod fit_controls;
pub mod fit_outcome;
pub mod matching;
pub mod parameter;
pub mod plot;
mod plot_frame;
pub mod range;
pub mod results;
pub mod screen;
pub mod stage;
