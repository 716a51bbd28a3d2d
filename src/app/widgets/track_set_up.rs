//! Controls for how tracks are read, and how they or a run are measured.

use super::set_up_rows::{KEY_WIDTH, labelled_menu};
use crate::app::design::{
    self, Button, Dropdown, FirstClick, Icon, checkbox, field, form_row, note,
};
use crate::app::intents::{Intent, Question};
use crate::app::state::{State, wording};
use crate::measure::figure::is_comparison;
use crate::measure::study::Study;
use crate::text::{exact, excerpt, parse_ratio, round_to_digits, with_unit};
use crate::tracks::number::Units;
use crate::tracks::reading::layout::NONE;
use crate::tracks::reading::{Import, USUAL_LIKELIHOOD};
use crate::tracks::recording::Recording;
use eframe::egui::{self, Ui};

const BY_HEADINGS: &str = "by the headings";

/// A field that may be left empty.
fn number_row(
    ui: &mut Ui,
    [label, hint]: [&str; 2],
    value: &mut Option<f64>,
    intents: &mut Vec<Intent>,
) {
    let shown = value.map(|value| exact(round_to_digits(value, 8))).unwrap_or_default();
    let row = ui.scope(|ui| {
        form_row(ui, label, KEY_WIDTH + 24.0, |ui, width| field(ui, label, &shown, width))
    });
    row.response.on_hover_text(hint);
    match row.inner.map(|typed| (!typed.trim().is_empty()).then(|| parse_ratio(&typed)).transpose())
    {
        Some(Ok(typed)) => *value = typed,
        Some(Err(error)) => intents.push(Intent::Complain(error.at(label))),
        None => {}
    }
}

fn text_row(ui: &mut Ui, [label, hint]: [&str; 2], width: f32, text: &mut String) {
    let row = ui.scope(|ui| form_row(ui, label, width, |ui, width| field(ui, label, text, width)));
    row.response.on_hover_text(hint);
    if let Some(typed) = row.inner {
        typed.trim().clone_into(text);
    }
}

/// Above the arena, where there is more than one trial to play.
pub fn trial_menu(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    const MOST_LISTED: usize = 500;
    let tracks = state.document.preset().study.as_ref().zip(state.measuring.recording.as_ref());
    let Some((study, recording)) = tracks.filter(|(_, recording)| recording.trials.len() > 1)
    else {
        return;
    };
    let shown = excerpt(&study.footage(recording, state.document.setup()).shown().name);
    let names = recording.trials.iter().take(MOST_LISTED).map(|trial| excerpt(&trial.name));
    let picked = design::labelled(ui, "Trial", 280.0, |ui, width| {
        Dropdown::new("Trial", &shown, width).pick(ui, names)
    });
    intents.extend(picked.map(|trial| Intent::Study(Box::new(Study { trial, ..study.clone() }))));
    ui.add_space(design::TIGHT);
}

fn files(ui: &mut Ui, study: &mut Study, state: &State, intents: &mut Vec<Intent>) {
    ui.label(design::heading("Tracks"));
    if study.has_tracks() {
        ui.add(egui::Label::new(study.tracks.name()).truncate());
    } else {
        note(ui, "Set real animals beside this model. Open a tracker's files, or drop them here.");
    }
    ui.horizontal_wrapped(|ui| {
        let words = if study.has_tracks() { "Open others…" } else { "Open tracks…" };
        if Button::new(words).with_icon(Icon::FolderOpen).small().show(ui).clicked() {
            intents.push(Intent::Ask(Question::Open));
        }
        let last = state.measuring.last_study.as_ref().filter(|_| !study.has_tracks());
        if let Some(last) = last {
            let again = Button::new(format!("Use {} again", last.tracks.name())).small();
            if again.max_width(ui.max_rect().width()).show(ui).clicked() {
                *study = last.clone();
            }
        } else if study.has_tracks() && !state.has_no_model() {
            let remove = Button::new("Remove").name("Remove the tracks").with_icon(Icon::X);
            if remove.small().show(ui).first_clicked() {
                study.take_files(Vec::new());
            }
        } else if !study.has_tracks() && Button::quiet("See an example").small().show(ui).clicked()
        {
            intents.push(Intent::Open(crate::document::library::TRACKS_EXAMPLE.into()));
        }
    });
}

