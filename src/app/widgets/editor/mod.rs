//! The editor for a text. `language::editing` knows the language; this gives it keys, a pointer and a place
//! on the screen, around egui's own text field.

mod sheet;
mod typesetting;

mod buffer;
mod floating;

mod bar;
mod commands;
mod margins;
mod pointing;
mod reference;
mod suggestions;

mod keys;

pub use buffer::{Buffer, id};
pub use commands::listed as listed_keys;
pub use reference::Reference;
pub use typesetting::Underline;

use crate::app::design::{self, named};
use crate::app::state::State;
use crate::figure::Colour;
use crate::language::editing::draft::Draft;
use crate::language::editing::numbers;
use crate::language::editing::place::resolve;
use bar::Bar;
use commands::Command;
use eframe::egui::text_edit::TextEditOutput;
use eframe::egui::{self, Context, EventFilter, Margin, TextEdit, Ui, Vec2};
use pointing::Pointing;
use sheet::Sheet;
use suggestions::Suggestions;
use typesetting::well;

#[derive(Default)]
pub struct Editor {
    pub buffer: Buffer,
    pub pointing: Pointing,
    suggestions: Suggestions,
    bar: Option<Bar>,
}

fn scrolled() -> egui::ScrollArea {
    egui::ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false)
}

/// Fills `ui` with a text that can be selected but not changed.
pub fn show_read_only(ui: &mut Ui, text: &str) {
    well(ui).inner_margin(design::GAP).show(ui, |ui| {
        scrolled().show(ui, |ui| {
            ui.add(egui::Label::new(typesetting::code(ui, text, &[])).wrap().selectable(true));
        });
    });
}

impl Editor {
    fn carry_out(&mut self, ctx: &Context, command: Option<Command>) {
        let buffer = &mut self.buffer;
        let Some(command) = command.filter(|command| command.suits(buffer)) else { return };
        let word = buffer.outline.word_at(buffer.draft.selection.start).cloned();
        let declared = word
            .as_ref()
            .and_then(|word| resolve(&buffer.outline, word))
            .map(|name| name.range.clone());
        match (command, declared, word) {
            (Command::Complete, ..) => {
                buffer.change(ctx, |_| {});
                self.suggestions.open(buffer);
            }
            (Command::Find, ..) => self.bar = Some(Bar::find(&buffer.draft)),
            (Command::Comment, ..) => buffer.change(ctx, Draft::toggle_comment),
            (Command::GoToDefinition, Some(range), _) => {
                buffer.change(ctx, |draft| draft.selection = range)
            }
            (Command::Rename, Some(range), _) => {
                self.bar = Some(Bar::rename(&buffer.draft.text[range]))
            }
            (Command::MakeSlider, _, Some(word)) => {
                // The focus goes to the bar, which asks for a better name.
                buffer.as_one_step(ctx, |draft| numbers::make_a_slider(draft, &word));
                self.carry_out(ctx, Some(Command::Rename));
            }
            _ => {}
        }
    }

    /// The line that is being completed or filled in, whose mistakes can wait, and how to go on with it.
    pub fn unfinished_line(&self) -> Option<(std::ops::Range<usize>, &'static str)> {
        let Buffer { draft, outline, .. } = &self.buffer;
        let advice = match (self.suggestions.is_open(), draft.blanks.len()) {
            (true, _) => "Tab accepts a completion, and Escape closes the list.",
            (false, 0) => return None,
            (false, _) => "Type over each blank. Tab goes to the next, and Escape leaves them.",
        };
        Some((outline.statement_at(draft.selection.end).range.clone(), advice))
    }

    pub fn menu(&mut self, ui: &mut Ui) {
        let command = commands::menu(ui, &self.buffer);
        self.carry_out(ui.ctx(), command);
    }

    fn field(
        &self,
        ui: &mut Ui,
        text: &mut String,
        underlines: &[Underline],
        room: Vec2,
    ) -> TextEditOutput {
        let mut layouter = |ui: &Ui, typed: &dyn egui::TextBuffer, width: f32| {
            let is_unchanged = typed.as_str() == self.buffer.draft.text;
            let mut job =
                typesetting::code(ui, typed.as_str(), if is_unchanged { underlines } else { &[] });
            job.wrap.max_width = width;
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        let margin = Margin {
            left: margins::FOR_NUMBERS,
            right: margins::at_the_right(&self.buffer.outline),
            top: 5,
            bottom: 5,
        };
        let escape = self.suggestions.is_open()
            || self.bar.is_some()
            || !self.buffer.draft.blanks.is_empty();
        let filter =
            EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape };
        let field = TextEdit::multiline(text)
            .id(id())
            .code_editor()
            .event_filter(filter)
            .layouter(&mut layouter);
        field
            .frame(egui::Frame::new().inner_margin(margin))
            .desired_width(room.x)
            .min_size(room)
            .show(ui)
    }

