//! What every kind of experiment has in common.
//!
//! An [`Experiment`] is a value that says what work to do. Its [`Context`] says where that is done:
//! on the caller's thread, behind the window, or in a browser's workers. A [`Figure`] turns
//! its findings into an [`Outcome`], and its [`settings::Settings`] are what a preset keeps of it.

mod context;
mod outcome;
pub mod settings;
pub mod sharing;
#[cfg(test)]
pub mod testing;
pub mod variation;

pub use context::{Context, Experiment, Foreground, Progress};
pub use outcome::{Figure, Outcome};
