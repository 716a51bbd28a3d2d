//! Sets code in its colours, and prose that has code in it.

use crate::app::design;
use crate::diagnostic::Span;
use crate::figure::Colour;
use crate::language::compiler::tokens::{Token, tokens};
use eframe::egui::text::LayoutJob;
use eframe::egui::{self, FontId, Label, Stroke, TextFormat, Ui};

pub const SIZE: f32 = 12.5;

pub type Underline = (Span, Colour);

pub fn code(ui: &Ui, text: &str, underlines: &[Underline]) -> LayoutJob {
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
        let edges = underlines.iter().flat_map(|(span, _)| [span.start, span.end]);
        let mut ends =
            Vec::from_iter(edges.filter(|&edge| {
                range.start < edge && edge < range.end && text.is_char_boundary(edge)
            }));
        ends.push(range.end);
        ends.sort_unstable();
        let mut start = range.start;
        for end in ends {
            let mut format = format.clone();
            if let Some((_, colour)) =
                underlines.iter().find(|(span, _)| span.range().contains(&start))
            {
                format.underline = Stroke::new(1.5, design::colour(ui, *colour));
                format.background = design::colour(ui, colour.faded(0.16));
            }
            job.append(&text[start..end], 0.0, format);
            start = end;
        }
    }
    job
}

/// What stands between backticks is set as code.
pub fn prose(ui: &mut Ui, text: &str) {
    let mut job = LayoutJob::default();
    let looks = [
        (FontId::proportional(design::BODY), Colour::INK),
        (FontId::monospace(SIZE - 0.5), Colour::PURPLE),
    ];
    for (piece, (font, colour)) in text.split('`').zip(looks.into_iter().cycle()) {
        let format = TextFormat::simple(font, design::colour(ui, colour));
        job.append(piece, 0.0, TextFormat { valign: egui::Align::Center, ..format });
    }
    ui.add(Label::new(job).wrap());
}

/// Code in a well of its own.
pub fn sample(ui: &mut Ui, text: &str) {
    well(ui).inner_margin(egui::Margin::symmetric(6, 3)).show(ui, |ui| {
        ui.take_available_width();
        ui.add(Label::new(code(ui, text, &[])).wrap());
    });
}

/// The sunken ground on which code is set.
pub fn well(ui: &Ui) -> egui::Frame {
    egui::Frame::new().fill(design::colour(ui, design::WELL)).corner_radius(design::RADIUS)
}
