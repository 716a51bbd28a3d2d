//! Messages, which float over the foot of the view so that nothing beneath them moves.

use crate::app::design::{self, FirstClick, named};
use crate::app::intents::{Intent, Message, TalkIntent};
use crate::app::state::State;
use crate::app::state::messages::{Notice, Remedy};
use crate::app::state::wording::quoted;
use crate::app::state::workspace::EQUATIONS_VIEW;
use crate::figure::Colour;
use eframe::egui::{self, Align, Align2, Context, Layout, Rect, Ui, vec2};

struct Banner {
    told: Notice,
    colour: Colour,
    /// `None` for one that follows from the run itself, which can only be hidden.
    message: Option<Message>,
}

#[derive(Default)]
pub struct Notices {
    /// The texts that were dismissed while they still held.
    hidden: Vec<String>,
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
        add(Some(quoted(&diagnostic.text).into()), Colour::ORANGE, None);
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

impl Notices {
    pub fn show(&mut self, ctx: &Context, view: Rect, state: &State, intents: &mut Vec<Intent>) {
        let mut notices = all(state);
        self.hidden.retain(|text| notices.iter().any(|notice| notice.told.text == *text));
        notices.retain(|notice| !self.hidden.contains(&notice.told.text));
        if notices.is_empty() {
            return;
        }
        let area = egui::Area::new(egui::Id::unique("notices"))
            .order(egui::Order::Middle)
            .pivot(Align2::CENTER_BOTTOM);
        // The editor lists its mistakes at its foot.
        let lift =
            if state.workspace.tab == EQUATIONS_VIEW && !state.is_presenting { 76.0 } else { 8.0 };
        area.fixed_pos(view.center_bottom() - vec2(0.0, lift)).show(ctx, |ui| {
            ui.set_width((view.width() - 40.0).clamp(280.0, 560.0));
            for notice in notices {
                let frame = egui::Frame::popup(ui.style())
                    .fill(design::colour(ui, Colour::PAPER.towards(notice.colour, 0.16)))
                    .stroke((1.0, design::colour(ui, notice.colour)));
                frame.show(ui, |ui| {
                    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                        self.contents(ui, notice, intents)
                    })
                });
            }
        });
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        Banner { told, message, .. }: Banner,
        intents: &mut Vec<Intent>,
    ) {
        if named(ui.add(egui::Button::new("✕").frame_when_inactive(false)), "Dismiss")
            .first_clicked()
        {
            match message {
                Some(message) => intents.push(Intent::Dismiss(message)),
                None => self.hidden.push(told.text.clone()),
            }
        }
        ui.vertical(|ui| {
            ui.add(egui::Label::new(told.text).wrap().selectable(true));
            if let Some((label, remedy)) = told.remedy
                && ui.add(egui::Button::new(label).selected(true)).first_clicked()
            {
                intents.push(match remedy {
                    Remedy::Set(settings) => Intent::Set(settings),
                    Remedy::ChangeLibrary(change) => Intent::ChangeLibrary(change),
                    Remedy::OpenRescued => Intent::OpenRescued,
                    Remedy::Slide { index, slide } => {
                        Intent::Talk(TalkIntent::Replace(index, slide))
                    }
                });
            }
        });
    }
}
