//! Controls for which rows of a table are used, and what its columns stand for.

use crate::app::design::{self, FirstClick, banner, field, named, note, quiet_button};
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::figure::Colour;
use crate::fit::binding::matching::{Match, Matching, Role, Shape};
use crate::tables::{Data, ErrorModel, Table, key_of};
use crate::text::{capitalised, counted};
use eframe::egui::{self, Align, ComboBox, Layout, Ui, vec2};
use std::sync::Arc;

const KEY_WIDTH: f32 = 112.0;

fn key_label(ui: &mut Ui, label: &str) {
    ui.allocate_ui_with_layout(vec2(KEY_WIDTH, 20.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(KEY_WIDTH);
        ui.add(egui::Label::new(label).truncate());
    });
}

fn labelled_field(ui: &mut Ui, label: &str, name: &str, value: &str) -> Option<String> {
    key_label(ui, label);
    field(ui, name, value, ui.available_width() - 32.0)
}

/// Returns the index of what was picked.
fn menu(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    width: f32,
    options: &[impl AsRef<str>],
) -> Option<usize> {
    let menu = ComboBox::from_id_salt(name).width(width).truncate().selected_text(shown).show_ui(
        ui,
        |ui| {
            let mut picked = None;
            for (index, option) in options.iter().map(AsRef::as_ref).enumerate() {
                if ui.selectable_label(option == shown, option).clicked() {
                    picked = Some(index);
                }
            }
            picked
        },
    );
    named(menu.response, name);
    menu.inner.flatten()
}

pub fn labelled_menu(
    ui: &mut Ui,
    [label, name]: [&str; 2],
    shown: &str,
    options: &[impl AsRef<str>],
) -> Option<usize> {
    let row = ui.horizontal(|ui| {
        key_label(ui, label);
        let width = ui.available_width() - 10.0;
        ui.allocate_ui(vec2(width, 20.0), |ui| menu(ui, name, shown, width, options)).inner
    });
    row.inner
}

/// Chooses the condition that the run stands for.
pub fn group_menu(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let (Some(data), Some(shown)) = (&state.document.preset().data, state.fitting.shown()) else {
        return;
    };
    if shown.labels.len() > 1
        && let Some(index) = menu(ui, "Group shown", &shown.label, 130.0, &shown.labels)
    {
        intents
            .push(Intent::Data(Some(Data { shown: shown.labels[index].clone(), ..data.clone() })));
    }
}

fn sheet_menu(ui: &mut Ui, table: &Table, state: &State, intents: &mut Vec<Intent>) {
    let (Some(path), Some(read), [_, _, ..]) =
        (state.fitting.files.get(&table.name), &table.sheet, &table.sheets[..])
    else {
        return;
    };
    let name = |(name, is_hidden): &(String, bool)| {
        if *is_hidden { format!("{name} (hidden)") } else { name.clone() }
    };
    if let Some(index) =
        labelled_menu(ui, ["Sheet"; 2], read, &Vec::from_iter(table.sheets.iter().map(name)))
    {
        intents.push(Intent::OpenSheet(path.clone(), table.sheets[index].0.clone()));
    }
}

/// For each column of dates or times that could be meant in another way.
fn reading_menus(ui: &mut Ui, data: &mut Data, intents: &mut Vec<Intent>) {
    let table = Arc::clone(&data.table);
    for (index, column) in table.columns.iter().enumerate().take(60) {
        let is_open = column.ambiguity.is_some() || column.remark.is_some();
        let readings = if is_open || column.reading.is_some() { column.readings() } else { &[] };
        let label = format!("Read {} as", column.heading);
        let names = Vec::from_iter(readings.iter().map(|reading| reading.name()));
        let shown = column.reading.map_or("Choose…", |reading| reading.name());
        if !readings.is_empty()
            && let Some(picked) = labelled_menu(ui, [&label; 2], shown, &names)
            && let Err(error) = Arc::make_mut(&mut data.table).read_as(index, readings[picked])
        {
            intents.push(Intent::Complain(error));
        }
    }
}

