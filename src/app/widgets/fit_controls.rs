//! Controls for what a fit may move, within which bounds, and for which groups.

use super::set_up_rows::labelled_menu;
use crate::app::design::{self, Button, FirstClick, Icon, Slider, checkbox, field, named, note};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::error::Result;
use crate::fit::binding::guess::Guess;
use crate::sim::parameter::{Group, Kind};
use crate::tables::{self, Column, Data, Free, split_group_name};
use crate::text::{exact, parse_number, round_to_digits};
use eframe::egui::{Ui, vec2};

/// Lines a row up with the text of the checkbox above it.
const INDENT: f32 = design::ICON + design::GAP;

pub fn bounds_row(ui: &mut Ui, free: &Free) -> Option<Result<Free>> {
    ui.add_space(INDENT);
    let mut typed = None;
    for (end, word) in ["from", "to"].into_iter().enumerate() {
        ui.weak(word);
        if let Some(text) =
            field(ui, &format!("{} {word}", free.name), &exact(free.bounds[end]), 72.0)
        {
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
    const FOR_VALUE: f32 = 72.0;
    ui.add_space(INDENT);
    let width = (ui.available_width() - FOR_VALUE - design::GAP).max(40.0);
    let (_, rect) = ui.allocate_space(vec2(width, design::SMALL_CONTROL));
    let (_, dragged) = Slider::new(name, value, [low, high]).show(ui, rect);
    let typed = field(ui, &format!("{name} value"), &exact(value), FOR_VALUE);
    typed.map(|text| parse_number(&text)).or(dragged.map(|value| Ok(round_to_digits(value, 5))))
}

/// Those with a few values that come again, words first.
fn could_group(data: &Data) -> Vec<&Column> {
    const SAMPLE: usize = 2000;
    const MOST_GROUPS: usize = 60;
    let has_groups = |column: &&Column| {
        let sample = column.codes.iter().step_by(column.codes.len().div_ceil(SAMPLE).max(1));
        let levels: std::collections::HashSet<u64> = sample.map(|code| code.to_bits()).collect();
        let is_time = ["t", "time"].contains(&column.key.as_str())
            || data.maps.iter().any(|(key, text)| key == "t" && *text == column.key);
        let is_labelled =
            column.kind == tables::Kind::Word || 2 * levels.len() <= column.codes.len();
        (2..=MOST_GROUPS).contains(&levels.len())
            && is_labelled
            && !is_time
            && !column.heading.is_empty()
    };
    let mut columns: Vec<&Column> = data.table.columns.iter().take(60).filter(has_groups).collect();
    columns.sort_by_key(|column| column.words.is_empty());
    columns
}

/// The tick that gives a name a value for each group, and a slider for each of those.
fn group_rows(
    ui: &mut Ui,
    name: &str,
    columns: &[&Column],
    data: &mut Data,
    state: &State,
    intents: &mut Vec<Intent>,
) {
    let mut is_grouped = data.grouping(name).is_some();
    if !is_grouped && (columns.is_empty() || data.free.iter().all(|free| free.name != name)) {
        return;
    }
    let tick = ui.horizontal(|ui| {
        ui.add_space(INDENT);
        named(
            checkbox(ui, &mut is_grouped, "one for each group"),
            &format!("{name} for each group"),
        )
    });
    if tick.inner.changed() {
        let usual = data
            .groupings
            .first()
            .map(|(_, column)| column)
            .or(columns.first().map(|column| &column.key));
        data.group_by(name, &usual.filter(|_| is_grouped).cloned().unwrap_or_default());
    }
    let Some(grouping) = data.grouping(name) else { return };
    let shown =
        data.table.find(grouping).map_or(grouping, |index| &data.table.columns[index].heading);
    let headings = Vec::from_iter(columns.iter().map(|column| &column.heading));
    if let Some(index) =
        labelled_menu(ui, ["Groups from", &format!("Groups of {name}")], shown, &headings)
    {
        data.group_by(name, &columns[index].key);
    }
    let guess = Guess::of(state.document.setup(), data);
    for free in state.fitting.compared.shown().iter().flat_map(|compared| &compared.free) {
        let Some((_, group)) = split_group_name(&free.name).filter(|(own, _)| *own == name) else {
            continue;
        };
        ui.horizontal(|ui| {
            ui.add_space(INDENT);
            note(ui, group);
        });
        ui.add_space(-4.0);
        match ui
            .horizontal(|ui| constant_row(ui, &free.name, guess.get(&free.name), free.bounds))
            .inner
        {
            Some(Ok(value)) => data.set_constant(&free.name, value),
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
    }
}

/// The name, its label, and the bounds that it is first given.
fn candidates(data: &Data, state: &State) -> Vec<(String, String, [f64; 2])> {
    let guess = Guess::of(state.document.setup(), data);
    let used = data.names_in_maps();
    let new = guess
        .constants
        .iter()
        .filter(|(name, _)| used.contains(name))
        .map(|(name, _)| (name.clone(), name.clone(), [0.0, 10.0]));
    let is_mapped =
        |key: &str| data.maps.iter().any(|(mapped, text)| mapped == key && !text.is_empty());
    let own = state.document.info().parameters.iter().filter(|each| {
        !matches!(each.kind, Kind::Choice(_)) && each.group != Group::Run && !is_mapped(&each.key)
    });
    new.chain(own.map(|each| (each.key.to_string(), each.label.to_string(), each.slider))).collect()
}

pub fn free_values(ui: &mut Ui, original: &Data, state: &State, intents: &mut Vec<Intent>) {
    let mut data = original.clone();
    let candidates = candidates(original, state);
    let constants = Guess::of(state.document.setup(), original).constants;
    let tick =
        |ui: &mut Ui, data: &mut Data, (name, label, bounds): &(String, String, [f64; 2])| {
            let mut is_free = data.free.iter().any(|free| free.name == *name);
            if checkbox(ui, &mut is_free, label)
                .on_hover_text(format!("Let the fit move {name}"))
                .changed()
            {
                data.free.retain(|free| free.name != *name);
                data.free.extend(Free::new(name, *bounds).ok().filter(|_| is_free));
                data.constants.clone_from(&constants);
            }
        };
    ui.label(design::heading("Free to fit"));
    let is_listed = |name: &String| {
        original.free.iter().any(|free| free.name == *name)
            || original.grouping(name).is_some()
            || constants.iter().any(|(own, _)| own == name)
    };
    let columns = could_group(original);
    for candidate @ (name, _, usual) in candidates.iter().filter(|(name, ..)| is_listed(name)) {
        tick(ui, &mut data, candidate);
        let free = original.free.iter().find(|free| free.name == *name);
        match free.and_then(|free| ui.horizontal(|ui| bounds_row(ui, free)).inner) {
            Some(Ok(free)) => data.set_free(free),
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
        group_rows(ui, name, &columns, &mut data, state, intents);
        let Some((_, value)) =
            constants.iter().find(|(own, _)| own == name && original.grouping(name).is_none())
        else {
            continue;
        };
        match ui
            .horizontal(|ui| {
                constant_row(ui, name, *value, free.map_or(*usual, |free| free.bounds))
            })
            .inner
        {
            Some(Ok(value)) => data.set_constant(name, value),
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
    }
    // Typing in the equations, or a mistyped map, can leave a name with nothing to move. It keeps
    // its value until told.
    let mut named_by_data: Vec<&String> = original
        .free
        .iter()
        .map(|free| &free.name)
        .chain(original.groupings.iter().map(|(name, _)| name))
        .collect();
    named_by_data.sort();
    named_by_data.dedup();
    for name in
        named_by_data.into_iter().filter(|name| candidates.iter().all(|(own, ..)| own != *name))
    {
        let button = Button::new(name).with_icon(Icon::X).name(format!("Stop freeing {name}"));
        if button.small().show(ui).first_clicked() {
            data.free.retain(|own| own.name != *name);
            data.group_by(name, "");
        }
    }
    let id = ui.scope_id().with(("others", state.openings));
    let starts_open = original.free.is_empty() && candidates.len() < 10;
    design::section(ui, id, ["Other parameters", ""], starts_open, |ui| {
        for candidate in candidates.iter().filter(|(name, ..)| !is_listed(name)).take(200) {
            tick(ui, &mut data, candidate);
        }
    });
    if data != *original {
        intents.push(Intent::Data(Some(data)));
    }
}
