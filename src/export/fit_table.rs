//! What a figure says of a fit, beneath its plots.

use super::svg::Svg;
use super::typesetting::{SMALL, paragraph};
use crate::document::Preset;
use crate::document::experiments::Picture;
use crate::figure::Colour;
use crate::figure::canvas::{Area, text_width};
use crate::sim::Setup;
use crate::tables::rival::{HEADINGS, Standing, standings};
use crate::tables::{Data, ErrorModel, Estimate, Record};
use crate::text::counted;

/// The values with their intervals, in as many columns as there is room for.
fn draw_values(svg: &mut Svg, record: &Record, setup: &Setup, page: &mut Area) {
    const GAP: f32 = 28.0;
    let heading = format!("Fitted values, with 95% intervals; {}", record.score_in_words());
    paragraph(svg, page, &heading, 11.0, Colour::INK, true);
    let entry = |estimate: &Estimate| {
        let interval = estimate.interval_in_words().unwrap_or_else(|| "no interval".to_owned());
        format!("{} = {} ({interval})", setup.label_of(&estimate.name), estimate.value_in_words())
    };
    let entries: Vec<String> = record.estimates.iter().map(entry).collect();
    let width = entries
        .iter()
        .map(|entry| text_width(entry, SMALL) + GAP)
        .fold(GAP, f32::max)
        .min(page.width);
    for row in entries.chunks(((page.width + GAP) / width).max(1.0) as usize) {
        let mut bottom = page.top;
        for (column, entry) in row.iter().enumerate() {
            let mut cell = Area { left: page.left + column as f32 * width, width, ..*page };
            paragraph(svg, &mut cell, entry, SMALL, Colour::INK, false);
            bottom = bottom.max(cell.top);
        }
        page.top = bottom;
    }
}

fn draw_notes(svg: &mut Svg, data: &Data, record: &Record, page: &mut Area) {
    let noise = if data.errors == ErrorModel::Single {
        String::new()
    } else {
        format!(" The noise is taken to be {}.", data.errors.in_words())
    };
    let source = format!("{}: {}{noise}", data.table.name, record.rows);
    let (warnings, mut routine) = record.warnings_and_routine_notes();
    routine.insert(0, &source);
    for (notes, colour) in [(warnings, Colour::RED), (routine, Colour::MUTED)] {
        for note in notes {
            let text = note.trim_start_matches(": ").replace('`', "");
            paragraph(svg, page, &text, 9.0, colour, false);
        }
    }
}

fn draw_rivals(svg: &mut Svg, data: &Data, page: &mut Area) {
    const GAP: f32 = 18.0;
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    rows.extend(standings(&data.rivals).iter().map(Standing::cells));
    let widest = |column: usize| {
        rows.iter().map(|row| 1.14 * text_width(&row[column], SMALL) + GAP).fold(0.0, f32::max)
    };
    let mut widths = [0, 1, 2, 3, 4].map(widest);
    // The names and the verdicts share what the numbers leave, and wrap.
    let room = page.width - widths[1..4].iter().sum::<f32>();
    widths[0] = widths[0].min(0.5 * room);
    widths[4] = room - widths[0];
    for (index, row) in rows.iter().enumerate() {
        let mut left = page.left;
        let mut bottom = page.top;
        for (text, width) in row.iter().zip(widths) {
            let mut cell = Area { left, width, ..*page };
            paragraph(svg, &mut cell, text, SMALL, Colour::INK, index == 0);
            bottom = bottom.max(cell.top);
            left += width;
        }
        page.top = bottom;
    }
    page.top += 4.0;
}

/// Draws the preset's fit, if it has one. Returns what to tell the user if warnings were left off.
pub fn draw(svg: &mut Svg, preset: &Preset, page: &mut Area) -> Option<String> {
    let data = preset.data.as_ref()?;
    if preset.picture() == Picture::Rivals {
        draw_rivals(svg, data, page);
        return None;
    }
    let record = data.record.as_deref()?;
    let hides_notes = preset.framing.page.hides_fit_notes;
    draw_values(svg, record, &preset.setup, page);
    if !hides_notes {
        draw_notes(svg, data, record, page);
    }
    page.top += 4.0;

    let warnings = record.warnings_and_routine_notes().0.len() as u64;
    (hides_notes && warnings > 0).then(|| {
        format!(
            "the figure leaves off {} about the fit, which its caption should give",
            counted(warnings, "warning")
        )
    })
}
