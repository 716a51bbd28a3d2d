//! The window. Each folder imports only from those before it: state, intents, design, widgets,
//! panels, views, shell.
//!
//! A panel or a view reads the whole [`state::State`], changes only itself, and asks for anything
//! else by pushing an [`intents::Intent`], which the shell carries out after the frame is drawn.

mod state;

mod intents;

mod design;

mod widgets;

mod panels;

mod views;

mod shell;

#[cfg(not(target_family = "wasm"))]
pub use shell::{measure_window, open_window};
