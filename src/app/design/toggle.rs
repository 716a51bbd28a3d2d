//! On or off: a switch for a setting that acts at once, and a checkbox for a choice in a form.

use super::button::paint_focus;
use super::text::paint_icon;
use super::theme::colour;
use super::tokens::{ACCENT, BODY, CONTROL, GAP, HOVERED, ICON, SMALL_CONTROL, WELL};
use crate::figure::Colour;
use eframe::egui::accesskit::Role;
use eframe::egui::{FontId, Rect, Response, Sense, StrokeKind, Ui, Vec2, WidgetInfo, pos2, vec2};
use lucide_icons::Icon;

fn interact(ui: &mut Ui, size: Vec2, is_on: &mut bool, name: &str) -> Response {
    let mut response = ui.allocate_exact_size(size, Sense::click()).1;
    if response.clicked() {
        *is_on = !*is_on;
        response.mark_changed();
    }
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, ui.is_enabled(), *is_on, name));
    paint_focus(ui, response.rect.expand(2.0), &response);
    response
}

/// It has no text of its own, and `name` is for a screen reader.
pub fn switch(ui: &mut Ui, is_on: &mut bool, name: &str) -> Response {
    let response = interact(ui, vec2(30.0, 17.0), is_on, name);
    let rect = response.rect;
    let radius = 0.5 * rect.height();
    let x = if *is_on { rect.right() - radius } else { rect.left() + radius };
    ui.painter().rect_filled(rect, radius, colour(ui, if *is_on { ACCENT } else { HOVERED }));
    ui.painter().circle_filled(pos2(x, rect.center().y), radius - 2.0, colour(ui, Colour::WHITE));
    response
}

pub fn checkbox(ui: &mut Ui, is_on: &mut bool, text: &str) -> Response {
    let ink = colour(ui, Colour::INK);
    let widest = (ui.max_rect().width() - ICON - GAP).max(ICON);
    let galley = ui.painter().layout(text.to_owned(), FontId::proportional(BODY), ink, widest);
    let least_height = ui.spacing().interact_size.y - (CONTROL - SMALL_CONTROL);
    let size = vec2(ICON + GAP + galley.size().x, galley.size().y.max(least_height));
    let response = interact(ui, size, is_on, text);

    let rect = response.rect;
    let square =
        Rect::from_center_size(rect.left_center() + Vec2::X * 0.5 * ICON, Vec2::splat(ICON));
    if *is_on {
        ui.painter().rect_filled(square, 4, colour(ui, ACCENT));
        paint_icon(ui, square.center(), Icon::Check, ICON - 3.0, colour(ui, Colour::WHITE));
    } else {
        let outline = Colour::MUTED.faded(if response.hovered() { 1.0 } else { 0.55 });
        ui.painter().rect(
            square,
            4,
            colour(ui, WELL),
            (1.0, colour(ui, outline)),
            StrokeKind::Inside,
        );
    }
    ui.painter().galley(
        pos2(square.right() + GAP, rect.center().y - 0.5 * galley.size().y),
        galley,
        ink,
    );
    response
}
