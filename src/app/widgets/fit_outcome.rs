//! The button that starts a fit, and what the fit found.

use crate::app::design::{FirstClick, banner, note};
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::error::Result;
use crate::figure::Colour;
use crate::fit::Fitted;
use crate::fit::binding::guess::Guess;
use crate::sim::Setup;
use crate::tables::{Data, Record};
use crate::text::{brief, capitalised};
use eframe::egui::{self, Ui};

pub fn button(ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
    ui.horizontal(|ui| match &state.fitting.fit {
        Some((job, _)) => {
            if ui.button("Cancel").on_hover_text("Stop, and keep the best so far").first_clicked() {
                intents.push(Intent::CancelFit);
            }
            ui.label(format!(
                "{}…",
                job.reply.as_ref().map_or("Searching", |progress| progress.best.stage.name())
            ));
        }
        None => {
            let fit = egui::Button::new("Fit").selected(true).min_size(egui::vec2(66.0, 0.0));
            if ui
                .add_enabled(!data.free.is_empty(), fit)
                .on_disabled_hover_text("Free a parameter first")
                .first_clicked()
            {
                intents.push(Intent::Fit);
            }
        }
    });
}

/// Each row has a name, a value, and perhaps an interval.
fn grid(ui: &mut Ui, rows: &[[String; 3]]) {
    let headings = [
        "",
        "best",
        if rows.iter().any(|[.., interval]| !interval.is_empty()) { "95% interval" } else { "" },
    ];
    egui::ScrollArea::horizontal().id_salt("fitted").show(ui, |ui| {
        egui::Grid::new("fitted").striped(true).min_row_height(16.0).spacing([8.0, 2.0]).show(
            ui,
            |ui| {
                for heading in headings {
                    ui.small(heading);
                }
                ui.end_row();
                for row in rows {
                    for cell in row {
                        ui.label(cell);
                    }
                    ui.end_row();
                }
            },
        );
    });
}

fn values(ui: &mut Ui, fitted: &Fitted, setup: &Setup) {
    grid(
        ui,
        &Vec::from_iter(
            fitted
                .values
                .iter()
                .map(|(name, value)| [setup.label_of(name), brief(*value), String::new()]),
        ),
    );
}

fn record(ui: &mut Ui, record: &Record, setup: &Setup) {
    let rows = record.estimates.iter().map(|estimate| {
        let [value, low, high] = estimate.in_words();
        [setup.label_of(&estimate.name), value, format!("{low} to {high}")]
    });
    grid(ui, &Vec::from_iter(rows));
    ui.horizontal_wrapped(|ui| {
        ui.label(capitalised(&record.score_in_words())).on_hover_text(
            "On the same data and errors, the model with the lower AIC is the better",
        );
        if ui
            .small_button("Copy as table")
            .on_hover_text("For a spreadsheet or a manuscript")
            .clicked()
        {
            ui.ctx().copy_text(record.as_table());
        }
    });
    for text in &record.notes {
        banner(ui, &wording::plain(text, setup), Colour::ORANGE);
    }
}

/// Puts the stored fit's values back.
fn restore(data: &Data, stored: &Record, state: &State, intents: &mut Vec<Intent>) -> Result<()> {
    let setup = state.document.setup();
    let guess = Guess::of(setup, data).with(&stored.values())?;
    let changed =
        guess.values.iter().filter(|(parameter, value)| setup.values.get(&parameter.key) != *value);
    intents.push(Intent::SetFromStart(
        changed.map(|(parameter, value)| (parameter.clone(), value)).collect(),
    ));
    intents.push(Intent::Data(Some(Data { constants: guess.constants, ..data.clone() })));
    Ok(())
}

pub fn show(ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
    const OUTDATED: &str = "The settings have changed since this fit.";
    let fitting = &state.fitting;
    let setup = state.document.setup();
    if let Some((job, _)) = &fitting.fit {
        if let Some(progress) = &job.reply {
            values(ui, &progress.best, setup);
        }
    } else if let Some(finished) = &fitting.finished {
        match finished.fitted.record() {
            Some(own) => record(ui, own, setup),
            None => {
                values(ui, &finished.fitted, setup);
                note(ui, "Cancelled: these were the best so far.");
            }
        }
        if !finished.is_taken_by(state.document.preset()) {
            note(ui, OUTDATED);
            if ui.button("Take its values").clicked() {
                intents.push(Intent::TakeFit);
            }
        }
    } else if let Some(stored) = &data.record {
        record(ui, stored, setup);
        if fitting.is_outdated() {
            banner(ui, OUTDATED, Colour::RED);
        }
        let guess = Guess::of(setup, data);
        let has_moved = stored
            .estimates
            .iter()
            .any(|each| guess.get(&each.name) != each.value && !guess.get(&each.name).is_nan());
        if has_moved
            && ui.button("Take its values").clicked()
            && let Err(error) = restore(data, stored, state, intents)
        {
            intents.push(Intent::Complain(error));
        }
    }
    ui.separator();
}
