//! The part of the export dialog that sets a figure on its page, beside a picture of the result.

use crate::app::design::{self, Button, Icon, banner, checkbox, field, form_row, named, note};
use crate::app::state::preview::{Panel, Preview, Proof};
use crate::app::state::wording::quoted;
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::document::framing::Framing;
use crate::document::page::{COLUMNS, Labels, Page, parse_text_size, parse_width};
use crate::error::Result;
use crate::figure::Colour;
use crate::figure::lens::{Ranges, Span};
use crate::runner::{Job, Waker};
use crate::text::{capitalised, exact, same_name, trimmed};
use crate::text::{parse_number, round_to_digits};
use eframe::egui::collapsing_header::CollapsingState;
use eframe::egui::{
    self, ColorImage, Rect, Sense, TextEdit, TextureHandle, TextureOptions, Ui, Vec2, vec2,
};
use eframe::egui::{Align, Layout};

const CONTROLS_WIDTH: f32 = 350.0;
const LABEL_WIDTH: f32 = 46.0;
/// Below this width, the picture goes beneath the controls.
const WIDTH_FOR_TWO: f32 = 640.0;
const MOST_CHARACTERS: usize = 400;

pub struct FigureForm {
    job: Job<Preview, Preset>,
    /// Whether the figure began with all of its view's panels, and so need name none.
    began_whole: bool,
    /// The newest picture, whose pixels are in the texture.
    shown: Option<(Proof, TextureHandle)>,
    /// Whether a size or a limit that was given in this frame was taken.
    verdict: Option<Result<()>>,
}

fn text_row(ui: &mut Ui, label: &str, name: &str, text: &mut String) -> bool {
    form_row(ui, label, LABEL_WIDTH, |ui, width| {
        let editor = TextEdit::singleline(text).char_limit(MOST_CHARACTERS);
        design::text_input(ui, name, editor, width).response.response.changed()
    })
}

/// A text that replaces `own` only while it differs from it.
fn label_row(ui: &mut Ui, label: &str, name: &str, own: &str, replacement: &mut Option<String>) {
    let mut text = replacement.clone().unwrap_or_else(|| own.to_owned());
    if text_row(ui, label, name, &mut text) {
        *replacement = (text != own).then_some(text);
    }
}

/// An empty field stands for none.
fn optional(typed: &str, parse: fn(&str) -> Result<f64>) -> Result<Option<f64>> {
    Some(trimmed(typed)).filter(|typed| !typed.is_empty()).map(parse).transpose()
}

/// Returns the page with the size that was just chosen or typed, if one was.
fn size_rows(ui: &mut Ui, page: &Page) -> Option<Result<Page>> {
    let mut chosen = None;
    let columns = COLUMNS.map(|(name, width)| (capitalised(&name.replace('-', " ")), Some(width)));
    let sizes = Vec::from_iter([("Screen".to_owned(), None)].into_iter().chain(columns));
    let segments = Vec::from_iter(sizes.iter().map(|(name, _)| Button::quiet(name)));
    let current = sizes.iter().position(|(_, width)| page.width == *width);
    if let Some(index) =
        design::segmented(ui, "sizes", segments, current, Some(ui.available_width()))
    {
        chosen = Some(Ok(Page { width: sizes[index].1, ..page.clone() }));
    }
    form_row(ui, "Width", LABEL_WIDTH, |ui, _| {
        let millimetres = page.width.map(exact).unwrap_or_default();
        if let Some(typed) = field(ui, "Width in millimetres", &millimetres, 56.0) {
            chosen.get_or_insert(
                optional(&typed, parse_width).map(|width| Page { width, ..page.clone() }),
            );
        }
        ui.weak("mm");
        ui.add_space(design::GUTTER);
        ui.weak("Text");
        if let Some(typed) = field(ui, "Text size in points", &exact(page.points()), 56.0) {
            chosen.get_or_insert(
                optional(&typed, parse_text_size)
                    .map(|text_size| Page { text_size, ..page.clone() }),
            );
        }
        ui.weak("pt");
    });
    chosen.map(|page| page.and_then(|page| page.check().map(|()| page)))
}

