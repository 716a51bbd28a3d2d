//! Everything that is read from or written to a file: presets, tables and figures.

pub mod animation;
pub mod data;
pub mod disk;
pub mod encoding;
pub mod export;
mod fonts;
pub mod framing;
mod gif_palette;
pub mod journal;
pub mod library;
pub mod place;
pub mod plan;
pub mod preset;
mod preset_reader;
mod ron_node;
pub mod sheet;
mod svg;
pub mod table;
#[cfg(test)]
mod tests;
mod variation;

pub use preset::Preset;

pub const VERSION: &str = env!("CARGO_PKG_VERSION");
