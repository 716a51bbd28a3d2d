//! The equations as text, beside the plots that follow them.

use super::view::{Card, View};
use crate::app::design::Icon;
use crate::app::design::{self, note};
use crate::app::intents::{Intent, Question};
use crate::app::state::layouts::Pane;
use crate::app::state::workspace::EQUATIONS_VIEW;
use crate::app::state::{State, wording};
use crate::app::widgets::editor::{self, Underline};
use crate::app::widgets::stage::Stage;
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::error::Result;
use crate::figure::{Colour, Link};
use crate::sim::Setup;
use crate::text::excerpt;
use eframe::egui::{self, Panel, Sense, Ui};

#[derive(Default)]
pub struct EquationsView {
    stage: Stage,
}

/// The mistake if there is one, and otherwise the warnings and the hints.
fn diagnostics(state: &State) -> Vec<&Diagnostic> {
    match (&state.document.now.unfinished, &state.document.info().script) {
        (Some(unfinished), _) => vec![&unfinished.mistake],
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
        let frame = egui::Frame::new()
            .fill(design::colour(ui, colour.faded(0.16)))
            .corner_radius(4)
            .inner_margin(5);
        frame.show(ui, |ui| {
            ui.take_available_width();
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
                if let Some(fix) = diagnostic
                    .fix
                    .as_ref()
                    .filter(|fix| ui.small_button(excerpt(&fix.label())).clicked())
                {
                    intents.push(Intent::Rewrite(fix.applied_to(text)));
                }
                let label = ui
                    .vertical(|ui| ui.add(egui::Label::new(message).wrap().sense(Sense::click())))
                    .inner;
                if label.on_hover_text("Click to go there").clicked() {
                    clicked = Some(diagnostic.span);
                }
            });
        });
    }
    if diagnostics.is_empty() {
        note(ui, "No mistakes. The run follows as you type.");
    }
    clicked
}

fn tools(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if ui
        .button("Save as .ode…")
        .on_hover_text("The text alone, for any editor or for XPPAUT")
        .clicked()
    {
        intents.push(Intent::Ask(Question::SaveEquations));
    }
    let sets = state.document.info().script.as_ref().map_or(&[][..], |script| &script.sets);
    if !sets.is_empty() {
        ui.menu_button("Take a set", |ui| {
            egui::ScrollArea::vertical().show(ui, |ui| {
                for (name, settings) in sets {
                    if ui.button(name).clicked() {
                        intents.push(Intent::Set(settings.clone()));
                    }
                }
            });
        });
    }
    let file = state.document.now.path.as_ref().and_then(|path| path.file_name());
    ui.add(
        egui::Label::new(egui::RichText::new(file.unwrap_or_default().to_string_lossy()).weak())
            .truncate(),
    );
}

fn text_pane(ui: &mut Ui, text: &str, state: &State, intents: &mut Vec<Intent>) {
    const FOR_REMARKS: f32 = 64.0;
    ui.horizontal(|ui| tools(ui, state, intents));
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
        const LEAST_FOR_PLOTS: f32 = 170.0;
        if state.document.info().has_written_arena() {
            match &state.enlarged {
                Some(Pane::Arena) => return self.stage.pane(ui, &Pane::Arena, state, intents),
                Some(_) => {}
                None => {
                    let room = ui.available_size();
                    let height = (room.x + 40.0).min(room.y - LEAST_FOR_PLOTS).max(0.5 * room.y);
                    let top = Panel::top("written arena")
                        .exact_size(height)
                        .frame(egui::Frame::new())
                        .show_separator_line(false);
                    top.show(ui, |ui| self.stage.pane(ui, &Pane::Arena, state, intents));
                }
            }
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
            hint: "Type, and the run follows. The Guide (F1) lists the kinds of line.",
            pictures: &[],
            follows_any_preset: false,
            has_playback: true,
        }
    }

    fn suits(&self, setup: &Setup) -> bool {
        setup.model.info().script.is_some()
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        if let Some(text) = state.document.now.text().filter(|_| state.enlarged.is_none()) {
            let width = ui.available_width();
            let margin = egui::Margin { right: 10, ..Default::default() };

            let pane = Panel::left("editor")
                .frame(egui::Frame::new().inner_margin(margin))
                .resizable(true);
            let pane = pane
                .default_size(0.58 * width)
                .size_range(0.3 * width..=(width - 215.0).max(0.4 * width));
            pane.show(ui, |ui| text_pane(ui, text, state, intents));
        }
        egui::Frame::new().inner_margin(egui::Margin { left: 8, ..Default::default() }).show(
            ui,
            |ui| {
                self.beside_the_text(ui, state, intents);
            },
        );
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