fn word_rows(ui: &mut Ui, heading: &str, has_fit: bool, framing: &mut Framing) {
    let page = &mut framing.page;
    ui.horizontal_wrapped(|ui| {
        let mut has_title = page.title.as_deref() != Some("");
        let mut has_footer = !page.hides_footer;
        if checkbox(ui, &mut has_title, "Title").changed() {
            page.title = (!has_title).then(String::new);
        }
        checkbox(ui, &mut has_footer, "Footer")
            .on_hover_text("The program, the model and the seed");
        page.hides_footer = !has_footer;
        checkbox(ui, &mut page.has_letters, "Panel letters");
        if has_fit {
            let mut has_notes = !page.hides_fit_notes;
            checkbox(ui, &mut has_notes, "The fit's notes");
            page.hides_fit_notes = !has_notes;
        }
    });
    checkbox(ui, &mut framing.dark, "Light on dark, for slides");
    label_row(ui, "Title", "Figure title", heading, &mut page.title);
    text_row(ui, "Note", "Figure note", &mut page.note);
}

/// Returns the limits that were just typed, or `None` for those that fit the data again.
fn limit_row(
    ui: &mut Ui,
    name: &str,
    chosen: Option<Span>,
    usual: Span,
) -> Option<Result<Option<Span>>> {
    let mut typed = None;
    form_row(ui, "", LABEL_WIDTH, |ui, _| {
        for (end, word) in ["from", "to"].into_iter().enumerate() {
            ui.weak(word);
            let mut span = chosen.unwrap_or(usual);
            let shown = exact(round_to_digits(span[end], if chosen.is_some() { 10 } else { 4 }));
            if let Some(text) = field(ui, &format!("{name} {word}"), &shown, 68.0) {
                typed = Some(optional(&text, parse_number).and_then(|number| {
                    span[end] = number.unwrap_or(usual[end]);
                    Ranges::check(span).map(|span| Some(span).filter(|span| *span != usual))
                }));
            }
        }
        let reset =
            Button::icon(Icon::RotateCcw, "Fit it to the data").name(format!("Reset {name}"));
        if chosen.is_some() && reset.small().show(ui).clicked() {
            typed = Some(Ok(None));
        }
    });
    typed
}

/// If a limit was just typed, says whether that was taken.
fn label_rows(ui: &mut Ui, panel: &Panel, name: &str, framing: &mut Framing) -> Option<Result<()>> {
    let Framing { page, ranges, .. } = framing;
    let mut verdict = None;
    let mut labels = page.labels.remove(&panel.id).unwrap_or_default();
    label_row(ui, "Title", &format!("Title of {name}"), &panel.title, &mut labels.title);
    let texts = [("x axis", &mut labels.x), ("y axis", &mut labels.y)];
    for (index, (axis, (word, text))) in panel.axes.iter().flatten().zip(texts).enumerate() {
        let name = format!("{word} of {name}");
        label_row(ui, word, &format!("Label of the {name}"), &axis.label, text);
        let chosen = ranges.of_panel(&panel.id, panel.shares_time)[index];
        if let Some(typed) = limit_row(ui, &name, chosen, axis.usual) {
            verdict =
                Some(typed.map(|span| ranges.set_panel(&panel.id, panel.shares_time, index, span)));
        }
    }
    if labels != Labels::default() {
        page.labels.insert(panel.id.clone(), labels);
    }
    verdict
}

impl FigureForm {
    pub fn new(preset: &Preset, known: &Known, waker: &Waker) -> Self {
        let job = Job::start(Preview(preset.clone(), Box::new(known.clone())), waker);
        Self { job, began_whole: preset.framing.plots.is_empty(), shown: None, verdict: None }
    }

