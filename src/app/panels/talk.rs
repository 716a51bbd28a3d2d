//! The slides of the talk, and the buttons that put them in order.

use crate::app::design::{self, FirstClick, field, note, quiet_button};
use crate::app::intents::{Intent, Question, TalkIntent};
use crate::app::state::State;
use crate::app::state::lecture::ListTalks;
use crate::app::state::platform::IS_BROWSER;
use crate::document::Preset;
use crate::runner::Latest;
use crate::text::brief;
use eframe::egui::{self, Align, Layout, Ui};

#[derive(Default)]
pub struct TalkPanel {
    others: Latest<ListTalks>,
}

/// What tells two scenes of one preset apart.
fn particulars(slide: &Preset) -> String {
    let info = slide.setup.model.info();
    let (unit, scale) = info.time_axis;
    let picture = slide.picture().info();
    let shown = match slide.framing.time {
        _ if !picture.shows_run => format!("{} view", picture.name),
        _ if slide.framing.is_plain() || slide.framing.plays => "playing from the start".to_owned(),
        Some(time) => format!("at t = {} {unit}", brief(time / scale)),
        None => "at the end".to_owned(),
    };
    format!("{}, {}", info.title, shown.trim_end())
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
            if quiet_button(ui, "✕", &format!("Remove slide {number}")).first_clicked() {
                ask(TalkIntent::Remove(index));
            }
            for (sign, way, other) in [
                ("↓", "down", Some(number).filter(|&next| next < slides.len())),
                ("↑", "up", index.checked_sub(1)),
            ] {
                let button = ui.add_enabled_ui(other.is_some(), |ui| {
                    quiet_button(ui, sign, &format!("Move slide {number} {way}"))
                });
                if let Some(other) = other.filter(|_| button.inner.clicked()) {
                    ask(TalkIntent::Swap(index, other));
                }
            }
            let name =
                egui::Button::selectable(is_current, format!("{number}. {}", slide.heading()))
                    .truncate();
            if ui
                .with_layout(Layout::top_down_justified(Align::Min), |ui| ui.add(name))
                .inner
                .clicked()
            {
                ask(TalkIntent::Show(index));
            }
        });
    });
    ui.indent(index, |ui| {
        note(ui, particulars(slide));
        if !is_current {
            return;
        }
        ui.horizontal(|ui| {
            ui.label("Title");
            if let Some(title) =
                field(ui, "Slide title", slide.heading(), ui.available_width() - 12.0)
            {
                ask(TalkIntent::Replace(index, Box::new(Preset { title, ..slide.clone() })));
            }
        });
        if ui.small_button("Replace with what is on screen").first_clicked() {
            ask(TalkIntent::Capture(Some(index)));
        }
    });
}

/// Stands where a removed slide stood, so that the next slide's buttons do not move under the
/// pointer.
fn removed_row(ui: &mut Ui, position: usize, slide: &Preset, intents: &mut Vec<Intent>) {
    ui.add(
        egui::Label::new(egui::RichText::new(slide.heading()).weak().strikethrough()).truncate(),
    );
    ui.indent(("removed", position), |ui| {
        if ui.small_button("Put it back").first_clicked() {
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
        if ui.add_enabled(has_slides, egui::Button::new("Start a new talk")).clicked() {
            intents.push(Intent::Talk(TalkIntent::New));
        }
        if ui.button("Open a talk…").clicked() {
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
        ui.add_space(6.0);
        ui.label(design::heading("Your talk"));
        ui.horizontal_wrapped(|ui| {
            let add = ui.add(egui::Button::new("Add this scene").selected(true));
            if add
                .on_hover_text(
                    "The preset with its view, moment, zoom, speed, stars and pinned run (T)",
                )
                .clicked()
            {
                intents.push(Intent::Talk(TalkIntent::Capture(None)));
            }
            let give = ui.add_enabled(count > 0, egui::Button::new("Give it"));
            if give
                .on_hover_text(
                    "Present from the first slide; Page Down and Page Up go through them",
                )
                .clicked()
            {
                intents.extend([Intent::TogglePresentation, Intent::Talk(TalkIntent::Show(0))]);
            }
            ui.menu_button("Talks", |ui| self.file_menu(ui, state, intents));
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
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            rows(ui, state, intents);
        });
    }
}
