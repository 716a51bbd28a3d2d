//! Controls for a parameter to vary, and its range.

use crate::app::design::{field, named};
use crate::experiment::variation::{Levels, Variation};
use crate::sim::{Parameter, Setup};
use eframe::egui::{self, Ui};
use std::sync::Arc;

/// A menu of the parameters that are `offered`. Returns the one that was picked.
pub fn parameter_menu(
    ui: &mut Ui,
    name: &str,
    setup: &Setup,
    current: &Parameter,
    offered: impl Fn(&Parameter) -> bool,
) -> Option<Arc<Parameter>> {
    let mut picked = None;
    let menu = egui::ComboBox::from_id_salt(name)
        .width(170.0)
        .height(460.0)
        .truncate()
        .selected_text(&*current.label);
    let menu = menu.show_ui(ui, |ui| {
        for parameter in setup.model.info().parameters.iter().filter(|parameter| offered(parameter))
        {
            if ui
                .selectable_label(parameter.key == current.key, &*parameter.label)
                .on_hover_text(&*parameter.help)
                .clicked()
            {
                picked = Some(parameter.clone());
            }
        }
    });
    named(menu.response, name);
    picked
}

/// The fields of one variation. Returns the text of a changed one.
pub fn range_fields(ui: &mut Ui, variation: &Variation, with_count: bool) -> Option<String> {
    let parameter = &variation.parameter;
    let text = variation.to_string();
    let levels = text.split_once('=').map_or("", |(_, levels)| levels);
    let Levels::Spaced { mut logarithmic, .. } = variation.levels else {
        ui.label("at");
        return field(ui, &format!("{} levels", parameter.label), levels, 370.0)
            .map(|typed| format!("{}={typed}", parameter.key));
    };
    let mut parts: Vec<String> = levels.split(':').take(3).map(str::to_owned).collect();
    for (word, part) in
        ["from", "to", "points"].into_iter().zip(&mut parts).take(2 + usize::from(with_count))
    {
        ui.label(word);
        *part = field(ui, &format!("{} {word}", parameter.label), part, 56.0)
            .unwrap_or_else(|| part.clone());
    }
    ui.checkbox(&mut logarithmic, "logarithmic");
    Some(format!("{}={}{}", parameter.key, parts.join(":"), if logarithmic { ":log" } else { "" }))
        .filter(|changed| *changed != text)
}
