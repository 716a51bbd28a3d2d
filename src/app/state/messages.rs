//! What the window has to tell.

use super::user_library::Change;
use crate::sim::values::Setting;

/// What a message's button does.
#[derive(Clone, Debug, PartialEq)]
pub enum Remedy {
    Set(Vec<Setting>),
    ChangeLibrary(Change),
    OpenRescued,
    /// Brings back a slide that was replaced.
    Slide {
        index: usize,
        slide: Box<crate::document::Preset>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub text: String,
    /// With its button's label.
    pub remedy: Option<(String, Remedy)>,
}

impl From<String> for Notice {
    fn from(text: String) -> Self {
        Self { text, remedy: None }
    }
}

#[derive(Default)]
pub struct Messages {
    /// Stays until it is dismissed, or the next change succeeds.
    pub error: Option<Notice>,
    /// Can be read again until it is dismissed.
    pub warning: Option<String>,
    /// A change to the user's presets, with the way back.
    pub done: Option<Notice>,
    /// What the last action did. It is shown for a moment.
    pub notice: String,
    /// Whether to say what to watch for, as when a model is first seen.
    pub invites: bool,
}
