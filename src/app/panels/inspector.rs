//! The inspector: every series at the present moment, and the timed edits.

use crate::app::design::{self, Button, FirstClick, Icon, note, table_of_pairs};
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::app::widgets::plot::header;
use crate::runner::Command;
use crate::sim::{Quantity, Setup};
use crate::text::{brief, round_to_digits};
use eframe::egui::{self, Ui};

const MOST_EDITS_LISTED: usize = 200;
const MOST_SERIES_LISTED: usize = 600;

fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(design::GAP);
    ui.label(design::overline(text));
}

fn selected(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let snapshot = &state.playback.snapshot;
    let scene = &state.depiction().scene;
    let count = scene.individuals;
    if count > 0 {
        heading(ui, "Followed individual");
        let step = |by: usize| Some(snapshot.selected.map_or(0, |own| (own + by) % count));
        ui.horizontal(|ui| {
            for (label, individual) in
                [("Previous", step(count - 1)), ("Next", step(1)), ("None", None)]
            {
                if Button::new(label).small().show(ui).clicked() {
                    intents.push(Intent::Run(Command::Select(individual)));
                }
            }
        });
    }
    table_of_pairs(ui, scene.readouts.iter().cloned());
}

fn timed_edits(ui: &mut Ui, setup: &Setup, intents: &mut Vec<Intent>) {
    heading(ui, &format!("Timed edits ({})", setup.edits.len()));
    if setup.edits.is_empty() {
        note(ui, "Changes that apply “from now on” are listed here and saved with the preset.");
    }
    for (index, edit) in setup.edits.iter().enumerate().take(MOST_EDITS_LISTED) {
        let words = wording::edit(edit, setup.model.info());
        let remove = |ui: &mut Ui| {
            let button = Button::icon(Icon::X, format!("Remove {words}"));
            if button.small().show(ui).first_clicked() {
                intents.push(Intent::RemoveEdits(index..index + 1));
            }
        };
        header(ui, remove, egui::Label::new(&words).wrap());
    }
    if setup.edits.len() > MOST_EDITS_LISTED {
        note(ui, format!("and {} more", setup.edits.len() - MOST_EDITS_LISTED));
    }
}

fn series(ui: &mut Ui, setup: &Setup, row: &[f64]) {
    heading(ui, "Series now");
    let series = setup.model.series(&setup.values);
    let pair = |(quantity, value): (&Quantity, &f64)| {
        let label = Quantity::label_among(&series, &quantity.key).unwrap_or_default();
        (label, if value.is_nan() { "none".to_owned() } else { brief(*value) })
    };
    table_of_pairs(ui, series.iter().take(MOST_SERIES_LISTED).zip(row).map(pair));
    if series.len() > MOST_SERIES_LISTED {
        note(ui, format!("and {} more", series.len() - MOST_SERIES_LISTED));
    }
}

pub fn show(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let setup = state.document.setup();
    let snapshot = &state.playback.snapshot;
    design::scrolled(ui, "inspector", |ui| {
        selected(ui, state, intents);
        timed_edits(ui, setup, intents);
        series(ui, setup, &snapshot.row);
        if snapshot.steps_per_second > 0.0 {
            let rate = indicatif::HumanCount(round_to_digits(snapshot.steps_per_second, 2) as u64);
            note(ui, format!("While it computes, this run takes {rate} steps a second."));
        }
        ui.add_space(design::GAP);
    });
}
