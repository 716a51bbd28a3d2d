//! A card for each model, with a picture that the model draws and the question that it answers.

use super::portraits::{Card, DrawCards, DrawOwnCards, Portrait};
use crate::app::design::cell;
use crate::app::design::{self, named, note};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::user_library::List;
use crate::app::widgets::screen::{Screen, area};
use crate::document::library;
use crate::figure::Colour;
use crate::figure::canvas::Viewport;
use crate::figure::plot_paint::paint_layer;
use crate::figure::scene_paint::paint_scene;
use crate::runner::Job;
use crate::{language, models};
use eframe::egui::{
    self, Align, Context, CursorIcon, Layout, Rect, RichText, Sense, StrokeKind, Ui, Vec2, vec2,
};
use std::sync::LazyLock;

const LEAST_WIDTH: f32 = 190.0;
const HEIGHT: f32 = 186.0;
/// What a card's words take beneath its picture.
const WORDS: f32 = 72.0;
const GAP: f32 = 10.0;
/// A narrower gallery has no room for the links to its groups.
const WIDTH_FOR_CONTENTS: f32 = 660.0;
const GROUPS: [&str; 3] = ["The papers' models", "Examples to start from", "Your saved models"];

#[derive(Default)]
pub struct Gallery {
    pub is_open: bool,
    built_in: [Option<Job<DrawCards>>; 2],
    /// They are read again each time the gallery opens.
    own: Option<Job<DrawOwnCards>>,
}

static BUILT_IN: LazyLock<[Vec<Card>; 2]> = LazyLock::new(|| {
    let presets =
        library::names(language::ID).filter_map(|name| Some((name, library::built_in(name).ok()?)));
    let mut examples = Vec::from_iter(presets.filter(|(_, preset)| preset.data.is_none()));
    examples[1..].sort_by_key(|(_, preset)| !preset.setup.model.info().has_written_arena());
    [
        models::all().map(|model| Card::new(model.info().id, model.info())).collect(),
        examples.iter().map(|(name, preset)| Card::new(name, preset.setup.model.info())).collect(),
    ]
});

fn paint(ui: &Ui, portrait: &Portrait, picture: Rect) {
    let mut screen = Screen::new(ui);
    match portrait {
        Portrait::Arena(scene) => paint_scene(&mut screen, scene, &scene.fitted(area(picture))),
        Portrait::Plot(plot) => {
            let frame = picture.shrink2(vec2(10.0, 4.0));
            let [x, y] = plot.limits();
            let axes = vec![frame.left_top(), frame.left_bottom(), frame.right_bottom()];
            screen.shapes.push(egui::Shape::line(axes, (1.0, design::colour(ui, Colour::MUTED))));
            for layer in &plot.layers {
                paint_layer(&mut screen, plot, layer, &Viewport { area: area(frame), x, y });
            }
        }
    }
    ui.painter_at(picture).extend(screen.shapes);
}

/// Returns whether it was chosen.
fn card(ui: &mut Ui, width: f32, card: &Card, state: &State) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(width, HEIGHT), Sense::click());
    let response =
        named(response, &format!("Open {}", card.title)).on_hover_cursor(CursorIcon::PointingHand);
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    let open = state.document.info();
    let is_lit = (card.model == open.id && card.text.as_deref() == open.text())
        || response.hovered()
        || response.has_focus();
    let outline = if is_lit {
        (2.0, design::colour(ui, Colour::BLUE))
    } else {
        (1.0, design::colour(ui, Colour::FAINT))
    };
    ui.painter().rect(rect, 6, design::colour(ui, Colour::PAPER), outline, StrokeKind::Inside);
    let (picture, words) = rect.shrink(7.0).split_top_bottom_at_y(rect.bottom() - WORDS);
    if let Some(portrait) = card.portrait.as_ref().filter(|_| ui.is_rect_visible(picture)) {
        paint(ui, portrait, picture);
    }
    let mut words = cell(ui, words.translate(vec2(0.0, 4.0)), &card.source.to_string_lossy());
    words.spacing_mut().item_spacing.y = 1.0;
    words.add(egui::Label::new(design::heading(&card.title)).truncate());
    words.add(egui::Label::new(RichText::new(&card.question).small().weak()).wrap());
    response.on_hover_text(&card.hint).clicked()
}

fn group(ui: &mut Ui, cards: &[Card], width: f32, state: &State, intents: &mut Vec<Intent>) {
    let columns = (((width + GAP) / (LEAST_WIDTH + GAP)) as usize).clamp(1, 6);
    for row in cards.chunks(columns) {
        ui.horizontal(|ui| {
            for own in row {
                if card(ui, (width + GAP) / columns as f32 - GAP, own, state) {
                    intents.push(Intent::Open(own.source.clone()));
                    ui.close();
                }
            }
        });
    }
    if cards.is_empty() {
        note(ui, "None yet. Change an example and save it with Ctrl+S, or open an .ode file.");
    }
}

impl Gallery {
    fn cards(&mut self, state: &State) -> [&[Card]; 3] {
        let own = self.own.get_or_insert_with(|| {
            let home = state.store.home.clone();
            let recent = state.workspace.recent.clone();
            Job::start(
                DrawOwnCards(List {
                    home,
                    recent,
                    model: language::ID.to_owned(),
                    library_changes: state.library_changes,
                }),
                &state.waker,
            )
        });
        own.poll();
        let mut groups = [&BUILT_IN[0][..], &BUILT_IN[1], own.reply.as_deref().unwrap_or_default()];
        for (job, cards) in self.built_in.iter_mut().zip(&mut groups) {
            let job =
                job.get_or_insert_with(|| Job::start(DrawCards(cards.to_vec()), &state.waker));
            job.poll();
            *cards = job.reply.as_deref().unwrap_or(cards);
        }
        groups
    }

    pub fn show(&mut self, ctx: &Context, state: &State, intents: &mut Vec<Intent>) {
        if !self.is_open {
            return;
        }
        let groups = self.cards(state);
        let room = (ctx.content_rect().size() - vec2(60.0, 90.0)).min(vec2(1300.0, 1300.0));
        let modal = egui::Modal::new(egui::Id::unique("gallery")).show(ctx, |ui| {
            let mut wanted = None;
            ui.set_width(room.x);
            ui.horizontal(|ui| {
                ui.heading("Choose a model");
                ui.add_space(GAP);
                for (name, cards) in
                    GROUPS.into_iter().zip(groups).filter(|_| room.x >= WIDTH_FOR_CONTENTS)
                {
                    if ui.link(format!("{name} ({})", cards.len())).clicked() {
                        wanted = Some(name);
                    }
                }
                if ui
                    .with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close"))
                    .inner
                    .clicked()
                {
                    ui.close();
                }
            });
            ui.spacing_mut().item_spacing = Vec2::splat(GAP);
            egui::ScrollArea::vertical().min_scrolled_height(room.y).max_height(room.y + 1.0).show(
                ui,
                |ui| {
                    for (name, cards) in GROUPS.into_iter().zip(groups) {
                        let heading = ui.label(design::heading(name));
                        if wanted == Some(name) {
                            heading.scroll_to_me(Some(Align::Min));
                        }
                        group(ui, cards, room.x - 12.0, state, intents);
                    }
                },
            );
        });
        if modal.should_close() {
            self.is_open = false;
            self.own = None;
        }
    }
}
