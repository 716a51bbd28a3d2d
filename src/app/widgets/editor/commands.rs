//! The editor's menu, and the keys that do the same.

use super::Editor;
use super::bar::Bar;
use super::suggestions::Suggesting;
use crate::app::design::{self, Icon};
use crate::language::editing::draft::Draft;
use crate::language::editing::numbers;
use crate::language::editing::outline::{Declaration, Word};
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

pub const COMMANDS: [(Command, Icon, &str, KeyboardShortcut); 6] = [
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

impl Editor {
    fn word(&self) -> Option<&Word> {
        self.outline.word_at(self.draft.selection.start)
    }

    fn name(&self) -> Option<&Declaration> {
        resolve(&self.outline, self.word()?)
    }

    fn can(&self, command: Command) -> bool {
        match command {
            Command::Complete | Command::Find | Command::Comment => true,
            Command::GoToDefinition | Command::Rename => self.name().is_some(),
            Command::MakeSlider => {
                self.word().is_some_and(|word| numbers::can_be_a_slider(&self.outline, word))
            }
        }
    }

    pub(super) fn carry_out(&mut self, ctx: &Context, command: Command) {
        let declared = self.name().map(|name| name.range.clone());
        match (command, declared, self.word().cloned()) {
            _ if !self.can(command) => {}
            (Command::Complete, ..) => {
                self.change(ctx, |_| {});
                self.suggesting = Some(Suggesting::default());
            }
            (Command::Find, ..) => self.bar = Some(Bar::find(&self.draft)),
            (Command::Comment, ..) => self.change(ctx, Draft::toggle_comment),
            (Command::GoToDefinition, Some(range), _) => {
                self.change(ctx, |draft| draft.selection = range)
            }
            (Command::Rename, Some(range), _) => {
                self.bar = Some(Bar::rename(&self.draft.text[range]))
            }
            (Command::MakeSlider, _, Some(word)) => {
                let outline = std::mem::take(&mut self.outline);
                self.change(ctx, |draft| numbers::make_a_slider(draft, &outline, &word));
                self.carry_out(ctx, Command::Rename);
            }
            _ => {}
        }
    }

    pub(super) fn read_shortcuts(&mut self, ctx: &Context, has_focus: bool) {
        for (command, .., keys) in COMMANDS {
            if (has_focus || command == Command::Find)
                && ctx.input_mut(|input| input.consume_shortcut(&keys))
            {
                self.carry_out(ctx, command);
            }
        }
    }

    pub fn menu(&mut self, ui: &mut Ui) {
        for (command, icon, label, keys) in COMMANDS {
            let keys = ui.ctx().format_shortcut(&keys);
            if ui
                .add_enabled_ui(self.can(command), |ui| design::menu_entry(ui, icon, label, &keys))
                .inner
                .clicked()
            {
                self.carry_out(ui.ctx(), command);
            }
        }
    }
}
