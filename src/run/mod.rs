//! One run as an experiment: what is laid over its plots, and whether its step is small enough.

pub mod moment;
pub mod overlay;
pub mod settings;
pub mod step_check;
pub mod step_watch;
