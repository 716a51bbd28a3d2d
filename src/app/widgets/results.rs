//! The run's results and its ensemble's, with a pinned run's beside them.

use super::plot::{enlarge_button, header};
use crate::app::design::{self, banner, note, progress, table_of_pairs};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::app::state::overlays::Pinned;
use crate::ensemble::summary::Summary;
use crate::figure::Colour;
use crate::sim::quantity::Measure;
use crate::sim::{Pace, Quantity, Results, Setup};
use crate::text::counted;
use eframe::egui::{self, RichText, Ui};

/// An array can have thousands of results.
const MOST_LISTED: usize = 100;

/// The room that the pane wants beside a plot's 1.
pub fn share(state: &State) -> f32 {
    if state.ensemble.wanted.is_some() { 1.0 } else { 0.75 }
}

/// A name, then the present value and perhaps the pinned one.
type Row = Vec<String>;

fn is_worth_showing(state: &State, quantity: &Quantity) -> bool {
    let setups = [&state.playback.setup]
        .into_iter()
        .chain(state.overlays.pinned.iter().map(|pinned| &pinned.pin.setup));
    setups.into_iter().any(|setup| setup.is_worth_showing(quantity))
}

fn result_rows(state: &State) -> Vec<Row> {
    let snapshot = &state.playback.snapshot;
    let mut runs: Vec<(&[Quantity], Option<&Results>)> =
        vec![(&snapshot.result_names, snapshot.results.as_ref())];
    runs.extend(
        state
            .overlays
            .pinned
            .as_ref()
            .map(|pinned| (&*pinned.pin.setup.model.info().results, pinned.results.as_ref())),
    );
    let row = |quantity: &Quantity| {
        let value = |(names, results): &(&[Quantity], Option<&Results>)| match results
            .map(|results| names.iter().zip(results).find(|(name, _)| name.key == quantity.key))
        {
            Some(Some((name, value))) => name.describe(*value),
            Some(None) => "none".to_owned(),
            None => "…".to_owned(),
        };
        [quantity.label.clone()].into_iter().chain(runs.iter().map(value)).collect()
    };
    let quantities = state.document.info().results.iter().take(MOST_LISTED);
    quantities.filter(|quantity| is_worth_showing(state, quantity)).map(row).collect()
}

fn estimate_rows(state: &State, summary: &Summary) -> Vec<Row> {
    let mut summaries = vec![Some(summary)];
    summaries.extend(state.overlays.pinned.as_ref().map(|pinned| pinned.ensemble.shown()));
    let find = |summary: &Summary, measure: &Measure| {
        summary.estimates.iter().find(|(own, ..)| own == measure).cloned()
    };
    let cell = |summary: Option<&Summary>, measure: &Measure| match summary
        .map(|summary| (find(summary, measure), summary.done))
    {
        Some((Some((_, estimate, runs)), done)) if runs < done => {
            format!("{estimate} (n = {runs})")
        }
        Some((Some((_, estimate, _)), _)) => estimate.to_string(),
        Some((None, _)) => "none".to_owned(),
        None => "…".to_owned(),
    };
    // The outcome that is the absence of the others is left out while it never happens.
    let has_happened = |measure: &Measure| {
        summaries.iter().flatten().any(|summary| {
            find(summary, measure).is_some_and(|(_, estimate, _)| estimate.value > 0.0)
        })
    };
    let mut measures = Measure::all(&state.document.info().results);
    measures.retain(|measure| {
        is_worth_showing(state, &measure.quantity)
            && (measure.outcome != Some(0) || has_happened(measure))
    });
    let row = |measure: &Measure| {
        [measure.label()]
            .into_iter()
            .chain(summaries.iter().map(|summary| cell(*summary, measure)))
            .collect()
    };
    measures.iter().take(MOST_LISTED).map(row).collect()
}

