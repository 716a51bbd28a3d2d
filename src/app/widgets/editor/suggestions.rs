//! The list of what can complete the word at the cursor.

use super::buffer::Buffer;
use super::floating::floating;
use super::sheet::Sheet;
use super::typesetting;
use crate::app::design::{self, named, note};
use crate::language::compiler::continues_name;
use crate::language::editing::completion::Completion;
use eframe::egui::{self, Context, Key, Rect, Ui, vec2};

const MOST_SHOWN: usize = 7;

#[derive(Clone, Copy, Default)]
struct List {
    /// Any later change of the buffer closes it.
    revision: u64,
    chosen: usize,
    /// Enter accepts only then, since it also ends a line whose last word is whole.
    is_chosen_by_hand: bool,
    shown_in: Option<Rect>,
}

#[derive(Default)]
pub struct Suggestions(Option<List>);

/// Returns the one that was clicked.
fn rows(ui: &mut Ui, completion: &Completion, chosen: usize) -> Option<usize> {
    let all = &completion.suggestions;
    let first = (chosen + 1).saturating_sub(MOST_SHOWN);
    let mut clicked = None;
    ui.spacing_mut().item_spacing.y = 1.0;
    for (index, suggestion) in all.iter().enumerate().skip(first).take(MOST_SHOWN) {
        let label = typesetting::code(ui, &suggestion.label, &[]);
        let row = egui::Button::new((label, egui::Atom::grow()))
            .frame_when_inactive(index == chosen)
            .truncate();
        let size = vec2(ui.available_width(), ui.spacing().interact_size.y - 6.0);
        if named(ui.add(row.small().min_size(size)), &format!("Write {}", suggestion.label))
            .clicked()
        {
            clicked = Some(index);
        }
    }
    ui.add_space(design::TIGHT);
    typesetting::prose(ui, all[chosen].meaning.split_inclusive(". ").next().unwrap_or_default());
    ui.add_space(design::TIGHT);
    note(ui, format!("Tab accepts. {} of {}", chosen + 1, all.len()));
    clicked
}

fn completion(buffer: &Buffer) -> Completion {
    Completion::at(&buffer.outline, buffer.draft.selection.end)
}

fn accept(ctx: &Context, buffer: &mut Buffer, completion: &Completion, index: usize) {
    let snippet = completion.snippet(index, &buffer.outline);
    buffer.change(ctx, |draft| draft.insert(completion.typed.clone(), &snippet));
}

impl Suggestions {
    pub fn open(&mut self, buffer: &Buffer) {
        self.0 = Some(List { revision: buffer.revision, ..List::default() });
    }

    pub fn close(&mut self) {
        self.0 = None;
    }

    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    /// The list opens within a word, or where only a few words can follow.
    pub fn follow_typing(&mut self, buffer: &Buffer) {
        let before = &buffer.draft.text[..buffer.draft.selection.end];
        if before.ends_with(continues_name)
            || (before.ends_with([' ', '(', '.']) && completion(buffer).is_of_few_words())
        {
            self.open(buffer);
        } else {
            self.close();
        }
    }

    /// Closes the list if it has nothing to offer.
    fn present(&mut self, buffer: &Buffer) -> Option<(List, Completion)> {
        let list = self.0.take().filter(|list| list.revision == buffer.revision)?;
        let completion = Some(completion(buffer)).filter(|own| !own.is_needless())?;
        self.0 = Some(List { chosen: list.chosen.min(completion.suggestions.len() - 1), ..list });
        self.0.zip(Some(completion))
    }

    /// Says whether the key was meant for the list.
    pub fn steer(&mut self, ctx: &Context, buffer: &mut Buffer, key: Key) -> bool {
        let Some((list, completion)) = self.present(buffer) else { return false };
        let count = completion.suggestions.len();
        let moved = |by: usize| {
            Some(List { chosen: (list.chosen + by) % count, is_chosen_by_hand: true, ..list })
        };
        match key {
            Key::ArrowDown => self.0 = moved(1),
            Key::ArrowUp => self.0 = moved(count - 1),
            Key::Escape => self.close(),
            Key::Tab
                if completion.is_typed_in_full(list.chosen) && !buffer.draft.blanks.is_empty() =>
            {
                return false;
            }
            Key::Tab => accept(ctx, buffer, &completion, list.chosen),
            Key::Enter if list.is_chosen_by_hand => accept(ctx, buffer, &completion, list.chosen),
            _ => return false,
        }
        true
    }

    pub fn show(&mut self, ui: &Ui, buffer: &mut Buffer, sheet: &Sheet, has_focus: bool) {
        let Some((list, completion)) = self.present(buffer) else { return };
        // A press on the list takes the focus from the text before it has become a click.
        let pointer = ui.input(|input| input.pointer.interact_pos());
        if !has_focus && !list.shown_in.zip(pointer).is_some_and(|(rect, at)| rect.contains(at)) {
            return self.close();
        }

        let beside = sheet.rect_of(completion.typed.clone());
        let shown =
            floating(ui, "suggestions", beside, true, |ui| rows(ui, &completion, list.chosen));
        self.0 = Some(List { shown_in: Some(shown.response.rect), ..list });
        if let Some(index) = shown.inner {
            accept(ui.ctx(), buffer, &completion, index);
        }
    }
}
