//! Everything in the language, to be searched, with examples that insert themselves.

use super::buffer::Buffer;
use super::typesetting;
use crate::app::design::{self, Button, Icon, note};
use crate::app::widgets::plot::header;
use crate::language::editing::examples;
use crate::language::editing::vocabulary::{self, Entry};
use eframe::egui::{Label, Ui};

#[derive(Default)]
pub struct Reference {
    search: String,
    has_been_shown: bool,
}

fn show_entry(ui: &mut Ui, entry: &Entry, buffer: &mut Buffer) {
    let form = entry.form_in_one_line();
    let suits = examples::suits(entry, &buffer.outline);
    let hint = if suits {
        "Add the example to your text, with whatever it needs"
    } else {
        "This belongs to another kind of model than yours. New model starts one"
    };
    let label = Label::new(typesetting::code(ui, &form, &[])).wrap();
    let insert = |ui: &mut Ui| {
        let button = Button::quiet("Insert").with_icon(Icon::Plus).name(format!("Insert {form}"));
        if button.hint(hint).enabled(suits).small().show(ui).clicked() {
            buffer.change(ui.ctx(), |draft| examples::insert(draft, entry));
        }
    };
    header(ui, insert, label);
    typesetting::prose(ui, entry.meaning);
    typesetting::sample(ui, entry.example);
    ui.add_space(design::GAP);
}

impl Reference {
    /// Fills `ui`, and says whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, buffer: &mut Buffer) -> bool {
        let close = ui.horizontal(|ui| {
            let close = Button::icon(Icon::X, "Close the reference");
            let width = ui.available_width() - close.width(ui) - design::GAP;
            let field = design::search_field(ui, "Search the language", &mut self.search, width);
            if !std::mem::replace(&mut self.has_been_shown, true)
                && !ui.input(|input| input.has_touch_screen())
            {
                field.request_focus();
            }
            close.show(ui)
        });

        let found = vocabulary::search(&self.search);
        design::scrolled(ui, ("reference", &self.search), |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            if found.is_empty() {
                note(ui, "Nothing matches. Try another word, such as “neighbour” or “random”.");
            }
            for (index, section) in found.chunk_by(|a, b| a.section == b.section).enumerate() {
                let id = ui.scope_id().with((index, &self.search));
                let entries = |ui: &mut Ui| {
                    for (index, entry) in section.iter().enumerate() {
                        ui.push_id((id, index), |ui| show_entry(ui, entry, buffer));
                    }
                };
                design::section(
                    ui,
                    id,
                    [section[0].section, &section.len().to_string()],
                    !self.search.is_empty(),
                    entries,
                );
            }
        });
        !close.inner.clicked()
    }
}
