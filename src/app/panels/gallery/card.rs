//! A model's card: a picture that the model draws, what it is about, and whose it is.

use crate::app::design::{self, CARD_RADIUS, GAP, GUTTER, TIGHT, named};
use crate::app::state::State;
use crate::app::widgets::screen::{Screen, area};
use crate::figure::canvas::Viewport;
use crate::figure::plot_paint::paint_layer;
use crate::figure::scene_paint::paint_scene;
use crate::figure::{Colour, Plot, Scene};
use crate::sim::Info;
use crate::sim::staging::Topic;
use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{self, CursorIcon, FontId, Pos2, Rect, Sense, StrokeKind, Ui, Vec2, vec2};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The height of the words beneath the picture.
const WORDS: f32 = 112.0;

#[derive(Clone, Serialize, Deserialize)]
pub enum Portrait {
    Arena(Box<Scene>),
    Plot(Box<Plot>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Card {
    pub source: PathBuf,
    pub title: String,
    pub question: String,
    pub credit: String,
    pub topic: Option<Topic>,
    pub hint: String,
    /// What else a search may find it by.
    pub keywords: String,
    pub model: String,
    pub text: Option<String>,
    pub portrait: Option<Portrait>,
}

fn paint_portrait(ui: &Ui, portrait: &Portrait, picture: Rect) {
    let mut screen = Screen::new(ui);
    match portrait {
        Portrait::Arena(scene) => {
            // A place fills the picture and is cropped. A diagram must be seen whole.
            let size = vec2(scene.aspect(), 1.0);
            let frame = match scene.length_unit {
                Some(_) => Rect::from_center_size(
                    picture.center(),
                    size * (picture.size() / size).max_elem(),
                ),
                None => picture.shrink(TIGHT),
            };
            paint_scene(&mut screen, scene, &scene.fitted(area(frame)));
        }
        Portrait::Plot(plot) => {
            let frame = picture.shrink(GUTTER);
            let [x, y] = plot.limits();
            let axes = vec![frame.left_top(), frame.left_bottom(), frame.right_bottom()];
            screen.shapes.push(egui::Shape::line(axes, (1.0, design::colour(ui, design::HOVERED))));
            for layer in &plot.layers {
                paint_layer(&mut screen, plot, layer, &Viewport { area: area(frame), x, y });
            }
        }
    }
    ui.painter_at(picture).extend(screen.shapes);
}

/// Returns the height that it took.
fn paint_text(
    ui: &Ui,
    at: Pos2,
    text: &str,
    font: FontId,
    colour: Colour,
    wrap: TextWrapping,
) -> f32 {
    let colour = design::colour(ui, colour);
    let job = LayoutJob { wrap, ..LayoutJob::simple(text.to_owned(), font, colour, 0.0) };
    let galley = ui.painter().layout_job(job);
    let height = galley.size().y;
    ui.painter().galley(at, galley, colour);
    height
}

impl Card {
    pub fn new(source: impl Into<PathBuf>, info: &Info) -> Self {
        Self {
            source: source.into(),
            title: info.headline().to_owned(),
            question: info.question().to_owned(),
            credit: info.staging.credit.to_owned(),
            topic: info.staging.topic,
            hint: if info.script.is_some() { String::new() } else { info.title.to_string() },
            keywords: info
                .script
                .as_ref()
                .map_or(format!("{} {}", info.id, info.insect), |_| String::new()),
            model: info.id.to_owned(),
            text: info.text().map(str::to_owned),
            portrait: None,
        }
    }

    /// Whether each word of `search` begins one of its own, so that "ant" does not find "want".
    pub fn matches(&self, search: &str) -> bool {
        if search.is_empty() {
            return true;
        }
        let Self { title, question, credit, hint, keywords, .. } = self;
        let topic = self.topic.map_or("", Topic::name);
        let own = format!("{title} {question} {credit} {hint} {keywords} {topic}").to_lowercase();
        let is_gap = |character: char| !character.is_alphanumeric();
        let is_found = |word: &str| {
            let singular = word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word);
            own.split(is_gap).any(|own| own.starts_with(singular))
        };
        search.to_lowercase().split(is_gap).all(is_found)
    }

    fn paint_words(&self, ui: &Ui, rect: Rect) {
        let rows = |max_rows: usize| TextWrapping {
            max_rows,
            ..TextWrapping::wrap_at_width(rect.width())
        };
        let small = FontId::proportional(design::SMALL);
        let bold = design::bold(design::BODY);
        let title = paint_text(ui, rect.min, &self.title, bold, Colour::INK, rows(2));
        let beneath = rect.min + Vec2::Y * (title + 2.0);
        let credit = paint_text(ui, beneath, &self.credit, small.clone(), Colour::MUTED, rows(2));
        let beneath = beneath + Vec2::Y * (credit + 6.0);
        let left = ((rect.bottom() - beneath.y) / (1.2 * design::SMALL)) as usize;
        let ink = Colour::INK.faded(0.85);
        paint_text(ui, beneath, &self.question, small, ink, rows(left.max(1)));
    }

    /// `verb` begins its name for a screen reader. Says whether it was chosen.
    pub fn show(&self, ui: &mut Ui, width: f32, verb: &str, state: &State) -> bool {
        let size = vec2(width, (0.6 * width).round() + WORDS);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        let mut response = named(response, &format!("{verb} {}", self.title))
            .on_hover_cursor(CursorIcon::PointingHand);
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        if !self.hint.is_empty() {
            response = response.on_hover_text(&self.hint);
        }
        if !ui.is_rect_visible(rect) {
            return response.clicked();
        }

        ui.painter().rect_filled(rect, CARD_RADIUS, design::colour(ui, design::SURFACE));
        let (picture, words) = rect.split_top_bottom_at_y(rect.bottom() - WORDS);
        let picture = picture.shrink(6.0).with_max_y(picture.bottom());
        ui.painter().rect_filled(picture, 2, design::colour(ui, design::WELL));
        if let Some(portrait) = &self.portrait {
            paint_portrait(ui, portrait, picture);
        }
        self.paint_words(ui, words.shrink2(vec2(GUTTER, GAP)));

        let open = state.document.info();
        let is_open = self.model == open.id && self.text.as_deref() == open.text();
        let is_hot = response.hovered() || response.has_focus();
        if is_hot || is_open {
            let outline = design::colour(ui, Colour::BLUE.faded(if is_hot { 1.0 } else { 0.5 }));
            ui.painter().rect_stroke(rect, CARD_RADIUS, (1.5, outline), StrokeKind::Inside);
        }
        response.clicked()
    }
}
