//! Puts the panels and the views together, and opens the window.

mod app;
#[cfg(not(target_family = "wasm"))]
mod benchmark;
mod chrome;
mod framing;
#[cfg(not(target_family = "wasm"))]
mod launch;
#[cfg(target_family = "wasm")]
mod page;
mod relaunch;
#[cfg(test)]
mod tests;
mod text_undo;
#[cfg(not(target_family = "wasm"))]
mod window_icon;
#[cfg(target_family = "wasm")]
mod worker;

#[cfg(not(target_family = "wasm"))]
pub use {benchmark::measure_window, launch::open_window};
