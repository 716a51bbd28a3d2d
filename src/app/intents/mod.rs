//! Everything that a user can ask for, and how it changes the state.

mod effects;
mod files;
mod intent;
mod opening;
pub mod sharing;

pub use effects::{carry_out, receive};
pub use files::command;
pub use intent::{Intent, Message, Part, Question};
pub use opening::Sequel;
