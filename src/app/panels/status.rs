//! The bar along the bottom.

use crate::app::design::{FirstClick, named};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::file_tasks::FileTask;
use crate::document::library;
use crate::text::round_to_digits;
use eframe::egui::{self, Align, Layout, Ui};

/// Fixed, so that the Cancel button of the next export stays still as the count grows.
const EXPORT_WIDTH: f32 = 290.0;

/// `hint` is shown while there is no notice.
pub fn show(ui: &mut Ui, state: &State, hint: &str, intents: &mut Vec<Intent>) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        for pending in &state.export.pending {
            if named(ui.small_button("Cancel"), &format!("Cancel the export of {}", pending.name()))
                .first_clicked()
            {
                intents.push(Intent::CancelExport(pending.path.clone()));
            }
            let room =
                egui::vec2(EXPORT_WIDTH, ui.spacing().interact_size.y.min(ui.available_height()));
            ui.allocate_ui_with_layout(room, Layout::right_to_left(Align::Center), |ui| {
                ui.set_min_width(EXPORT_WIDTH);
                ui.add(egui::Label::new(pending.in_words()).truncate());
            });
            ui.separator();
        }
        let rate = state.playback.snapshot.steps_per_second;
        if rate > 0.0 {
            let rate = indicatif::HumanCount(round_to_digits(rate, 2) as u64);
            ui.weak(format!("{rate} steps/s"))
                .on_hover_text("How fast the engine steps while it is computing.");
        }
        let notice = match state.file_tasks.first().and_then(FileTask::reads) {
            Some(path) => &format!("Reading {}…", library::name_of(path)),
            None if state.messages.notice.is_empty() => hint,
            None => &state.messages.notice,
        };
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(egui::Label::new(notice).truncate())
        });
    });
}
