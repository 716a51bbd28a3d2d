//! Everything that the menus offer, and the keys that do the same.

use crate::app::design::Icon;
use crate::app::intents::{HelpPage, Intent, Part, Question, TalkIntent};
use crate::app::state::platform::{IS_BROWSER, PRESENTATION_KEY};
use crate::app::state::workspace::SidePanel;
use crate::document::link;
use crate::runner;
use eframe::egui::{Context, Event, Key, KeyboardShortcut, Modifiers};
use std::path::PathBuf;

/// A view, as the bar shows it.
pub struct Tab {
    pub id: &'static str,
    pub name: &'static str,
    pub icon: Icon,
    /// What the pointer can do in it.
    pub hint: &'static str,
    pub suits: bool,
}

/// With Ctrl, these show the views in their order.
pub const TAB_KEYS: [Key; 8] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8];

pub struct Command {
    pub icon: Icon,
    pub label: &'static str,
    pub keys: Option<KeyboardShortcut>,
    pub intent: Intent,
}

impl Command {
    fn new(icon: Icon, label: &'static str, intent: Intent) -> Self {
        Self { icon, label, keys: None, intent }
    }

    fn asking(icon: Icon, label: &'static str, question: Question) -> Self {
        Self::new(icon, label, Intent::Ask(question))
    }

    fn bound(self, modifiers: Modifiers, key: Key) -> Self {
        Self { keys: Some(KeyboardShortcut::new(modifiers, key)), ..self }
    }

    fn key(self, key: Key) -> Self {
        self.bound(Modifiers::NONE, key)
    }

    fn ctrl(self, key: Key) -> Self {
        self.bound(Modifiers::COMMAND, key)
    }

    fn ctrl_shift(self, key: Key) -> Self {
        self.bound(Modifiers::COMMAND | Modifiers::SHIFT, key)
    }
}

/// These stand at the head of the menu, in no submenu.
pub fn starting() -> Vec<Command> {
    let new = Command::asking(Icon::Plus, "New model…", Question::NewModel);
    vec![
        // A browser keeps Ctrl+N for itself.
        if IS_BROWSER { new } else { new.ctrl(Key::N) },
        Command::asking(Icon::LayoutGrid, "Choose a model…", Question::Model).ctrl(Key::M),
        Command::asking(Icon::FolderOpen, "Open…", Question::Open).ctrl(Key::O),
    ]
}

fn file() -> Vec<Command> {
    let export = |icon, label, part| Command::asking(icon, label, Question::Export(part));
    let mut commands = vec![
        Command::new(Icon::Save, "Save", Intent::Save).ctrl(Key::S),
        Command::asking(Icon::SaveAll, "Save as…", Question::SaveAs).ctrl_shift(Key::S),
        export(Icon::Share, "Export this view…", Part::View).ctrl(Key::E),
        export(Icon::Image, "Export the arena…", Part::Arena),
        export(Icon::Film, "Export an animation…", Part::Animation),
        Command::new(Icon::Terminal, "Copy as command", Intent::CopyCommand).ctrl(Key::K),
        Command::new(Icon::ScrollText, "Copy the methods", Intent::CopyMethods),
        Command::new(Icon::Link, "Copy link", Intent::CopyLink).key(Key::L),
        Command::new(Icon::CodeXml, "Copy embed code", Intent::CopyEmbedCode),
    ];
    if !IS_BROWSER {
        commands.push(Command::asking(Icon::Globe, "Site for links…", Question::Site));
    }
    commands
}

fn edit() -> Vec<Command> {
    vec![
        Command::new(Icon::Undo2, "Undo", Intent::Undo).ctrl(Key::Z),
        Command::new(Icon::Redo2, "Redo", Intent::Redo).ctrl_shift(Key::Z),
        Command::new(Icon::Code, "Edit the equations", Intent::EditEquations),
        Command::new(Icon::RotateCcw, "Back to the preset as opened", Intent::Revert),
        Command::new(Icon::Diamond, "Remove all timed edits", Intent::RemoveAllEdits),
    ]
}

