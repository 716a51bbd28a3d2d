//! The card that holds suggestions or an explanation.

use super::buffer::id;
use crate::app::design;
use eframe::egui::{self, Align2, InnerResponse, Rect, Ui, Vec2};

/// A card beneath a word, or above one that is low in the window.
pub fn floating<R>(
    ui: &Ui,
    name: &str,
    word: Rect,
    takes_clicks: bool,
    contents: impl FnOnce(&mut Ui) -> R,
) -> InnerResponse<R> {
    let window = ui.ctx().content_rect();
    let word = word.expand2(Vec2::new(design::GAP, 3.0));
    let (pivot, at) = if window.bottom() - word.bottom() > 260.0 {
        (Align2::LEFT_TOP, word.left_bottom())
    } else {
        (Align2::LEFT_BOTTOM, word.left_top())
    };
    let area =
        egui::Area::new(id().with(name)).order(egui::Order::Foreground).interactable(takes_clicks);
    area.pivot(pivot).fixed_pos(at).fade_in(false).show(ui.ctx(), |ui| {
        let shown = egui::Frame::popup(ui.style()).show(ui, |ui| {
            ui.set_width((window.width() - 40.0).min(330.0));
            ui.style_mut().interaction.selectable_labels = false;
            ui.spacing_mut().item_spacing.y = design::TIGHT;
            contents(ui)
        });
        shown.inner
    })
}
