//! What every kind of experiment has in common.

pub mod settings;
pub mod variation;
