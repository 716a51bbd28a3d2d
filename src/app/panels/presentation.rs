//! The whole screen for a lecture: the arena, a plot or two, and the starred sliders.

use super::lesson::LessonCard;
use super::notices::Notices;
use super::transport;
use crate::app::design::{self, Button, GUTTER, Icon};
use crate::app::intents::{Intent, TalkIntent};
use crate::app::state::State;
use crate::app::state::platform::PRESENTATION_KEY;
use crate::app::widgets::parameter::{Controls, applies_switch};
use crate::app::widgets::stage::Stage;
use crate::document::lesson::Lesson;
use crate::sim::Parameter;
use crate::sim::parameter::Group;
use eframe::egui::{self, Align, Key, Layout, Modifiers, Panel, Ui, Vec2};
use eframe::egui::{Frame, Margin, vec2};
use std::sync::Arc;

/// The screen's height in points, whatever it is in pixels, which makes all text a fortieth of it
/// or more.
const HEIGHT: f32 = 600.0;
/// A screen that stands upright is this wide instead, or a phone at least this.
const UPRIGHT_WIDTH: f32 = 600.0;
const LEAST_WIDTH: f32 = 390.0;
/// On a narrower slide, the switch that says what a slider means stands over the sliders.
const WIDTH_FOR_SWITCH: f32 = 700.0;
/// On a narrower one, a lesson stands over the picture.
const WIDTH_FOR_LESSON_BESIDE: f32 = 700.0;
const QUESTION_WIDTH: f32 = 560.0;
const SLIDER_WIDTH: f32 = 170.0;
/// How many a text offers until some are starred.
const USUAL_SLIDERS: usize = 3;
const MOST_SLIDERS_IN_A_ROW: usize = 4;

/// The zoom for a screen of this size at none. A phone on its side shows less rather than smaller.
pub fn zoom_for(screen: Vec2) -> f32 {
    let for_width = (screen.x / UPRIGHT_WIDTH).max((screen.x / LEAST_WIDTH).min(1.0));
    (screen.y / HEIGHT).min(for_width).clamp(0.85, 8.0)
}

#[derive(Default)]
pub struct Presentation {
    stage: Stage,
    lesson: LessonCard,
}

fn sliders(state: &State) -> Vec<Arc<Parameter>> {
    // A lesson shows only the controls that it needs, and none that this user alone has starred.
    let of_lesson = state.lesson().and(state.slide_on_screen()).map(|slide| &slide.framing.starred);
    let starred = of_lesson.map_or(state.starred(), Vec::as_slice);
    let values = &state.document.setup().values;
    let own: Vec<Arc<Parameter>> =
        starred.iter().filter_map(|key| values.parameter(key).ok()).collect();
    if !own.is_empty() || of_lesson.is_some() {
        return own;
    }
    let info = state.document.info();
    match info.staging.sliders {
        [] => {
            let is_offered =
                |parameter: &&Arc<Parameter>| parameter.live && parameter.group != Group::Run;
            info.parameters.iter().filter(is_offered).take(USUAL_SLIDERS).cloned().collect()
        }
        keys => keys.iter().filter_map(|key| values.parameter(key).ok()).collect(),
    }
}

/// Laid out from the right. A clicker sends Page Down and Page Up.
fn slide_turner(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let lecture = &state.lecture;
    // The talk is the reader's own, and no part of what the link shows.
    if lecture.talk.slides.is_empty() || state.is_embedded {
        return;
    }
    let mut turn = |ui: &mut Ui, by: isize, key: Key, icon: Icon, name: &str| {
        let button = Button::icon(icon, name).enabled(lecture.turned(by).is_some()).show(ui);
        let is_pressed = ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if let Some(slide) = lecture.turned(by).filter(|_| is_pressed || button.clicked()) {
            intents.push(Intent::Talk(TalkIntent::Show(slide)));
        }
    };
    turn(ui, 1, Key::PageDown, Icon::ChevronRight, "Next slide");
    let number = lecture.current.map_or("–".to_owned(), |current| (current + 1).to_string());
    ui.weak(format!("{number} / {}", lecture.talk.slides.len()));
    turn(ui, -1, Key::PageUp, Icon::ChevronLeft, "Previous slide");
}

/// In a lesson, the slide says what a slider means.
fn has_switch(state: &State) -> bool {
    state.offers_from_now() && state.lesson().is_none()
}

fn has_switch_in_title(ui: &Ui) -> bool {
    ui.ctx().content_rect().width() >= WIDTH_FOR_SWITCH
}

/// Laid out from the right.
fn title_row(ui: &mut Ui, notices: &mut Notices, state: &State, intents: &mut Vec<Intent>) {
    ui.spacing_mut().item_spacing.x = design::TIGHT;
    let leave =
        Button::icon(Icon::X, "Leave").hint(format!("{} or Escape", PRESENTATION_KEY.name()));
    if leave.show(ui).clicked() {
        intents.push(Intent::TogglePresentation);
    }
    slide_turner(ui, state, intents);
    notices.badge(ui);
    if has_switch(state) && has_switch_in_title(ui) {
        applies_switch(ui, state, None, intents);
    }
    let title = egui::RichText::new(state.document.preset().heading()).font(design::bold(19.0));
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(egui::Label::new(title).truncate())
    });
}

