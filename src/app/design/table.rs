//! A table that wraps its cells rather than clip them.

use super::text::text_width;
use super::theme::colour;
use super::tokens::{BODY, GUTTER, LINE, SMALL};
use crate::figure::Colour;
use eframe::egui::accesskit::Role;
use eframe::egui::text::LayoutJob;
use eframe::egui::{Align, FontId, Rect, Sense, Ui, WidgetInfo, vec2};

/// Beyond this, the eye loses the row between a name and its value.
const WIDEST: f32 = 560.0;
const PADDING: f32 = 3.0;

/// Gives spare room to the first column, or takes what is lacking from the widest ones.
fn fit(widths: &mut [f32], room: f32) {
    let total: f32 = widths.iter().sum();
    if total <= room {
        widths[0] += (room.min(WIDEST) - total).max(0.0);
        return;
    }
    let mut order = Vec::from_iter(0..widths.len());
    order.sort_by(|&a, &b| widths[a].total_cmp(&widths[b]));
    let mut left = room;
    for (rank, &column) in order.iter().enumerate() {
        widths[column] = widths[column].min(left / (order.len() - rank) as f32);
        left -= widths[column];
    }
}

fn font(is_heading: bool) -> FontId {
    FontId::proportional(if is_heading { SMALL } else { BODY })
}

fn show_row(
    ui: &mut Ui,
    cells: &[impl AsRef<str>],
    widths: &[f32],
    is_heading: bool,
    is_first: bool,
) {
    let lay_out = |(column, (text, &width)): (usize, (&str, &f32))| {
        let ink = colour(ui, if column == 0 || is_heading { Colour::MUTED } else { Colour::INK });
        let mut job = LayoutJob::simple(text.to_owned(), font(is_heading), ink, width);
        job.halign = if column == 0 { Align::Min } else { Align::Max };
        ui.painter().layout_job(job)
    };
    let galleys =
        Vec::from_iter(cells.iter().map(AsRef::as_ref).zip(widths).enumerate().map(lay_out));
    let height = galleys.iter().map(|galley| galley.size().y).fold(0.0, f32::max);
    let width = widths.iter().map(|width| width + GUTTER).sum::<f32>() - GUTTER;
    let (id, row) = ui.allocate_space(vec2(width, height + 2.0 * PADDING));
    if !is_first {
        ui.painter().hline(row.x_range(), row.top(), (1.0, colour(ui, LINE.faded(0.7))));
    }

    let mut left = row.left();
    for (column, (galley, width)) in galleys.into_iter().zip(widths).enumerate() {
        let rect = Rect::from_x_y_ranges(left..=left + width, row.y_range().shrink(PADDING));
        let response = ui.interact(rect, id.with(column), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, galley.text()));
        let anchor = if column == 0 { rect.left_top() } else { rect.right_top() };
        ui.painter().galley(anchor, galley, colour(ui, Colour::INK));
        left += width + GUTTER;
    }
}

/// Each row is a name and then its values, which stand at the right. `headings` may be empty.
pub fn table(ui: &mut Ui, headings: &[&str], rows: &[Vec<String>]) {
    let Some(columns) = rows.iter().map(Vec::len).max() else { return };
    let mut widths = vec![0.0; columns.max(headings.len())];
    let mut measure = |column: usize, text: &str, is_heading: bool| {
        widths[column] = (text_width(ui, text, font(is_heading)).ceil() + 1.0).max(widths[column]);
    };
    for (column, heading) in headings.iter().enumerate() {
        measure(column, heading, true);
    }
    for (column, text) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        measure(column, text, false);
    }
    let room = ui.available_width() - GUTTER * (widths.len() - 1) as f32;
    fit(&mut widths, room);

    ui.vertical(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        if !headings.is_empty() {
            show_row(ui, headings, &widths, true, true);
        }
        for (index, row) in rows.iter().enumerate() {
            show_row(ui, row, &widths, false, index == 0 && headings.is_empty());
        }
    });
}

pub fn table_of_pairs(ui: &mut Ui, rows: impl IntoIterator<Item = (String, String)>) {
    table(ui, &[], &Vec::from_iter(rows.into_iter().map(|(name, value)| vec![name, value])));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_widest_columns_give_way() {
        let mut widths = [300.0, 40.0, 200.0];
        fit(&mut widths, 240.0);
        assert_eq!(widths, [100.0, 40.0, 100.0]);
    }
}
