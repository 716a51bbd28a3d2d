//! Puts the panels and the views together, and opens the window.

mod app;
mod benchmark;
mod launch;
#[cfg(test)]
mod tests;

pub use benchmark::measure_window;
pub use launch::open_window;
