//! Controls for a fit: what is free and within which bounds, the button, and the outcome.

use super::basics::{banner, field, note, quiet_button, slider};
use super::style;
use crate::app::intents::Intent;
use crate::app::state::fitting::Finished;
use crate::app::state::{State, wording};
use crate::error::Result;
use crate::figure::Colour;
use crate::fit::Fitted;
use crate::fit::guess::Guess;
use crate::sim::parameter::{Group, Kind};
use crate::tables::{Data, Free};
use crate::text::{brief, exact, parse_number, round_to_digits};
use eframe::egui::{self, Ui};

pub fn button(ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
    ui.horizontal(|ui| match &state.fitting.fit {
        Some((job, _)) => {
            if ui.button("Cancel").on_hover_text("Stop, and keep the best so far").clicked() {
                intents.push(Intent::CancelFit);
            }
            ui.label(format!("{}…", job.reply.as_ref().map_or("Searching", |progress| progress.stage.name())));
        }
        None => {
            let fit = egui::Button::new("Fit").selected(true).min_size(egui::vec2(66.0, 0.0));
            if ui.add_enabled(!data.free.is_empty(), fit).on_disabled_hover_text("Free a parameter first").clicked()
            {
                intents.push(Intent::Fit);
            }
        }
    });
}

fn values(ui: &mut Ui, fitted: &Fitted) {
    egui::Grid::new("fitted").striped(true).min_row_height(16.0).spacing([10.0, 2.0]).show(ui, |ui| {
        for heading in ["", "best", if fitted.assessment.is_some() { "95% interval" } else { "" }] {
            note(ui, heading);
        }
        ui.end_row();
        for (index, (name, value)) in fitted.values.iter().enumerate() {
            ui.label(name);
            ui.label(brief(*value));
            if let Some([low, high]) = fitted.assessment.as_ref().map(|assessment| assessment.intervals[index]) {
                ui.label(format!("{} to {}", exact(round_to_digits(low, 3)), exact(round_to_digits(high, 3))));
            }
            ui.end_row();
        }
    });
}

pub fn outcome(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if let Some((job, _)) = &state.fitting.fit {
        if let Some(progress) = &job.reply {
            values(ui, &progress.best);
        }
    } else if let Some(finished @ Finished { fitted, .. }) = &state.fitting.finished {
        values(ui, fitted);
        match &fitted.assessment {
            Some(assessment) => {
                ui.label(format!("Misfit {}, AIC {:.1}", brief(fitted.loss), assessment.aic))
                    .on_hover_text("On the same data, the model with the lower AIC is the better");
                for text in &assessment.notes {
                    banner(ui, &wording::quoted(text), Colour::ORANGE);
                }
            }
            None => drop(note(ui, "Cancelled: these were the best so far.")),
        }
        let is_taken = finished.is_taken_by(state.document.preset());
        if !is_taken || !finished.is_of(state.document.preset()) {
            note(ui, "The settings have changed since this fit.");
        }
        if !is_taken && ui.button("Take its values").clicked() {
            intents.push(Intent::TakeFit);
        }
    }
    ui.separator();
}

fn bounds_row(ui: &mut Ui, free: &Free) -> Option<Result<Free>> {
    ui.add_space(18.0);
    let mut typed = None;
    for (end, word) in ["from", "to"].into_iter().enumerate() {
        ui.weak(word);
        if let Some(text) = field(ui, &format!("{} {word}", free.name), &exact(free.bounds[end]), 62.0) {
            let mut bounds = free.bounds;
            typed = Some(parse_number(&text).and_then(|number| {
                bounds[end] = number;
                Free::new(&free.name, bounds)
            }));
        }
    }
    typed
}

/// The slider of a name that only the maps know, since the sidebar has none.
fn constant_row(ui: &mut Ui, name: &str, value: f64, [low, high]: [f64; 2]) -> Option<Result<f64>> {
    let mut dragged = value;
    ui.add_space(18.0);
    ui.spacing_mut().slider_width = (ui.available_width() - 84.0).max(40.0);
    let is_dragged = slider(ui, egui::Slider::new(&mut dragged, low..=high), name).changed();
    let typed = field(ui, &format!("{name} value"), &exact(value), 62.0).map(|text| parse_number(&text));
    typed.or(is_dragged.then(|| Ok(round_to_digits(dragged, 5))))
}

/// The name, its label, and the bounds that it is first given.
fn candidates(data: &Data, state: &State) -> Vec<(String, String, [f64; 2])> {
    let guess = Guess::of(state.document.setup(), data);
    let new = guess.constants.iter().map(|(name, _)| (name.clone(), name.clone(), [0.0, 10.0]));
    let is_mapped = |key: &str| data.maps.iter().any(|(mapped, text)| mapped == key && !text.is_empty());
    let own =
        state.document.info().parameters.iter().filter(|each| {
            !matches!(each.kind, Kind::Choice(_)) && each.group != Group::Run && !is_mapped(&each.key)
        });
    new.chain(own.map(|each| (each.key.to_string(), each.label.to_string(), each.slider))).collect()
}

pub fn free_values(ui: &mut Ui, original: &Data, state: &State, intents: &mut Vec<Intent>) {
    let (mut data, candidates) = (original.clone(), candidates(original, state));
    let constants = Guess::of(state.document.setup(), original).constants;
    let tick = |ui: &mut Ui, data: &mut Data, (name, label, bounds): &(String, String, [f64; 2])| {
        let mut is_free = data.free.iter().any(|free| free.name == *name);
        if ui.checkbox(&mut is_free, label).on_hover_text(format!("Let the fit move {name}")).changed() {
            data.free.retain(|free| free.name != *name);
            data.free.extend(Free::new(name, *bounds).ok().filter(|_| is_free));
            data.constants.clone_from(&constants);
        }
    };
    ui.label(style::heading("Free to fit"));
    let is_listed = |name: &String| {
        original.free.iter().any(|free| free.name == *name) || constants.iter().any(|(own, _)| own == name)
    };
    for candidate @ (name, _, usual) in candidates.iter().filter(|(name, ..)| is_listed(name)) {
        tick(ui, &mut data, candidate);
        let free = original.free.iter().find(|free| free.name == *name);
        match free.and_then(|free| ui.horizontal(|ui| bounds_row(ui, free)).inner) {
            Some(Ok(free)) => data.set_free(free),
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
        let Some((_, value)) = constants.iter().find(|(own, _)| own == name) else { continue };
        match ui.horizontal(|ui| constant_row(ui, name, *value, free.map_or(*usual, |free| free.bounds))).inner {
            Some(Ok(value)) => data.set_constant(name, value),
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
    }
    // Typing in the equations, or a new map, can leave a free name with nothing to move.
    for free in original.free.iter().filter(|free| candidates.iter().all(|(name, ..)| *name != free.name)) {
        if quiet_button(ui, &format!("✕ {}", free.name), &format!("Stop freeing {}", free.name)).clicked() {
            data.free.retain(|own| own != free);
        }
    }
    let others = egui::CollapsingHeader::new("Other parameters").id_salt(("others", state.openings));
    others.default_open(original.free.is_empty() && candidates.len() < 10).show_unindented(ui, |ui| {
        for candidate in candidates.iter().filter(|(name, ..)| !is_listed(name)).take(200) {
            tick(ui, &mut data, candidate);
        }
    });
    if data != *original {
        intents.push(Intent::Data(Some(data)));
    }
}