fn calibration(
    ui: &mut Ui,
    study: &mut Study,
    recording: Option<&Recording>,
    intents: &mut Vec<Intent>,
) {
    let own = &mut study.gauge.calibration;
    let of_rate = "It overrules any clock in the file. Leave it empty to use that clock, or else to work in frames.";
    number_row(ui, ["Frames a second", of_rate], &mut own.fps, intents);
    let of_scale = "The length of one of the file's units, such as 0.2 or 220/720. Leave it empty to work in those units.";
    number_row(ui, ["Length of a pixel", of_scale], &mut own.scale, intents);
    text_row(
        ui,
        ["Unit of length", "Such as mm. It is only a name."],
        KEY_WIDTH + 24.0,
        &mut own.unit,
    );

    let ways = vec![Button::quiet("Up"), Button::quiet("Down").hint("As in most videos")];
    let chosen = Some(usize::from(own.y_points_down));
    let picked = form_row(ui, "The file's y points", KEY_WIDTH + 24.0, |ui, width| {
        design::segmented(ui, "y", ways, chosen, Some(width))
    });
    own.y_points_down = picked.map_or(own.y_points_down, |index| index == 1);
    if own.cuts_jumps || recording.is_some_and(|recording| !recording.jumps.is_empty()) {
        checkbox(ui, &mut own.cuts_jumps, "Cut the jumps")
            .on_hover_text("Make a gap of each impossible step");
    }
}

fn role_menu(ui: &mut Ui, [label, role]: [&str; 2], names: &[String], import: &mut Import) {
    let has_none = !matches!(role, "part" | "group" | "x" | "y");
    let usual = if role == "group" { NONE } else { BY_HEADINGS };
    let mut options = vec![usual];
    options.extend(has_none.then_some(NONE));
    options.extend(names.iter().map(String::as_str).take(400));
    let shown = import.mapped(role).unwrap_or(usual).to_owned();
    if let Some(index) = labelled_menu(ui, [label, &format!("Column of {role}")], &shown, &options)
    {
        import.map(role, Some(options[index]).filter(|_| index > 0));
    }
}

fn columns(ui: &mut Ui, import: &mut Import, state: &State, intents: &mut Vec<Intent>) {
    let headings = state.measuring.headings();
    for role in [["Frame", "frame"], ["Time", "t"], ["Animal", "id"], ["x", "x"], ["y", "y"]] {
        role_menu(ui, role, headings, import);
    }
    let parts = state.measuring.recording.as_ref().map_or(&[][..], |recording| &recording.parts);
    if !parts.is_empty() || import.mapped("part").is_some() {
        role_menu(ui, ["Point of body", "part"], parts, import);
    }
    if headings.iter().any(|heading| heading.ends_with("likelihood")) {
        let mut least = import.least_likelihood.or(Some(USUAL_LIKELIHOOD));
        number_row(
            ui,
            ["Least likelihood", "A place that is less likely is a gap."],
            &mut least,
            intents,
        );
        import.least_likelihood = least.filter(|&least| least != USUAL_LIKELIHOOD);
    }
}

fn reading(ui: &mut Ui, study: &mut Study, state: &State, intents: &mut Vec<Intent>) {
    let headings = state.measuring.headings();
    role_menu(ui, ["Trials from", "trial"], headings, &mut study.tracks);
    role_menu(ui, ["Groups from", "group"], headings, &mut study.tracks);
    let hint = "A condition such as sex==female & t<60";
    text_row(ui, ["Only rows where", hint], KEY_WIDTH, &mut study.tracks.filter);

    // It opens by itself when the headings did not serve.
    let has_failed = state.measuring.read_failure().is_some();
    let id = ui.scope_id().with(("columns", state.openings, has_failed));
    design::section(ui, id, ["Columns", ""], has_failed, |ui| {
        columns(ui, &mut study.tracks, state, intents)
    });
}

