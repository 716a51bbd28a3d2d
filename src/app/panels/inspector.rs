//! The inspector: every series at the present moment, and the timed edits.

use crate::app::design::{self, FirstClick, named, note, table_of_pairs};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::runner::Command;
use crate::sim::Quantity;
use crate::text::brief;
use eframe::egui::{self, Ui};

const MOST_EDITS_LISTED: usize = 200;
const MOST_SERIES_LISTED: usize = 600;

pub fn show(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let setup = state.document.setup();
    let snapshot = &state.playback.snapshot;
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.add_space(6.0);
        ui.label(design::heading("Selected"));
        ui.horizontal(|ui| {
            let count = snapshot.depiction.scene.individuals;
            if count == 0 {
                note(ui, "This model has no individuals to select.");
                return;
            }
            let step =
                |by: usize| Some(snapshot.selected.map_or(0, |selected| (selected + by) % count));
            for (label, individual) in
                [("Previous", step(count - 1)), ("Next", step(1)), ("None", None)]
            {
                if ui.button(label).clicked() {
                    intents.push(Intent::Run(Command::Select(individual)));
                }
            }
        });
        table_of_pairs(ui, snapshot.depiction.scene.readouts.iter().cloned());

        ui.separator();
        ui.label(design::heading(format!("Timed edits ({})", setup.edits.len())));
        if setup.edits.is_empty() {
            note(
                ui,
                "Changes made while a long run plays are logged here and saved with the preset.",
            );
        }
        for (index, edit) in setup.edits.iter().enumerate().take(MOST_EDITS_LISTED) {
            let (unit, scale) = setup.model.info().time_axis;
            let words = format!(
                "t = {}: {}",
                format!("{} {unit}", brief(edit.time / scale)).trim_end(),
                edit.in_words()
            );
            ui.horizontal(|ui| {
                if named(ui.small_button("×"), &format!("Remove the edit at {words}"))
                    .first_clicked()
                {
                    intents.push(Intent::RemoveEdits(index..index + 1));
                }
                ui.add(egui::Label::new(&words).wrap());
            });
        }
        if setup.edits.len() > MOST_EDITS_LISTED {
            note(ui, format!("and {} more", setup.edits.len() - MOST_EDITS_LISTED));
        }

        ui.separator();
        ui.label(design::heading("Series now"));
        let series = setup.model.series(&setup.values);
        let label = |key: &str| Quantity::label_among(&series, key).unwrap_or_default();
        table_of_pairs(
            ui,
            series.iter().take(MOST_SERIES_LISTED).zip(&snapshot.row).map(|(quantity, value)| {
                (
                    label(&quantity.key),
                    if value.is_nan() { "none".to_owned() } else { brief(*value) },
                )
            }),
        );
        if series.len() > MOST_SERIES_LISTED {
            note(ui, format!("and {} more", series.len() - MOST_SERIES_LISTED));
        }
    });
}
