//! The text as it lies on the screen. egui counts characters, and the language counts bytes.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Galley, Pos2, Rect};
use std::ops::Range;
use std::sync::Arc;

pub struct Sheet {
    pub galley: Arc<Galley>,
    pub origin: Pos2,
}

fn cursor_at(text: &str, offset: usize) -> CCursor {
    CCursor::new(text[..text.floor_char_boundary(offset)].chars().count())
}

pub fn offset_of(text: &str, cursor: CCursor) -> usize {
    text.char_indices().nth(cursor.index.0).map_or(text.len(), |(offset, _)| offset)
}

pub fn in_characters(text: &str, range: &Range<usize>) -> CCursorRange {
    CCursorRange::two(cursor_at(text, range.start), cursor_at(text, range.end))
}

pub fn in_bytes(text: &str, range: CCursorRange) -> Range<usize> {
    let [a, b] = [range.primary, range.secondary].map(|cursor| offset_of(text, cursor));
    a.min(b)..a.max(b)
}

impl Sheet {
    pub fn rect_of(&self, range: Range<usize>) -> Rect {
        let at = |offset: usize, prefer_next_row: bool| {
            self.galley.pos_from_cursor(CCursor {
                prefer_next_row,
                ..cursor_at(self.galley.text(), offset)
            })
        };
        at(range.start, true)
            .union(at(range.end, range.is_empty()))
            .translate(self.origin.to_vec2())
    }

    pub fn offset_at(&self, point: Pos2) -> usize {
        offset_of(self.galley.text(), self.galley.cursor_from_pos(point - self.origin))
    }
}
