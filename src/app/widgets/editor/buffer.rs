//! The text that is being edited, kept in step with egui's cursor and its history of changes.

use super::sheet;
use crate::language::editing::draft::Draft;
use crate::language::editing::outline::Outline;
use eframe::egui::text::CCursorRange;
use eframe::egui::text_edit::TextEditState;
use eframe::egui::{self, Context};

#[derive(Default)]
pub struct Buffer {
    /// From [`Self::begin`] on, it is the document's text with this frame's changes.
    pub draft: Draft,
    /// Always of the draft.
    pub outline: Outline,
    /// Counts the changes that were not egui's own.
    pub revision: u64,
    /// Set by a key until the pointer moves, so that no explanation covers the typing.
    pub is_typing: bool,
    /// Whether the cursor has yet to be scrolled into sight, and the text to be given the focus.
    pub reveals: bool,
    pub takes_focus: bool,
    /// The text at the last step of undo that was made here.
    checkpoint: String,
}

pub fn id() -> egui::Id {
    egui::Id::unique("equations")
}

impl Buffer {
    /// Takes up the document's text. It comes before anything else in a frame.
    pub fn begin(&mut self, ctx: &Context, source: &str) {
        let cursor = TextEditState::load(ctx, id()).and_then(|state| state.cursor.char_range());
        let selection =
            cursor.map_or(source.len()..source.len(), |range| sheet::in_bytes(source, range));
        if self.draft.text != source {
            self.draft = Draft { text: source.to_owned(), selection, blanks: Vec::new() };
            self.revision += 1;
        } else if self.draft.selection != selection {
            // egui drops a selection whenever its field lacks the focus.
            self.store_selection(ctx);
        }
        self.follow_draft();
    }

    fn store_selection(&self, ctx: &Context) {
        let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
        state
            .cursor
            .set_char_range(Some(sheet::in_characters(&self.draft.text, &self.draft.selection)));
        state.store(ctx, id());
    }

    pub fn text(&self) -> &str {
        &self.draft.text
    }

    pub fn follow_draft(&mut self) {
        if self.outline.source != self.draft.text || self.outline.statements.is_empty() {
            self.outline = Outline::of(&self.draft.text);
        }
    }

    /// As egui's history keeps it.
    fn moment(&self) -> (CCursorRange, String) {
        (sheet::in_characters(&self.draft.text, &self.draft.selection), self.draft.text.clone())
    }

    /// A change that Undo takes back together with the typing around it.
    pub fn type_in(&mut self, ctx: &Context, change: impl FnOnce(&mut Draft)) {
        change(&mut self.draft);
        self.follow_draft();
        self.store_selection(ctx);
        self.revision += 1;
        self.is_typing = true;
        self.reveals = true;
        ctx.request_repaint();
    }

    /// Ends a step of undo. egui would do so only after a rest during which it happened to draw frames.
    pub fn end_step(&mut self, ctx: &Context) {
        if self.checkpoint != self.draft.text {
            self.checkpoint.clone_from(&self.draft.text);
            let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
            let mut history = state.undoer();
            history.add_undo(&self.moment());
            state.set_undoer(history);
            state.store(ctx, id());
        }
    }

    pub fn as_one_step(&mut self, ctx: &Context, change: impl FnOnce(&mut Draft)) {
        let before = self.moment();
        self.type_in(ctx, change);
        let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
        let mut history = state.undoer();
        history.add_undo(&before);
        // Feeding it is what drops the steps that could have been redone.
        history.feed_state(ctx.input(|input| input.time), &self.moment());
        history.add_undo(&self.moment());
        state.set_undoer(history);
        state.store(ctx, id());
    }

    /// A change that one Undo takes back. The text then has the focus.
    pub fn change(&mut self, ctx: &Context, change: impl FnOnce(&mut Draft)) {
        self.as_one_step(ctx, change);
        self.takes_focus = true;
    }

    /// egui's history has a step for each rest of the cursor too. Those are passed over.
    pub fn undo(&mut self, ctx: &Context) {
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
