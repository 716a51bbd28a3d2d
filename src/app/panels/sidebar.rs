//! The left panel: the parameters, and what a change to one means.

use crate::app::design::{self, note};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::widgets::parameter::{Controls, applies_switch};
use crate::sim::Parameter;
use crate::sim::parameter::Group;
use eframe::egui::Ui;
use std::sync::Arc;

/// Groups that start unfolded.
const OPEN_GROUPS: usize = 2;
const LONGEST_OPEN_GROUP: usize = 60;

#[derive(Default)]
pub struct Sidebar {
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

        if self.searched != info.id {
            self.searched = info.id;
            self.search.clear();
        }
        self.head(ui, state, intents);

        let controls = Controls::new(state);
        design::scrolled(ui, (info.id, leading), |ui| {
            if self.search.trim().is_empty() {
                groups(ui, &info.parameters, leading, &controls, intents);
            } else {
                self.found(ui, &info.parameters, &controls, intents);
            }
        });
    }

    /// The search and what a slider means, side by side if the panel is wide.
    fn head(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        const SEARCH: &str = "Find a parameter";
        const SWITCH_WIDTH: f32 = 208.0;
        let width = ui.available_width();
        if state.offers_from_now() && width >= SWITCH_WIDTH + 130.0 && ui.available_height() < width
        {
            ui.horizontal(|ui| {
                design::search_field(
                    ui,
                    SEARCH,
                    &mut self.search,
                    width - SWITCH_WIDTH - design::GAP,
                );
                applies_switch(ui, state, Some(SWITCH_WIDTH), intents);
            });
            return;
        }
        design::search_field(ui, SEARCH, &mut self.search, width);
        ui.add_space(2.0);
        if state.offers_from_now() {
            note(ui, "A change applies");
            ui.add_space(-2.0);
            applies_switch(ui, state, Some(width), intents);
        } else {
            note(ui, "Here a change applies from the start.");
        }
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
            ui.label(design::overline(group[0].group.heading()));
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
        let remark = match group.iter().filter(|parameter| controls.is_changed(parameter)).count() {
            0 => String::new(),
            changed => format!("{changed} changed"),
        };
        let id = ui.scope_id().with((&parameters[0].key, leading, group[0].group));
        let starts_open = index < OPEN_GROUPS && group.len() <= LONGEST_OPEN_GROUP;
        design::section(ui, id, [group[0].group.heading(), &remark], starts_open, |ui| {
            for parameter in group {
                controls.show(ui, parameter, intents);
            }
        });
    }
}
