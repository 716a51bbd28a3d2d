//! The equations as text, beside the plots that follow them.

use super::view::{Card, View};
use crate::app::design::{self, Button, GUTTER, Icon, Split, note};
use crate::app::intents::{Intent, Question};
use crate::app::state::layouts::Pane;
use crate::app::state::workspace::EQUATIONS_VIEW;
use crate::app::state::{State, wording};
use crate::app::widgets::editor::{self, Underline};
use crate::app::widgets::plot::{COMFORTABLE, header};
use crate::app::widgets::stage::Stage;
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::error::Result;
use crate::figure::{Colour, Link};
use crate::sim::Setup;
use crate::text::excerpt;
use eframe::egui::Rect;
use eframe::egui::{self, Panel, Ui};

/// The text's usual share of the width, or of the height where the plots are beneath it.
const TEXT_SHARE: f32 = 0.58;
const LEAST_WIDTHS: [f32; 2] = [300.0, 240.0];

#[derive(Default)]
pub struct EquationsView {
    stage: Stage,
    split: Split,
}

/// The mistake if there is one, and otherwise the warnings and the hints.
fn diagnostics(state: &State) -> Vec<&Diagnostic> {
    match (&state.document.now.unfinished, &state.document.info().script) {
        (Some(unfinished), _) => unfinished.mistakes.iter().collect(),
        (None, None) => Vec::new(),
        (None, Some(script)) => script.warnings.iter().chain(&script.hints).collect(),
    }
}

fn colour_of(diagnostic: &Diagnostic) -> Colour {
    match diagnostic.severity {
        Severity::Error => Colour::RED,
        Severity::Warning => Colour::ORANGE,
        Severity::Note | Severity::Hint => Colour::BLUE,
    }
}

/// Returns the place of one that was clicked.
fn list(
    ui: &mut Ui,
    text: &str,
    diagnostics: &[&Diagnostic],
    intents: &mut Vec<Intent>,
) -> Option<Span> {
    let mut clicked = None;
    for diagnostic in diagnostics {
        let colour = colour_of(diagnostic);
        let message = crate::text::capitalised(&wording::quoted(diagnostic.describe(text)));
        let message = if diagnostic.severity == Severity::Error {
            message + ". The plots show the last text that ran."
        } else {
            message
        };
        design::banner_with(ui, &message, colour, |ui| {
            if Button::icon(Icon::Locate, "Go to that place").small().show(ui).clicked() {
                clicked = Some(diagnostic.span);
            }
            for fix in diagnostic.fixes.iter().rev() {
                if Button::new(excerpt(&fix.label())).small().show(ui).clicked() {
                    let (span, new) = fix.edit(text);
                    intents.push(Intent::Rewrite(format!(
                        "{}{new}{}",
                        &text[..span.start],
                        &text[span.end..]
                    )));
                }
            }
        });
    }
    if diagnostics.is_empty() {
        note(ui, "No mistakes. The run follows as you type.");
    }
    clicked
}

fn tools(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let save = Button::quiet("Save as .ode…").with_icon(Icon::FileDown);
    if save.hint("The text alone, for any editor or for XPPAUT").small().show(ui).clicked() {
        intents.push(Intent::Ask(Question::SaveEquations));
    }
    let sets = state.document.info().script.as_ref().map_or(&[][..], |script| &script.sets);
    if sets.is_empty() {
        return;
    }
    let menu = Button::quiet("Take a set").hint("The named sets of values in the text");
    menu.small().chevron().menu(ui, |ui| {
        for (name, settings) in sets {
            if ui.button(name).clicked() {
                intents.push(Intent::Set(settings.clone()));
            }
        }
    });
}

/// A built-in model as text. It is a copy of that which can be changed.
fn built_in_text(ui: &mut Ui, text: &str, intents: &mut Vec<Intent>) {
    let edit = |ui: &mut Ui| {
        let button = Button::primary("Edit a copy").with_icon(Icon::Pencil);
        if button.hint("Open this text as a model of your own").small().show(ui).clicked() {
            intents.push(Intent::EditEquations);
        }
    };
    header(ui, edit, egui::Label::new(design::heading("This model as a text")).truncate());
    editor::show_read_only(ui, text);
}

