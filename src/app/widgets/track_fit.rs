//! The controls of a fit to tracks, and what it found.

use super::fit_controls::bounds_row;
use crate::app::design::{self, Button, FirstClick, Icon, banner, checkbox, note};
use crate::app::intents::Intent;
use crate::app::state::measuring::RunningFit;
use crate::app::state::{State, wording};
use crate::figure::Colour;
use crate::measure::fit::record::{Fits, Record};
use crate::measure::fit::statistics::{self, MSD, USUAL};
use crate::measure::study::Study;
use crate::sim::parameter::{Group, Kind};
use crate::tables::Free;
use crate::text::{brief, capitalised, three_digits};
use crate::tracks::number::Number;
use eframe::egui::Ui;

const BUTTON_WIDTH: f32 = 72.0;

fn free_values(ui: &mut Ui, study: &mut Study, state: &State, intents: &mut Vec<Intent>) {
    let parameters = &state.document.info().parameters;
    let movable = parameters.iter().filter(|own| own.kind == Kind::Real && own.group != Group::Run);
    for parameter in movable.take(200) {
        let place = study.free.iter().position(|free| free.name == parameter.key);
        let mut is_free = place.is_some();
        if checkbox(ui, &mut is_free, &parameter.label)
            .on_hover_text(format!("Let the fit move {}", parameter.key))
            .changed()
        {
            study.free.retain(|free| free.name != parameter.key);
            study.free.extend(Free::new(&parameter.key, parameter.slider).ok().filter(|_| is_free));
        } else if let Some(place) = place {
            match ui.horizontal(|ui| bounds_row(ui, &study.free[place])).inner {
                Some(Ok(free)) => study.free[place] = free,
                Some(Err(error)) => intents.push(Intent::Complain(error)),
                None => {}
            }
        }
    }

    // Typing in the equations can leave a name with nothing to move.
    study.free.retain(|free| {
        let button =
            Button::new(&free.name).with_icon(Icon::X).name(format!("Stop freeing {}", free.name));
        parameters.iter().any(|own| own.key == free.name)
            || !button.small().show(ui).first_clicked()
    });
}

fn measures(ui: &mut Ui, study: &mut Study, state: &State) {
    let Some(observation) = state.measuring.observation() else { return };
    let number = |key: &str| Number::ALL.into_iter().find(|number| number.key() == key);
    let has = |key: &&str| {
        number(key).is_none_or(|own| {
            observation.summaries.iter().any(|summary| summary.number(own).is_some())
        })
    };
    let mut ticked = study.fitted_to.clone();
    if ticked.is_empty() {
        ticked.extend(USUAL.into_iter().filter(has).map(str::to_owned));
    }

    for key in statistics::keys() {
        let mut is_ticked = ticked.iter().any(|own| own == key);
        let label = if key == MSD {
            "mean squared displacement"
        } else {
            number(key).map_or(key, Number::label)
        };
        if (is_ticked || has(&key)) && checkbox(ui, &mut is_ticked, &capitalised(label)).changed() {
            ticked.retain(|own| own != key);
            ticked.extend(is_ticked.then(|| key.to_owned()));
            // The last one stays, since none would mean the usual ones.
            if !ticked.is_empty() {
                study.fitted_to.clone_from(&ticked);
            }
        }
    }
}

pub fn set_up(ui: &mut Ui, study: &mut Study, state: &State, intents: &mut Vec<Intent>) {
    let id = ui.scope_id().with(("fit", state.openings));
    let count = study.free.len().to_string();
    design::section(ui, id.with("free"), ["Free to fit", &count], false, |ui| {
        free_values(ui, study, state, intents)
    });
    design::section(ui, id.with("measures"), ["Measures to fit to", ""], false, |ui| {
        measures(ui, study, state)
    });
}

pub fn button(ui: &mut Ui, study: &Study, state: &State, intents: &mut Vec<Intent>) {
    if state.measuring.fit.is_some() {
        if Button::new("Cancel").exact_width(BUTTON_WIDTH).show(ui).first_clicked() {
            intents.push(Intent::CancelTrackFit);
        }
        return;
    }
    let has_free = !study.free.is_empty();
    let hint = if has_free {
        "Find the free values that suit the measures best"
    } else {
        "Tick a parameter under Free to fit first"
    };
    let fit = Button::primary("Fit").with_icon(Icon::Crosshair).hint(hint);
    if fit
        .enabled(has_free && state.measuring.recording.is_some())
        .exact_width(BUTTON_WIDTH)
        .show(ui)
        .first_clicked()
    {
        intents.push(Intent::FitTracks { is_rival: false });
    }
}

