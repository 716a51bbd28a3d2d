//! The lines' numbers at the left, and at the right how often each has fired.

use super::buffer::id;
use super::sheet::Sheet;
use super::typesetting::SIZE;
use crate::app::design;
use crate::diagnostic::Span;
use crate::figure::Colour;
use crate::language::editing::outline::Outline;
use crate::text::counted;
use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, FontId, Sense, Ui, WidgetInfo, pos2};

pub const FOR_NUMBERS: i8 = 34;
const FOR_FIRINGS: i8 = 48;

/// It goes by the text, so that the lines do not wrap anew whenever a run starts.
pub fn at_the_right(outline: &Outline) -> i8 {
    let has_events = outline
        .statements
        .iter()
        .any(|own| ["rule", "when", "meet", "touch"].contains(&own.keyword.as_str()));
    if has_events || outline.has_arena { FOR_FIRINGS } else { 6 }
}

fn font() -> FontId {
    FontId::monospace(SIZE - 2.0)
}

pub fn number_lines(ui: &Ui, sheet: &Sheet) {
    let colour = design::colour(ui, Colour::MUTED.faded(0.7));
    for (index, rows) in sheet.galley.rows.split_inclusive(|row| row.ends_with_newline).enumerate()
    {
        let at = pos2(sheet.origin.x - 9.0, sheet.origin.y + rows[0].pos.y + 2.0);
        if ui.clip_rect().y_range().expand(SIZE).contains(at.y) {
            ui.painter().text(at, Align2::RIGHT_TOP, (index + 1).to_string(), font(), colour);
        }
    }
}

fn in_brief(count: u64) -> String {
    match count {
        0..10_000 => format!("{count}×"),
        10_000..10_000_000 => format!("{}k×", count / 1000),
        _ => format!("{}M×", count / 1_000_000),
    }
}

/// The elements of an array share a line, and their counts are added.
pub fn count_firings(ui: &Ui, sheet: &Sheet, outline: &Outline, firings: &[(Span, u64)]) {
    let mut by_line = std::collections::BTreeMap::new();
    for (span, count) in firings {
        *by_line.entry(outline.statement_at(span.start).range.start).or_insert(0) += count;
    }
    for (start, count) in by_line {
        let at =
            pos2(ui.max_rect().right() - design::GUTTER, sheet.rect_of(start..start).top() + 2.0);
        if !ui.clip_rect().y_range().expand(SIZE).contains(at.y) {
            continue;
        }
        let colour = design::colour(ui, if count == 0 { Colour::ORANGE } else { Colour::MUTED });
        let rect = ui.painter().text(at, Align2::RIGHT_TOP, in_brief(count), font(), colour);
        let told = format!("Fired {} so far", counted(count, "time"));
        let response = ui.interact(rect, id().with(start), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &told));
        response.on_hover_text(format!(
            "{told}. A try that a “need” or a “take” stops does not count."
        ));
    }
}
