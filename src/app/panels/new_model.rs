//! Asks which short text a new model is to start from.

use crate::app::design::{self, Button, Icon, note};
use crate::app::intents::Intent;
use crate::document::library::STARTING_POINTS;
use eframe::egui::Context;

/// In the order of [`STARTING_POINTS`].
const CARDS: [(Icon, &str, &str); STARTING_POINTS.len()] = [
    (
        Icon::Footprints,
        "A walk in an arena",
        "Insects that move. Give them senses, states and meetings.",
    ),
    (Icon::Route, "A trail", "Insects that lay a scent and follow it."),
    (Icon::Sigma, "Equations", "Amounts that change over time, such as the size of a colony."),
    (
        Icon::Workflow,
        "Rules between states",
        "Numbers of individuals that pass from one state to another.",
    ),
    (Icon::ChartSpline, "A curve to fit", "A formula of time, to set beside your measurements."),
];

/// Says whether it stays open.
pub fn show(ctx: &Context, intents: &mut Vec<Intent>) -> bool {
    let modal = design::dialog(ctx, "New model", 400.0, |ui| {
        ui.spacing_mut().item_spacing.y = design::TIGHT;
        for (source, (icon, name, about)) in STARTING_POINTS.into_iter().zip(CARDS) {
            let button =
                Button::new(name).with_icon(icon).name(format!("Start from: {name}")).bold();
            if button.row(ui.available_width()).show(ui).clicked() {
                intents.push(Intent::Open(source.into()));
                ui.close();
            }
            note(ui, about);
            ui.add_space(design::GAP);
        }
        if design::button_row(ui, |ui| Button::new("Cancel").show(ui)).clicked() {
            ui.close();
        }
    });
    !modal.should_close()
}
