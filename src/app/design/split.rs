//! Two panes with a gutter between them that can be dragged.

use super::surface::cell;
use super::text::named;
use super::theme::colour;
use super::tokens::GUTTER;
use crate::figure::Colour;
use eframe::egui::{CursorIcon, Rangef, Rect, Sense, Ui};

/// An upright line at `x`, over the height of `beside`. Returns where it is dragged to.
pub fn divider(ui: &Ui, name: &str, x: f32, beside: Rect) -> Option<f32> {
    let grip = Rect::from_x_y_ranges(Rangef::point(x).expand(3.0), beside.y_range());
    let response = named(ui.interact(grip, ui.scope_id().with(name), Sense::DRAG), name);
    if response.hovered() || response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        ui.painter().vline(x, beside.y_range(), (2.0, colour(ui, Colour::BLUE)));
    }
    Some(response.interact_pointer_pos().filter(|_| response.dragged())?.x)
}

/// It keeps the fraction that the user chose, and so recovers from a spell in too little room.
#[derive(Default)]
pub struct Split {
    chosen: Option<f32>,
}

impl Split {
    /// The left pane and the right, or none if they cannot both have their `least` widths. Until it
    /// is dragged, the left has its `usual` width.
    pub fn show(&mut self, ui: &mut Ui, usual: f32, least: [f32; 2]) -> Option<[Ui; 2]> {
        let whole = ui.available_rect_before_wrap();
        let most = whole.width() - GUTTER - least[1];
        if most < least[0] {
            return None;
        }
        let width =
            self.chosen.map_or(usual, |fraction| fraction * whole.width()).clamp(least[0], most);
        let edge = (whole.left() + width).round();
        if let Some(x) = divider(ui, "Divider between the panes", edge + 0.5 * GUTTER, whole) {
            self.chosen = Some((x - 0.5 * GUTTER - whole.left()) / whole.width());
        }
        Some([
            cell(ui, whole.with_max_x(edge), "left"),
            cell(ui, whole.with_min_x(edge + GUTTER), "right"),
        ])
    }
}
