//! What the pointer does over a word: it explains it, and with Ctrl held it follows a name or drags a number.

use super::buffer::{Buffer, id};
use super::commands::Command;
use super::floating::floating;
use super::sheet::Sheet;
use super::typesetting;
use crate::app::design::note;
use crate::app::state::State;
use crate::figure::Point;
use crate::language::editing::completion::role_in_words;
use crate::language::editing::explanation::{Explanation, explain};
use crate::language::editing::numbers::{can_be_a_slider, nudged};
use crate::language::editing::outline::{OF_EVERYONE, Outline, Role, Word};
use crate::language::editing::place::Place;
use crate::sim::commentary::{Reach, Specimen};
use crate::text::{brief, excerpt};
use eframe::egui::{CursorIcon, Modifiers, Rect, Response, Sense, Ui, Vec2};
use std::ops::Range;

const POINTS_FOR_A_STEP: f32 = 6.0;

/// A number while it is dragged.
struct Dragged {
    /// As it was at first.
    written: String,
    range: Range<usize>,
    distance: f32,
}

#[derive(Default)]
pub struct Pointing {
    dragged: Option<Dragged>,
    /// What the word under the pointer senses, and from where.
    pub reaches: Vec<(Point, Reach)>,
}

fn specimen<'a>(state: &'a State, outline: &Outline, kind: usize) -> Option<&'a Specimen> {
    state
        .playback
        .snapshot
        .commentary
        .specimens
        .iter()
        .find(|own| own.kind == outline.kinds[kind].name)
}

/// That of an individual of `kind`, or else of the run.
fn present_value(
    state: &State,
    outline: &Outline,
    name: &str,
    kind: Option<usize>,
) -> Option<String> {
    if let Some(kind) = kind {
        let Some(specimen) = specimen(state, outline, kind) else {
            return Some("Click an individual in the arena to see its value.".to_owned());
        };
        let (_, value) = specimen.values.iter().find(|(own, _)| own == name)?;
        return Some(format!("For {}, it is now {value}.", specimen.name));
    }
    let setup = state.document.setup();
    let series = setup.model.series(&setup.values).iter().position(|own| own.key == name);
    let of_the_run = series.and_then(|series| state.playback.snapshot.row.get(series).copied());
    let in_force = || setup.values_at(state.playback.snapshot.time).find(name);
    of_the_run.or_else(in_force).filter(|value| !value.is_nan()).map(|value| {
        format!(
            "{} {}.",
            if outline.kind_named(name).is_some() { "Their number is now" } else { "It is now" },
            brief(value)
        )
    })
}

fn card(ui: &mut Ui, state: &State, outline: &Outline, word: &Word, explanation: &Explanation) {
    let held = ui.ctx().format_modifiers(Modifiers::COMMAND);
    let subject = Place::at(outline, word.range.start).subject;
    let (value, hint) = match explanation {
        Explanation::Number if can_be_a_slider(outline, word) => {
            (None, Some(format!("{held} and drag changes it. {held} and click makes it a slider.")))
        }
        Explanation::Number => (None, Some(format!("{held} and drag changes it."))),
        Explanation::Declared(name) => {
            typesetting::prose(ui, &role_in_words(name, outline));
            let line = outline.source[outline.statement_at(name.range.start).range.clone()].trim();
            typesetting::sample(
                ui,
                &if line.len() > 200 { excerpt(line) } else { line.to_owned() },
            );
            let kind = name.owner.or(subject.filter(|_| name.role == Role::Field));
            (
                present_value(state, outline, &name.name, kind),
                Some(format!("{held} and click goes to its definition.")),
            )
        }
        Explanation::OfTheLanguage(entry) => {
            ui.label(typesetting::code(ui, &entry.form_in_one_line(), &[]));
            typesetting::prose(ui, entry.meaning);
            typesetting::sample(ui, entry.example);
            let is_a_variable = subject.is_some() && OF_EVERYONE.contains(&word.text.as_str());
            (
                is_a_variable.then(|| present_value(state, outline, &word.text, subject)).flatten(),
                None,
            )
        }
    };
    if let Some(value) = value {
        ui.strong(value);
    }
    if let Some(hint) = hint {
        note(ui, hint);
    }
}

