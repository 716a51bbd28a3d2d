//! The editor for a text. `language::editing` knows the language; this gives it keys, a pointer and a place
//! on the screen, around egui's own text field.

mod sheet;
mod typesetting;

mod bar;
mod commands;
mod keys;
mod margins;
mod pointing;
mod reference;
mod suggestions;

pub use commands::COMMANDS;
pub use reference::Reference;
pub use typesetting::Underline;

use crate::app::design::{self, named};
use crate::app::state::State;
use crate::figure::{Colour, Point};
use crate::language::editing::draft::Draft;
use crate::language::editing::outline::Outline;
use crate::sim::commentary::{Commentary, Reach};
use eframe::egui::text::CCursorRange;
use eframe::egui::text_edit::{TextEditOutput, TextEditState};
use eframe::egui::{
    self, Align2, Context, EventFilter, InnerResponse, Margin, Rect, TextEdit, Ui, Vec2,
};
use sheet::Sheet;

#[derive(Default)]
pub struct Editor {
    /// From [`Self::begin`] on, it is the document's text with this frame's changes.
    draft: Draft,
    /// Always of the draft.
    outline: Outline,
    suggesting: Option<suggestions::Suggesting>,
    dragged: Option<pointing::Dragged>,
    bar: Option<bar::Bar>,
    /// Set by a key until the pointer moves, so that no explanation covers the typing.
    is_typing: bool,
    /// Whether the cursor has yet to be scrolled into sight, and the text to be given the focus.
    reveals: bool,
    takes_focus: bool,
    /// What the word under the pointer senses, and from where.
    pub reaches: Vec<(Point, Reach)>,
}

pub fn id() -> egui::Id {
    egui::Id::unique("equations")
}

/// `None` while the run is of another text than the editor's, since its places would be wrong.
fn commentary(state: &State) -> Option<&Commentary> {
    let is_current = state.document.now.unfinished.is_none() && state.playback.shows_its_setup();
    is_current.then_some(&state.playback.snapshot.commentary)
}

/// A card beneath a word, or above one that is low in the window.
fn floating<R>(
    ui: &Ui,
    name: &str,
    word: Rect,
    takes_clicks: bool,
    contents: impl FnOnce(&mut Ui) -> R,
) -> InnerResponse<R> {
    let window = ui.ctx().content_rect();
    let word = word.expand2(Vec2::new(design::GAP, 3.0));
    let (pivot, at) = if window.bottom() - word.bottom() > 260.0 {
        (Align2::LEFT_TOP, word.left_bottom())
    } else {
        (Align2::LEFT_BOTTOM, word.left_top())
    };
    let area =
        egui::Area::new(id().with(name)).order(egui::Order::Foreground).interactable(takes_clicks);
    area.pivot(pivot).fixed_pos(at).fade_in(false).show(ui.ctx(), |ui| {
        let shown = egui::Frame::popup(ui.style()).show(ui, |ui| {
            ui.set_width((window.width() - 40.0).min(330.0));
            ui.style_mut().interaction.selectable_labels = false;
            ui.spacing_mut().item_spacing.y = design::TIGHT;
            contents(ui)
        });
        shown.inner
    })
}