/// A name in a parameter's map that is nothing else yet becomes a value of its own, for a slider or
/// a fit to move.
fn adopt_new_names(data: &mut Data, expression: &str, state: &State) {
    let names = crate::language::compiler::Expression::formula(expression)
        .map(|expression| expression.names())
        .unwrap_or_default();
    let is_word = |name: &String| {
        data.table
            .columns
            .iter()
            .any(|column| column.words.iter().any(|word| key_of(word) == *name))
    };
    let is_known = |name: &String| {
        data.table.position(name).is_some()
            || state.document.setup().values.find(name).is_some()
            || is_word(name)
    };
    let new: Vec<String> = names
        .into_iter()
        .filter(|name| !is_known(name) && data.constants.iter().all(|(known, _)| known != name))
        .collect();
    data.constants.extend(new.into_iter().map(|name| (name, 1.0)));
}

fn match_row(ui: &mut Ui, each: &Match, data: &mut Data, state: &State) {
    let mut typed = labelled_field(
        ui,
        &format!("{} =", state.document.setup().label_of(&each.key)),
        &format!("Map of {}", each.key),
        &each.expression,
    );
    if quiet_button(ui, "✕", &format!("Unmatch {}", each.key)).first_clicked() {
        typed = Some(String::new());
    }
    let Some(typed) = typed else { return };
    data.map(&each.key, &typed);
    if matches!(each.role, Role::Parameter(_)) {
        adopt_new_names(data, &typed, state);
    }
}

fn key_menu(ui: &mut Ui, matching: &Matching, data: &mut Data, state: &State) {
    let table = Arc::clone(&data.table);
    let menu = ui.menu_button("Match another…", |ui| {
        egui::ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
            for key in matching.unused_keys.iter().take(300) {
                ui.menu_button(state.document.setup().label_of(key), |ui| {
                    for column in
                        table.columns.iter().filter(|column| !column.heading.is_empty()).take(40)
                    {
                        if ui.button(&column.heading).clicked() {
                            data.free.retain(|free| free.name != *key);
                            data.map(key, &column.key);
                        }
                    }
                });
            }
        });
    });
    named(menu.response, "Match another key").on_hover_text(
        "Choose what the model calls it, then the column. It can then be made a formula.",
    );
}

pub fn show(ui: &mut Ui, original: &Data, state: &State, intents: &mut Vec<Intent>) {
    let mut data = original.clone();
    let is_removed = ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let remove = quiet_button(ui, "Remove", "Remove the data");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(design::heading(&data.table.name)).truncate())
            });
            remove.first_clicked()
        })
    });
    sheet_menu(ui, &original.table, state, intents);
    reading_menus(ui, &mut data, intents);
    let compared = state.fitting.compared.shown();
    if let Some(compared) = compared {
        note(
            ui,
            wording::quoted(format!("{} {}", compared.rows_in_words, compared.reading.join(" "))),
        );
    }
    if let Some(typed) = ui
        .horizontal(|ui| labelled_field(ui, "Only rows where", "Only rows where", &data.filter))
        .inner
    {
        data.filter = typed;
    }
    if !data.table.hidden.is_empty() {
        let label = format!("Leave out {}", counted(data.table.hidden.len() as u64, "hidden row"));
        ui.checkbox(&mut data.skips_hidden, label)
            .on_hover_text("Those that the sheet hides, as a filter does");
    }
    let unconflicted = Data { free: Vec::new(), groupings: Vec::new(), ..original.clone() };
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
        key_menu(ui, &matching, &mut data, state);
        if matching.shape != Shape::Trials
            && let Some(index) = labelled_menu(
                ui,
                ["Errors"; 2],
                data.errors.in_words(),
                &ErrorModel::ALL.map(ErrorModel::in_words),
            )
        {
            data.errors = ErrorModel::ALL[index];
        }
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