fn reaches_of(state: &State, word: &Word) -> Vec<(Point, Reach)> {
    let specimens = state.commentary().into_iter().flat_map(|all| &all.specimens);
    let of_one = |specimen: &Specimen| {
        let own = specimen.reaches.iter().filter(|(span, _)| span.start == word.range.start);
        Vec::from_iter(own.map(|&(_, reach)| (specimen.at, reach)))
    };
    specimens.flat_map(of_one).collect()
}

fn grip(ui: &Ui, rect: Rect, cursor: CursorIcon) -> Response {
    ui.interact(rect, id().with("grip"), Sense::click_and_drag()).on_hover_and_drag_cursor(cursor)
}

/// The word under the pointer, and where it lies.
fn pointed_at(ui: &Ui, outline: &Outline, sheet: &Sheet) -> Option<(Word, Rect)> {
    // A drag begins only after the pointer has left where it was pressed.
    let pointer =
        ui.input(|input| input.pointer.press_origin().or(input.pointer.interact_pos()))?;
    let word = outline.word_at(sheet.offset_at(pointer))?;
    let rect = sheet.rect_of(word.range.clone()).expand2(Vec2::new(2.0, 0.0));
    rect.contains(pointer).then(|| (word.clone(), rect))
}

impl Pointing {
    fn drag_number(&mut self, ui: &Ui, buffer: &mut Buffer, sheet: &Sheet, mut dragged: Dragged) {
        let response = grip(ui, sheet.rect_of(dragged.range.clone()), CursorIcon::ResizeHorizontal);
        if !response.dragged() || buffer.draft.text.get(dragged.range.clone()).is_none() {
            return buffer.change(ui.ctx(), |_| {});
        }
        dragged.distance += response.drag_delta().x;
        let steps = f64::from(dragged.distance / POINTS_FOR_A_STEP);
        let number = nudged(&dragged.written, steps, ui.input(|input| input.modifiers.shift));
        buffer.type_in(ui.ctx(), |draft| draft.replace(dragged.range.clone(), &number));
        dragged.range.end = dragged.range.start + number.len();
        self.dragged = Some(dragged);
    }

    /// Returns what a click has asked for. `is_free` says whether the pointer is on the text, with no list or menu open.
    pub fn follow(
        &mut self,
        ui: &Ui,
        buffer: &mut Buffer,
        sheet: &Sheet,
        is_free: bool,
        state: &State,
    ) -> Option<Command> {
        self.reaches.clear();
        buffer.is_typing &= ui.input(|input| input.pointer.delta() == Vec2::ZERO);
        if let Some(dragged) = self.dragged.take() {
            self.drag_number(ui, buffer, sheet, dragged);
            return None;
        }
        let (word, rect) = is_free.then(|| pointed_at(ui, &buffer.outline, sheet))??;
        let explanation = explain(&buffer.outline, &word)?;

        if !buffer.is_typing && !ui.input(|input| input.pointer.any_down()) {
            self.reaches = reaches_of(state, &word);
            floating(ui, "explanation", rect, false, |ui| {
                card(ui, state, &buffer.outline, &word, &explanation)
            });
        }
        let (cursor, command) = match explanation {
            _ if !ui.input(|input| input.modifiers.command) => return None,
            Explanation::OfTheLanguage(_) => return None,
            Explanation::Declared(_) => (CursorIcon::PointingHand, Command::GoToDefinition),
            Explanation::Number => (CursorIcon::ResizeHorizontal, Command::MakeSlider),
        };
        let response = grip(ui, rect, cursor);
        if response.clicked() {
            buffer.draft.go_to(word.range.start);
            return Some(command);
        }
        if response.dragged() && command == Command::MakeSlider {
            buffer.change(ui.ctx(), |draft| draft.go_to(word.range.end));
            self.dragged = Some(Dragged { written: word.text, range: word.range, distance: 0.0 });
        }
        None
    }
}
