//! All that decides a figure besides its run: the view, the moment, and what is laid over the
//! plots.

use super::page::Page;
use crate::experiment::variation::Variation;
use crate::figure::lens::{Camera, Ranges};
use crate::sim::{Focus, Setup};

/// Stands for the arena among the ids of plots.
pub const ARENA: &str = "arena";
/// How a file writes an unlimited speed.
pub(super) const FASTEST: &str = "fastest";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Picture {
    Run,
    Arena,
    Sweep,
    Phase,
    Evolution,
    Data,
    Profiles,
}

impl Picture {
    pub const ALL: [Self; 7] = [
        Self::Run,
        Self::Arena,
        Self::Sweep,
        Self::Phase,
        Self::Evolution,
        Self::Data,
        Self::Profiles,
    ];

    pub fn name(self) -> &'static str {
        ["run", "arena", "sweep", "phase", "evolution", "data", "profiles"][self as usize]
    }
}

/// What fills the window's view, besides the plots that a figure names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Panes {
    #[default]
    Usual,
    AllPlots,
    Results,
    /// The rows of the data.
    Table,
}

impl Panes {
    pub const ALL: [Self; 4] = [Self::Usual, Self::AllPlots, Self::Results, Self::Table];

    pub fn name(self) -> &'static str {
        ["usual", "all-plots", "results", "table"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Replicates {
    pub runs: u64,
    /// The ensemble's own seed, where the run that is shown is one of its replicates.
    pub seed: Option<u64>,
}

/// A second run, kept on the plots for comparison.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Pin {
    pub setup: Setup,
    pub until: Option<f64>,
}

/// The default is what format 1 meant: the sweep if there is one, or else the whole run at its end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Framing {
    pub view: Option<Picture>,
    /// The moment shown, and how far the curves reach. `None` is the end.
    pub time: Option<f64>,
    pub until: Option<f64>,
    /// The fraction of the step after `time` that had gone by, where slow motion was paused.
    pub between: f64,
    /// The ids of the only plots to draw, perhaps with [`ARENA`].
    pub plots: Vec<String>,
    pub dark: bool,
    pub ensemble: Option<Replicates>,
    /// From 0.
    pub selected: Option<usize>,
    /// An index into the staging's looks.
    pub look: usize,
    pub pinned: Option<Pin>,
    pub bifurcation: Option<Variation>,
    /// A second parameter, over which and that one the regimes are mapped.
    pub regimes: Option<Variation>,
    /// How many runs are laid over the bifurcation diagram at each value.
    pub laid_over: Option<u64>,
    /// The variables on the phase plane of written equations, or the free names whose misfit is
    /// mapped.
    pub axes: Option<[String; 2]>,
    /// How many runs of a sweep, or generations of an evolution, were done, if it was unfinished.
    pub done: Option<u64>,
    /// The claim whose values from the paper are marked.
    pub claim: Option<String>,
    pub camera: Camera,
    pub ranges: Ranges,
    pub page: Page,
    /// The rest are for the window alone. The speed is that of playback, where it is not the usual
    /// one.
    pub speed: Option<f64>,
    /// The keys of the sliders that a presentation shows.
    pub starred: Vec<String>,
    pub shows_editor: bool,
    /// The ids of the plots beside the arena, if they are not the model's own choice.
    pub kept: Option<Vec<String>>,
    pub panes: Panes,
    /// Whether it plays on from its moment.
    pub plays: bool,
}

impl Framing {
    pub fn focus(&self) -> Focus {
        Focus { selected: self.selected, look: self.look, share: self.between }
    }

    /// Whether it has anything that format 2 lacks.
    pub(super) fn needs_fourth_format(&self) -> bool {
        self.view == Some(Picture::Profiles)
            || self.regimes.is_some()
            || self.laid_over.is_some()
            || self.plots.iter().any(|id| id == ARENA)
            || self.camera != Camera::default()
            || self.ranges != Ranges::default()
            || self.page != Page::default()
            || self.speed.is_some()
            || !self.starred.is_empty()
            || self.shows_editor
    }

    /// Whether it has anything that format 4 lacks.
    pub(super) fn needs_fifth_format(&self) -> bool {
        self.between != 0.0 || self.kept.is_some() || self.panes != Panes::Usual || self.plays
    }

    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }
}
