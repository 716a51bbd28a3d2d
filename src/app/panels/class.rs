//! The answers that a class has handed in.

use crate::app::design::{self, Button, note};
use crate::app::intents::{Intent, Question, TalkIntent};
use crate::document::answers::Class;
use crate::figure::Colour;
use crate::text::counted;
use eframe::egui::{self, Context, Label, Ui};

const COLUMN_WIDTH: f32 = 170.0;

fn table(ui: &mut Ui, class: &Class) {
    let grid = egui::Grid::new("class").striped(true).spacing([2.0 * design::GUTTER, design::GAP]);
    grid.min_col_width(90.0).max_col_width(COLUMN_WIDTH).show(ui, |ui| {
        for heading in &class.headings {
            ui.add(Label::new(design::heading(heading)).wrap());
        }
        ui.end_row();
        for row in &class.rows {
            for cell in row {
                ui.add(Label::new(cell).truncate());
            }
            ui.end_row();
        }
    });
}

pub fn show(ctx: &Context, class: &Class, intents: &mut Vec<Intent>) {
    let height = (ctx.content_rect().height() - 220.0).max(100.0);
    let modal = design::dialog(ctx, "Answers", 1100.0, |ui| {
        note(
            ui,
            format!(
                "From {}. An empty cell is a question or a goal that was passed over.",
                counted(class.rows.len() as u64, "file")
            ),
        );
        for warning in &class.warnings {
            design::banner(ui, warning, Colour::ORANGE);
        }
        egui::ScrollArea::both().max_height(height).show(ui, |ui| table(ui, class));
        design::button_row(ui, |ui| {
            if Button::primary("Save as CSV…").show(ui).clicked() {
                intents.push(Intent::Ask(Question::SaveClass));
            }
            if Button::new("Close").show(ui).clicked() {
                ui.close();
            }
        });
    });
    if modal.should_close() {
        intents.push(Intent::Talk(TalkIntent::CloseClass));
    }
}
