//! Everything that a user can ask for, and how it changes the state.

mod effects;
mod files;
mod intent;

pub use effects::{Sequel, carry_out};
pub use files::command;
pub use intent::{Intent, Message, Part, Question};
