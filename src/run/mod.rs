//! One run as an experiment: its settings, its figure, and whether its step is small enough.

pub mod figure;
pub mod moment;
pub mod overlay;
pub mod settings;
pub mod step_check;
pub mod step_watch;
