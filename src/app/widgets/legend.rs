//! A legend that wraps, and knows its height before it is drawn.

use super::screen::{Screen, area};
use crate::app::design::{self, GUTTER, TIGHT};
use crate::figure::canvas::Area;
use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{FontId, Galley, Pos2, Rect, Ui, Vec2, vec2};
use std::sync::Arc;

pub const LINE: f32 = 17.0;

struct Entry {
    /// From the legend's corner to that of the key.
    offset: Vec2,
    key_width: f32,
    text: Arc<Galley>,
}

pub struct Legend {
    entries: Vec<Entry>,
}

impl Legend {
    /// Each entry is the width of a key and its text.
    pub fn new(ui: &Ui, entries: impl IntoIterator<Item = (f32, String)>, width: f32) -> Self {
        let mut next = Vec2::ZERO;
        let place = |(key_width, text): (f32, String)| {
            let font = FontId::proportional(design::SMALL);
            let mut job = LayoutJob::simple_singleline(text, font, ui.visuals().text_color());
            job.wrap = TextWrapping::truncate_at_width(width - key_width - TIGHT);
            let text = ui.painter().layout_job(job);
            let needed = key_width + TIGHT + text.size().x;
            if next.x > 0.0 && next.x + needed > width {
                next = vec2(0.0, next.y + LINE);
            }
            let offset = next;
            next.x += needed + GUTTER;
            Entry { offset, key_width, text }
        };
        Self { entries: entries.into_iter().map(place).collect() }
    }

    pub fn height(&self) -> f32 {
        self.entries.last().map_or(0.0, |last| last.offset.y + LINE)
    }

    /// `paint_key` is given each entry's index.
    pub fn paint(self, ui: &Ui, corner: Pos2, paint_key: impl Fn(&mut Screen, usize, Area)) {
        let mut screen = Screen::new(ui);
        for (index, Entry { offset, key_width, text }) in self.entries.into_iter().enumerate() {
            let key = Rect::from_min_size(corner + offset, vec2(key_width, LINE));
            paint_key(&mut screen, index, area(key));
            let at = key.right_center() + vec2(TIGHT, -0.5 * text.size().y);
            ui.painter().galley(at, text, ui.visuals().text_color());
        }
        ui.painter().extend(screen.shapes);
    }
}
