//! The whole screen for a lecture: the arena, a plot or two, and the starred sliders.

use super::transport;
use crate::app::design::{self, named};
use crate::app::intents::{Intent, Question, TalkIntent};
use crate::app::state::State;
use crate::app::state::platform::PRESENTATION_KEY;
use crate::app::widgets::parameter::Controls;
use crate::app::widgets::stage::Stage;
use crate::figure::Colour;
use crate::sim::Parameter;
use eframe::egui::{self, Align, CentralPanel, Key, Layout, Modifiers, Panel, Rect, Ui, Vec2};
use std::sync::Arc;

/// The screen's height in points, whatever it is in pixels, which makes all text a thirtieth of it
/// or so.
const HEIGHT: f32 = 540.0;
/// A screen that stands upright is this wide instead.
const LEAST_WIDTH: f32 = 390.0;
/// Below this width, the timeline has a row to itself.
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
    let starred = state.starred();
    let values = &state.document.setup().values;
    let own: Vec<Arc<Parameter>> =
        starred.iter().filter_map(|key| values.parameter(key).ok()).collect();
    let usual =
        state.document.info().staging.sliders.iter().filter_map(|key| values.parameter(key).ok());
    if own.is_empty() { usual.collect() } else { own }
}

fn way_out(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if !state.is_cramped {
        if ui
            .button("Leave")
            .on_hover_text(format!("{} or Escape", PRESENTATION_KEY.name()))
            .clicked()
        {
            intents.push(Intent::TogglePresentation);
        }
    } else if ui.button("Models").clicked() {
        intents.push(Intent::Ask(Question::Model));
    }
}

/// Laid out from the right. A clicker sends Page Down and Page Up.
fn slide_turner(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let lecture = &state.lecture;
    // The talk is the reader's own, and no part of what the link shows.
    if lecture.talk.slides.is_empty() || state.is_embedded {
        return;
    }
    let mut turn = |ui: &mut Ui, by: isize, key: Key, sign: &str, name: &str| {
        let button =
            named(ui.add_enabled(lecture.turned(by).is_some(), egui::Button::new(sign)), name);
        let is_pressed = ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if let Some(slide) = lecture.turned(by).filter(|_| is_pressed || button.clicked()) {
            intents.push(Intent::Talk(TalkIntent::Show(slide)));
        }
    };
    turn(ui, 1, Key::PageDown, "→", "Next slide");
    let number = lecture.current.map_or("–".to_owned(), |current| (current + 1).to_string());
    ui.label(format!("{number} / {}", lecture.talk.slides.len()));
    turn(ui, -1, Key::PageUp, "←", "Previous slide");
}

fn title_row(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    way_out(ui, state, intents);
    slide_turner(ui, state, intents);
    let title = egui::RichText::new(state.document.preset().heading()).font(design::bold(19.0));
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(egui::Label::new(title).truncate())
    });
}

impl Presentation {
    /// Returns the room between the controls.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &State,
        intents: &mut Vec<Intent>,
        view: impl FnOnce(&mut Ui, &mut Vec<Intent>),
    ) -> Rect {
        let paper = egui::Frame::new()
            .fill(design::colour(ui, Colour::PAPER))
            .inner_margin(egui::Margin::symmetric(12, 5));
        Panel::top("presentation title").frame(paper).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    title_row(ui, state, intents)
                })
            });
        });
        Panel::bottom("playback")
            .exact_size(transport::HEIGHT)
            .show(ui, |ui| transport::show(ui, ui.max_rect(), state, intents));
        let sliders = sliders(state);
        let controls = Controls::new(state);
        Panel::bottom("presentation sliders").frame(paper).show(ui, |ui| {
            let in_a_row =
                ((ui.available_width() / SLIDER_WIDTH) as usize).clamp(2, MOST_SLIDERS_IN_A_ROW);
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
        let middle = CentralPanel::default().frame(paper).show(ui, |ui| {
            if state.presents_view {
                view(ui, intents);
            } else if state.playback.has_picture() {
                self.stage.show_as_framed(ui, state, intents);
            }
        });
        middle.response.rect
    }
}