fn text_card(ui: &mut Ui, rect: Rect, state: &State, intents: &mut Vec<Intent>) {
    let ui = &mut design::card(ui, rect, "text");
    let setup = state.document.setup();
    if let Some(text) = state.document.now.text() {
        text_pane(ui, text, state, intents);
    } else if let Some(as_text) = setup.model.capabilities().as_text {
        built_in_text(ui, &as_text.equations(&setup.values), intents);
    }
}

fn text_pane(ui: &mut Ui, text: &str, state: &State, intents: &mut Vec<Intent>) {
    const FOR_REMARKS: f32 = 58.0;
    let file = state.document.now.path.as_ref().and_then(|path| path.file_name());
    let name = file.map_or("The text".into(), |name| name.to_string_lossy());
    header(ui, |ui| tools(ui, state, intents), egui::Label::new(design::heading(name)).truncate());
    let diagnostics = diagnostics(state);
    // Its height is fixed, so that the text stays still as mistakes come and go.
    let foot = Panel::bottom("remarks")
        .exact_size(FOR_REMARKS)
        .frame(egui::Frame::new())
        .show_separator_line(false);
    let visit = foot.show(ui, |ui| {
        ui.add_space(4.0);
        egui::ScrollArea::vertical()
            .min_scrolled_height(0.0)
            .auto_shrink(false)
            .show(ui, |ui| list(ui, text, &diagnostics, intents))
            .inner
    });
    let underlines: Vec<Underline> = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity != Severity::Hint)
        .map(|diagnostic| (diagnostic.span, colour_of(diagnostic)))
        .collect();
    if let Some(typed) = editor::show(ui, text, &underlines, visit.inner) {
        intents.push(Intent::Rewrite(typed));
    }
}

impl EquationsView {
    /// The plots, under the arena if the text has one.
    fn beside_the_text(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let info = state.document.info();
        let has_arena = info.has_written_arena() && state.playback.has_picture();
        if state.enlarged == Some(Pane::Arena) {
            return self.stage.pane(ui, &Pane::Arena, state, intents);
        }
        if has_arena && state.enlarged.is_none() {
            let room = ui.available_rect_before_wrap();
            let beneath = COMFORTABLE.y + GUTTER;
            let has_plots = state.plots.iter().any(|plot| !plot.is_redundant);
            if !has_plots || room.height() < beneath + COMFORTABLE.y {
                return self.stage.pane(ui, &Pane::Arena, state, intents);
            }
            let height =
                self.stage.arena_height(ui, state, room.width()).min(room.height() - beneath);
            let top = room.with_max_y(room.top() + height);
            self.stage.pane(&mut design::cell(ui, top, "arena"), &Pane::Arena, state, intents);
            ui.add_space(height + GUTTER);
        }
        self.stage.plots.grid(ui, &state.plots, state, intents);
    }
}

impl View for EquationsView {
    fn card(&self) -> Card {
        Card {
            id: EQUATIONS_VIEW,
            name: "Equations",
            icon: Icon::Code,
            hint: "The model as a text. The run follows as you type.",
            pictures: &[],
            follows_any_preset: false,
            has_playback: true,
        }
    }

    fn suits(&self, setup: &Setup) -> bool {
        setup.model.info().script.is_some() || setup.model.capabilities().as_text.is_some()
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let room = ui.available_rect_before_wrap();
        if state.enlarged.is_some() {
            self.beside_the_text(ui, state, intents);
        } else if let Some([mut left, mut right]) =
            self.split.show(ui, TEXT_SHARE * room.width(), LEAST_WIDTHS)
        {
            let rect = left.max_rect();
            text_card(&mut left, rect, state, intents);
            self.beside_the_text(&mut right, state, intents);
        } else {
            let beneath = (1.0 - TEXT_SHARE) * room.height();
            let (top, bottom) = room.split_top_bottom_at_y(room.bottom() - beneath.round());
            text_card(ui, top.with_max_y(top.bottom() - design::GAP), state, intents);
            self.beside_the_text(&mut design::cell(ui, bottom, "plots"), state, intents);
        }
        if let Some(Link::Replicate { seed }) = self.stage.plots.opened.take() {
            intents.push(Intent::VisitReplicate(seed));
        }
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        Ok(state.figure(state.run_picture()))
    }
}
