//! The menu bar, and the keyboard shortcuts that go with it.

use crate::app::intents::{Intent, Part, Question, TalkIntent};
use crate::app::state::State;
use crate::app::state::platform::{IS_BROWSER, PRESENTATION_KEY};
use crate::app::state::workspace::{SidePanel, ThemeChoice};
use crate::document::link;
use eframe::egui::{self, Align, Context, Event, Key, KeyboardShortcut, Layout, Modifiers, Ui};
use std::path::PathBuf;

/// A view, as the bar shows it.
pub struct Tab {
    pub id: &'static str,
    pub name: &'static str,
    pub suits: bool,
}

type Item = (&'static str, Option<KeyboardShortcut>, Intent);

fn items() -> [(&'static str, Vec<Item>); 4] {
    let keys = |modifiers: Modifiers, key: Key| Some(KeyboardShortcut::new(modifiers, key));
    let plain = Modifiers::NONE;
    let command = Modifiers::COMMAND;
    let shifted = Modifiers::COMMAND | Modifiers::SHIFT;
    [
        (
            "File",
            vec![
                ("Choose a model…", keys(command, Key::M), Intent::Ask(Question::Model)),
                ("Open…", keys(command, Key::O), Intent::Ask(Question::Open)),
                ("Save", keys(command, Key::S), Intent::Save),
                ("Save as…", keys(shifted, Key::S), Intent::Ask(Question::SaveAs)),
                (
                    "Export this view…",
                    keys(command, Key::E),
                    Intent::Ask(Question::Export(Part::View)),
                ),
                ("Export the arena…", None, Intent::Ask(Question::Export(Part::Arena))),
                ("Export an animation…", None, Intent::Ask(Question::Export(Part::Animation))),
                ("Copy as command", keys(command, Key::K), Intent::CopyCommand),
                ("Copy link", keys(plain, Key::L), Intent::CopyLink),
                ("Copy embed code", None, Intent::CopyEmbedCode),
                ("Site for links…", None, Intent::Ask(Question::Site)),
            ],
        ),
        (
            "Edit",
            vec![
                ("Undo", keys(command, Key::Z), Intent::Undo),
                ("Redo", keys(shifted, Key::Z), Intent::Redo),
                ("Edit the equations", None, Intent::EditEquations),
                ("Back to the preset as opened", None, Intent::Revert),
                ("Remove all timed edits", None, Intent::RemoveAllEdits),
            ],
        ),
        (
            "Playback",
            vec![
                ("Play or pause", keys(plain, Key::Space), Intent::TogglePlay),
                ("Step forwards", keys(plain, Key::Period), Intent::Step(1)),
                ("Step back", keys(plain, Key::Comma), Intent::Step(-1)),
                ("Reset to the start", keys(plain, Key::R), Intent::Reset),
                (
                    "Skip to the end",
                    keys(plain, Key::End),
                    Intent::Run(crate::runner::Command::Seek(f64::INFINITY)),
                ),
                ("Jump to the main event", keys(plain, Key::J), Intent::JumpToLandmark),
                ("Draw a new seed", keys(plain, Key::N), Intent::NewSeed),
                ("Pin or unpin", keys(plain, Key::P), Intent::TogglePin),
                ("Ensemble on or off", keys(plain, Key::E), Intent::ToggleEnsemble),
                ("Check the step", None, Intent::CheckStep),
            ],
        ),
        (
            "View",
            vec![
                ("Presentation", keys(plain, PRESENTATION_KEY), Intent::TogglePresentation),
                ("Talk panel", None, Intent::Talk(TalkIntent::TogglePanel)),
                (
                    "Add this scene to the talk",
                    keys(plain, Key::T),
                    Intent::Talk(TalkIntent::Capture(None)),
                ),
                ("Reset this model's layout", None, Intent::ResetLayout),
                ("Parameters panel", keys(command, Key::B), Intent::ToggleSidebar),
                ("Guide panel", keys(plain, Key::F1), Intent::ToggleSidePanel(SidePanel::Guide)),
                (
                    "Inspector panel",
                    keys(command, Key::I),
                    Intent::ToggleSidePanel(SidePanel::Inspector),
                ),
            ],
        ),
    ]
}

#[cfg(target_family = "wasm")]
pub fn intent_of(shortcut: KeyboardShortcut) -> Option<Intent> {
    let mut all = items().into_iter().flat_map(|(_, items)| items);
    all.find(|(_, keys, _)| *keys == Some(shortcut)).map(|(.., intent)| intent)
}

fn pasted_link(ctx: &Context) -> Option<PathBuf> {
    let pasted = |event: &Event| {
        if let Event::Paste(text) = event { Some(PathBuf::from(text)) } else { None }
    };
    ctx.input(|input| input.events.iter().find_map(pasted)).filter(|text| link::is_link(text))
}

/// `held` keeps a shortcut that came in one frame with some typing until that has reached its
/// field.
pub fn read_shortcuts(ctx: &Context, tabs: &[Tab], held: &mut Vec<Intent>) -> Vec<Intent> {
    let mut intents = std::mem::take(held);
    let mut bound: Vec<(KeyboardShortcut, Intent)> = items()
        .into_iter()
        .flat_map(|(_, items)| items)
        .filter_map(|(_, keys, intent)| Some((keys?, intent)))
        .collect();
    bound.push((KeyboardShortcut::new(Modifiers::COMMAND, Key::Y), Intent::Redo));
    let numbers = [
        Key::Num1,
        Key::Num2,
        Key::Num3,
        Key::Num4,
        Key::Num5,
        Key::Num6,
        Key::Num7,
        Key::Num8,
        Key::Num9,
    ];
    bound.extend(
        numbers.into_iter().zip(tabs).map(|(key, tab)| {
            (KeyboardShortcut::new(Modifiers::COMMAND, key), Intent::Show(tab.id))
        }),
    );
    // A shortcut also matches with Shift held, so those that need Shift go first.
    bound.sort_by_key(|(keys, _)| !keys.modifiers.shift);
    let typing = ctx.text_edit_focused();
    let focused = ctx.memory(|memory| memory.focused().is_some());
    for (keys, intent) in bound {
        let belongs_to_widget = (typing
            && ((keys.modifiers.is_none() && ![Key::F1, Key::F5].contains(&keys.logical_key))
                || keys.logical_key == Key::Z))
            || (focused && keys.logical_key == Key::Space);
        if !belongs_to_widget && ctx.input_mut(|input| input.consume_shortcut(&keys)) {
            intents.push(intent);
        }
    }
    if !typing {
        intents.extend(pasted_link(ctx).map(Intent::Open));
    }
    let is_text = |event: &Event| matches!(event, Event::Text(_) | Event::Paste(_));
    if typing && !intents.is_empty() && ctx.input(|input| input.events.iter().any(is_text)) {
        *held = std::mem::take(&mut intents);
        ctx.request_repaint();
    }
    if typing && intents.iter().any(|intent| !matches!(intent, Intent::ToggleSidePanel(_))) {
        ctx.memory_mut(|memory| memory.stop_text_input());
    }
    intents
}

pub fn show(ui: &mut Ui, state: &State, tabs: &[Tab], intents: &mut Vec<Intent>) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for (title, items) in items() {
            ui.menu_button(title, |ui| {
                for item in items {
                    entry(ui, item, state, intents);
                }
                if title == "View" {
                    appearance(ui, state.workspace.theme, intents);
                }
            });
        }
        ui.separator();
        for tab in tabs.iter().filter(|tab| tab.suits) {
            if ui.selectable_label(state.workspace.tab == tab.id, tab.name).clicked() {
                intents.push(Intent::Show(tab.id));
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (panel, name) in [(SidePanel::Inspector, "Inspector"), (SidePanel::Guide, "Guide")]
            {
                if ui
                    .selectable_label(
                        state.workspace.side_panel == panel
                            && !state.sides_are_hidden
                            && !state.lecture.shows_panel,
                        name,
                    )
                    .clicked()
                {
                    intents.push(Intent::ToggleSidePanel(panel));
                }
            }
            let talk =
                ui.selectable_label(state.lecture.shows_panel && !state.sides_are_hidden, "Talk");
            if talk.on_hover_text("Put scenes in order for a lecture").clicked() {
                intents.push(Intent::Talk(TalkIntent::TogglePanel));
            }
            let hint =
                format!("Full screen, with the starred sliders ({})", PRESENTATION_KEY.name());
            if ui.button("Present").on_hover_text(hint).clicked() {
                intents.push(Intent::TogglePresentation);
            }
        });
    });
}

fn entry(ui: &mut Ui, (label, keys, intent): Item, state: &State, intents: &mut Vec<Intent>) {
    if IS_BROWSER && matches!(intent, Intent::Ask(Question::Site)) {
        return;
    }
    let setup = state.document.setup();
    let is_enabled = match intent {
        Intent::Undo => state.can_undo(),
        Intent::Redo => state.document.can_redo(),
        Intent::EditEquations => {
            setup.model.info().script.is_some() || setup.model.capabilities().as_text.is_some()
        }
        Intent::JumpToLandmark => setup.landmark().is_some(),
        _ => true,
    };
    let keys = keys.map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
    if ui.add_enabled(is_enabled, egui::Button::new(label).shortcut_text(keys)).clicked() {
        intents.push(intent);
    }
}

fn appearance(ui: &mut Ui, theme: ThemeChoice, intents: &mut Vec<Intent>) {
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
    ui.separator();
    for (choice, name) in [
        (ThemeChoice::System, "The system's theme"),
        (ThemeChoice::Light, "Light"),
        (ThemeChoice::Dark, "Dark"),
    ] {
        if ui.radio(theme == choice, name).clicked() {
            intents.push(Intent::Theme(choice));
        }
    }
}
