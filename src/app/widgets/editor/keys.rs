//! The keys that a code editor treats otherwise than a plain field does.

use super::suggestions::Suggesting;
use super::{Editor, id, sheet};
use crate::language::compiler::continues_name;
use crate::language::editing::draft::Draft;
use eframe::egui::text_edit::TextEditState;
use eframe::egui::{Context, Event, Key, Modifiers};

/// Whether the field itself may move the cursor or change the text for this.
fn is_for_the_field(event: &Event) -> bool {
    use Key::*;
    match event {
        Event::Key { key, pressed: true, modifiers, .. } => {
            modifiers.command
                || modifiers.ctrl
                || matches!(
                    key,
                    ArrowLeft | ArrowRight | ArrowUp | ArrowDown | Home | End | Backspace | Delete
                )
        }
        Event::Paste(_)
        | Event::Cut
        | Event::Copy
        | Event::Ime(_)
        | Event::PointerButton { .. } => true,
        _ => false,
    }
}

impl Editor {
    /// Takes its events out of the input. Once one is left for the field, so are those after it, to keep
    /// them in order.
    pub(super) fn take_keys(&mut self, ctx: &Context) {
        let mut events = ctx.input_mut(|input| std::mem::take(&mut input.events));
        let mut is_in_turn = true;
        events.retain(|event| {
            let is_taken = is_in_turn && self.take(ctx, event);
            is_in_turn &= is_taken || !is_for_the_field(event);
            !is_taken
        });
        ctx.input_mut(|input| input.events = events);
    }

    fn take(&mut self, ctx: &Context, event: &Event) -> bool {
        match event {
            Event::Text(typed) if !["", "\n", "\r"].contains(&typed.as_str()) => {
                self.type_in(ctx, |draft| draft.type_text(typed));
                self.suggest_after_typing();
                true
            }
            &Event::Key { key, pressed: true, modifiers, .. } => {
                (modifiers.is_none() && self.steer_suggestions(ctx, key))
                    || self.take_key(ctx, key, modifiers)
            }
            _ => false,
        }
    }

    fn take_key(&mut self, ctx: &Context, key: Key, modifiers: Modifiers) -> bool {
        match key {
            Key::Z if modifiers.command && !modifiers.shift => self.undo(ctx),
            _ if modifiers.command || modifiers.alt => return false,
            Key::Enter => self.type_in(ctx, Draft::break_line),
            Key::Tab if modifiers.shift => self.change(ctx, Draft::outdent),
            Key::Tab => self.type_in(ctx, |draft| {
                if !draft.next_blank() {
                    draft.indent();
                }
            }),
            Key::Escape if !self.draft.blanks.is_empty() => self.draft.blanks.clear(),
            Key::Backspace if self.draft.is_in_empty_pair() => self.type_in(ctx, |draft| {
                draft.replace(draft.selection.start - 1..draft.selection.end + 1, "");
            }),
            _ => return false,
        }
        true
    }

    /// A list opens within a word, or where only a few words can follow.
    pub(super) fn suggest_after_typing(&mut self) {
        let before = &self.draft.text[..self.draft.selection.end];
        let is_wanted = before.ends_with(continues_name)
            || (before.ends_with([' ', '(', '.'])
                && self.completion().is_of_few_words()
                && !before.ends_with("rule "));
        self.suggesting = is_wanted.then(Suggesting::default);
    }

    /// egui's history has a step for each rest of the cursor too. Those are passed over.
    fn undo(&mut self, ctx: &Context) {
        let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
        let mut history = state.undoer();
        let mut now = self.moment();
        while now.1 == self.draft.text
            && let Some(earlier) = history.undo(&now)
        {
            now = earlier.clone();
        }
        state.set_undoer(history);
        state.store(ctx, id());
        let (cursor, text) = now;
        self.type_in(ctx, |draft| {
            *draft = Draft { selection: sheet::in_bytes(&text, cursor), text, blanks: Vec::new() }
        });
    }
}
