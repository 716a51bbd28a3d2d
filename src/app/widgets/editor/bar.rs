//! The bar above the text, for finding, replacing and renaming.

use super::buffer::Buffer;
use super::typesetting::Underline;
use crate::app::design::{self, Button, Icon, note};
use crate::app::state::wording;
use crate::figure::Colour;
use crate::language::editing::draft::Draft;
use crate::language::editing::renaming;
use crate::text::capitalised;
use eframe::egui::{Key, Modifiers, TextEdit, Ui};

const MOST_MARKED: usize = 300;

#[derive(Default)]
pub struct Bar {
    is_renaming: bool,
    /// What is sought, or the new name.
    typed: String,
    replacement: String,
    refusal: Option<String>,
    has_been_shown: bool,
}

/// Says whether Enter was pressed in it, after which it keeps the focus.
fn field(ui: &mut Ui, name: &str, text: &mut String, takes_focus: bool) -> bool {
    let width = (ui.available_width() - 190.0).clamp(80.0, 240.0);
    let output = design::text_input(
        ui,
        name,
        TextEdit::singleline(text).hint_text(name.to_owned()).char_limit(200),
        width,
    );
    let response = output.response.response.clone();
    let is_entered = response.lost_focus()
        && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
    if takes_focus {
        design::select_all(ui, output, text);
    }
    if takes_focus || is_entered {
        response.request_focus();
    }
    is_entered
}

impl Bar {
    pub fn find(draft: &Draft) -> Self {
        let typed =
            draft.text[draft.selection.clone()].lines().next().unwrap_or_default().to_owned();
        Self { typed, ..Self::default() }
    }

    pub fn rename(name: &str) -> Self {
        Self { is_renaming: true, typed: name.to_owned(), ..Self::default() }
    }

    pub fn marks(&self, draft: &Draft) -> Vec<Underline> {
        let matches = if self.is_renaming { Vec::new() } else { draft.matches(&self.typed) };
        let present = (self.is_renaming || matches.contains(&draft.selection))
            .then(|| (draft.selection.clone().into(), Colour::ORANGE));
        present
            .into_iter()
            .chain(matches.into_iter().take(MOST_MARKED).map(|range| (range.into(), Colour::SKY)))
            .collect()
    }

    /// Selects the first match that starts at or after `from`, going round at the end.
    fn seek(&self, ui: &Ui, buffer: &mut Buffer, from: usize) {
        let matches = buffer.draft.matches(&self.typed);
        if let Some(found) = matches.iter().find(|own| own.start >= from).or(matches.first()) {
            buffer.type_in(ui.ctx(), |draft| draft.selection = found.clone());
        }
    }

    /// The two fields come before any button, so that Tab leads from the one to the other.
    fn finding(&mut self, ui: &mut Ui, buffer: &mut Buffer) {
        let before = self.typed.clone();
        let fields = ui.vertical(|ui| {
            let finds = field(ui, "Find", &mut self.typed, !self.has_been_shown);
            [finds, field(ui, "Replace with", &mut self.replacement, false)]
        });
        let [mut finds, mut replaces] = fields.inner;
        if self.typed != before {
            self.seek(ui, buffer, buffer.draft.selection.start);
        }

        let matches = buffer.draft.matches(&self.typed);
        let place = matches.iter().position(|own| *own == buffer.draft.selection);
        let button = |text| Button::new(text).small().enabled(!matches.is_empty());
        ui.vertical(|ui| {
            ui.horizontal(|ui| {
                finds |= button("Next").show(ui).clicked();
                note(
                    ui,
                    place.map_or(format!("{} found", matches.len()), |place| {
                        format!("{} of {}", place + 1, matches.len())
                    }),
                );
            });
            ui.horizontal(|ui| {
                replaces |= button("Replace").show(ui).clicked();
                if button("Replace all").show(ui).clicked() {
                    buffer.change(ui.ctx(), |draft| draft.replace_all(&matches, &self.replacement));
                }
            });
        });
        if replaces && place.is_some() {
            buffer.as_one_step(ui.ctx(), |draft| {
                draft.replace(draft.selection.clone(), &self.replacement)
            });
        }
        if finds || replaces {
            self.seek(ui, buffer, buffer.draft.selection.end);
        }
    }

    /// Says whether it is done.
    fn renaming(&mut self, ui: &mut Ui, buffer: &mut Buffer) -> bool {
        let is_entered = field(ui, "New name", &mut self.typed, !self.has_been_shown);
        if !(Button::primary("Rename").small().show(ui).clicked() || is_entered) {
            return false;
        }
        let mut renamed = buffer.draft.clone();
        let outcome =
            renaming::rename(&mut renamed, buffer.draft.selection.start, self.typed.trim());
        self.refusal = outcome.err().map(|error| capitalised(&wording::quoted(error.to_string())));
        if self.refusal.is_none() {
            buffer.as_one_step(ui.ctx(), |draft| *draft = renamed);
        }
        self.refusal.is_none()
    }

    /// Says whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, buffer: &mut Buffer) -> bool {
        let mut closes = ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = design::TIGHT;
            if self.is_renaming {
                closes |= self.renaming(ui, buffer);
            } else {
                self.finding(ui, buffer);
            }
            closes |= Button::icon(Icon::X, "Close the bar").small().show(ui).clicked();
        });
        if let Some(refusal) = &self.refusal {
            design::banner(ui, refusal, Colour::RED);
        }
        if closes {
            buffer.change(ui.ctx(), |_| {});
        }
        self.has_been_shown = true;
        !closes
    }
}
