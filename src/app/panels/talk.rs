//! The slides of the talk, and the buttons that put them in order.

use super::lesson_form;
use crate::app::design::{self, Button, FirstClick, Icon, field, note};
use crate::app::intents::{Intent, Question, TalkIntent};
use crate::app::state::State;
use crate::app::state::lecture::ListTalks;
use crate::app::state::platform::IS_BROWSER;
use crate::document::Preset;
use crate::runner::Latest;
use eframe::egui::{self, Align, Layout, Ui};

#[derive(Default)]
pub struct TalkPanel {
    others: Latest<ListTalks>,
}

/// What tells two scenes of one preset apart.
fn particulars(slide: &Preset) -> String {
    let info = slide.setup.model.info();
    let picture = slide.picture().info();
    let shown = match slide.framing.time {
        _ if !picture.shows_run => format!("{} view", picture.name),
        _ if slide.framing.is_plain() || slide.framing.plays => "playing from the start".to_owned(),
        Some(time) => format!("at {}", info.moment(time)),
        None => "at the end".to_owned(),
    };
    format!("{}, {shown}", info.headline())
}

fn slide_row(ui: &mut Ui, index: usize, state: &State, intents: &mut Vec<Intent>) {
    let slides = &state.lecture.talk.slides;
    let number = index + 1;
    let slide = &slides[index];
    let is_current = state.lecture.current == Some(index);
    let mut ask = |intent: TalkIntent| match intent {
        // A click that ends the typing of a title may also remove or move a slide, which changes
        // the indices.
        TalkIntent::Replace(..) => intents.insert(0, Intent::Talk(intent)),
        _ => intents.push(Intent::Talk(intent)),
    };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            if Button::icon(Icon::X, format!("Remove slide {number}"))
                .small()
                .show(ui)
                .first_clicked()
            {
                ask(TalkIntent::Remove(index));
            }
            for (icon, way, other) in [
                (Icon::ArrowDown, "down", Some(number).filter(|&next| next < slides.len())),
                (Icon::ArrowUp, "up", index.checked_sub(1)),
            ] {
                let button = Button::icon(icon, format!("Move slide {number} {way}"));
                let is_clicked = button.enabled(other.is_some()).small().show(ui).clicked();
                if let Some(other) = other.filter(|_| is_clicked) {
                    ask(TalkIntent::Swap(index, other));
                }
            }
            let name = Button::quiet(format!("{number}. {}", slide.heading())).bold();
            if name.selected(is_current).row(ui.available_width()).show(ui).clicked() {
                ask(TalkIntent::Show(index));
            }
        });
    });
    let mut refusal = None;
    ui.indent(index, |ui| {
        note(ui, particulars(slide));
        if !is_current {
            return;
        }
        let typed = design::form_row(ui, "Title", 32.0, |ui, width| {
            field(ui, "Slide title", slide.heading(), width)
        });
        if let Some(title) = typed {
            ask(TalkIntent::Replace(index, Box::new(Preset { title, ..slide.clone() })));
        }
        if Button::new("Replace with what is on screen").small().show(ui).first_clicked() {
            ask(TalkIntent::Capture(Some(index)));
        }
        design::section(
            ui,
            ui.scope_id().with("lesson"),
            ["Lesson", ""],
            !slide.lesson.is_empty(),
            |ui| match lesson_form::show(ui, slide) {
                Ok(lesson) if lesson == slide.lesson => {}
                Ok(lesson) => {
                    ask(TalkIntent::Replace(index, Box::new(Preset { lesson, ..slide.clone() })))
                }
                Err(error) => refusal = Some(error),
            },
        );
    });
    intents.extend(refusal.map(Intent::Complain));
}

/// Stands where a removed slide stood, so that the next slide's buttons do not move under the
/// pointer.
fn removed_row(ui: &mut Ui, position: usize, slide: &Preset, intents: &mut Vec<Intent>) {
    ui.add(
        egui::Label::new(egui::RichText::new(slide.heading()).weak().strikethrough()).truncate(),
    );
    ui.indent(("removed", position), |ui| {
        if Button::new("Put it back").small().show(ui).first_clicked() {
            intents.push(Intent::Talk(TalkIntent::PutBack(position)));
        }
    });
    ui.add_space(4.0);
}

fn rows(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let count = state.lecture.talk.slides.len();
    for index in 0..=count {
        for (position, removed) in state.lecture.removed.iter().enumerate() {
            if removed.index == index {
                removed_row(ui, position, &removed.slide, intents);
            }
        }
        if index < count {
            ui.push_id(index, |ui| slide_row(ui, index, state, intents));
            ui.add_space(4.0);
        }
    }
}

impl TalkPanel {
    fn file_menu(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let has_slides = !state.lecture.talk.slides.is_empty();
        if ui.add_enabled(has_slides, egui::Button::new("Save this talk as…")).clicked() {
            intents.push(Intent::Ask(Question::SaveTalk));
        }
        if ui.add_enabled(has_slides, egui::Button::new("Copy a link to this talk")).clicked() {
            intents.push(Intent::Talk(TalkIntent::CopyLink));
        }
        if ui.add_enabled(has_slides, egui::Button::new("Start a new talk")).clicked() {
            intents.push(Intent::Talk(TalkIntent::New));
        }
        if ui.button("Open a talk, or students' answers…").clicked() {
            intents.push(Intent::Ask(Question::Open));
        }
        self.others.follow(
            Some(ListTalks {
                home: state.store.home.clone(),
                library_changes: state.library_changes,
            }),
            &state.waker,
        );
        for path in self
            .others
            .shown()
            .into_iter()
            .flatten()
            .filter(|&path| Some(path) != state.workspace.talk.as_ref())
        {
            if ui
                .button(format!("Open {}", path.file_stem().unwrap_or_default().display()))
                .clicked()
            {
                intents.push(Intent::Open(path.clone()));
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let count = state.lecture.talk.slides.len();
        ui.add_space(design::TIGHT);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = design::TIGHT;
            let add = Button::primary("Add this scene")
                .hint("The preset with its view, moment, zoom, speed, stars and pinned run (T)");
            if add.show(ui).clicked() {
                intents.push(Intent::Talk(TalkIntent::Capture(None)));
            }
            let give = Button::new("Give it")
                .with_icon(Icon::Presentation)
                .hint("Present from the first slide; Page Down and Page Up go through them");
            if give.enabled(count > 0).show(ui).clicked() {
                intents.extend([Intent::TogglePresentation, Intent::Talk(TalkIntent::Show(0))]);
            }
            Button::quiet("Talks").chevron().menu(ui, |ui| self.file_menu(ui, state, intents));
        });
        note(
            ui,
            match &state.workspace.talk {
                _ if count == 0 => {
                    "Open a preset, arrange the view as you want it shown, and add it. Each scene becomes a slide."
                        .to_owned()
                }
                Some(_) if IS_BROWSER => {
                    "Every change is kept in this browser, which may erase it. To be safe, save the talk from the Talks menu.".to_owned()
                }
                Some(path) => format!("Every change is saved in {}", path.display()),
                None => "This talk is not saved yet.".to_owned(),
            },
        );
        ui.separator();
        design::scrolled(ui, "slides", |ui| {
            ui.spacing_mut().item_spacing.y = design::TIGHT;
            rows(ui, state, intents);
        });
    }
}
