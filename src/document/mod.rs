//! The preset: all that a user keeps of a run, how it is written and read, and the built-in ones.

pub mod answer_files;
pub mod answers;
pub mod embedded;
pub mod experiments;
pub mod framing;
pub mod lesson;
pub mod library;
pub mod link;
mod methods;
pub mod page;
pub mod preset;
mod reader;
mod rivals;
mod stored_framing;
mod stored_zoom;
#[cfg(feature = "gui")]
pub mod talk;
#[cfg(test)]
mod tests;
mod wire;
mod writer;

pub use preset::Preset;
#[cfg(feature = "gui")]
pub use writer::save_text;
#[cfg(test)]
#[cfg(feature = "gui")]
mod tour_tests;
