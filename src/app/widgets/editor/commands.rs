//! The editor's menu, and the keys that do the same.

use super::buffer::Buffer;
use crate::app::design::{self, Icon};
use crate::language::editing::numbers;
use crate::language::editing::place::resolve;
use eframe::egui::{Context, Key, KeyboardShortcut, Modifiers, Ui};

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Complete,
    Find,
    Comment,
    GoToDefinition,
    Rename,
    MakeSlider,
}

const fn keys(modifiers: Modifiers, key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(modifiers, key)
}

const COMMANDS: [(Command, Icon, &str, KeyboardShortcut); 6] = [
    (Command::Complete, Icon::ListPlus, "Show what can go here", keys(Modifiers::CTRL, Key::Space)),
    (Command::Find, Icon::Search, "Find and replace", keys(Modifiers::COMMAND, Key::F)),
    (
        Command::Comment,
        Icon::Hash,
        "Comment or uncomment lines",
        keys(Modifiers::COMMAND, Key::Slash),
    ),
    (
        Command::GoToDefinition,
        Icon::Locate,
        "Go to the definition",
        keys(Modifiers::COMMAND, Key::D),
    ),
    (Command::Rename, Icon::Pencil, "Rename", keys(Modifiers::NONE, Key::F2)),
    (
        Command::MakeSlider,
        Icon::SlidersHorizontal,
        "Make the number a slider",
        keys(Modifiers::COMMAND, Key::G),
    ),
];

impl Command {
    pub fn suits(self, Buffer { draft, outline, .. }: &Buffer) -> bool {
        let word = outline.word_at(draft.selection.start);
        match self {
            Self::Complete | Self::Find | Self::Comment => true,
            Self::GoToDefinition | Self::Rename => {
                word.is_some_and(|word| resolve(outline, word).is_some())
            }
            Self::MakeSlider => word.is_some_and(|word| numbers::can_be_a_slider(outline, word)),
        }
    }
}

/// Only Find is answered while the text lacks the focus.
pub fn pressed(ctx: &Context, has_focus: bool) -> Option<Command> {
    let mut heard =
        COMMANDS.into_iter().filter(|(command, ..)| has_focus || *command == Command::Find);
    heard
        .find(|(.., keys)| ctx.input_mut(|input| input.consume_shortcut(keys)))
        .map(|(command, ..)| command)
}

pub fn menu(ui: &mut Ui, buffer: &Buffer) -> Option<Command> {
    let mut chosen = None;
    for (command, icon, label, keys) in COMMANDS {
        let keys = in_words(ui.ctx(), &keys);
        if ui
            .add_enabled_ui(command.suits(buffer), |ui| design::menu_entry(ui, icon, label, &keys))
            .inner
            .clicked()
        {
            chosen = Some(command);
        }
    }
    chosen
}

fn in_words(ctx: &Context, keys: &KeyboardShortcut) -> String {
    ctx.format_shortcut(keys).replace("Slash", "/")
}

/// Each command's label and keys.
pub fn listed(ctx: &Context) -> impl Iterator<Item = (&'static str, String)> {
    COMMANDS.into_iter().map(|(_, _, label, keys)| (label, in_words(ctx, &keys)))
}
