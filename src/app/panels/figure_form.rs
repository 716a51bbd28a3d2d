//! The part of the export dialog that sets a figure on its page, beside a picture of the result.

use crate::app::design::{self, banner, field, named, note};
use crate::app::state::preview::{Panel, Preview, Proof};
use crate::app::state::wording::quoted;
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::document::framing::Framing;
use crate::document::page::{COLUMNS, Labels, Page, parse_text_size, parse_width};
use crate::error::Result;
use crate::figure::Colour;
use crate::runner::{Job, Waker};
use crate::text::{capitalised, exact, same_name, trimmed};
use eframe::egui::{
    self, ColorImage, Rect, Sense, TextEdit, TextureHandle, TextureOptions, Ui, Vec2, vec2,
};

const CONTROLS_WIDTH: f32 = 350.0;
/// Below this width, the picture goes beneath the controls.
const WIDTH_FOR_TWO: f32 = 640.0;
const MOST_CHARACTERS: usize = 400;

pub struct FigureForm {
    job: Job<Preview, Preset>,
    /// Whether the figure began with all of its view's panels, and so need name none.
    began_whole: bool,
    /// The newest picture, whose pixels are in the texture.
    shown: Option<(Proof, TextureHandle)>,
    /// Whether a size that was given in this frame was taken.
    verdict: Option<Result<()>>,
}

fn text_row(ui: &mut Ui, label: &str, name: &str, text: &mut String) -> bool {
    ui.horizontal(|ui| {
        ui.add_sized([46.0, 18.0], egui::Label::new(label));
        named(
            ui.add(
                TextEdit::singleline(text).char_limit(MOST_CHARACTERS).desired_width(f32::INFINITY),
            ),
            name,
        )
        .changed()
    })
    .inner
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
    ui.horizontal(|ui| {
        let columns =
            COLUMNS.map(|(name, width)| (capitalised(&name.replace('-', " ")), Some(width)));
        for (name, width) in [("As on a screen".to_owned(), None)].into_iter().chain(columns) {
            if ui.radio(page.width == width, name).clicked() {
                chosen = Some(Ok(Page { width, ..page.clone() }));
            }
        }
    });
    ui.horizontal(|ui| {
        ui.label("Width");
        if let Some(typed) =
            field(ui, "Width in millimetres", &page.width.map(exact).unwrap_or_default(), 44.0)
        {
            chosen.get_or_insert(
                optional(&typed, parse_width).map(|width| Page { width, ..page.clone() }),
            );
        }
        ui.label("mm");
        ui.add_space(12.0);
        ui.label("Text");
        if let Some(typed) = field(ui, "Text size in points", &exact(page.points()), 44.0) {
            chosen.get_or_insert(
                optional(&typed, parse_text_size)
                    .map(|text_size| Page { text_size, ..page.clone() }),
            );
        }
        ui.label("pt");
    });
    chosen.map(|page| page.and_then(|page| page.check().map(|()| page)))
}

fn word_rows(ui: &mut Ui, heading: &str, framing: &mut Framing) {
    let page = &mut framing.page;
    ui.horizontal_wrapped(|ui| {
        let mut has_title = page.title.as_deref() != Some("");
        let mut has_footer = !page.hides_footer;
        if ui.checkbox(&mut has_title, "Title").changed() {
            page.title = (!has_title).then(String::new);
        }
        ui.checkbox(&mut has_footer, "Footer").on_hover_text("The program, the model and the seed");
        page.hides_footer = !has_footer;
        ui.checkbox(&mut page.has_letters, "Panel letters");
    });
    ui.checkbox(&mut framing.dark, "Light on dark, for slides");
    label_row(ui, "Title", "Figure title", heading, &mut page.title);
    text_row(ui, "Note", "Figure note", &mut page.note);
}

fn label_rows(ui: &mut Ui, panel: &Panel, name: &str, page: &mut Page) {
    let mut labels = page.labels.remove(&panel.id).unwrap_or_default();
    label_row(ui, "Title", &format!("Title of {name}"), &panel.title, &mut labels.title);
    if let Some([x, y]) = &panel.axes {
        label_row(ui, "Across", &format!("Label across {name}"), x, &mut labels.x);
        label_row(ui, "Up", &format!("Label up {name}"), y, &mut labels.y);
    }
    if labels != Labels::default() {
        page.labels.insert(panel.id.clone(), labels);
    }
}

impl FigureForm {
    pub fn new(preset: &Preset, known: &Known, waker: &Waker) -> Self {
        let job = Job::start(Preview(preset.clone(), Box::new(known.clone())), waker);
        Self { job, began_whole: preset.framing.plots.is_empty(), shown: None, verdict: None }
    }

    fn panel_rows(&self, ui: &mut Ui, framing: &mut Framing) {
        let Some((Proof { panels, .. }, _)) = &self.shown else { return };
        let is_named = |panel: &Panel| {
            framing.plots.is_empty() || framing.plots.iter().any(|id| same_name(id, &panel.id))
        };
        let mut chosen = Vec::from_iter(panels.iter().map(is_named));
        let before = chosen.clone();
        let count = chosen.iter().filter(|&&is_chosen| is_chosen).count();
        ui.label(design::heading("Panels"));
        for (panel, is_chosen) in panels.iter().zip(&mut chosen) {
            let name = if panel.axes.is_some() { &panel.title } else { "Arena" };
            let id = ui.scope_id().with(("panel", &panel.id));
            let header = egui::collapsing_header::CollapsingState::load_with_default_open(
                ui.ctx(),
                id,
                count == 1 && *is_chosen,
            );
            let header = header.show_header(ui, |ui| {
                ui.add_enabled(count > 1 || !*is_chosen, egui::Checkbox::new(is_chosen, name))
            });
            let (toggle, ..) = header.body(|ui| label_rows(ui, panel, name, &mut framing.page));
            named(toggle, &format!("Labels of {name}"));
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
        let resized = size_rows(ui, &preset.framing.page);
        self.verdict = resized.map(|resized| resized.map(|page| preset.framing.page = page));
        let heading = preset.heading().to_owned();
        word_rows(ui, &heading, &mut preset.framing);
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
        ui.painter().rect_filled(rect, 4, design::colour(ui, Colour::FAINT));
        egui::Image::from_texture(texture).paint_at(ui, fitted);
    }

    /// Takes a height of `height`. If a size was just given, says whether that was taken.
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
                self.controls(ui, preset);
                self.picture(ui, Vec2::splat(ui.available_width()));
            });
        } else {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(CONTROLS_WIDTH);
                    scrolled.show(ui, |ui| self.controls(ui, preset));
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
