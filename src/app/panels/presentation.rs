//! The whole screen for a lecture: the arena, a plot or two, and the starred sliders.

use super::transport;
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::widgets::parameter::Controls;
use crate::app::widgets::stage::Stage;
use crate::app::widgets::style;
use crate::figure::Colour;
use crate::sim::Parameter;
use eframe::egui::{self, Align, CentralPanel, Layout, Panel, Ui};
use std::sync::Arc;

/// The screen's height in points, whatever it is in pixels, which makes all text a thirtieth of it or so.
pub const HEIGHT: f32 = 540.0;
const SLIDERS_IN_A_ROW: usize = 4;

#[derive(Default)]
pub struct Presentation {
    stage: Stage,
}

fn sliders(state: &State) -> Vec<Arc<Parameter>> {
    let (starred, values) = (&state.layout().starred, &state.document.setup().values);
    let own: Vec<Arc<Parameter>> = starred.iter().filter_map(|key| values.parameter(key).ok()).collect();
    let usual = state.document.info().staging.sliders.iter().filter_map(|key| values.parameter(key).ok());
    if own.is_empty() { usual.collect() } else { own }
}

fn title_row(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if ui.button("Leave").on_hover_text("F5 or Escape").clicked() {
        intents.push(Intent::TogglePresentation);
    }
    let setup = state.document.setup();
    if let Some(landmark) = setup.landmark()
        && ui.button(format!("Jump to {}", landmark.name)).clicked()
    {
        intents.push(Intent::JumpToLandmark);
    }
    transport::speed_menu(ui, state, intents);
    transport::play_button(ui, state, intents);
    transport::clock(ui, state);
    let title = egui::RichText::new(state.document.preset().heading()).font(style::bold(19.0));
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(title).truncate()));
}

impl Presentation {
    pub fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let paper =
            egui::Frame::new().fill(style::colour(ui, Colour::PAPER)).inner_margin(egui::Margin::symmetric(12, 5));
        Panel::top("presentation title").frame(paper).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| title_row(ui, state, intents))
            });
        });
        let (sliders, controls) = (sliders(state), Controls::new(state));
        Panel::bottom("presentation sliders").frame(paper).show(ui, |ui| {
            for row in sliders.chunks(SLIDERS_IN_A_ROW) {
                ui.spacing_mut().item_spacing.x = 12.0;
                ui.columns(sliders.len().clamp(2, SLIDERS_IN_A_ROW), |columns| {
                    for (ui, parameter) in columns.iter_mut().zip(row) {
                        ui.spacing_mut().item_spacing.x = 6.0;
                        controls.show(ui, parameter, intents);
                    }
                });
            }
        });
        CentralPanel::default().frame(paper).show(ui, |ui| {
            if !state.plots.is_empty() {
                self.stage.show(ui, state, intents);
            }
        });
    }
}
