//! The dialog that is shown while the window waits for an export before it closes.

use crate::app::design::{self, Button, FirstClick, note};
use crate::app::intents::Intent;
use crate::app::state::State;
use eframe::egui::Context;

pub fn show(ctx: &Context, state: &State, intents: &mut Vec<Intent>) {
    let modal = design::dialog(ctx, "An export is still being written", 400.0, |ui| {
        ui.label("The window will close as soon as it is finished.");
        for pending in &state.export.pending {
            note(ui, pending.in_words());
        }
        design::button_row(ui, |ui| {
            if Button::primary("Keep the window open").show(ui).clicked() {
                ui.close();
            }
            if Button::new("Abandon the export").show(ui).first_clicked() {
                intents.push(Intent::AbandonExports);
            }
        });
    });
    if modal.should_close() {
        intents.push(Intent::KeepOpen);
    }
}