fn well(ui: &Ui) -> egui::Frame {
    egui::Frame::new().fill(design::colour(ui, design::WELL)).corner_radius(design::RADIUS)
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
    /// Takes up the document's text. It comes before anything else in a frame.
    pub fn begin(&mut self, ctx: &Context, source: &str) {
        if self.draft.text != source {
            self.draft = Draft { text: source.to_owned(), ..Draft::default() };
            self.suggesting = None;
        }
        let cursor = TextEditState::load(ctx, id()).and_then(|state| state.cursor.char_range());
        self.draft.selection =
            cursor.map_or(source.len()..source.len(), |range| sheet::in_bytes(source, range));
        self.reaches.clear();
        self.follow_draft();
    }

    pub fn text(&self) -> &str {
        &self.draft.text
    }

    fn follow_draft(&mut self) {
        if self.outline.source != self.draft.text || self.outline.statements.is_empty() {
            self.outline = Outline::of(&self.draft.text);
        }
    }

    /// As egui's history keeps it.
    fn moment(&self) -> (CCursorRange, String) {
        (sheet::in_characters(&self.draft.text, &self.draft.selection), self.draft.text.clone())
    }

    /// A change that Undo takes back together with the typing around it.
    fn type_in(&mut self, ctx: &Context, change: impl FnOnce(&mut Draft)) {
        change(&mut self.draft);
        self.follow_draft();
        let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
        state
            .cursor
            .set_char_range(Some(sheet::in_characters(&self.draft.text, &self.draft.selection)));
        state.store(ctx, id());
        self.suggesting = None;
        self.is_typing = true;
        self.reveals = true;
        ctx.request_repaint();
    }

    fn as_one_step(&mut self, ctx: &Context, change: impl FnOnce(&mut Draft)) {
        let before = self.moment();
        self.type_in(ctx, change);
        let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
        let mut history = state.undoer();
        history.add_undo(&before);
        // Feeding it is what drops the steps that could have been redone.
        history.feed_state(ctx.input(|input| input.time), &self.moment());
        history.add_undo(&self.moment());
        state.set_undoer(history);
        state.store(ctx, id());
    }

    /// A change that one Undo takes back. The text then has the focus.
    pub fn change(&mut self, ctx: &Context, change: impl FnOnce(&mut Draft)) {
        self.as_one_step(ctx, change);
        self.takes_focus = true;
    }

    fn field(
        &self,
        ui: &mut Ui,
        text: &mut String,
        underlines: &[Underline],
        room: Vec2,
    ) -> TextEditOutput {
        let mut layouter = |ui: &Ui, typed: &dyn egui::TextBuffer, width: f32| {
            let is_unchanged = typed.as_str() == self.draft.text;
            let mut job =
                typesetting::code(ui, typed.as_str(), if is_unchanged { underlines } else { &[] });
            job.wrap.max_width = width;
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        let margin = Margin {
            left: margins::FOR_NUMBERS,
            right: margins::at_the_right(&self.outline),
            top: 5,
            bottom: 5,
        };
        let escape =
            self.suggesting.is_some() || self.bar.is_some() || !self.draft.blanks.is_empty();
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
    fn follow_field(&mut self, text: &str, output: &TextEditOutput) {
        let Some(cursor) = output.state.cursor.char_range() else { return };
        let selection = sheet::in_bytes(text, cursor);
        if text != self.draft.text {
            // The keyboards of phones give their letters to the field itself.
            let has_one_more = text.chars().count() == self.draft.text.chars().count() + 1;
            self.draft.follow(text, selection.end);
            self.follow_draft();
            self.is_typing = true;
            if has_one_more || self.suggesting.is_some() {
                self.suggest_after_typing();
            }
        } else if selection != self.draft.selection {
            self.suggesting = None;
            let has_left = |last: &std::ops::Range<usize>| {
                selection.end > last.end || output.response.response.is_pointer_button_down_on()
            };
            if self.draft.blanks.last().is_some_and(has_left) {
                self.draft.blanks.clear();
            }
        }
        self.draft.selection = selection;
    }

    fn page(&mut self, ui: &mut Ui, state: &State, underlines: &[Underline], room: Vec2) {
        let mut text = self.draft.text.clone();
        let output = self.field(ui, &mut text, underlines, room);
        self.follow_field(&text, &output);
        let response = named(output.response.response.clone(), "Equations");
        let sheet = Sheet { galley: output.galley, origin: output.galley_pos };

        margins::number_lines(ui, &sheet);
        if let Some(commentary) = commentary(state) {
            margins::count_firings(ui, &sheet, &self.outline, &commentary.firings);
        }
        if std::mem::take(&mut self.reveals) {
            ui.scroll_to_rect(
                sheet.rect_of(self.draft.selection.clone()).expand(design::GUTTER),
                None,
            );
        }
        self.show_suggestions(ui, &sheet, response.has_focus() || self.takes_focus);
        self.follow_pointer(ui, &sheet, &response, state);
        response.context_menu(|ui| self.menu(ui));
    }

    /// Fills `ui`. The underlines are for the document's text.
    pub fn show(&mut self, ui: &mut Ui, state: &State, underlines: &[Underline]) {
        let ctx = &ui.ctx().clone();
        let has_focus = ctx.memory(|memory| memory.has_focus(id()));
        if has_focus {
            self.take_keys(ctx);
        }
        self.read_shortcuts(ctx, has_focus);
        self.show_bar(ui);
        // The click that asked for the focus would take it away again.
        if self.takes_focus && !ctx.input(|input| input.pointer.any_click()) {
            self.takes_focus = false;
            if self.bar.as_ref().is_none_or(|bar| !bar.is_renaming) {
                ctx.memory_mut(|memory| memory.request_focus(id()));
            }
        }

        let mut marks = self.bar.as_ref().map(|bar| bar.marks(&self.draft)).unwrap_or_default();
        marks.extend(
            self.draft
                .blanks
                .iter()
                .filter(|blank| !blank.is_empty())
                .map(|blank| (blank.clone().into(), Colour::SKY)),
        );
        marks.extend(underlines.iter().filter(|_| state.document.now.text() == Some(self.text())));
        well(ui).show(ui, |ui| {
            let room = ui.available_size() - Vec2::splat(14.0);
            scrolled().show(ui, |ui| self.page(ui, state, &marks, room));
        });
    }
}
