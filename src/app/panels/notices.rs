//! Messages. They float over the foot of the view for as long as it takes to read them, and a badge
//! brings back those that still hold. Nothing floats over a presentation.

use crate::app::design::{self, Button, FirstClick, GAP, Icon};
use crate::app::intents::{Intent, Message, TalkIntent};
use crate::app::state::State;
use crate::app::state::file_tasks::FileTask;
use crate::app::state::messages::{Notice, Remedy};
use crate::app::state::wording::quoted;
use crate::diagnostic::Topic;
use crate::document::library;
use crate::figure::Colour;
use crate::text::counted;
use eframe::egui::{self, Align2, Context, Id, Rect, Ui};
use std::collections::HashMap;

/// In seconds: the time to notice a message, to read each of its characters, and for it to fade.
const TO_NOTICE: f64 = 4.0;
const PER_CHARACTER: f64 = 0.05;
const TO_FADE: f64 = 0.4;

struct Banner {
    told: Notice,
    colour: Colour,
    /// `None` for one that follows from the run itself, which can only be hidden.
    message: Option<Message>,
}

impl Banner {
    /// An error, or an offer to put something right, waits for an answer.
    fn stays(&self) -> bool {
        self.colour == Colour::RED || self.told.remedy.is_some()
    }
}

#[derive(Default)]
pub struct Notices {
    /// Those that hold in this frame.
    banners: Vec<Banner>,
    /// When each text that is in sight has been there long enough, or was.
    deadlines: HashMap<String, f64>,
    /// The texts that were dismissed while they still held.
    hidden: Vec<String>,
    /// Whether a presentation shows more than its errors.
    shows_all: bool,
}

fn step_check(state: &State) -> Option<(String, Colour)> {
    let job = state.checks.requested.as_ref()?;
    Some(match (&job.reply, job.failure()) {
        (Some(check), _) => {
            (check.verdict(), if check.holds() { Colour::GREEN } else { Colour::ORANGE })
        }
        (_, Some(failure)) => {
            (state.plain(format!("The step check failed: {failure}")), Colour::RED)
        }
        _ => ("Repeating the run at a quarter of its step…".to_owned(), Colour::BLUE),
    })
}

fn step_alarm(state: &State) -> Option<Notice> {
    let setup = &state.playback.setup;
    let alarm = state.checks.alarm(&state.playback.setup)?;
    let remedy = alarm.mend.zip(setup.values.parameter("dt").ok());
    let remedy = remedy.map(|(dt, step)| {
        (format!("Set the step to {}", step.format(dt)), Remedy::Set(vec![(step, dt)]))
    });
    Some(Notice { text: quoted(&alarm.text), remedy })
}

/// The order of acting is the one parameter whose default was corrected.
fn fair_order(state: &State) -> Option<(String, Remedy)> {
    let parameters = &state.document.info().parameters;
    let order = parameters.iter().find(|parameter| parameter.when_omitted.is_some())?;
    Some(("Use the fair order".to_owned(), Remedy::Set(vec![(order.clone(), order.default)])))
}

fn all(state: &State) -> Vec<Banner> {
    let mut notices = Vec::new();
    let mut add = |told: Option<Notice>, colour: Colour, message: Option<Message>| {
        if let Some(told) = told {
            notices.push(Banner { told, colour, message });
        }
    };
    let unsaved = |failure| {
        format!("Your work will not come back on the next launch, so save it: {failure}").into()
    };
    add(state.store.failure().map(unsaved), Colour::ORANGE, None);
    add(
        state.document.setup().late_edits().map(|warning| state.plain(warning).into()),
        Colour::ORANGE,
        None,
    );
    match step_check(state) {
        Some((text, colour)) => add(Some(text.into()), colour, Some(Message::StepCheck)),
        None => add(step_alarm(state), Colour::ORANGE, None),
    }
    for diagnostic in state.diagnostics() {
        let remedy =
            (diagnostic.topic == Some(Topic::UnfairOrder)).then(|| fair_order(state)).flatten();
        add(Some(Notice { text: quoted(&diagnostic.text), remedy }), Colour::ORANGE, None);
    }
    let claim = state.overlays.claim.map(|claim| {
        format!("{}: {} {}", claim.kind.in_words(), claim.statement, quoted(claim.remark)).into()
    });
    add(claim, Colour::BLUE, Some(Message::Claim));
    let stopped = |failure| state.plain(format!("The run stopped {failure}")).into();
    add(state.playback.snapshot.failure.as_ref().map(stopped), Colour::RED, None);
    add(
        state
            .ensemble
            .failure()
            .map(|failure| state.plain(format!("The ensemble stopped: {failure}")).into()),
        Colour::RED,
        None,
    );
    add(state.messages.done.clone(), Colour::BLUE, Some(Message::Done));
    add(
        state.messages.warning.as_deref().map(|text| quoted(text).into()),
        Colour::ORANGE,
        Some(Message::Warning),
    );
    add(state.messages.error.clone(), Colour::RED, Some(Message::Error));
    notices
}

