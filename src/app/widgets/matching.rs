//! Controls for which rows of a table are used, and what its columns stand for.

use super::basics::{banner, field, named, note, quiet_button};
use super::style;
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::figure::Colour;
use crate::fit::matching::{Match, Matching, Role};
use crate::tables::Data;
use crate::text::capitalised;
use eframe::egui::{self, Align, Layout, Ui, vec2};

const KEY_WIDTH: f32 = 112.0;

fn labelled_field(ui: &mut Ui, label: &str, name: &str, value: &str) -> Option<String> {
    ui.allocate_ui_with_layout(vec2(KEY_WIDTH, 20.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(KEY_WIDTH);
        ui.add(egui::Label::new(label).truncate());
    });
    field(ui, name, value, ui.available_width() - 32.0)
}

/// A name in a parameter's map that is nothing else yet becomes a value of its own, for a slider or a fit to move.
fn adopt_new_names(data: &mut Data, expression: &str, state: &State) {
    let names =
        crate::equations::Expression::formula(expression).map(|expression| expression.names).unwrap_or_default();
    let is_word = |name: &String| data.table.columns.iter().any(|column| column.words.contains(name));
    let is_known = |name: &String| {
        data.table.position(name).is_some() || state.document.setup().values.find(name).is_some() || is_word(name)
    };
    let new: Vec<String> = names
        .into_iter()
        .filter(|name| !is_known(name) && data.constants.iter().all(|(known, _)| known != name))
        .collect();
    data.constants.extend(new.into_iter().map(|name| (name, 1.0)));
}

/// Forgets the values that no map names any more.
fn drop_unused_names(data: &mut Data) {
    let used = data.names_in_maps();
    let unused: Vec<String> =
        data.constants.iter().map(|(name, _)| name.clone()).filter(|name| !used.contains(name)).collect();
    data.constants.retain(|(name, _)| !unused.contains(name));
    data.free.retain(|free| !unused.contains(&free.name));
}

fn match_row(ui: &mut Ui, each: &Match, data: &mut Data, state: &State) {
    let mut typed =
        labelled_field(ui, &format!("{} =", each.key), &format!("Map of {}", each.key), &each.expression);
    if quiet_button(ui, "✕", &format!("Unmatch {}", each.key)).clicked() {
        typed = Some(String::new());
    }
    let Some(typed) = typed else { return };
    data.map(&each.key, &typed);
    if matches!(each.role, Role::Parameter(_)) {
        adopt_new_names(data, &typed, state);
    }
    drop_unused_names(data);
}

fn key_menu(ui: &mut Ui, matching: &Matching, data: &mut Data) {
    let table = std::sync::Arc::clone(&data.table);
    let menu = ui.menu_button("Match another…", |ui| {
        egui::ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
            for key in matching.unused_keys.iter().take(300) {
                ui.menu_button(key, |ui| {
                    for column in table.columns.iter().take(40) {
                        if ui.button(&column.heading).clicked() {
                            data.free.retain(|free| free.name != *key);
                            data.map(key, &column.key);
                        }
                    }
                });
            }
        });
    });
    named(menu.response, "Match another key")
        .on_hover_text("Choose what the model calls it, then the column. It can then be made a formula.");
}

pub fn show(ui: &mut Ui, original: &Data, state: &State, intents: &mut Vec<Intent>) {
    let mut data = original.clone();
    let is_removed = ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let remove = quiet_button(ui, "Remove", "Remove the data");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(style::heading(&data.table.name)).truncate())
            });
            remove.clicked()
        })
    });
    let compared = state.fitting.compared.shown();
    if let Some(compared) = compared {
        note(ui, wording::quoted(&compared.rows_in_words));
    }
    if let Some(typed) =
        ui.horizontal(|ui| labelled_field(ui, "Only rows where", "Only rows where", &data.filter)).inner
    {
        data.filter = typed;
    }
    let unconflicted = Data { free: Vec::new(), ..original.clone() };
    if let Ok(matching) = Matching::new(state.document.setup(), &unconflicted) {
        // A map that the table's shape has no place for is shown too, so that it can be removed.
        let is_stray = |(key, text): &&(String, String)| {
            !text.is_empty() && matching.matches.iter().all(|each| each.key != *key)
        };
        let strays = original.maps.iter().filter(is_stray).map(|(key, text)| Match {
            key: key.clone(),
            role: Role::Count,
            expression: text.clone(),
        });
        for each in matching.matches.iter().take(60).cloned().chain(strays) {
            ui.horizontal(|ui| match_row(ui, &each, &mut data, state));
        }
        key_menu(ui, &matching, &mut data);
    }
    for warning in compared.iter().flat_map(|compared| &compared.warnings) {
        banner(ui, &capitalised(&wording::quoted(warning)), Colour::ORANGE);
    }
    if is_removed.inner.inner {
        intents.push(Intent::Data(None));
    } else if data != *original {
        intents.push(Intent::Data(Some(data)));
    }
}