fn columns(ui: &mut Ui, id: &str, rows: &[Row]) {
    let count = rows.first().map_or(2, Vec::len);
    let width = (ui.available_width() / count as f32).min(260.0) - 8.0;
    let grid = egui::Grid::new((id, count))
        .num_columns(count)
        .striped(true)
        .min_row_height(16.0)
        .spacing([8.0, 2.0]);
    grid.min_col_width(width).max_col_width(width).show(ui, |ui| {
        for row in rows {
            for (column, text) in row.iter().enumerate() {
                let text =
                    if column == 0 { RichText::new(text).weak() } else { RichText::new(text) };
                ui.add(egui::Label::new(text).wrap());
            }
            ui.end_row();
        }
    });
}

fn ensemble(ui: &mut Ui, state: &State) {
    let Some(summary) = state.ensemble.shown() else {
        if state.ensemble.wanted.is_some() && state.ensemble.failure().is_none() {
            note(ui, "Running the ensemble…");
        }
        return;
    };
    let intervals = if summary.done > 1 { ", with 95% intervals" } else { "" };
    ui.label(design::heading(counted(summary.done, "run") + intervals));
    columns(ui, "estimates", &estimate_rows(state, summary));
    if summary.done < summary.wanted && state.document.info().pace == Pace::Long {
        progress(
            ui,
            summary.done,
            summary.wanted,
            format!("{} of {} runs", summary.done, summary.wanted),
        );
    }
    for warning in &summary.warnings {
        banner(ui, &state.plain(warning), Colour::ORANGE);
    }
}

fn differences(ui: &mut Ui, Pinned { pin, .. }: &Pinned, setup: &Setup, time: f64) {
    let [then, now] = [&pin.setup, setup].map(|setup| setup.values_at(time));
    let mut rows: Vec<(String, String)> = Vec::new();
    if !pin.setup.is_same_model(setup) {
        rows.push(("Equations".to_owned(), "changed".to_owned()));
    }
    for (parameter, old) in then.iter() {
        let Some(new) = now.find(&parameter.key).filter(|&new| new != old) else { continue };
        rows.push((
            parameter.label.to_string(),
            format!("{} → {}", parameter.in_words(old), parameter.in_words(new)),
        ));
    }
    if pin.setup.seed != setup.seed {
        rows.push(("Seed".to_owned(), format!("{} → {}", pin.setup.seed, setup.seed)));
    }
    if pin.setup.edits != setup.edits {
        rows.push((
            "Timed edits".to_owned(),
            format!("{} → {}", pin.setup.edits.len(), setup.edits.len()),
        ));
    }
    ui.label(design::heading(if rows.is_empty() {
        "Nothing differs from the pinned run"
    } else {
        "Changed since the pinned run"
    }));
    table_of_pairs(ui, rows);
}

pub fn show(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let snapshot = &state.playback.snapshot;
    let document = &state.document;
    let title = if document.info().pace == Pace::Long && !snapshot.ended {
        "This run, so far"
    } else {
        "This run"
    };
    ui.spacing_mut().item_spacing.y = 3.0;
    header(
        ui,
        |ui| enlarge_button(ui, Pane::Results, "the results", state, intents),
        |ui| drop(ui.label(design::heading(title))),
    );
    egui::ScrollArea::vertical().id_salt(("results", state.openings)).auto_shrink(false).show(
        ui,
        |ui| {
            let readouts = snapshot.depiction.scene.readouts.iter();
            let mut rows: Vec<Row> =
                readouts.map(|(name, value)| vec![name.clone(), value.clone()]).collect();
            rows.extend(result_rows(state));
            rows.extend(state.fitting.of_present_values().map(|overlaid| {
                vec!["misfit to the data".to_owned(), crate::text::brief(overlaid.loss)]
            }));
            if state.overlays.pinned.is_some() {
                rows.insert(0, ["", "now", "pinned"].map(str::to_owned).into());
            }
            columns(ui, "results", &rows);
            ensemble(ui, state);
            if let Some(pinned) = &state.overlays.pinned {
                differences(ui, pinned, &state.playback.setup, snapshot.time);
            }
            let description = &document.preset().description;
            if !description.is_empty() {
                note(
                    ui,
                    if document.is_edited() {
                        format!("As opened: {description}")
                    } else {
                        description.clone()
                    },
                );
            }
        },
    );
}
