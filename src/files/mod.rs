//! Everything that is read from or written to a file: presets, tables and figures.

pub mod animation;
pub mod disk;
pub mod export;
pub mod library;
pub mod plan;
pub mod preset;
mod preset_reader;
pub mod sheet;
mod svg;
pub mod table;
#[cfg(test)]
mod tests;

pub use preset::Preset;

pub const VERSION: &str = env!("CARGO_PKG_VERSION");
