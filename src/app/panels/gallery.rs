//! A card for each model, with a picture that the model draws and the question that it answers.

use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::opening::Opening;
use crate::app::widgets::basics::{failure, named};
use crate::app::widgets::plot::cell;
use crate::app::widgets::screen::{Screen, area};
use crate::app::widgets::style;
use crate::document::library;
use crate::error::Result;
use crate::export::drawing::Moment;
use crate::figure::scene::Item;
use crate::figure::scene_paint::paint_scene;
use crate::figure::{Colour, Scene};
use crate::host::threads::Cancel;
use crate::models;
use crate::runner::{Job, Link, Request};
use crate::sim::{Focus, Info, Model};
use eframe::egui::{self, Align, Context, CursorIcon, Layout, RichText, Sense, StrokeKind, Ui, Vec2, vec2};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, LazyLock};

const LEAST_WIDTH: f32 = 190.0;
/// What a card's words take beneath its picture.
const WORDS: f32 = 72.0;
const GAP: f32 = 10.0;

#[derive(Default)]
pub struct Gallery {
    pub is_open: bool,
    /// In the order of the models.
    portraits: Option<Job<DrawPortraits>>,
}

/// The source that each card opens, and its model.
static CARDS: LazyLock<Vec<(String, Arc<dyn Model>)>> = LazyLock::new(|| {
    let built_in = models::all().map(|model| (model.info().id.to_owned(), Arc::clone(model)));
    let written = library::names(models::written::ID).filter_map(|name| {
        Some((name.to_owned(), library::built_in(name).ok().filter(|preset| preset.data.is_none())?.setup.model))
    });
    built_in.chain(written).collect()
});

fn portrait(source: &str, cancel: &Cancel) -> Result<Scene> {
    let setup = Opening::read(source.as_ref())?.version.preset.setup.clone();
    let time = setup.model.info().staging.portrait_time;
    let moment = Moment::of(&setup, [Some(time); 2], Focus::default(), cancel, |_| {})?;
    let mut scene = moment.depiction.scene;
    // Words cannot be read at this size.
    scene.items.retain(|item| !matches!(item, Item::Label { .. }));
    Ok(scene)
}

#[derive(Serialize, Deserialize)]
struct DrawPortraits;

impl Request for DrawPortraits {
    type Reply = Vec<Scene>;

    fn run(self, link: &Link<Vec<Scene>>) -> Result<Vec<Scene>> {
        let mut scenes = Vec::new();
        for (source, _) in CARDS.iter() {
            scenes.push(portrait(source, &link.cancel)?);
            link.reply(scenes.clone());
        }
        Ok(scenes)
    }
}

/// Returns whether it was chosen.
fn card(ui: &mut Ui, size: Vec2, info: &Info, scene: Option<&Scene>, is_current: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    let response = named(response, &format!("Open {}", info.title)).on_hover_cursor(CursorIcon::PointingHand);
    let is_lit = is_current || response.hovered() || response.has_focus();
    let outline =
        if is_lit { (2.0, style::colour(ui, Colour::BLUE)) } else { (1.0, style::colour(ui, Colour::FAINT)) };
    ui.painter().rect(rect, 6, style::colour(ui, Colour::PAPER), outline, StrokeKind::Inside);
    let (picture, words) = rect.shrink(7.0).split_top_bottom_at_y(rect.bottom() - WORDS);
    if let Some(scene) = scene.filter(|_| ui.is_rect_visible(picture)) {
        let mut screen = Screen::new(ui);
        paint_scene(&mut screen, scene, &scene.fitted(area(picture)));
        ui.painter_at(picture).extend(screen.shapes);
    }
    let mut words = cell(ui, words.translate(vec2(0.0, 4.0)), &info.title);
    words.spacing_mut().item_spacing.y = 1.0;
    words.add(egui::Label::new(style::heading(&*info.title)).truncate());
    // Written equations ask their question as the first line of their guide.
    let question = info
        .guide
        .lines()
        .find(|line| line.ends_with('?') && info.script.is_some())
        .unwrap_or(info.staging.question);
    words.add(egui::Label::new(RichText::new(question).small().weak()).wrap());
    response.on_hover_text(format!("{}. {}", info.insect, info.staging.invitation)).clicked()
}

impl Gallery {
    pub fn show(&mut self, ctx: &Context, state: &State, intents: &mut Vec<Intent>) {
        if !self.is_open {
            return;
        }
        let job = self.portraits.get_or_insert_with(|| Job::start(DrawPortraits, &state.waker));
        job.poll();
        let room = (ctx.content_rect().size() - vec2(60.0, 90.0)).min(vec2(1300.0, 900.0));

        let columns = (((room.x + GAP) / (LEAST_WIDTH + GAP)) as usize).clamp(1, 6);
        let rows = CARDS.len().div_ceil(columns) as f32;
        let size =
            vec2((room.x - 12.0 + GAP) / columns as f32 - GAP, ((room.y + GAP) / rows - GAP - 2.0).max(175.0));
        let modal = egui::Modal::new(egui::Id::unique("gallery")).show(ctx, |ui| {
            ui.set_width(room.x);
            ui.horizontal(|ui| {
                ui.heading("Choose a model");
                if ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close")).inner.clicked() {
                    ui.close();
                }
            });
            failure(ui, job.failure(), state);
            ui.spacing_mut().item_spacing = Vec2::splat(GAP);
            egui::ScrollArea::vertical().min_scrolled_height(room.y).max_height(room.y + 1.0).show(ui, |ui| {
                for (row, cards) in CARDS.chunks(columns).enumerate() {
                    ui.horizontal(|ui| {
                        for (column, (source, model)) in cards.iter().enumerate() {
                            let (info, open) = (model.info(), state.document.info());
                            let scene = job.reply.as_ref().and_then(|scenes| scenes.get(row * columns + column));
                            if card(ui, size, info, scene, info.id == open.id && info.text() == open.text()) {
                                intents.push(Intent::Open(source.into()));
                                ui.close();
                            }
                        }
                    });
                }
            });
        });
        if modal.should_close() {
            self.is_open = false;
        }
    }
}
