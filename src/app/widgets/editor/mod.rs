//! The editor for equations: coloured text, numbered lines, and underlined remarks.

use crate::app::design::{self, named};
use crate::diagnostic::Span;
use crate::figure::Colour;
use crate::language::compiler::tokens::{Token, tokens};
use eframe::egui::text::{CCursor, CCursorRange, LayoutJob};
use eframe::egui::text_edit::TextEditOutput;
use eframe::egui::{self, Align, Align2, FontId, Margin, Stroke, TextEdit, TextFormat, Ui, pos2};

const SIZE: f32 = 12.5;
const GUTTER: i8 = 34;

pub type Underline = (Span, Colour);

pub fn id() -> egui::Id {
    egui::Id::unique("equations")
}

fn typeset(ui: &Ui, text: &str, underlines: &[Underline]) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (range, token) in tokens(text) {
        let colour = match token {
            Token::Comment => Colour::MUTED,
            Token::Keyword => Colour::BLUE,
            Token::Function => Colour::PURPLE,
            Token::Number => Colour::GREEN,
            Token::Name | Token::Other => Colour::INK,
        };
        let mut format = TextFormat::simple(FontId::monospace(SIZE), design::colour(ui, colour));
        format.line_height = Some(1.36 * SIZE);
        if let Some((_, colour)) =
            underlines.iter().find(|(span, _)| span.start < range.end && range.start < span.end)
        {
            format.underline = Stroke::new(1.5, design::colour(ui, *colour));
            format.background = design::colour(ui, colour.faded(0.16));
        }
        job.append(&text[range], 0.0, format);
    }
    job
}

fn number_lines(ui: &Ui, output: &TextEditOutput) {
    let font = FontId::monospace(SIZE - 2.0);
    let colour = design::colour(ui, Colour::MUTED.faded(0.7));
    for (index, rows) in output.galley.rows.split_inclusive(|row| row.ends_with_newline).enumerate()
    {
        let row = &rows[0];
        let at = pos2(output.galley_pos.x - 9.0, output.galley_pos.y + row.pos.y + 2.0);
        if ui.clip_rect().y_range().expand(SIZE).contains(at.y) {
            ui.painter().text(at, Align2::RIGHT_TOP, (index + 1).to_string(), font.clone(), colour);
        }
    }
}

/// Fills `ui` with a text that can be selected but not changed.
pub fn show_read_only(ui: &mut Ui, text: &str) {
    let frame = egui::Frame::new().fill(design::colour(ui, design::WELL));
    frame.corner_radius(design::RADIUS).inner_margin(design::GAP).show(ui, |ui| {
        egui::ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show(ui, |ui| {
            ui.add(egui::Label::new(typeset(ui, text, &[])).wrap().selectable(true));
        });
    });
}

/// Fills `ui`, and returns the text if it was changed. `visit` puts the cursor at a place.
pub fn show(
    ui: &mut Ui,
    source: &str,
    underlines: &[Underline],
    visit: Option<Span>,
) -> Option<String> {
    let mut text = source.to_owned();
    let mut layouter = |ui: &Ui, typed: &dyn egui::TextBuffer, width: f32| {
        // For one frame after a key, the remarks are about the text before it.
        let mut job =
            typeset(ui, typed.as_str(), if typed.as_str() == source { underlines } else { &[] });
        job.wrap.max_width = width;
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let frame =
        egui::Frame::new().fill(design::colour(ui, design::WELL)).corner_radius(design::RADIUS);
    let mut editor = |ui: &mut Ui, room: egui::Vec2| {
        let margin = Margin { left: GUTTER, right: 6, top: 5, bottom: 5 };
        let field = TextEdit::multiline(&mut text).id(id()).code_editor().layouter(&mut layouter);
        let field = field
            .frame(egui::Frame::new().inner_margin(margin))
            .desired_width(room.x)
            .min_size(room);
        let mut output = field.show(ui);
        number_lines(ui, &output);
        let response = named(output.response.response.clone(), "Equations");
        if let Some(span) = visit {
            let cursor =
                CCursor::new(source[..source.floor_char_boundary(span.start)].chars().count());
            ui.scroll_to_rect(
                output.galley.pos_from_cursor(cursor).translate(output.galley_pos.to_vec2()),
                Some(Align::Center),
            );
            output.state.cursor.set_char_range(Some(CCursorRange::one(cursor)));
            output.state.store(ui.ctx(), response.id);
            response.request_focus();
        }
    };
    frame.show(ui, |ui| {
        let room = ui.available_size() - egui::Vec2::splat(14.0);
        egui::ScrollArea::vertical()
            .min_scrolled_height(0.0)
            .auto_shrink(false)
            .show(ui, |ui| editor(ui, room));
    });
    (text != source).then_some(text)
}
