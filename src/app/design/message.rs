//! What tells the user something: banners, toasts and progress.

use super::fonts::bold;
use super::text::{mark, paint_icon};
use super::theme::colour;
use super::tokens::*;
use crate::figure::Colour;
use eframe::egui::accesskit::Role;
use eframe::egui::{Align, Frame, Label, Layout, Margin, Sense, Ui, vec2};
use eframe::egui::{Response, WidgetInfo};
use lucide_icons::Icon;

/// The icon that goes with a message's colour, so that colour is never the only sign.
fn severity_icon(ui: &mut Ui, tint: Colour) {
    let (icon, meaning) = match tint {
        Colour::RED => (Icon::CircleAlert, "Error"),
        Colour::ORANGE => (Icon::TriangleAlert, "Warning"),
        Colour::GREEN => (Icon::CircleCheck, "All is well"),
        _ => (Icon::Info, "Note"),
    };
    mark(ui, icon, tint, meaning);
}

/// A tinted message across the panel.
pub fn banner(ui: &mut Ui, text: &str, tint: Colour) {
    banner_with(ui, text, tint, |_| {});
}

/// An icon and a text, with `buttons` at their right and `more` beneath the text.
fn message(
    ui: &mut Ui,
    text: &str,
    tint: Colour,
    buttons: impl FnOnce(&mut Ui),
    more: impl FnOnce(&mut Ui),
) {
    let size = vec2(ui.available_width(), 0.0);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Min), |ui| {
        buttons(ui);
        ui.with_layout(Layout::left_to_right(Align::Min), |ui| {
            ui.take_available_width();
            ui.vertical(|ui| {
                ui.add_space(3.0);
                severity_icon(ui, tint);
            });
            ui.vertical(|ui| {
                ui.add_space(3.0);
                ui.add(Label::new(text).wrap().selectable(true));
                more(ui);
                ui.expand_to_include_y(ui.min_rect().bottom() + 3.0);
            });
        });
    });
}

/// With small `buttons` at its right.
pub fn banner_with(ui: &mut Ui, text: &str, tint: Colour, buttons: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(colour(ui, tint.faded(0.14))).corner_radius(RADIUS);
    frame
        .inner_margin(Margin::symmetric(GAP as i8, 5))
        .show(ui, |ui| message(ui, text, tint, buttons, |_| {}));
}

/// A message that floats over something else.
pub fn toast(
    ui: &mut Ui,
    text: &str,
    tint: Colour,
    buttons: impl FnOnce(&mut Ui),
    more: impl FnOnce(&mut Ui),
) {
    let mut frame = Frame::popup(ui.style()).inner_margin(Margin::symmetric(10, 7));
    if [Colour::RED, Colour::ORANGE].contains(&tint) {
        frame = frame.stroke((1.0, colour(ui, tint.faded(0.7))));
    }
    frame.show(ui, |ui| message(ui, text, tint, buttons, more));
}

/// A thin bar, with its words beside it.
pub fn progress(ui: &mut Ui, done: u64, total: u64, text: impl Into<String>) {
    let (rect, _) = ui.allocate_exact_size(vec2(96.0, 5.0), Sense::hover());
    let filled =
        rect.with_max_x(rect.left() + rect.width() * done.min(total) as f32 / total.max(1) as f32);
    ui.painter().rect_filled(rect, 3, colour(ui, HOVERED));
    ui.painter().rect_filled(filled, 3, colour(ui, Colour::BLUE));
    ui.weak(text.into());
}

/// A word or two on a tinted ground, such as a verdict.
pub fn chip(ui: &mut Ui, icon: Icon, text: &str, tint: Colour) -> Response {
    let ink = colour(ui, tint);
    let galley = ui.painter().layout_no_wrap(text.to_owned(), bold(SMALL), ink);
    let start = GAP + ICON;
    let size = vec2(start + galley.size().x + GAP, SMALL_CONTROL);
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));

    ui.painter().rect_filled(rect, 0.5 * size.y, colour(ui, tint.faded(0.13)));
    paint_icon(ui, rect.left_center() + vec2(0.5 * start, 0.0), icon, ICON - 3.0, ink);
    ui.painter().galley(rect.left_center() + vec2(start, -0.5 * galley.size().y), galley, ink);
    response
}
