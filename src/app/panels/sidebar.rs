//! The left panel: the model, the preset and the parameters.

use super::preset_menu::PresetMenu;
use crate::app::design::{self, named, note, quiet_button};
use crate::app::intents::{Intent, Question};
use crate::app::state::State;
use crate::app::widgets::parameter::Controls;
use crate::sim::Parameter;
use crate::sim::parameter::Group;
use eframe::egui::{self, Align, Layout, RichText, TextEdit, Ui, vec2};
use std::sync::Arc;

/// Groups that start unfolded.
const OPEN_GROUPS: usize = 2;
const LONGEST_OPEN_GROUP: usize = 60;

#[derive(Default)]
pub struct Sidebar {
    presets: PresetMenu,
    search: String,
    /// The model that was searched.
    searched: &'static str,
}

fn matches(parameter: &Parameter, search: &str) -> bool {
    let Parameter { label, key, symbol, group, help, .. } = parameter;
    let text = format!("{label} {key} {symbol} {} {help}", group.heading()).to_lowercase();
    search.to_lowercase().split_whitespace().all(|word| text.contains(word))
}

impl Sidebar {
    /// The `leading` groups of parameters come first.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &State,
        leading: &[Group],
        intents: &mut Vec<Intent>,
    ) {
        let info = state.document.info();
        ui.add_space(6.0);
        let model = egui::Button::new(design::heading(&*info.title))
            .right_text(RichText::new("▦").weak())
            .truncate();
        let model = named(ui.add(model.min_size(vec2(ui.available_width(), 0.0))), "Model");
        if model.on_hover_text("Choose another model (Ctrl+M)").clicked() {
            intents.push(Intent::Ask(Question::Model));
        }
        self.presets.show(ui, state, intents);
        if self.searched != info.id {
            self.searched = info.id;
            self.search.clear();
        }
        self.search_field(ui);
        ui.separator();
        let controls = Controls::new(state);
        egui::ScrollArea::vertical().id_salt((info.id, leading)).auto_shrink(false).show(
            ui,
            |ui| {
                if self.search.trim().is_empty() {
                    groups(ui, &info.parameters, leading, &controls, intents);
                } else {
                    self.found(ui, &info.parameters, &controls, intents);
                }
            },
        );
    }

    fn search_field(&mut self, ui: &mut Ui) {
        ui.allocate_ui_with_layout(
            vec2(ui.available_width(), 21.0),
            Layout::right_to_left(Align::Center),
            |ui| {
                if !self.search.is_empty() && quiet_button(ui, "✕", "Clear the search").clicked()
                {
                    self.search.clear();
                }
                let field = TextEdit::singleline(&mut self.search)
                    .id(egui::Id::unique("search"))
                    .hint_text("Search the parameters");
                named(
                    ui.add(field.char_limit(100).desired_width(f32::INFINITY)),
                    "Search the parameters",
                );
            },
        );
    }

    fn found(
        &self,
        ui: &mut Ui,
        parameters: &[Arc<Parameter>],
        controls: &Controls,
        intents: &mut Vec<Intent>,
    ) {
        let found: Vec<&Arc<Parameter>> =
            parameters.iter().filter(|parameter| matches(parameter, &self.search)).collect();
        if found.is_empty() {
            note(ui, "No parameter matches.");
        }
        for group in found.chunk_by(|a, b| a.group == b.group) {
            ui.label(design::heading(group[0].group.heading()));
            for parameter in group {
                controls.show(ui, parameter, intents);
            }
        }
    }
}

fn groups(
    ui: &mut Ui,
    parameters: &[Arc<Parameter>],
    leading: &[Group],
    controls: &Controls,
    intents: &mut Vec<Intent>,
) {
    let mut groups: Vec<&[Arc<Parameter>]> =
        parameters.chunk_by(|a, b| a.group == b.group).collect();
    groups.sort_by_key(|group| {
        leading.iter().position(|name| *name == group[0].group).unwrap_or(usize::MAX)
    });
    for (index, group) in groups.into_iter().enumerate() {
        let title = match group.iter().filter(|parameter| controls.is_changed(parameter)).count() {
            0 => group[0].group.heading().to_owned(),
            changed => format!("{} ({changed} changed)", group[0].group.heading()),
        };
        let header = egui::CollapsingHeader::new(design::heading(title)).id_salt((
            &parameters[0].key,
            leading,
            group[0].group,
        ));
        header
            .default_open(index < OPEN_GROUPS && group.len() <= LONGEST_OPEN_GROUP)
            .show_unindented(ui, |ui| {
                for parameter in group {
                    controls.show(ui, parameter, intents);
                }
                ui.add_space(4.0);
            });
    }
}
