//! The arrangement of the window.

use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// The id of the view that every model has.
pub const RUN_VIEW: &str = "run";
pub const EQUATIONS_VIEW: &str = "equations";
pub const SWEEP_VIEW: &str = "sweep";
pub const EVOLUTION_VIEW: &str = "evolution";
pub const DATA_VIEW: &str = "data";
pub const MEASURE_VIEW: &str = "measure";

/// In points.
pub const LEAST_WINDOW: [f32; 2] = [390.0; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ThemeChoice {
    System,
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SidePanel {
    Closed,
    Guide,
    Inspector,
}

/// What the panel at the right shows.
#[derive(Clone, Copy, PartialEq)]
pub enum SidePage {
    Guide,
    Inspector,
    Talk,
}

/// How many panels the window has room for beside the view.
#[derive(Clone, Copy, PartialEq)]
pub enum PanelRoom {
    Both,
    One,
    /// The panel at the right takes the view's place.
    None,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Workspace {
    /// The id of the view.
    pub tab: String,
    pub theme: ThemeChoice,
    pub zoom: f32,
    pub window_size: [f32; 2],
    pub sidebar_open: bool,
    pub sidebar_width: f32,
    pub side_panel: SidePanel,
    pub side_width: f32,
    pub ensemble: bool,
    /// Presets saved or opened from anywhere, newest first.
    pub recent: Vec<PathBuf>,
    /// The address that links lead to, if the user has given one.
    pub site: String,
    /// The file of the talk, to which every change of that is written.
    pub talk: Option<PathBuf>,
    /// The slide of that talk whose lesson is being presented.
    pub lesson: Option<usize>,
}

impl Default for Workspace {
    fn default() -> Self {
        Self {
            tab: RUN_VIEW.to_owned(),
            theme: ThemeChoice::System,
            zoom: 1.0,
            window_size: [1280.0, 720.0],
            sidebar_open: true,
            sidebar_width: 272.0,
            side_panel: SidePanel::Closed,
            side_width: 330.0,
            ensemble: false,
            recent: Vec::new(),
            site: String::new(),
            talk: None,
            lesson: None,
        }
    }
}

impl Workspace {
    /// Without any choice that draws more than the first launch does.
    pub fn with_usual_view(self) -> Self {
        Self {
            tab: RUN_VIEW.to_owned(),
            side_panel: SidePanel::Closed,
            ensemble: false,
            lesson: None,
            ..self
        }
    }

    pub fn note_recent(&mut self, path: Option<&Path>) {
        // JSON cannot hold a path that is not Unicode.
        if let Some(path) = path.filter(|path| path.to_str().is_some()) {
            self.recent.retain(|known| known != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(12);
        }
    }
}
