//! The equations as text, beside the plots that follow them.

use super::view::{Card, View};
use crate::app::design::{self, Button, GUTTER, Icon, Split, note};
use crate::app::intents::{Intent, Question};
use crate::app::state::layouts::Pane;
use crate::app::state::workspace::EQUATIONS_VIEW;
use crate::app::state::{State, wording};
use crate::app::widgets::editor::{self, Buffer, Editor, Reference, Underline};
use crate::app::widgets::plot::{COMFORTABLE, header};
use crate::app::widgets::stage::Stage;
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::error::Result;
use crate::figure::{Colour, Link};
use crate::sim::Setup;
use crate::text::{counted, excerpt};
use eframe::egui::Rect;
use eframe::egui::{self, Panel, Ui};

/// The text's usual share of the width, or of the height where the plots are beneath it.
const TEXT_SHARE: f32 = 0.58;
const LEAST_WIDTHS: [f32; 2] = [300.0, 240.0];

#[derive(Default)]
pub struct EquationsView {
    stage: Stage,
    split: Split,
    editor: Editor,
    reference: Option<Reference>,
}

/// The mistakes if there are any, and otherwise the warnings and the hints.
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

fn remark(ui: &mut Ui, text: &str, diagnostic: &Diagnostic, buffer: &mut Buffer) {
    // A phone has room for the likeliest alone.
    let most_fixes = if ui.available_width() < 480.0 { 1 } else { 2 };
    let message = crate::text::capitalised(&wording::quoted(diagnostic.describe(text)));
    design::banner_with(ui, &message, colour_of(diagnostic), |ui| {
        ui.spacing_mut().item_spacing.x = design::TIGHT;
        if Button::icon(Icon::Locate, "Go to that place").small().show(ui).clicked() {
            buffer.change(ui.ctx(), |draft| {
                draft.go_to(draft.text.floor_char_boundary(diagnostic.span.start))
            });
        }
        // The buttons are laid out from the right.
        for fix in diagnostic.fixes.iter().take(most_fixes).rev() {
            let (span, new) = fix.edit(text);
            if Button::new(excerpt(&fix.label())).small().show(ui).clicked()
                && buffer.text() == text
            {
                buffer.change(ui.ctx(), |draft| draft.replace(span.range(), &new));
            }
        }
    });
}

fn remarks(
    ui: &mut Ui,
    text: &str,
    diagnostics: &[&Diagnostic],
    advice: Option<&str>,
    buffer: &mut Buffer,
) {
    ui.spacing_mut().item_spacing.y = design::TIGHT;
    let mistakes = diagnostics.iter().filter(|own| own.severity == Severity::Error).count();
    match (diagnostics.len(), mistakes) {
        _ if let Some(advice) = advice => drop(note(ui, advice)),
        (0, _) => drop(note(
            ui,
            "No mistakes. The run follows as you type. Point at a word to see what it means.",
        )),
        (_, 0) => {}
        _ => drop(note(
            ui,
            format!(
                "{}. The plots show the last text that ran.",
                counted(mistakes as u64, "mistake")
            ),
        )),
    }
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        ui.push_id(index, |ui| remark(ui, text, diagnostic, buffer));
    }
}