fn deadline(ctx: &Context, text: &str) -> f64 {
    ctx.input(|input| input.time) + TO_NOTICE + PER_CHARACTER * text.chars().count() as f64
}

fn remedy_button(ui: &mut Ui, told: &Notice, intents: &mut Vec<Intent>) {
    let Some((label, remedy)) = &told.remedy else { return };
    if Button::primary(label).small().show(ui).first_clicked() {
        intents.push(match remedy.clone() {
            Remedy::Set(settings) => Intent::Set(settings),
            Remedy::ChangeLibrary(change) => Intent::ChangeLibrary(change),
            Remedy::OpenRescued => Intent::OpenRescued,
            Remedy::Slide { index, slide } => Intent::Talk(TalkIntent::Replace(index, slide)),
        });
    }
}

fn show_banner(ui: &mut Ui, banner: &Banner, hidden: &mut Vec<String>, intents: &mut Vec<Intent>) {
    let mut is_dismissed = false;
    let dismiss = |ui: &mut Ui| {
        is_dismissed = Button::icon(Icon::X, "Dismiss").small().show(ui).first_clicked();
    };
    let Banner { told, colour, message } = banner;
    design::toast(ui, &told.text, *colour, dismiss, |ui| remedy_button(ui, told, intents));
    match message {
        Some(message) if is_dismissed => intents.push(Intent::Dismiss(*message)),
        None if is_dismissed => hidden.push(told.text.clone()),
        _ => {}
    }
}

/// Files that are being read or written.
fn work_in_progress(
    ui: &mut Ui,
    reading: Option<String>,
    state: &State,
    intents: &mut Vec<Intent>,
) {
    if let Some(text) = reading {
        design::toast(ui, &text, Colour::BLUE, |_| {}, |_| {});
    }
    for pending in &state.export.pending {
        let cancel = |ui: &mut Ui| {
            let name = format!("Cancel the export of {}", pending.name());
            if Button::new("Cancel").name(name).small().show(ui).first_clicked() {
                intents.push(Intent::CancelExport(pending.path.clone()));
            }
        };
        design::toast(ui, &pending.in_words(), Colour::BLUE, cancel, |_| {});
    }
}

impl Notices {
    /// To be called once in each frame, before any of it is shown.
    pub fn gather(&mut self, ctx: &Context, state: &State) {
        self.banners = all(state);
        let passing = &state.messages.notice;
        let holds = |text: &String| self.banners.iter().any(|banner| banner.told.text == *text);
        self.hidden.retain(holds);
        self.deadlines.retain(|text, _| holds(text) || text == passing);
        self.banners.retain(|banner| !self.hidden.contains(&banner.told.text));
        self.shows_all &= state.is_presenting && !self.banners.is_empty();

        let texts = self.banners.iter().map(|banner| &banner.told.text).chain([passing]);
        for text in texts.filter(|text| !text.is_empty()) {
            if !self.deadlines.contains_key(text) {
                self.deadlines.insert(text.clone(), deadline(ctx, text));
            }
        }
    }

    /// Has a text shown afresh if it is told again.
    pub fn forget(&mut self, text: &str) {
        self.deadlines.remove(text);
    }

