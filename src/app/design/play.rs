//! The round button that plays and pauses.

use super::button::paint_focus;
use super::theme::colour;
use super::tokens::{ACCENT, ACCENT_HOVERED, GAP};
use crate::figure::Colour;
use eframe::egui::accesskit::Role;
use eframe::egui::{Rect, Response, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};

pub fn play_button(ui: &mut Ui, is_playing: bool) -> Response {
    let diameter = ui.spacing().interact_size.y + GAP;
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(diameter), Sense::click());
    let name = if is_playing { "Pause" } else { "Play" };
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));

    let centre = rect.center();
    let ground = if response.hovered() { ACCENT_HOVERED } else { ACCENT };
    ui.painter().circle_filled(centre, 0.5 * diameter, colour(ui, ground));
    // The icon set has only outlines, which are faint on a filled disc.
    let white = colour(ui, Colour::WHITE);
    if is_playing {
        for x in [-3.5, 3.5] {
            let bar = Rect::from_center_size(centre + Vec2::X * x, vec2(4.0, 13.0));
            ui.painter().rect_filled(bar, 1, white);
        }
    } else {
        let corners = [vec2(-4.0, -7.0), vec2(7.5, 0.0), vec2(-4.0, 7.0)].map(|to| centre + to);
        ui.painter().add(Shape::convex_polygon(corners.to_vec(), white, Stroke::NONE));
    }
    paint_focus(ui, rect.expand(2.0), &response);
    response.on_hover_text(format!("{name} (Space)"))
}
