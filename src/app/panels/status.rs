//! The bar along the bottom.

use crate::app::state::State;
use crate::app::state::errands::Errand;
use crate::document::library;
use crate::text::round_to_digits;
use eframe::egui::{self, Align, Layout, Ui};

/// `hint` is shown while there is no notice.
pub fn show(ui: &mut Ui, state: &State, hint: &str) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let rate = state.playback.snapshot.steps_per_second;
        if rate > 0.0 {
            let rate = indicatif::HumanCount(round_to_digits(rate, 2) as u64);
            ui.weak(format!("{rate} steps/s")).on_hover_text("How fast the engine steps while it is computing.");
        }
        let notice = match state.errands.first().and_then(Errand::reads) {
            Some(path) => &format!("Reading {}…", library::name_of(path)),
            None if state.messages.notice.is_empty() => hint,
            None => &state.messages.notice,
        };
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(notice).truncate()));
    });
}