fn progress(ui: &mut Ui, fit: &RunningFit, state: &State) {
    let what = if fit.is_rival { "Fitting the rival" } else { "Fitting" };
    let Some(stage) = &fit.job.reply else {
        note(ui, format!("{what}: trying values across the bounds…"));
        return;
    };
    let told = |(name, value): &(String, f64)| {
        format!("{} {}", state.document.setup().label_of(name), three_digits(*value))
    };
    note(
        ui,
        format!(
            "{what}: after {} experiments, {}…",
            stage.experiments,
            Vec::from_iter(stage.best.iter().map(told)).join(", ")
        ),
    );
}

/// A line or two, for above the plots.
pub fn headline(ui: &mut Ui, study: &Study, state: &State, intents: &mut Vec<Intent>) {
    let setup = state.document.setup();
    if let Some(fit) = &state.measuring.fit {
        return progress(ui, fit, state);
    }
    let Some(fits) = &study.fit else { return };
    if study.current_fit(setup).is_none() {
        let settings = fits
            .model
            .values()
            .into_iter()
            .filter_map(|(key, value)| Some((setup.values.parameter(&key).ok()?, value)));
        let moved = Vec::from_iter(
            settings.filter(|(parameter, value)| setup.values.get(&parameter.key) != *value),
        );
        return design::banner_with(
            ui,
            "The settings have changed since the fit.",
            Colour::MUTED,
            |ui| {
                if !moved.is_empty() && Button::new("Take its values").small().show(ui).clicked() {
                    intents.push(Intent::SetFromStart(moved));
                }
            },
        );
    }
    let tint = if fits.model.is_adequate() { Colour::GREEN } else { Colour::ORANGE };
    banner(ui, &fits.model.verdict("The fitted model"), tint);
}

fn record(ui: &mut Ui, record: &Record, state: &State) {
    let setup = state.document.setup();
    let estimates = record.estimates.iter().map(|own| {
        vec![
            setup.label_of(&own.name),
            own.value_in_words(),
            own.interval_in_words().unwrap_or_else(|| "none".to_owned()),
        ]
    });
    design::table(ui, &["Parameter", "Best value", "95% interval"], &Vec::from_iter(estimates));
    ui.add_space(design::GAP);
    let checks = record.checks.iter().map(|check| {
        let [low, median, high] = check.simulated.map(three_digits);
        let verdict = if check.is_wrong { "wrong" } else { "matched" };
        vec![
            capitalised(&check.label),
            brief(check.observed),
            format!("{median} ({low} to {high})"),
            verdict.to_owned(),
        ]
    });
    design::table(ui, &["Measure", "Tracked", "Simulated (90%)", ""], &Vec::from_iter(checks));
    note(ui, format!("AIC {:.1}, from {} simulated experiments.", record.aic, record.experiments));
    for text in &record.warnings {
        banner(ui, &wording::plain(text, setup), Colour::ORANGE);
    }
    for text in &record.notes {
        note(ui, wording::plain(text, setup));
    }
}

fn rival(ui: &mut Ui, fits: &Fits, is_current: bool, state: &State, intents: &mut Vec<Intent>) {
    if let Some((rival, contest)) = fits.rival.as_ref().zip(fits.contest()) {
        ui.label(design::heading("With no interactions"));
        banner(ui, &contest, Colour::BLUE);
        return record(ui, rival, state);
    }
    let has_company = state
        .measuring
        .observation()
        .is_some_and(|own| own.protocol.animals() > own.protocol.trials.len());
    let button = Button::new("Fit a rival with no interactions")
        .hint("The same model, in which nobody senses, meets or pushes another, or changes a field")
        .enabled(is_current && state.measuring.fit.is_none());
    if has_company && button.show(ui).first_clicked() {
        intents.push(Intent::FitTracks { is_rival: true });
    }
}

pub fn details(ui: &mut Ui, study: &Study, fits: &Fits, state: &State, intents: &mut Vec<Intent>) {
    let is_current = study.current_fit(state.document.setup()).is_some();
    ui.scope(|ui| {
        design::fade_if_stale(ui, "track fit", !is_current);
        record(ui, &fits.model, state);
    });
    ui.add_space(design::GUTTER);
    rival(ui, fits, is_current, state, intents);
}