fn thresholds(ui: &mut Ui, study: &mut Study, state: &State, intents: &mut Vec<Intent>) {
    let setup = state.document.setup();
    let is_compared = is_comparison(study, setup);
    let has_places = study.has_tracks() || setup.floor().is_some();
    let units =
        state.measuring.observation().map(|own| own.protocol.units.clone()).unwrap_or_default();
    let Units { length, time } = &units;
    let length = if length == "pixels" { "px" } else { length };
    let gauge = &mut study.gauge;
    let mut row = |label: &str, unit: &str, hint: &str, value: &mut Option<f64>| {
        number_row(ui, [&with_unit(label, unit), hint], value, intents);
    };
    if has_places {
        row(
            "Paused below",
            length,
            "A step between two samples that is shorter than this is a pause.",
            &mut gauge.still,
        );
        row(
            "Contact within",
            length,
            "Two animals this near are in contact, and in one group.",
            &mut gauge.within,
        );
        row(
            "Away at",
            length,
            "The first passage is to this distance from an animal's start.",
            &mut gauge.reach,
        );
    }
    row(
        "Every",
        time,
        "The time between the samples. Leave it empty for all of them.",
        &mut gauge.sampling.every,
    );
    row("From", time, "Leave it empty to measure from the start.", &mut gauge.sampling.from);
    row("To", time, "Leave it empty to measure to the end.", &mut gauge.sampling.to);
    if is_compared {
        let mut settle = Some(gauge.settle).filter(|&time| time > 0.0);
        row(
            "Settle for",
            time,
            "How long the model runs before a simulated trial starts.",
            &mut settle,
        );
        gauge.settle = settle.unwrap_or(0.0);
    }
}

fn of_the_model(ui: &mut Ui, study: &mut Study, state: &State, intents: &mut Vec<Intent>) {
    let setup = state.document.setup();
    let has_floor = setup.floor().is_some();
    let Ok(mut names) = setup.individual_columns() else { return };
    let shown = study.shown_variable(setup).unwrap_or_else(|| NONE.to_owned());
    names.splice(..0, has_floor.then(|| NONE.to_owned()));
    if let Some(index) = labelled_menu(ui, ["Histogram of", "Histogram of"], &shown, &names) {
        study.variable = if has_floor && index == 0 { String::new() } else { names[index].clone() };
    }
    if !study.has_tracks() {
        let sampling = &mut study.gauge.sampling;
        let mut is_a_moment = sampling.from.is_some() && sampling.from == sampling.to;
        let tick = checkbox(ui, &mut is_a_moment, "Only at the run's present moment");
        if tick.on_hover_text("The moment that Watch shows now").changed() {
            sampling.from = is_a_moment.then_some(state.playback.snapshot.time);
            sampling.to = sampling.from;
        }
    }
    if !has_floor {
        return;
    }

    let mut by_kind = study.tracks.mapped("group").is_some();
    if !study.has_tracks() && checkbox(ui, &mut by_kind, "Measure each kind apart").changed() {
        study.tracks.map("group", by_kind.then_some("kind"));
    }
    let mut is_measured = setup.is_measured();
    let tick = checkbox(ui, &mut is_measured, "Add the numbers to the results");
    if tick.on_hover_text("For ensembles, sweeps, sensitivity and fits to tables").changed() {
        intents.push(Intent::MeasureResults(is_measured));
    }
}

/// How the tracks were read.
pub fn notes(ui: &mut Ui, state: &State) {
    for text in state.measuring.observation().iter().flat_map(|observation| &observation.notes) {
        note(ui, wording::quoted(text));
    }
}

/// `study` is changed in place.
pub fn show(ui: &mut Ui, study: &mut Study, state: &State, intents: &mut Vec<Intent>) {
    let is_confirming = state.measuring.awaits_confirmation;
    if !is_confirming {
        ui.label(design::heading("Measuring"));
        thresholds(ui, study, state, intents);
        of_the_model(ui, study, state, intents);
    }
    if state.document.setup().floor().is_none() && !state.has_no_model() && !study.has_tracks() {
        return;
    }

    if !is_confirming {
        ui.separator();
    }
    files(ui, study, state, intents);
    if study.has_tracks() {
        calibration(ui, study, state.measuring.recording.as_deref(), intents);
        reading(ui, study, state, intents);
        if let Some(reliance) = study.reliance() {
            note(ui, reliance);
        }
    }
    if !is_confirming {
        notes(ui, state);
    }
}
