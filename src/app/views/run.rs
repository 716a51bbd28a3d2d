//! The run: its stage, or all of its plots.

use super::view::{Card, View, nothing_yet};
use crate::app::design::{self, Button, Icon};
use crate::app::intents::{Intent, Message};
use crate::app::state::State;
use crate::app::state::workspace::RUN_VIEW;
use crate::app::widgets::failure::failure;
use crate::app::widgets::parameter::Controls;
use crate::app::widgets::stage::Stage;
use crate::app::widgets::tours::tour_menu;
use crate::app::widgets::{matching, track_set_up};
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::error::Result;
use crate::figure::{Colour, Link};
use crate::sim::Setup;
use crate::text::Words;
use eframe::egui::{self, Align, Layout, Pos2, Ui, vec2};

#[derive(Default)]
pub struct RunView {
    stage: Stage,
    /// A parameter that was clicked on a plot, and where.
    editing: Option<(Words, Pos2)>,
}

fn invitation(ui: &mut Ui, text: &str, intents: &mut Vec<Intent>) {
    const STACKED_WIDTH: f32 = 104.0;
    let is_narrow = ui.available_width() < 500.0;
    let mut buttons = |ui: &mut Ui| {
        if Button::new("Got it").small().show(ui).clicked() {
            intents.push(Intent::Dismiss(Message::Invitation));
        }
        tour_menu(ui, intents);
    };
    design::banner_with(ui, text, Colour::BLUE, |ui| {
        if is_narrow {
            let stacked = Layout::top_down(Align::Max);
            ui.allocate_ui_with_layout(vec2(STACKED_WIDTH, 0.0), stacked, buttons);
        } else {
            buttons(ui);
        }
    });
    ui.add_space(design::TIGHT);
}

/// Shown only for a run that has data, or that was opened on a figure's panels.
fn choices(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let has_groups = state.fitting.shown().is_some_and(|shown| shown.labels.len() > 1);
    let has_panels = !state.viewing.chosen.is_empty();
    if !has_groups && !has_panels {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        let back = Button::new("Back to the stage").with_icon(Icon::ArrowLeft);
        if has_panels && back.hint("The arena and its usual plots").show(ui).clicked() {
            intents.push(Intent::AllPlots(false));
        }
        matching::group_menu(ui, state, intents);
    });
    ui.add_space(design::TIGHT);
}

impl RunView {
    fn editor(&mut self, ui: &Ui, state: &State, intents: &mut Vec<Intent>) {
        let Some((key, at)) = self.editing.clone() else { return };
        let Ok(parameter) = state.document.setup().values.parameter(&key) else { return };
        let mut is_open = true;
        let window = egui::Window::new("Edit")
            .id(egui::Id::unique(&key))
            .default_pos(at)
            .fixed_size([250.0, 0.0]);
        window
            .collapsible(false)
            .open(&mut is_open)
            .show(ui.ctx(), |ui| Controls::new(state).show(ui, &parameter, intents));
        if !is_open {
            self.editing = None;
        }
    }
}

impl View for RunView {
    fn card(&self) -> Card {
        Card {
            id: RUN_VIEW,
            name: "Watch",
            icon: Icon::Eye,
            hint: "One run as it happens. Click a plot to go to that moment.",
            pictures: &[Picture::Run, Picture::Arena],
            follows_any_preset: false,
            has_playback: true,
        }
    }

    fn suits(&self, _: &Setup) -> bool {
        true
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        if state.messages.invites && state.enlarged.is_none() {
            invitation(ui, state.document.info().staging.invitation, intents);
        }
        choices(ui, state, intents);
        track_set_up::trial_menu(ui, state, intents);
        failure(ui, state.measuring.read_failure(), state);
        if state.has_no_model() && state.measuring.recording.is_none() {
            let heading = if state.measuring.is_reading() {
                "Reading the tracks…"
            } else {
                "No tracks to play"
            };
            return design::empty_state(ui, Icon::Hourglass, [heading, ""], |_| {});
        }
        if !state.playback.has_picture() {
            let has_failed = state.playback.snapshot.failure.is_some();
            let (icon, words) = if has_failed {
                (
                    Icon::CircleAlert,
                    ["The run could not start", "Change a parameter, or undo the last change."],
                )
            } else {
                (Icon::Hourglass, ["Starting…", ""])
            };
            return design::empty_state(ui, icon, words, |_| {});
        }
        self.stage.show_as_framed(ui, state, intents);
        match self.stage.plots.opened.take() {
            Some(Link::Replicate { seed }) => intents.push(Intent::VisitReplicate(seed)),
            Some(Link::Parameter(key)) => {
                self.editing = Some((
                    key,
                    ui.ctx().pointer_latest_pos().unwrap_or_default() + vec2(-120.0, 18.0),
                ));
            }
            Some(Link::SweepPoint(_) | Link::Settings(_)) | None => {}
        }
        self.editor(ui, state, intents);
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn framing(&self, state: &State) -> Option<Framing> {
        Some(state.run_framing(state.run_picture()))
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        if !state.playback.has_picture() {
            return Err(nothing_yet());
        }
        Ok(state.figure(state.run_picture()))
    }
}
