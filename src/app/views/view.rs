//! What the shell needs of a view.

use crate::app::design::Icon;
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::error::{Error, Result};
use crate::sim::Setup;
use crate::sim::parameter::Group;
use crate::tracks::no_model;
use eframe::egui::Ui;

pub struct Card {
    /// Stored with the window's state, so it must never change.
    pub id: &'static str,
    pub name: &'static str,
    pub icon: Icon,
    /// What the pointer can do in it, for its tab's tooltip.
    pub hint: &'static str,
    /// The kinds of figure that open in it.
    pub pictures: &'static [Picture],
    /// Whether it stays in front when a preset is opened that asks for no picture.
    pub follows_any_preset: bool,
    /// Whether it shows one moment of the run, and so has the playback bar beneath it.
    pub has_playback: bool,
}

pub trait View {
    fn card(&self) -> Card;

    /// What its tab says for this model.
    fn name(&self, _setup: &Setup) -> &'static str {
        self.card().name
    }

    fn suits(&self, setup: &Setup) -> bool {
        !no_model::is_it(setup)
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>);

    /// Drops what belonged to the preset that was open before.
    fn forget(&mut self) {}

    /// Takes up the picture that a newly opened preset asks for.
    fn frame(&mut self, _state: &State, _framing: &Framing) -> Result<()> {
        Ok(())
    }

    /// The settings with which [`Self::frame`] would show the same again, if it shows anything of
    /// the document. It is asked for in every frame, so it must be cheap.
    fn framing(&self, _state: &State) -> Option<Framing> {
        None
    }

    /// What it shows, as a preset to draw and the work that is already done for that.
    fn figure(&self, state: &State) -> Result<(Preset, Known)>;

    /// The groups of parameters that matter most here.
    fn leading_groups(&self, _setup: &Setup) -> &'static [Group] {
        &[]
    }
}

pub fn nothing_yet() -> Error {
    Error::input("there is nothing to export in this view yet")
}
