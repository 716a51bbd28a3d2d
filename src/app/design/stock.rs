//! egui's own controls, for the panels that are not yet built from ours.

use super::text::named;
use eframe::egui::{self, Response, RichText, Ui};

/// A small button with no frame until it is hovered. `name` is what it says on hover and to a
/// screen reader.
pub fn quiet_button(ui: &mut Ui, text: &str, name: &str) -> Response {
    let button =
        egui::Button::new(RichText::new(text).small().weak()).frame_when_inactive(false).small();
    named(ui.add(button), name).on_hover_text(name)
}

/// A slider alone senses only drags, and so misses a press and release that fall within one frame.
pub fn slider(ui: &mut Ui, slider: egui::Slider, name: &str) -> Response {
    let response = ui.add(slider.show_value(false).clamping(egui::SliderClamping::Edits));
    let _ = response.interact(egui::Sense::click());
    named(response, name)
}

pub fn explain_emptiness(ui: &mut Ui, text: &str) {
    ui.add_space(0.3 * ui.available_height());
    ui.vertical_centered(|ui| ui.weak(text));
}
