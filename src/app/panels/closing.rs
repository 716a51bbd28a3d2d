//! The dialog that is shown while the window waits for an export before it closes.

use crate::app::design::{FirstClick, note};
use crate::app::intents::Intent;
use crate::app::state::State;
use eframe::egui::{self, Context};

pub fn show(ctx: &Context, state: &State, intents: &mut Vec<Intent>) {
    let modal = egui::Modal::new(egui::Id::unique("closing")).show(ctx, |ui| {
        ui.set_width(380.0);
        ui.heading("An export is still being written");
        ui.label("The window will close as soon as it is finished.");
        for pending in &state.export.pending {
            note(ui, pending.in_words());
        }
        ui.horizontal(|ui| {
            if ui.button("Keep the window open").clicked() {
                ui.close();
            }
            if ui.button("Abandon the export and close").first_clicked() {
                intents.push(Intent::AbandonExports);
            }
        });
    });
    if modal.should_close() {
        intents.push(Intent::KeepOpen);
    }
}