    fn panel_rows(&mut self, ui: &mut Ui, framing: &mut Framing) {
        let Some((Proof { panels, .. }, _)) = &self.shown else { return };
        let is_named = |panel: &Panel| {
            framing.plots.is_empty() || framing.plots.iter().any(|id| same_name(id, &panel.id))
        };
        let mut chosen = Vec::from_iter(panels.iter().map(is_named));
        let before = chosen.clone();
        let count = chosen.iter().filter(|&&is_chosen| is_chosen).count();
        ui.label(design::overline("Panels"));
        for (panel, is_chosen) in panels.iter().zip(&mut chosen) {
            let name = if panel.axes.is_some() { &panel.title } else { "Arena" };
            let id = ui.scope_id().with(("panel", &panel.id));
            let mut folding =
                CollapsingState::load_with_default_open(ui.ctx(), id, count == 1 && *is_chosen);
            let row = vec2(ui.available_width(), ui.spacing().interact_size.y - design::TIGHT);
            ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
                let toggle = Button::quiet(if panel.axes.is_some() { "Axes" } else { "Title" })
                    .name(format!("Labels of {name}"));
                if toggle.selected(folding.is_open()).chevron().small().show(ui).clicked() {
                    folding.toggle(ui);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add_enabled_ui(count > 1 || !*is_chosen, |ui| checkbox(ui, is_chosen, name));
                });
            });
            let body = folding.show_body_unindented(ui, |ui| label_rows(ui, panel, name, framing));
            if let Some(verdict) = body.and_then(|body| body.inner) {
                self.verdict = Some(verdict);
            }
        }
        if chosen != before {
            let ids = panels
                .iter()
                .zip(&chosen)
                .filter(|(_, is_chosen)| **is_chosen)
                .map(|(panel, _)| panel.id.clone());
            framing.plots = if self.began_whole && !chosen.contains(&false) {
                Vec::new()
            } else {
                ids.collect()
            };
        }
    }

    fn controls(&mut self, ui: &mut Ui, preset: &mut Preset) {
        ui.label(design::overline("Size"));
        let resized = size_rows(ui, &preset.framing.page);
        self.verdict = resized.map(|resized| resized.map(|page| preset.framing.page = page));
        let heading = preset.heading().to_owned();
        let has_fit = preset.data.as_ref().is_some_and(|data| data.record.is_some());
        ui.add_space(design::TIGHT);
        ui.label(design::overline("Words"));
        word_rows(ui, &heading, has_fit, &mut preset.framing);
        ui.add_space(4.0);
        self.panel_rows(ui, &mut preset.framing);
    }

    fn picture(&self, ui: &mut Ui, room: Vec2) {
        if let Some(failure) = self.job.failure() {
            return banner(ui, &capitalised(&quoted(failure)), Colour::RED);
        }
        let Some((Proof { millimetres: [width, height], warnings, .. }, texture)) = &self.shown
        else {
            note(ui, "Drawing the figure…");
            return;
        };
        let top = ui.cursor().top();
        note(ui, format!("{width:.0} by {height:.0} mm"));
        for warning in warnings {
            banner(ui, &capitalised(&quoted(warning)), Colour::ORANGE);
        }
        let room = (room - vec2(0.0, ui.cursor().top() - top)).max(Vec2::splat(60.0));
        let (rect, response) = ui.allocate_exact_size(room, Sense::hover());
        named(response, "Preview of the figure");
        let size = texture.size_vec2();
        let fitted = Rect::from_center_size(
            rect.center(),
            size * ((room - Vec2::splat(12.0)) / size).min_elem(),
        );
        ui.painter().rect_filled(rect, design::RADIUS, design::colour(ui, design::TRACK));
        egui::Image::from_texture(texture).paint_at(ui, fitted);
    }

    /// Takes a height of `height`. If a size or a limit was just given, says whether that was taken.
    pub fn show(&mut self, ui: &mut Ui, preset: &mut Preset, height: f32) -> Option<Result<()>> {
        if let Some(mut proof) = self.job.take() {
            let image =
                ColorImage::from_rgba_premultiplied(proof.size, &std::mem::take(&mut proof.rgba));
            self.shown =
                Some((proof, ui.ctx().load_texture("preview", image, TextureOptions::LINEAR)));
        }
        let before = preset.framing.clone();
        let width = ui.available_width();
        let scrolled = egui::ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .auto_shrink(false);
        if width < WIDTH_FOR_TWO {
            scrolled.show(ui, |ui| {
                ui.set_max_width(width - design::GAP);
                self.controls(ui, preset);
                self.picture(ui, Vec2::splat(ui.available_width()));
            });
        } else {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(CONTROLS_WIDTH);
                    scrolled.show(ui, |ui| {
                        ui.set_max_width(CONTROLS_WIDTH - design::GUTTER);
                        self.controls(ui, preset)
                    });
                });
                ui.vertical(|ui| self.picture(ui, vec2(ui.available_width(), height)));
            });
        }
        if preset.framing != before {
            self.job.send(Preset {
                framing: preset.framing.clone(),
                ..Preset::of(preset.setup.clone())
            });
        }
        self.verdict.take()
    }
}
