//! The list of what can complete the word at the cursor.

use super::sheet::Sheet;
use super::{Editor, floating, typesetting};
use crate::app::design::{self, named, note};
use crate::language::editing::completion::Completion;
use eframe::egui::{self, Context, Key, Rect, Ui, vec2};

const MOST_SHOWN: usize = 7;

#[derive(Clone, Copy, Default)]
pub struct Suggesting {
    chosen: usize,
    /// Enter accepts only then, since it also ends a line whose last word is whole.
    is_chosen_by_hand: bool,
    shown_in: Option<Rect>,
}

/// Returns the one that was clicked.
fn list(ui: &mut Ui, completion: &Completion, chosen: usize) -> Option<usize> {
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

impl Editor {
    pub(super) fn completion(&self) -> Completion {
        Completion::at(&self.outline, self.draft.selection.end)
    }

    fn accept(&mut self, ctx: &Context, completion: &Completion, index: usize) {
        let snippet = completion.snippet(index, &self.outline);
        self.change(ctx, |draft| draft.insert(completion.typed.clone(), &snippet));
    }

    /// Says whether the key was meant for the list.
    pub(super) fn steer_suggestions(&mut self, ctx: &Context, key: Key) -> bool {
        let Some(suggesting) = self.suggesting else { return false };
        let completion = self.completion();
        let count = completion.suggestions.len();
        if completion.is_needless() {
            return false;
        }
        let moved = |by: usize| {
            Some(Suggesting {
                chosen: (suggesting.chosen + by) % count,
                is_chosen_by_hand: true,
                ..suggesting
            })
        };
        match key {
            Key::ArrowDown => self.suggesting = moved(1),
            Key::ArrowUp => self.suggesting = moved(count - 1),
            Key::Escape => self.suggesting = None,
            Key::Tab
                if completion.is_typed_in_full(suggesting.chosen)
                    && !self.draft.blanks.is_empty() =>
            {
                return false;
            }
            Key::Tab => self.accept(ctx, &completion, suggesting.chosen.min(count - 1)),
            Key::Enter if suggesting.is_chosen_by_hand => {
                self.accept(ctx, &completion, suggesting.chosen.min(count - 1))
            }
            _ => return false,
        }
        true
    }

    pub(super) fn show_suggestions(&mut self, ui: &Ui, sheet: &Sheet, has_focus: bool) {
        let Some(suggesting) = self.suggesting else { return };
        // A press on the list takes the focus from the text before it has become a click.
        let pointer = ui.input(|input| input.pointer.interact_pos());
        let is_pointed_at =
            suggesting.shown_in.zip(pointer).is_some_and(|(rect, at)| rect.contains(at));
        let completion = self.completion();
        if completion.is_needless() || !(has_focus || is_pointed_at) {
            self.suggesting = None;
            return;
        }

        let chosen = suggesting.chosen.min(completion.suggestions.len() - 1);
        let beside = sheet.rect_of(completion.typed.clone());
        let shown = floating(ui, "suggestions", beside, true, |ui| list(ui, &completion, chosen));
        self.suggesting = Some(Suggesting { shown_in: Some(shown.response.rect), ..suggesting });
        if let Some(index) = shown.inner {
            self.accept(ui.ctx(), &completion, index);
        }
    }
}
