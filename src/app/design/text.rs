//! Small controls and pieces of text.

use super::theme;
use crate::figure::Colour;
use eframe::egui::text::{CCursor, CCursorRange, LayoutJob};
use eframe::egui::text_edit::TextEditOutput;
use eframe::egui::{self, Align, FontId, Key, Response, RichText, TextEdit, TextFormat, Ui};

/// A tinted message across the panel.
pub fn banner(ui: &mut Ui, text: &str, colour: Colour) {
    let frame = egui::Frame::new()
        .fill(theme::colour(ui, colour.faded(0.16)))
        .corner_radius(4)
        .inner_margin(6);
    frame.show(ui, |ui| {
        ui.take_available_width();
        ui.add(egui::Label::new(text).wrap().selectable(true));
    });
}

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

pub fn select_all(ui: &Ui, mut output: TextEditOutput, text: &str) {
    let whole = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    output.state.cursor.set_char_range(Some(whole));
    output.state.store(ui.ctx(), output.response.response.id);
}

/// Whether a dialog was closed by Escape or by its own button. A click beside it must not throw
/// away what was typed.
pub fn is_dismissed<T>(modal: &egui::ModalResponse<T>) -> bool {
    !modal.backdrop_response.clicked() && modal.should_close()
}

pub fn note(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(egui::Label::new(RichText::new(text).small().weak()).wrap())
}

/// Gives a control the name that a screen reader says.
pub fn named(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// A field that shows `value`, and hands over what was typed only when typing is finished.
pub fn field(ui: &mut Ui, name: &str, value: &str, width: f32) -> Option<String> {
    let id = ui.scope_id().with(("field", name));
    let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| value.to_owned());
    let output =
        TextEdit::singleline(&mut text).id(id).desired_width(width).char_limit(400).show(ui);
    let response = named(output.response.response.clone(), name);
    if response.gained_focus() {
        select_all(ui, output, &text);
    }
    if response.has_focus() {
        if response.changed() {
            ui.data_mut(|data| data.insert_temp(id, text));
        }
        return None;
    }
    let typed = ui.data_mut(|data| data.remove_temp::<String>(id)).is_some() || response.changed();
    (typed && text != value && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}

pub fn progress(ui: &mut Ui, done: u64, total: u64, text: impl Into<egui::WidgetText>) {
    let width = ui.available_size_before_wrap().x.min(340.0);
    ui.scope(|ui| {
        ui.visuals_mut().extreme_bg_color = theme::colour(ui, Colour::FAINT);
        ui.add(
            egui::ProgressBar::new(done as f32 / total.max(1) as f32)
                .desired_width(width)
                .corner_radius(3)
                .text(text),
        );
    });
}

/// Appends a symbol, setting what follows `_` as a subscript.
pub fn append_symbol(job: &mut LayoutJob, symbol: &str, format: &TextFormat) {
    let (base, subscript) = symbol.split_once('_').unwrap_or((symbol, ""));
    job.append(base, 0.0, format.clone());
    job.append(subscript, 0.0, lowered(format));
}

pub fn lowered(format: &TextFormat) -> TextFormat {
    let size = format.font_id.size;
    TextFormat {
        font_id: FontId::new(0.74 * size, format.font_id.family.clone()),
        valign: Align::BOTTOM,
        line_height: Some(0.62 * size),
        ..format.clone()
    }
}

/// Names and values in two columns.
pub fn table(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (String, String)>) {
    let width = ui.available_width() / 2.0 - 8.0;
    egui::Grid::new(id)
        .num_columns(2)
        .striped(true)
        .min_row_height(16.0)
        .min_col_width(width)
        .max_col_width(width)
        .spacing([8.0, 3.0])
        .show(ui, |ui| {
            for (name, value) in rows {
                ui.add(egui::Label::new(egui::RichText::new(name).weak()).wrap());
                ui.add(egui::Label::new(value).wrap());
                ui.end_row();
            }
        });
}

pub fn explain_emptiness(ui: &mut Ui, text: &str) {
    ui.add_space(0.3 * ui.available_height());
    ui.vertical_centered(|ui| ui.weak(text));
}
