//! The whole screen for a lecture: the arena, a plot or two, and the starred sliders.

use super::transport;
use crate::app::intents::{Intent, Question};
use crate::app::state::State;
use crate::app::state::platform::PRESENTATION_KEY;
use crate::app::widgets::parameter::Controls;
use crate::app::widgets::stage::Stage;
use crate::app::widgets::style;
use crate::figure::Colour;
use crate::sim::Parameter;
use eframe::egui::{self, Align, CentralPanel, Layout, Panel, Ui, Vec2};
use std::sync::Arc;

/// The screen's height in points, whatever it is in pixels, which makes all text a thirtieth of it or so.
const HEIGHT: f32 = 540.0;
/// A screen that stands upright is this wide instead.
const LEAST_WIDTH: f32 = 390.0;
/// Below this width, the title has a row to itself.
const WIDTH_FOR_ONE_ROW: f32 = 700.0;
const SLIDER_WIDTH: f32 = 170.0;
const MOST_SLIDERS_IN_A_ROW: usize = 4;

/// The zoom for a screen of this size at none. A phone on its side shows less rather than smaller.
pub fn zoom_for(screen: Vec2) -> f32 {
    (screen.y / HEIGHT).min(screen.x / LEAST_WIDTH).clamp(0.85, 8.0)
}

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

fn way_out(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if !state.is_cramped {
        if ui.button("Leave").on_hover_text(format!("{} or Escape", PRESENTATION_KEY.name())).clicked() {
            intents.push(Intent::TogglePresentation);
        }
    } else if ui.button("Models").clicked() {
        intents.push(Intent::Ask(Question::Model));
    }
}

fn jump_button(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if let Some(landmark) = state.document.setup().landmark()
        && ui.button(format!("Jump to {}", landmark.name)).clicked()
    {
        intents.push(Intent::JumpToLandmark);
    }
}

fn controls(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    transport::speed_menu(ui, state, intents);
    transport::play_button(ui, state, intents);
    transport::clock(ui, state);
}

fn title_rows(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let (is_one_row, from_right) =
        (ui.available_width() >= WIDTH_FOR_ONE_ROW, Layout::right_to_left(Align::Center));
    let first_row = |ui: &mut Ui| {
        way_out(ui, state, intents);
        if is_one_row {
            jump_button(ui, state, intents);
            controls(ui, state, intents);
        }
        let title = egui::RichText::new(state.document.preset().heading()).font(style::bold(19.0));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(title).truncate()));
    };
    ui.horizontal(|ui| ui.with_layout(from_right, first_row));
    if !is_one_row {
        ui.horizontal(|ui| controls(ui, state, intents));
    }
}

impl Presentation {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &State,
        intents: &mut Vec<Intent>,
        view: impl FnOnce(&mut Ui, &mut Vec<Intent>),
    ) {
        let paper =
            egui::Frame::new().fill(style::colour(ui, Colour::PAPER)).inner_margin(egui::Margin::symmetric(12, 5));
        Panel::top("presentation title").frame(paper).show(ui, |ui| title_rows(ui, state, intents));
        let (sliders, controls) = (sliders(state), Controls::new(state));
        Panel::bottom("presentation sliders").frame(paper).show(ui, |ui| {
            let in_a_row = ((ui.available_width() / SLIDER_WIDTH) as usize).clamp(2, MOST_SLIDERS_IN_A_ROW);
            for row in sliders.chunks(in_a_row) {
                ui.spacing_mut().item_spacing.x = 12.0;
                ui.columns(sliders.len().clamp(2, in_a_row), |columns| {
                    for (ui, parameter) in columns.iter_mut().zip(row) {
                        ui.spacing_mut().item_spacing.x = 6.0;
                        controls.show(ui, parameter, intents);
                    }
                });
            }
        });
        CentralPanel::default().frame(paper).show(ui, |ui| {
            if state.presents_view {
                view(ui, intents);
            } else if !state.plots.is_empty() {
                self.stage.show(ui, state, intents);
            }
        });
    }
}