    /// The button that shows the messages again. Says whether there are any.
    pub fn badge(&mut self, ui: &mut Ui) -> bool {
        let has = |colour: Colour| self.banners.iter().any(|banner| banner.colour == colour);
        let (icon, tint) = match self.banners[..] {
            [] => return false,
            _ if has(Colour::RED) => (Icon::CircleAlert, Colour::RED),
            _ if has(Colour::ORANGE) => (Icon::TriangleAlert, Colour::ORANGE),
            _ => (Icon::Info, Colour::BLUE),
        };
        let text = format!("Show {}", counted(self.banners.len() as u64, "message"));
        if Button::icon(icon, text).name("Messages").tint(Some(tint)).show(ui).clicked() {
            self.shows_all = !self.shows_all;
            for banner in &self.banners {
                self.deadlines.remove(&banner.told.text);
            }
            ui.ctx().request_repaint();
        }
        true
    }

    /// From 1 while a text is being read to 0 once it has faded.
    fn opacity(&self, ctx: &Context, text: &str) -> f32 {
        let Some(deadline) = self.deadlines.get(text) else { return 0.0 };
        let left = deadline - ctx.input(|input| input.time);
        if left > -TO_FADE {
            ctx.request_repaint_after_secs(left.max(0.0) as f32);
        }
        (1.0 + left / TO_FADE).clamp(0.0, 1.0) as f32
    }

    /// Shows them over the foot of `view`.
    pub fn float(&mut self, ctx: &Context, view: Rect, state: &State, intents: &mut Vec<Intent>) {
        let opacity = |banner: &Banner| {
            if banner.stays() { 1.0 } else { self.opacity(ctx, &banner.told.text) }
        };
        let opacities = Vec::from_iter(self.banners.iter().map(opacity));
        let passing = &state.messages.notice;
        let of_passing = self.opacity(ctx, passing);
        let read = state.file_tasks.first().and_then(FileTask::reads);
        let reading = read.map(|path| format!("Reading {}…", library::name_of(path)));
        let is_slow = design::has_lasted(ctx, Id::unique("reading"), reading.is_some(), 0.2);
        let has_work = is_slow || !state.export.pending.is_empty();
        if !has_work && opacities.iter().chain([&of_passing]).all(|&opacity| opacity == 0.0) {
            return;
        }

        let area = egui::Area::new(Id::unique("notices"))
            .order(egui::Order::Middle)
            .pivot(Align2::RIGHT_BOTTOM)
            .fixed_pos(view.right_bottom() - egui::Vec2::splat(GAP));
        area.show(ctx, |ui| {
            ui.set_width((view.width() - 2.0 * GAP).clamp(280.0, 420.0));
            // One that is pointed at is still being read.
            let mut faded =
                |ui: &mut Ui, text: &str, opacity: f32, show: &mut dyn FnMut(&mut Ui)| {
                    if opacity == 0.0 {
                        return;
                    }
                    let shown = ui.push_id(text, |ui| {
                        ui.multiply_opacity(opacity);
                        show(ui);
                    });
                    if shown.response.contains_pointer() {
                        self.deadlines.insert(text.to_owned(), deadline(ctx, ""));
                    }
                };
            faded(ui, passing, of_passing, &mut |ui| {
                design::toast(ui, passing, Colour::MUTED, |_| {}, |_| {})
            });
            for (banner, &opacity) in self.banners.iter().zip(&opacities) {
                faded(ui, &banner.told.text, opacity, &mut |ui| {
                    show_banner(ui, banner, &mut self.hidden, intents)
                });
            }
            work_in_progress(ui, reading.filter(|_| is_slow), state, intents);
        });
    }

    /// For a presentation, in room of their own: the errors, and the rest on request.
    pub fn in_line(&mut self, ui: &mut Ui, intents: &mut Vec<Intent>) {
        for banner in &self.banners {
            if self.shows_all || banner.colour == Colour::RED {
                show_banner(ui, banner, &mut self.hidden, intents);
            }
        }
    }
}
