//! The fits that are kept as rivals: their table, and what can be done with each.

use crate::app::design::{self, Button, FirstClick, Icon, field};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::document::Preset;
use crate::tables::Data;
use crate::tables::rival::{HEADINGS, Standing, standings};
use eframe::egui::Ui;

pub fn keep_button(ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
    let compared = &state.fitting.compared;
    let is_settled = state.fitting.fit.is_none() && compared.running().is_none();
    let rival = compared.shown().and_then(|compared| compared.rival.as_ref());
    let Some(rival) = rival.filter(|rival| is_settled && !data.has_rival(rival)) else { return };
    let keep = Button::quiet("Keep as a rival")
        .with_icon(Icon::Plus)
        .hint("To set this fit beside others of the same table, from any model");
    if keep.show(ui).first_clicked() {
        let mut data = data.clone();
        data.add_rival(rival.clone());
        intents.push(Intent::Data(Some(data)));
    }
}

fn actions(ui: &mut Ui, standing: &Standing, data: &Data, intents: &mut Vec<Intent>) {
    let Standing { rival, index, .. } = *standing;
    let mut changed = None;
    let open = Button::quiet("Open").name(format!("Open {}", rival.name));
    if open.hint(rival.values.join(", ")).small().show(ui).first_clicked() {
        intents.push(match Preset::of_rival(rival, data) {
            Ok(preset) => Intent::Adopt(Box::new(preset)),
            Err(error) => Intent::Complain(error),
        });
    }
    if Button::icon(Icon::Trash2, format!("Remove {}", rival.name)).small().show(ui).first_clicked()
    {
        changed.insert(data.clone()).rivals.remove(index);
    }
    let width = ui.available_width().min(360.0);
    let typed = field(ui, &format!("Name of rival {}", index + 1), &rival.name, width);
    if let Some(name) = typed.filter(|name| !name.trim().is_empty()) {
        changed.insert(data.clone()).rivals[index].name = name;
    }
    intents.extend(changed.map(|data| Intent::Data(Some(data))));
}

pub fn table(ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
    let standings = standings(&data.rivals);
    let rows = Vec::from_iter(standings.iter().map(|standing| standing.cells().to_vec()));
    design::table(ui, &HEADINGS, &rows);
    if state.is_presenting || standings.is_empty() {
        return;
    }
    design::section(
        ui,
        ui.scope_id().with("rivals"),
        ["Open, remove or rename", ""],
        false,
        |ui| {
            for standing in &standings {
                ui.horizontal(|ui| actions(ui, standing, data, intents));
            }
        },
    );
}
