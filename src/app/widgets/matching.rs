//! Controls for which rows of a table are used, and what its columns stand for.

use super::plot::header;
use super::set_up_rows::{KEY_WIDTH, labelled_menu};
use super::study_design;
use crate::app::design::{
    self, Button, Dropdown, FirstClick, Icon, banner, checkbox, field, form_row, labelled, note,
};
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::figure::Colour;
use crate::fit::binding::matching::{Match, Matching, Role, Target};
use crate::tables::{Data, Table, key_of};
use crate::text::{capitalised, counted};
use eframe::egui::{self, Ui};
use std::sync::Arc;

/// Chooses the condition that the run stands for.
pub fn group_menu(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let (Some(data), Some(shown)) = (&state.document.preset().data, state.fitting.shown()) else {
        return;
    };
    if shown.labels.len() > 1
        && let Some(index) = labelled(ui, "Group shown", 150.0, |ui, width| {
            Dropdown::new("Group shown", &shown.label, width).pick(ui, &shown.labels)
        })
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

/// A result and a series may share a key, and the table's shape says which is meant.
fn label_of(key: &str, matching: &Matching, state: &State) -> String {
    let of_series = matching.targets.iter().find_map(|target| match target {
        Target::Series(_, series) if series.key == key => Some(series.label.to_string()),
        _ => None,
    });
    of_series.unwrap_or_else(|| state.document.setup().label_of(key))
}

fn match_row(ui: &mut Ui, label: &str, each: &Match, data: &mut Data, state: &State) {
    let typed = form_row(ui, &format!("{label} ="), KEY_WIDTH, |ui, width| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let name = format!("Map of {}", each.key);
        let typed = field(ui, &name, &each.expression, width - ui.spacing().interact_size.y);
        let remove = Button::icon(Icon::X, format!("Unmatch {}", each.key));
        if remove.show(ui).first_clicked() { Some(String::new()) } else { typed }
    });
    let Some(typed) = typed else { return };
    data.map(&each.key, &typed);
    if matches!(each.role, Role::Parameter(_)) {
        adopt_new_names(data, &typed, state);
    }
}

fn key_menu(ui: &mut Ui, matching: &Matching, data: &mut Data, state: &State) {
    let table = Arc::clone(&data.table);
    let button = Button::quiet("Match another…")
        .with_icon(Icon::Plus)
        .name("Match another key")
        .hint("Choose what the model calls it, then the column. It can then be made a formula.");
    button.menu(ui, |ui| {
        for key in matching.unused_keys.iter().take(300) {
            ui.menu_button(label_of(key, matching, state), |ui| {
                let columns = table.columns.iter().filter(|column| !column.heading.is_empty());
                for column in columns.take(40) {
                    if ui.button(&column.heading).clicked() {
                        data.free.retain(|free| free.name != *key);
                        data.map(key, &column.key);
                    }
                }
            });
        }
    });
}

pub fn show(ui: &mut Ui, original: &Data, state: &State, intents: &mut Vec<Intent>) {
    let mut data = original.clone();
    let mut is_removed = false;
    let remove = |ui: &mut Ui| {
        is_removed = Button::icon(Icon::Trash2, "Remove the data").small().show(ui).first_clicked()
    };
    header(ui, remove, egui::Label::new(design::heading(&data.table.name)).truncate());
    sheet_menu(ui, &original.table, state, intents);
    reading_menus(ui, &mut data, intents);
    let compared = state.fitting.compared.shown();
    if let Some(compared) = compared {
        note(
            ui,
            wording::quoted(format!("{} {}", compared.rows_in_words, compared.reading.join(" "))),
        );
    }
    let filter = |ui: &mut Ui, width| field(ui, "Only rows where", &data.filter, width);
    if let Some(typed) = form_row(ui, "Only rows where", KEY_WIDTH, filter) {
        data.filter = typed;
    }
    if !data.table.hidden.is_empty() {
        let label = format!("Leave out {}", counted(data.table.hidden.len() as u64, "hidden row"));
        checkbox(ui, &mut data.skips_hidden, &label)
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
            match_row(ui, &label_of(&each.key, &matching, state), &each, &mut data, state);
        }
        key_menu(ui, &matching, &mut data, state);
        let is_random = compared.is_some_and(|compared| compared.is_random);
        if let Err(error) = study_design::show(ui, &mut data, matching.shape, is_random) {
            intents.push(Intent::Complain(error));
        }
    }
    // A proposal has a banner of its own, over the plots.
    let is_proposal = |warning: &String| {
        compared
            .iter()
            .flat_map(|compared| &compared.proposals)
            .any(|own| own.warning() == *warning)
    };
    for warning in
        compared.iter().flat_map(|compared| &compared.warnings).filter(|own| !is_proposal(own))
    {
        banner(ui, &capitalised(&wording::quoted(warning)), Colour::ORANGE);
    }
    if is_removed {
        intents.push(Intent::Data(None));
    } else if data != *original {
        intents.push(Intent::Data(Some(data)));
    }
}
