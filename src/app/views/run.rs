//! The run: its stage, or all of its plots.

use super::view::{Card, View, nothing_yet};
use crate::app::design::Icon;
use crate::app::design::{self, explain_emptiness, field};
use crate::app::intents::{Intent, Message};
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::app::state::workspace::RUN_VIEW;
use crate::app::widgets::matching;
use crate::app::widgets::parameter::Controls;
use crate::app::widgets::stage::Stage;
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::ensemble;
use crate::error::Result;
use crate::figure::{Colour, Link};
use crate::text::{Words, parse_whole};
use eframe::egui::{self, Align, Layout, Pos2, Ui, vec2};

/// Below this width, the rarer tools go into a menu.
const ROOMY: f32 = 900.0;

#[derive(Default)]
pub struct RunView {
    stage: Stage,
    /// A parameter that was clicked on a plot, and where.
    editing: Option<(Words, Pos2)>,
}

fn ensemble_tools(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let mut is_on = state.workspace.ensemble;
    let switch = ui.checkbox(&mut is_on, "Ensemble");
    if switch
        .on_hover_text(
            "Run many seeds: bands behind the curves, and each result's distribution (E)",
        )
        .changed()
    {
        intents.push(Intent::ToggleEnsemble);
    }
    if is_on {
        let typed = field(ui, "Runs in the ensemble", &state.runs.to_string(), 52.0);
        match typed.map(|typed| parse_whole(&typed).and_then(ensemble::check_size)) {
            Some(Ok(runs)) => intents.push(Intent::EnsembleSize(runs)),
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
        ui.label("runs");
    }
}

fn invitation(ui: &mut Ui, text: &str, intents: &mut Vec<Intent>) {
    let frame = egui::Frame::new()
        .fill(design::colour(ui, Colour::BLUE.faded(0.14)))
        .corner_radius(4)
        .inner_margin(5);
    frame.show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            if ui.button("Got it").clicked() {
                intents.push(Intent::Dismiss(Message::Invitation));
            }
            ui.vertical(|ui| ui.add(egui::Label::new(text).wrap()));
        });
    });
}

impl RunView {
    fn rarer_tools(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let check = ui.button("Check step");
        if check
            .on_hover_text("Repeat the run at a quarter of its time step, and compare the results")
            .clicked()
        {
            intents.push(Intent::CheckStep);
        }
        let setup = state.document.setup();
        if setup.model.capabilities().as_text.is_some()
            && ui
                .button("Edit the equations")
                .on_hover_text("Open this model as text, with the present values")
                .clicked()
        {
            intents.push(Intent::EditEquations);
        }
        let landmark = setup.landmark();
        if landmark.is_some() {
            ui.separator();
        }
        if let Some(landmark) = landmark
            && ui
                .button(format!("Jump to {}", landmark.name))
                .on_hover_text("Play from just before that (J)")
                .clicked()
        {
            intents.push(Intent::JumpToLandmark);
        }
    }

    fn tools(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let has_ensemble = state.document.setup().replicates() > 1;
        let needed = 0.62 * ROOMY;
        let is_roomy = ui.available_width()
            >= needed + if has_ensemble && state.workspace.ensemble { 95.0 } else { 0.0 };
        ui.horizontal_wrapped(|ui| {
            let all =
                ui.add(egui::Button::new("All plots").selected(state.viewing.shows_all_plots));
            if all
                .on_hover_text("Every plot of the run, and the choice of those beside the arena")
                .clicked()
            {
                intents.extend([
                    Intent::Enlarge(None),
                    Intent::AllPlots(!state.viewing.shows_all_plots),
                ]);
            }
            if !state.viewing.chosen.is_empty()
                && ui
                    .button("Arena")
                    .on_hover_text("Back to the arena and its usual plots")
                    .clicked()
            {
                intents.push(Intent::AllPlots(false));
            }
            matching::group_menu(ui, state, intents);
            if has_ensemble {
                ensemble_tools(ui, state, intents);
            }
            let is_pinned = state.overlays.pinned.is_some();
            let pin = ui.add(
                egui::Button::new(if is_pinned { "Unpin" } else { "Pin" }).selected(is_pinned),
            );
            if pin.on_hover_text("Keep this run on the plots while you explore (P)").clicked() {
                intents.push(Intent::TogglePin);
            }
            if is_roomy {
                self.rarer_tools(ui, state, intents);
                return;
            }
            ui.menu_button("More", |ui| {
                if ui.button("Show the results").clicked() {
                    intents.push(Intent::Enlarge(Some(Pane::Results)));
                }
                self.rarer_tools(ui, state, intents);
            });
        });
    }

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
        }
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        if state.messages.invites {
            invitation(ui, state.document.info().staging.invitation, intents);
        }
        self.tools(ui, state, intents);
        if !state.playback.has_picture() {
            let has_failed = state.playback.snapshot.failure.is_some();
            return explain_emptiness(
                ui,
                if has_failed { "The run could not start." } else { "Starting…" },
            );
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
