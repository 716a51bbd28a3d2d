//! The main menu.

use super::commands::{self, Command};
use crate::app::design::{Button, Icon, menu_entry, note, submenu};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::workspace::ThemeChoice;
use crate::host::disk;
use crate::text::excerpt;
use eframe::egui::{self, Ui};

fn is_enabled(intent: &Intent, state: &State) -> bool {
    let setup = state.document.setup();
    match intent {
        Intent::Undo => state.can_undo(),
        Intent::Redo => state.document.can_redo(),
        Intent::EditEquations => {
            setup.model.info().script.is_some() || setup.model.capabilities().as_text.is_some()
        }
        Intent::RemoveAllEdits => !setup.edits.is_empty(),
        Intent::JumpToLandmark => setup.landmark().is_some(),
        _ => true,
    }
}

fn entries(ui: &mut Ui, commands: Vec<Command>, state: &State, intents: &mut Vec<Intent>) {
    for Command { icon, label, keys, intent } in commands {
        let keys = keys.map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
        let entry =
            ui.add_enabled_ui(is_enabled(&intent, state), |ui| menu_entry(ui, icon, label, &keys));
        if entry.inner.clicked() {
            intents.push(intent);
        }
    }
}

fn recent_files(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if state.workspace.recent.is_empty() {
        ui.set_min_width(180.0);
        note(ui, "The files that you open or save are listed here.");
    }
    for path in &state.workspace.recent {
        let name = excerpt(&disk::file_name(path));
        let entry = menu_entry(ui, Icon::File, &name, "");
        if entry.on_hover_text(path.display().to_string()).clicked() {
            intents.push(Intent::Open(path.clone()));
        }
    }
}

fn appearance(ui: &mut Ui, theme: ThemeChoice, intents: &mut Vec<Intent>) {
    for (choice, icon, name) in [
        (ThemeChoice::System, Icon::SunMoon, "The system's theme"),
        (ThemeChoice::Light, Icon::Sun, "Light"),
        (ThemeChoice::Dark, Icon::Moon, "Dark"),
    ] {
        if menu_entry(ui, icon, name, if theme == choice { "✓" } else { "" }).clicked() {
            intents.push(Intent::Theme(choice));
        }
    }
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
}

pub fn show(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    Button::icon(Icon::Menu, "Menu").menu(ui, |ui| {
        entries(ui, commands::starting(), state, intents);
        submenu(ui, Icon::Clock, "Recent files", |ui| recent_files(ui, state, intents));
        ui.separator();
        let [work @ .., help] = commands::groups();
        for (icon, title, commands) in work {
            submenu(ui, icon, title, |ui| entries(ui, commands, state, intents));
        }
        submenu(ui, Icon::SunMoon, "Appearance", |ui| {
            appearance(ui, state.workspace.theme, intents)
        });
        let (icon, title, commands) = help;
        submenu(ui, icon, title, |ui| entries(ui, commands, state, intents));
    });
}
