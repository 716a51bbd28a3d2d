//! Keeps Ctrl+Z in a text field from bringing back text that belonged to something else.
//!
//! egui keeps one history for each field for as long as the program runs, whatever the field is
//! made to show.

use crate::app::state::document::Document;
use crate::app::widgets::editor;
use eframe::egui::text_edit::TextEditState;
use eframe::egui::{Context, Id};

#[derive(Default)]
pub struct TextUndo {
    focused: Option<Id>,
    document_switches: u64,
}

fn clear_history(ctx: &Context, field: Id) {
    if let Some(mut state) = TextEditState::load(ctx, field) {
        state.clear_undoer();
        state.store(ctx, field);
    }
}

impl TextUndo {
    /// The editor's history lasts as long as its document, and any other field's as long as it has
    /// the focus.
    pub fn follow(&mut self, ctx: &Context, document: &Document) {
        let focused = ctx.memory(|memory| memory.focused());
        let is_new_document = self.document_switches != document.switches;
        if is_new_document {
            clear_history(ctx, editor::id());
        }
        if let Some(field) = self.focused
            && field != editor::id()
            && (is_new_document || focused != Some(field))
        {
            clear_history(ctx, field);
        }
        *self = Self { focused, document_switches: document.switches };
    }
}
