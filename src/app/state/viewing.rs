//! How the open preset is being looked at, apart from its playback and what is laid over its plots.

use crate::document::framing::Framing;
use crate::export::subject::Subject;
use crate::figure::lens::{Camera, Ranges};
use crate::sim::staging::Applies;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Viewing {
    pub camera: Camera,
    /// By the id of the view, since two views may have plots of one id.
    pub ranges: BTreeMap<String, Ranges>,
    /// What the preset was opened on, if it asked for anything.
    pub framing: Option<Framing>,
    /// What that was a figure of.
    pub subject: Subject,
    /// The ids of the panels of that figure, if it had several and they are still shown.
    pub chosen: Vec<String>,
    /// The stars that it came with or was given, which stand in for the model's.
    pub starred: Option<Vec<String>>,
    /// The plots beside the arena that it came with or was given, which stand in for the model's.
    pub kept: Option<Vec<String>>,
    /// Set for a scene that someone arranged. What it leaves unsaid is as the model has it,
    /// whatever the user's layout says, and a change to it leaves that layout alone.
    pub ignores_layout: bool,
    pub shows_all_plots: bool,
    /// What a slider means, if that is not what it usually does for this model.
    pub applies: Option<Applies>,
    /// Set once the user has saved it without its scene.
    pub declines_scene: bool,
}