    /// Takes up what egui's field did with the keys and the clicks that were left to it.
    fn follow_field(&mut self, ctx: &Context, text: &str, output: &TextEditOutput) {
        let Some(cursor) = output.state.cursor.char_range() else { return };
        let selection = sheet::in_bytes(text, cursor);
        if text != self.buffer.draft.text {
            // The keyboards of phones give their letters to the field itself.
            let has_one_more = text.chars().count() == self.buffer.draft.text.chars().count() + 1;
            self.buffer.draft.follow(text, selection.end);
            self.buffer.follow_draft();
            self.buffer.is_typing = true;
            if has_one_more || self.suggestions.is_open() {
                self.suggestions.follow_typing(&self.buffer);
            }
        } else if selection != self.buffer.draft.selection {
            self.buffer.end_step(ctx);
            self.suggestions.close();
            let has_left = |last: &std::ops::Range<usize>| {
                selection.end > last.end || output.response.response.is_pointer_button_down_on()
            };
            if self.buffer.draft.blanks.last().is_some_and(has_left) {
                self.buffer.draft.blanks.clear();
            }
        }
        self.buffer.draft.selection = selection;
    }

    fn page(&mut self, ui: &mut Ui, state: &State, underlines: &[Underline], room: Vec2) {
        let mut text = self.buffer.draft.text.clone();
        let has_keys = ui.memory(|memory| memory.owns_ime_events(id()));
        let output = self.field(ui, &mut text, underlines, room);
        let response = named(output.response.response.clone(), "Equations");
        if has_keys
            || response.is_pointer_button_down_on()
            || response.clicked()
            || response.changed()
        {
            self.follow_field(ui.ctx(), &text, &output);
        }
        if response.lost_focus() {
            self.buffer.end_step(ui.ctx());
        }
        let sheet = Sheet { galley: output.galley, origin: output.galley_pos };

        margins::number_lines(ui, &sheet);
        if let Some(commentary) = state.commentary() {
            margins::count_firings(ui, &sheet, &self.buffer.outline, &commentary.firings);
        }
        if std::mem::take(&mut self.buffer.reveals) {
            ui.scroll_to_rect(
                sheet.rect_of(self.buffer.draft.selection.clone()).expand(design::GUTTER),
                None,
            );
        }
        let has_focus = response.has_focus() || self.buffer.takes_focus;
        self.suggestions.show(ui, &mut self.buffer, &sheet, has_focus);
        let is_free = response.contains_pointer()
            && !self.suggestions.is_open()
            && !response.context_menu_opened();
        let command = self.pointing.follow(ui, &mut self.buffer, &sheet, is_free, state);
        self.carry_out(ui.ctx(), command);
        response.context_menu(|ui| self.menu(ui));
    }

    /// Fills `ui`. The underlines are for the document's text.
    pub fn show(&mut self, ui: &mut Ui, state: &State, underlines: &[Underline]) {
        let ctx = &ui.ctx().clone();
        let has_focus = ctx.memory(|memory| memory.has_focus(id()));
        if has_focus {
            keys::take_all(ctx, &mut self.buffer, &mut self.suggestions);
        }
        self.carry_out(ctx, commands::pressed(ctx, has_focus));
        self.bar.take_if(|bar| !bar.show(ui, &mut self.buffer));
        // The click that asked for the focus would take it away again.
        if self.buffer.takes_focus && !ctx.input(|input| input.pointer.any_click()) {
            self.buffer.takes_focus = false;
            ctx.memory_mut(|memory| memory.request_focus(id()));
        }

        let mut marks =
            self.bar.as_ref().map(|bar| bar.marks(&self.buffer.draft)).unwrap_or_default();
        marks.extend(
            self.buffer
                .draft
                .blanks
                .iter()
                .filter(|blank| !blank.is_empty())
                .map(|blank| (blank.clone().into(), Colour::SKY)),
        );
        marks.extend(
            underlines.iter().filter(|_| state.document.now.text() == Some(self.buffer.text())),
        );
        well(ui).show(ui, |ui| {
            let room = ui.available_size() - Vec2::splat(14.0);
            scrolled().show(ui, |ui| self.page(ui, state, &marks, room));
        });
    }
}
