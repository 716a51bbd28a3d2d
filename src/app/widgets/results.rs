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
use crate::text::{brief, counted};
use eframe::egui::{Align, FontId, Label, Layout, Rect, RichText, Ui, vec2};

/// An array can have thousands of results.
const MOST_LISTED: usize = 100;

/// The most results that are set large.
const MOST_HEADLINED: usize = 4;
const HEADLINE_WIDTH: f32 = 88.0;

/// The height that the card wants in a column, or 0 if there is nothing to put on it.
pub fn height(state: &State) -> f32 {
    const HEAD: f32 = 58.0;
    const HEADLINES: f32 = 52.0;
    const ROW: f32 = 22.0;
    let results = state.document.info().results.len();
    let readouts = state.depiction().scene.readouts.len();
    if results + readouts == 0 {
        return 0.0;
    }
    let of_run = match state.overlays.pinned {
        Some(_) => ROW * (results + 3) as f32,
        None => HEADLINES + ROW * results.saturating_sub(3).min(2) as f32,
    };
    let of_ensemble = if state.ensemble.wanted.is_some() { 4.0 * ROW } else { 0.0 };
    (HEAD + of_run + ROW * readouts as f32 + of_ensemble).min(300.0)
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

/// `skipped` is a result whose outcomes are shown in another way.
fn estimate_rows(state: &State, summary: &Summary, skipped: Option<usize>) -> Vec<Row> {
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
            && Some(measure.index) != skipped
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

fn headings(state: &State) -> &'static [&'static str] {
    if state.overlays.pinned.is_some() { &["", "now", "pinned"] } else { &[] }
}

/// Sets the first rows large, as many as fit side by side with their whole names, and takes those
/// out of `rows`.
fn headlines(ui: &mut Ui, rows: &mut Vec<Row>) {
    let room = ui.available_width() + design::GAP;
    let mut widths: Vec<f32> = Vec::new();
    for row in rows.iter().take(MOST_HEADLINED) {
        let name = design::text_width(ui, &row[0], FontId::proportional(design::SMALL));
        let width = (name + design::GUTTER).max(HEADLINE_WIDTH).min(room);
        if widths.iter().sum::<f32>() + width > room {
            break;
        }
        widths.push(width);
    }
    let spare = (room - widths.iter().sum::<f32>()) / widths.len().max(1) as f32;

    let font = design::bold(design::DISPLAY);
    let (_, line) = ui.allocate_space(vec2(ui.available_width(), 44.0));
    let mut left = line.left();
    for (index, (row, width)) in rows.drain(..widths.len()).zip(widths).enumerate() {
        let width = width + spare.min(HEADLINE_WIDTH);
        let rect = Rect::from_x_y_ranges(left..=left + width - design::GAP, line.y_range());
        left += width;
        let fits = design::text_width(ui, &row[1], font.clone()) <= rect.width();
        let font = if fits { font.clone() } else { design::bold(design::BODY + 1.0) };
        let mut cell = design::cell(ui, rect, &format!("headline {index}"));
        cell.spacing_mut().item_spacing.y = 0.0;
        cell.with_layout(Layout::bottom_up(Align::Min), |ui| {
            ui.add(Label::new(RichText::new(&row[0]).small().weak()).truncate());
            ui.add(Label::new(RichText::new(&row[1]).font(font)).truncate());
        });
    }
}

/// The share of the runs that had each outcome of one result, as a bar with its numbers beneath.
fn outcome_bar(ui: &mut Ui, summary: &Summary, result: usize) {
    let of_result = summary.estimates.iter().filter(|(measure, ..)| measure.index == result);
    let outcomes = Vec::from_iter(
        of_result
            .filter(|(measure, estimate, _)| measure.outcome != Some(0) || estimate.value > 0.0),
    );
    let (_, bar) = ui.allocate_space(vec2(ui.available_width().min(560.0), 8.0));
    let mut left = bar.left();
    for (measure, estimate, _) in &outcomes {
        let right = left + bar.width() * estimate.value as f32;
        let part = Rect::from_x_y_ranges(left..=(right - 1.0).max(left), bar.y_range());
        ui.painter().rect_filled(part, 2, design::colour(ui, measure.colour()));
        left = right;
    }

    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal_wrapped(|ui| {
        for (measure, estimate, _) in outcomes {
            let name = &measure.quantity.outcomes[measure.outcome.unwrap_or_default()];
            let text = RichText::new(format!("{name}: {estimate}")).small();
            ui.add(Label::new(text.color(design::colour(ui, measure.colour().as_text()))).extend());
        }
    });
}

fn ensemble(ui: &mut Ui, state: &State) {
    let Some(summary) = state.ensemble.shown() else {
        if state.ensemble.wanted.is_some() && state.ensemble.failure().is_none() {
            note(ui, "Making many runs…");
        }
        return;
    };
    let intervals = if summary.done > 1 { ", with 95% intervals" } else { "" };
    design::fade_if_stale(ui, "ensemble", state.ensemble.is_stale());
    note(ui, counted(summary.done, "run") + intervals);
    let has_outcomes = |(measure, ..): &&(Measure, _, _)| measure.outcome.is_some();
    let barred = summary.estimates.iter().find(has_outcomes).map(|(measure, ..)| measure.index);
    let barred = barred.filter(|_| state.overlays.pinned.is_none());
    if let Some(result) = barred {
        outcome_bar(ui, summary, result);
    }
    design::table(ui, headings(state), &estimate_rows(state, summary, barred));
    if summary.done < summary.wanted && state.document.info().pace == Pace::Long {
        let text = format!("{} of {} runs", summary.done, summary.wanted);
        ui.horizontal(|ui| progress(ui, summary.done, summary.wanted, text));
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
    note(
        ui,
        if rows.is_empty() {
            "Nothing differs from the pinned run"
        } else {
            "Changed since the pinned run"
        },
    );
    table_of_pairs(ui, rows);
}

fn this_run(ui: &mut Ui, state: &State) {
    design::fade_if_stale(ui, "results", !state.playback.shows_its_setup());
    let mut rows = result_rows(state);
    if state.overlays.pinned.is_none() && !rows.is_empty() {
        headlines(ui, &mut rows);
    }
    let readouts = state.depiction().scene.readouts.iter();
    rows.splice(..0, readouts.map(|(name, value)| vec![name.clone(), value.clone()]));
    if let Some(overlaid) = state.fitting.of_present_values() {
        rows.push(vec!["misfit to the data".to_owned(), brief(overlaid.loss)]);
    }
    design::table(ui, headings(state), &rows);
}

pub fn show(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let document = &state.document;
    let question = document.info().question();
    // In a low card the numbers matter more than the whole question.
    let has_room = ui.available_height() >= 90.0;
    let title = Label::new(design::heading(if question.is_empty() { "Results" } else { question }));
    let enlarge = |ui: &mut Ui| enlarge_button(ui, Pane::Results, "the results", state, intents);
    ui.spacing_mut().item_spacing.y = design::TIGHT;
    header(ui, enlarge, if has_room { title.wrap() } else { title.truncate() });

    design::scrolled(ui, ("results", state.openings), |ui| {
        ui.scope(|ui| this_run(ui, state));
        ui.scope(|ui| ensemble(ui, state));
        if let Some(pinned) = &state.overlays.pinned {
            differences(ui, pinned, &state.playback.setup, state.playback.snapshot.time);
        }
        let description = &document.preset().description;
        if !description.is_empty()
            && (state.enlarged.is_some() || ui.clip_rect().bottom() - ui.cursor().top() > 50.0)
        {
            note(
                ui,
                if document.is_edited() {
                    format!("As opened: {description}")
                } else {
                    description.clone()
                },
            );
        }
    });
}
