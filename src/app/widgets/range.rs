//! Controls for a parameter to vary, and its range.

use crate::app::design::{Dropdown, checkbox, field, labelled};
use crate::experiment::variation::{Levels, Variation};
use crate::sim::{Parameter, Setup};
use eframe::egui::Ui;
use std::sync::Arc;

/// A menu of the parameters that are `offered`. Returns the one that was picked.
pub fn parameter_menu(
    ui: &mut Ui,
    name: &str,
    width: f32,
    setup: &Setup,
    current: &Parameter,
    offered: impl Fn(&Parameter) -> bool,
) -> Option<Arc<Parameter>> {
    let parameters = &setup.model.info().parameters;
    let offered = || parameters.iter().filter(|parameter| offered(parameter));
    let picked =
        Dropdown::new(name, &current.label, width).pick(ui, offered().map(|own| &*own.label));
    offered().nth(picked?).cloned()
}

/// The fields of one variation. Returns the text of a changed one.
pub fn range_fields(ui: &mut Ui, variation: &Variation, with_count: bool) -> Option<String> {
    let parameter = &variation.parameter;
    let text = variation.to_string();
    let levels = text.split_once('=').map_or("", |(_, levels)| levels);
    let Levels::Spaced { mut logarithmic, .. } = variation.levels else {
        let name = format!("{} levels", parameter.label);
        return labelled(ui, "at", 300.0, |ui, width| field(ui, &name, levels, width))
            .map(|typed| format!("{}={typed}", parameter.key));
    };
    let mut parts: Vec<String> = levels.split(':').take(3).map(str::to_owned).collect();
    for (word, part) in
        ["from", "to", "points"].into_iter().zip(&mut parts).take(2 + usize::from(with_count))
    {
        let name = format!("{} {word}", parameter.label);
        if let Some(typed) =
            labelled(ui, word, if with_count { 58.0 } else { 72.0 }, |ui, width| {
                field(ui, &name, part, width)
            })
        {
            *part = typed;
        }
    }
    checkbox(ui, &mut logarithmic, "logarithmic");
    Some(format!("{}={}{}", parameter.key, parts.join(":"), if logarithmic { ":log" } else { "" }))
        .filter(|changed| *changed != text)
}
