//! The button that starts a fit, and what the fit found.

use crate::app::design::{self, Button, FirstClick, Icon, banner, note};
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::error::Result;
use crate::figure::Colour;
use crate::fit::Fitted;
use crate::fit::binding::guess::Guess;
use crate::sim::Setup;
use crate::tables::{Data, Record};
use crate::text::{brief, capitalised};
use eframe::egui::Ui;

/// Fit and Cancel take each other's place.
const BUTTON_WIDTH: f32 = 72.0;
const TAKE_VALUES: &str = "Take its values";

pub fn button(ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
    if state.fitting.fit.is_some() {
        let cancel = Button::new("Cancel").hint("Stop, and keep the best so far");
        if cancel.exact_width(BUTTON_WIDTH).show(ui).first_clicked() {
            intents.push(Intent::CancelFit);
        }
        return;
    }
    let has_free = !data.free.is_empty();
    let hint = if has_free {
        "Find the free values that suit the data best"
    } else {
        "Tick a parameter first"
    };
    let fit = Button::primary("Fit").with_icon(Icon::Crosshair).hint(hint).enabled(has_free);
    if fit.exact_width(BUTTON_WIDTH).show(ui).first_clicked() {
        intents.push(Intent::Fit);
    }
}

fn values(ui: &mut Ui, fitted: &Fitted, setup: &Setup) {
    let row = |(name, value): &(String, f64)| vec![setup.label_of(name), brief(*value)];
    design::table(
        ui,
        &["Parameter", "Best so far"],
        &Vec::from_iter(fitted.values.iter().map(row)),
    );
}

fn record(ui: &mut Ui, record: &Record, is_outdated: bool, setup: &Setup) {
    let rows = record.estimates.iter().map(|estimate| {
        let interval = estimate.interval_in_words().unwrap_or_else(|| "none".to_owned());
        vec![setup.label_of(&estimate.name), estimate.value_in_words(), interval]
    });
    ui.scope(|ui| {
        design::fade_if_stale(ui, "fit", is_outdated);
        design::table(ui, &["Parameter", "Best value", "95% interval"], &Vec::from_iter(rows));
    });
    ui.horizontal_wrapped(|ui| {
        ui.weak(capitalised(&record.score_in_words())).on_hover_text(
            "On the same data and noise, the model with the lower AIC is the better",
        );
        let copy = Button::quiet("Copy as table").with_icon(Icon::Copy);
        if copy.hint("For a spreadsheet or a manuscript").small().show(ui).clicked() {
            ui.ctx().copy_text(record.as_table());
        }
    });
    let (warnings, routine) = record.warnings_and_routine_notes();
    for text in warnings {
        banner(ui, &wording::plain(text, setup), Colour::ORANGE);
    }
    for text in routine {
        note(ui, wording::plain(text, setup));
    }
}

/// Says whether the fit's values were asked for.
fn outdated(ui: &mut Ui, offers_values: bool) -> bool {
    let mut is_asked = false;
    design::banner_with(ui, "The settings have changed since this fit.", Colour::ORANGE, |ui| {
        is_asked = offers_values && Button::new(TAKE_VALUES).small().show(ui).clicked();
    });
    is_asked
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
    let fitting = &state.fitting;
    let setup = state.document.setup();
    if let Some((job, _)) = &fitting.fit {
        note(
            ui,
            format!(
                "{}…",
                job.reply
                    .as_ref()
                    .map_or("Searching".to_owned(), |progress| progress.best.progress_in_words())
            ),
        );
        if let Some(progress) = &job.reply {
            values(ui, &progress.best, setup);
        }
    } else if let Some(finished) = &fitting.finished {
        let is_outdated = !finished.is_taken_by(state.document.preset());
        match finished.fitted.record() {
            Some(own) => record(ui, own, is_outdated, setup),
            None => {
                values(ui, &finished.fitted, setup);
                note(ui, "Cancelled: these were the best so far.");
            }
        }
        if is_outdated && outdated(ui, true) {
            intents.push(Intent::TakeFit);
        }
    } else if let Some(stored) = &data.record {
        record(ui, stored, fitting.is_outdated(), setup);
        let guess = Guess::of(setup, data);
        let has_moved = stored
            .estimates
            .iter()
            .any(|each| guess.get(&each.name) != each.value && !guess.get(&each.name).is_nan());
        let is_asked = if fitting.is_outdated() {
            outdated(ui, has_moved)
        } else {
            has_moved && Button::new(TAKE_VALUES).small().show(ui).clicked()
        };
        if is_asked && let Err(error) = restore(data, stored, state, intents) {
            intents.push(Intent::Complain(error));
        }
    }
}