fn playback() -> Vec<Command> {
    let to_the_end = Intent::Run(runner::Command::Seek(f64::INFINITY));
    vec![
        Command::new(Icon::Play, "Play or pause", Intent::TogglePlay).key(Key::Space),
        Command::new(Icon::StepForward, "Step forwards", Intent::Step(1)).key(Key::Period),
        Command::new(Icon::StepBack, "Step back", Intent::Step(-1)).key(Key::Comma),
        Command::new(Icon::SkipBack, "Reset to the start", Intent::Reset).key(Key::R),
        Command::new(Icon::SkipForward, "Skip to the end", to_the_end).key(Key::End),
        Command::new(Icon::Flag, "Jump to the main event", Intent::JumpToLandmark).key(Key::J),
        Command::new(Icon::Dices, "Draw a new seed", Intent::NewSeed).key(Key::N),
        Command::new(Icon::Pin, "Pin or unpin", Intent::TogglePin).key(Key::P),
        Command::new(Icon::Layers, "Many runs on or off", Intent::ToggleEnsemble).key(Key::E),
        Command::new(Icon::Ruler, "Check the time step", Intent::CheckStep),
    ]
}

fn view() -> Vec<Command> {
    let talk = |icon, label, intent| Command::new(icon, label, Intent::Talk(intent));
    let side = |icon, label, panel| Command::new(icon, label, Intent::ToggleSidePanel(panel));
    vec![
        Command::new(Icon::SlidersHorizontal, "Parameters panel", Intent::ToggleSidebar)
            .ctrl(Key::B),
        side(Icon::BookOpen, "Guide panel", SidePanel::Guide).key(Key::F1),
        side(Icon::ScanSearch, "Inspector panel", SidePanel::Inspector).ctrl(Key::I),
        talk(Icon::GalleryVertical, "Talk panel", TalkIntent::TogglePanel),
        talk(Icon::ImagePlus, "Add this scene to the talk", TalkIntent::Capture(None)).key(Key::T),
        Command::new(Icon::Presentation, "Presentation", Intent::TogglePresentation)
            .key(PRESENTATION_KEY),
        Command::new(Icon::LayoutDashboard, "Reset this model's layout", Intent::ResetLayout),
    ]
}

fn help() -> Vec<Command> {
    let page = |icon, label, page| Command::asking(icon, label, Question::Help(page));
    vec![
        page(Icon::Compass, "Getting started", HelpPage::Start),
        page(Icon::Keyboard, "Keys and mouse", HelpPage::Keys),
        page(Icon::Info, "About Insectarium", HelpPage::About),
    ]
}

/// The submenus, with their icons and names.
pub fn groups() -> [(Icon, &'static str, Vec<Command>); 5] {
    [
        (Icon::File, "File", file()),
        (Icon::Pencil, "Edit", edit()),
        (Icon::Play, "Playback", playback()),
        (Icon::PanelsTopLeft, "View", view()),
        (Icon::LifeBuoy, "Help", help()),
    ]
}

fn all() -> impl Iterator<Item = Command> {
    starting().into_iter().chain(groups().into_iter().flat_map(|(.., commands)| commands))
}

#[cfg(target_family = "wasm")]
pub fn intent_of(shortcut: KeyboardShortcut) -> Option<Intent> {
    all().find(|command| command.keys == Some(shortcut)).map(|command| command.intent)
}

fn pasted_link(ctx: &Context) -> Option<PathBuf> {
    let pasted = |event: &Event| {
        if let Event::Paste(text) = event { Some(PathBuf::from(text)) } else { None }
    };
    ctx.input(|input| input.events.iter().find_map(pasted)).filter(|text| link::is_link(text))
}

/// The shortcuts that need no model, which are all that the gallery takes.
pub fn read_starting_shortcuts(ctx: &Context) -> Vec<Intent> {
    let is_pressed = |command: &Command| {
        command.keys.is_some_and(|keys| ctx.input_mut(|input| input.consume_shortcut(&keys)))
    };
    let commands = starting().into_iter().filter(is_pressed).map(|command| command.intent);
    commands.chain(pasted_link(ctx).map(Intent::Open)).collect()
}

/// `held` keeps a shortcut that came in one frame with some typing until that has reached its
/// field.
pub fn read_shortcuts(ctx: &Context, tabs: &[Tab], held: &mut Vec<Intent>) -> Vec<Intent> {
    let mut intents = std::mem::take(held);
    let mut bound: Vec<(KeyboardShortcut, Intent)> =
        all().filter_map(|command| Some((command.keys?, command.intent))).collect();
    bound.push((KeyboardShortcut::new(Modifiers::COMMAND, Key::Y), Intent::Redo));
    bound.extend(
        TAB_KEYS.into_iter().zip(tabs).map(|(key, tab)| {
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