fn tools(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let save = Button::quiet("Save as .ode…")
        .with_icon(Icon::FileDown)
        .text_if(ui.available_width() > 300.0);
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

impl EquationsView {
    fn text_card(&mut self, ui: &mut Ui, rect: Rect, state: &State, intents: &mut Vec<Intent>) {
        let ui = &mut design::card(ui, rect, "text");
        let setup = state.document.setup();
        if let Some(text) = state.document.now.text() {
            self.text_pane(ui, text, state, intents);
        } else if let Some(as_text) = setup.model.capabilities().as_text {
            built_in_text(ui, &as_text.equations(&setup.values), intents);
        }
    }

    fn buttons(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let reference =
            Button::quiet("Reference").with_icon(Icon::BookText).selected(self.reference.is_some());
        if reference.hint("Everything in the language, with examples").small().show(ui).clicked() {
            self.reference = self.reference.is_none().then(Reference::default);
        }
        Button::quiet("Edit")
            .name("Edit the text")
            .small()
            .chevron()
            .menu(ui, |ui| self.editor.menu(ui));
        tools(ui, state, intents);
    }

    fn text_pane(&mut self, ui: &mut Ui, text: &str, state: &State, intents: &mut Vec<Intent>) {
        const FOR_A_REMARK: f32 = 52.0;
        let file = state.document.now.path.as_ref().and_then(|path| path.file_name());
        let name = file.map_or("The text".into(), |name| name.to_string_lossy());
        header(
            ui,
            |ui| self.buttons(ui, state, intents),
            egui::Label::new(design::heading(name)).truncate(),
        );

        // It has room for one remark even with none, so that the text stays still as a line is typed.
        let mut diagnostics = diagnostics(state);
        let unfinished = self.editor.unfinished_line();
        diagnostics.retain(|own| {
            unfinished.as_ref().is_none_or(|(line, _)| !line.contains(&own.span.start))
        });
        let most = if ui.available_height() > 450.0 { 3 } else { 1 };
        let shown =
            diagnostics.iter().filter(|own| own.severity != Severity::Hint).count().clamp(1, most);
        let foot = Panel::bottom("remarks").exact_size(24.0 + FOR_A_REMARK * shown as f32);
        foot.frame(egui::Frame::new()).show_separator_line(false).show(ui, |ui| {
            ui.add_space(design::TIGHT);
            let area = egui::ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false);
            area.show(ui, |ui| {
                remarks(
                    ui,
                    text,
                    &diagnostics,
                    unfinished.map(|(_, advice)| advice),
                    &mut self.editor.buffer,
                )
            });
        });

        let underlines: Vec<Underline> = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity != Severity::Hint)
            .map(|diagnostic| (diagnostic.span, colour_of(diagnostic)))
            .collect();
        self.editor.show(ui, state, &underlines);
    }

    /// The reference takes the place of the plots, and of the arena too where there is little room.
    fn reference_card(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let mut room = ui.available_rect_before_wrap();
        if state.document.info().has_written_arena()
            && state.playback.has_picture()
            && room.height() > 520.0
        {
            let top = room.with_max_y(room.top() + (0.36 * room.height()).round());
            self.stage.pane(&mut design::cell(ui, top, "arena"), &Pane::Arena, state, intents);
            room = room.with_min_y(top.bottom() + GUTTER);
        }
        let ui = &mut design::card(ui, room, "reference");
        self.reference.take_if(|reference| !reference.show(ui, &mut self.editor.buffer));
    }

    /// The plots, under the arena if the text has one.
    fn beside_the_text(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        self.stage.arena.reaches.clone_from(&self.editor.pointing.reaches);
        if self.reference.is_some() && state.enlarged.is_none() {
            return self.reference_card(ui, state, intents);
        }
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
        let text = state.document.now.text();
        self.editor.buffer.begin(ui.ctx(), text.unwrap_or_default());
        let room = ui.available_rect_before_wrap();
        if state.enlarged.is_some() {
            self.beside_the_text(ui, state, intents);
        } else if let Some([mut left, mut right]) =
            self.split.show(ui, TEXT_SHARE * room.width(), LEAST_WIDTHS)
        {
            let rect = left.max_rect();
            self.text_card(&mut left, rect, state, intents);
            self.beside_the_text(&mut right, state, intents);
        } else {
            let beneath = (1.0 - TEXT_SHARE) * room.height();
            let (top, bottom) = room.split_top_bottom_at_y(room.bottom() - beneath.round());
            self.text_card(ui, top.with_max_y(top.bottom() - design::GAP), state, intents);
            self.beside_the_text(&mut design::cell(ui, bottom, "plots"), state, intents);
        }
        if text.is_some_and(|text| text != self.editor.buffer.text()) {
            intents.push(Intent::Rewrite(self.editor.buffer.text().to_owned()));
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
