//! All that decides a figure besides its run: the view, the moment, the experiments' settings and
//! the page.

use super::experiments::{AllSettings, Picture};
use super::page::Page;
use crate::figure::lens::{Camera, Ranges};
use crate::sim::staging::Applies;

/// Stands for the arena among the ids of plots.
pub const ARENA: &str = "arena";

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

/// The default is what format 1 meant: the sweep if there is one, or else the whole run at its end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Framing {
    pub view: Option<Picture>,
    /// The moment of the run. `None` is the end.
    pub time: Option<f64>,
    /// How many runs of a sweep, or generations of an evolution, were done, if it was unfinished.
    pub done: Option<u64>,
    /// The variables on the phase plane, or the free names whose misfit is mapped.
    pub axes: Option<[String; 2]>,
    pub settings: AllSettings,
    /// The ids of the only plots to draw, perhaps with [`ARENA`].
    pub plots: Vec<String>,
    pub dark: bool,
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
    /// What a slider means, if that is not what it usually does for the model.
    pub applies: Option<Applies>,
}

impl Framing {
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }
}
