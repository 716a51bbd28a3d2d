//! Everything that a user can ask for, and how it changes the state.

mod effects;
mod files;
mod intent;
mod opening;
pub mod sharing;
mod talks;
mod tracks;

pub use effects::{carry_out, receive};
pub use files::{command, save};
pub use intent::{HelpPage, Intent, Message, Part, Question, TalkIntent};
pub use opening::{Sequel, show_own_scene};
pub use tracks::follow_clock;
