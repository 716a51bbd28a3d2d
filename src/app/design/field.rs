//! Fields to type in.

use super::button::Button;
use super::fonts::bold;
use super::text::{icon_text, named, text_width};
use super::theme::colour;
use super::tokens::{BODY, GAP, LINE, RADIUS, TIGHT, WELL};
use crate::figure::Colour;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::text_edit::TextEditOutput;
use eframe::egui::{
    Align, Align2, Frame, Id, Key, Layout, Margin, Response, TextEdit, Ui, UiBuilder, Vec2, vec2,
};
use lucide_icons::Icon;

const MOST_CHARACTERS: usize = 400;

pub fn select_all(ui: &Ui, mut output: TextEditOutput, text: &str) {
    let whole = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    output.state.cursor.set_char_range(Some(whole));
    output.state.store(ui.ctx(), output.response.response.id);
}

fn frame(ui: &Ui, id: Id) -> Frame {
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    Frame::new()
        .fill(colour(ui, WELL))
        .stroke((1.0, colour(ui, if has_focus { Colour::BLUE } else { LINE })))
        .corner_radius(RADIUS)
        .inner_margin(Margin::symmetric(GAP as i8 - 1, TIGHT as i8))
}

/// Shows an editor whose text changes with every key. `width` includes its frame.
pub fn text_input(ui: &mut Ui, name: &str, editor: TextEdit, width: f32) -> TextEditOutput {
    let id = ui.scope_id().with(("field", name));
    let size = vec2(width, ui.spacing().interact_size.y);
    let editor = editor.id(id).frame(frame(ui, id)).align(Align2::LEFT_CENTER);
    let output = editor.desired_width(width).min_size(size).show(ui);
    named(output.response.response.clone(), name);
    output
}

/// Shows `value`, and hands over what was typed only when typing is finished.
fn when_finished(
    ui: &mut Ui,
    name: &str,
    value: &str,
    show: impl FnOnce(&mut Ui, TextEdit) -> TextEditOutput,
) -> Option<String> {
    let id = ui.scope_id().with(("field", name));
    let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| value.to_owned());
    let output = show(ui, TextEdit::singleline(&mut text).id(id).char_limit(MOST_CHARACTERS));
    let response = named(output.response.response.clone(), name);
    if response.gained_focus() {
        select_all(ui, output, &text);
        response.scroll_to_me(None);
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

/// Shows `value`, and hands over what was typed only when typing is finished.
pub fn field(ui: &mut Ui, name: &str, value: &str, width: f32) -> Option<String> {
    when_finished(ui, name, value, |ui, editor| text_input(ui, name, editor, width))
}

/// As [`field`], for a number that reads as plain text until it is hovered or typed in. It is as
/// wide as its value.
pub fn inline_field(ui: &mut Ui, name: &str, value: &str) -> Option<String> {
    const PADDING: i8 = 3;
    const WIDTH_FOR_TYPING: f32 = 64.0;
    let id = ui.scope_id().with(("field", name));
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    let is_hovered = ui.ctx().read_response(id).is_some_and(|response| response.hovered());
    let mut frame = frame(ui, id).inner_margin(Margin::symmetric(PADDING, 1));
    if !has_focus && !is_hovered {
        frame = frame.invisible();
    }
    let font = bold(BODY);
    let least = if has_focus { WIDTH_FOR_TYPING } else { 0.0 };
    let width = (text_width(ui, value, font.clone()) + 11.0).clamp(least, 170.0);
    // An editor is at least as high as a control, which would not fit a parameter's line.
    let usual_height = std::mem::take(&mut ui.spacing_mut().interact_size.y);
    let typed = when_finished(ui, name, value, |ui, editor| {
        editor.font(font).frame(frame).desired_width(width).min_size(Vec2::X * width).show(ui)
    });
    ui.spacing_mut().interact_size.y = usual_height;
    typed
}

pub fn search_field(ui: &mut Ui, name: &str, text: &mut String, width: f32) -> Response {
    let magnifier = icon_text(Icon::Search).weak();
    let editor =
        TextEdit::singleline(text).char_limit(100).prefix(magnifier).hint_text(name.to_owned());
    let response = text_input(ui, name, editor, width).response.response;
    if !text.is_empty() {
        let end = UiBuilder::new()
            .max_rect(response.rect.shrink(3.0))
            .layout(Layout::right_to_left(Align::Center));
        if Button::icon(Icon::X, "Clear the search").small().show(&mut ui.new_child(end)).clicked()
        {
            text.clear();
        }
    }
    response
}