fn slider_rows(ui: &mut Ui, sliders: &[Arc<Parameter>], state: &State, intents: &mut Vec<Intent>) {
    if has_switch(state) && !has_switch_in_title(ui) {
        applies_switch(ui, state, Some(ui.available_width()), intents);
    }
    let controls = Controls::new(state);
    let in_a_row = ((ui.available_width() / SLIDER_WIDTH) as usize).clamp(2, MOST_SLIDERS_IN_A_ROW);
    for row in sliders.chunks(in_a_row) {
        ui.spacing_mut().item_spacing.x = 2.0 * GUTTER;
        ui.columns(sliders.len().clamp(2, in_a_row), |columns| {
            for (ui, parameter) in columns.iter_mut().zip(row) {
                ui.spacing_mut().item_spacing.x = design::GAP;
                controls.show(ui, parameter, intents);
            }
        });
    }
}

fn strip(panel: Panel, top: i8, bottom: i8) -> Panel {
    let margin = Margin { top, bottom, ..Margin::same(GUTTER as i8) };
    panel.frame(Frame::new().inner_margin(margin)).show_separator_line(false).resizable(false)
}

/// The slide's lesson, if it has a card. The answers are handed in on the last slide, even if that
/// has no lesson.
fn lesson_on_card(state: &State) -> Option<&Lesson> {
    let is_last = state.lecture.turned(1).is_none();
    let has_card = state.lesson().is_some() || (is_last && state.has_answers());
    state.slide_on_screen().filter(|_| has_card).map(|slide| &slide.lesson)
}

impl Presentation {
    /// A question has the slide to itself. It stands high, clear of a phone's keyboard.
    fn question(&mut self, ui: &mut Ui, lesson: &Lesson, state: &State, intents: &mut Vec<Intent>) {
        let room = ui.available_rect_before_wrap();
        let margin = (0.5 * (room.width() - QUESTION_WIDTH)).max(GUTTER);
        let above =
            if room.width() >= WIDTH_FOR_LESSON_BESIDE { 0.12 * room.height() } else { 0.0 };
        let ui = &mut design::cell(ui, room.shrink2(vec2(margin, 0.0)), "question");
        design::scrolled(ui, state.lecture.current, |ui| {
            ui.add_space(above);
            design::card_frame(ui, |ui| self.lesson.show(ui, lesson, state, intents));
        });
    }

    fn lesson_beside(
        &mut self,
        ui: &mut Ui,
        lesson: &Lesson,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        let panel = Panel::left("lesson").exact_size((0.31 * ui.available_width()).round());
        let frame =
            Frame::new().inner_margin(Margin { left: GUTTER as i8, right: 0, top: 0, bottom: 8 });
        panel.frame(frame).show_separator_line(false).resizable(false).show(ui, |ui| {
            let rect = ui.max_rect();
            let card = &mut design::card(ui, rect, "lesson");
            let words = &mut design::cell(card, card.max_rect().shrink(design::TIGHT), "words");
            design::scrolled(words, state.lecture.current, |ui| {
                self.lesson.show(ui, lesson, state, intents)
            });
            ui.advance_cursor_after_rect(rect);
        });
    }

    /// A phone has no room for both the words and a legible picture, so they scroll as one page.
    fn lesson_above(
        &mut self,
        ui: &mut Ui,
        lesson: &Lesson,
        state: &State,
        intents: &mut Vec<Intent>,
        view: impl FnOnce(&mut Ui, &mut Vec<Intent>),
    ) {
        let room = ui.available_size();
        design::scrolled(ui, state.lecture.current, |ui| {
            design::card_frame(ui, |ui| self.lesson.show(ui, lesson, state, intents));
            if state.presents_view {
                let (_, rect) = ui.allocate_space(room);
                view(&mut design::cell(ui, rect, "view"), intents);
            } else if state.playback.has_picture() {
                ui.scope(|ui| self.stage.show_on_page(ui, room.y, state, intents));
            }
        });
    }

    /// `view` draws the view in front, for a slide of that and not of the stage.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        has_playback: bool,
        notices: &mut Notices,
        state: &State,
        intents: &mut Vec<Intent>,
        view: impl FnOnce(&mut Ui, &mut Vec<Intent>),
    ) {
        strip(Panel::top("presentation title"), 6, 6).show(ui, |ui| {
            let size = vec2(ui.available_width(), ui.spacing().interact_size.y + design::TIGHT);
            let from_right = Layout::right_to_left(Align::Center);
            ui.allocate_ui_with_layout(size, from_right, |ui| {
                title_row(ui, notices, state, intents)
            });
            notices.in_line(ui, intents);
        });

        let lesson = lesson_on_card(state);
        let is_narrow = ui.available_width() < WIDTH_FOR_LESSON_BESIDE;
        match lesson {
            Some(lesson) if state.awaits_a_prediction() => {
                return self.question(ui, lesson, state, intents);
            }
            Some(lesson) if !is_narrow => self.lesson_beside(ui, lesson, state, intents),
            _ => {}
        }
        let sliders = sliders(state);
        if !sliders.is_empty() {
            strip(Panel::bottom("presentation sliders"), 0, 8)
                .show(ui, |ui| slider_rows(ui, &sliders, state, intents));
        }

        let mut room = ui.available_rect_before_wrap().shrink2(vec2(GUTTER, 0.0));
        if has_playback {
            let bar = room.with_min_y(room.bottom() - transport::HEIGHT + design::TIGHT);
            transport::show(ui, bar, state, intents);
            room.max.y = bar.top();
        }
        room.max.y -= design::TIGHT;
        let ui = &mut design::cell(ui, room, "slide");
        if is_narrow && let Some(lesson) = lesson {
            self.lesson_above(ui, lesson, state, intents, view);
        } else if state.presents_view {
            view(ui, intents);
        } else if state.playback.has_picture() {
            self.stage.show_as_framed(ui, state, intents);
        }
    }
}
