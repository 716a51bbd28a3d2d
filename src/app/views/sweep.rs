//! Plans a sweep or a sensitivity analysis, and shows it filling in.

use super::view::{Card, View, nothing_yet};
use crate::app::design::{self, Button, FirstClick, Icon, Split, banner, progress};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::workspace::SWEEP_VIEW;
use crate::app::widgets::failure::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::sweep_plan::{self, LEVELS};
use crate::app::widgets::{seed, sensitivity_plan, timed_edits};
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::error::Result;
use crate::experiment::variation::Variation;
use crate::figure::lens::Ranges;
use crate::figure::{Colour, Link, Plot};
use crate::runner::requests::{A_MOMENT, LiveSweep, RunSweep};
use crate::runner::{Job, Latest};
use crate::sim::Setup;
use crate::sim::quantity::Measure;
use crate::sweep::Sweep;
use crate::sweep::plan::Plan;
use crate::sweep::tally::Tally;
use eframe::egui::Ui;
use std::time::Duration;

const NO_RESULTS: [&str; 2] = [
    "This model has no results to sweep yet",
    "Give it a variable, some individuals or an “aux” line.",
];
const NO_SWEEP: [&str; 2] = [
    "How does the outcome depend on a parameter?",
    "Choose what to vary and what to show, then press Run sweep.",
];
const NO_ANALYSIS: [&str; 2] = [
    "Which parameters matter?",
    "Tick the parameters, give each the range that you think plausible, and press Run analysis.",
];
const CHART_WIDTH: f32 = 420.0;
/// A sweep that took no longer than this follows the sliders.
const QUICK: Duration = Duration::from_millis(340);

#[derive(Default)]
pub struct SweepView {
    job: Option<Job<RunSweep>>,
    tally: Option<Tally>,
    plots: Vec<Plot>,
    grid: Plots,
    /// Parts a sensitivity analysis's ranked chart from its curves.
    split: Split,
    /// The plan whose results `plots` shows.
    drawn: Option<Plan>,
    /// What lay along the axes of the last plots. A zoom holds only for those.
    axes: Option<Vec<String>>,
    /// It starts a frame after its button, when a value that was being typed has been set.
    is_asked_for: bool,
    /// Set while the sweep is quick enough to follow the sliders.
    follower: Option<Latest<LiveSweep>>,
}

fn first_sweep(setup: &Setup) -> Plan {
    let info = setup.model.info();
    let first =
        info.parameters.iter().find(|parameter| parameter.live).unwrap_or(&info.parameters[0]);
    Plan {
        vary: vec![Variation::across(first.clone(), LEVELS)],
        runs: (setup.replicates() / 10).max(setup.replicates().min(4)),
        ..Plan::default()
    }
}

/// Chooses between a sweep and a sensitivity analysis. The results that are shown stay.
fn kind_switch(ui: &mut Ui, setup: &Setup, plan: &mut Plan) {
    let has_ranges = !Plan::every_range(setup).is_empty();
    let kinds = vec![
        Button::quiet("Along a range").hint("How does a result change with one parameter, or two?"),
        Button::quiet("Sensitivity").hint("Which parameters matter?").enabled(has_ranges),
    ];
    let chosen = usize::from(plan.is_sensitivity());
    if design::segmented(ui, "kind", kinds, Some(chosen), None).is_some_and(|kind| kind != chosen) {
        let other =
            if plan.is_sensitivity() { first_sweep(setup) } else { sensitivity_plan::first(setup) };
        *plan = Plan { show: plan.show.clone(), at: plan.at.clone(), ..other };
    }
}

/// The preset's plan, or a first one over its first parameter.
fn plan_of(preset: &Preset) -> Plan {
    let own = preset.sweep.clone().filter(|plan| !plan.vary.is_empty());
    let mut plan = own.unwrap_or_else(|| first_sweep(&preset.setup));
    if plan.show.is_empty() {
        plan.show.extend(Measure::all(&plan.results(&preset.setup)).into_iter().next());
    }
    plan
}

impl SweepView {
    /// Runs the first `rows` of the sweep, or all of them.
    fn start(&mut self, state: &State, rows: Option<u64>) -> Result<()> {
        let sweep = Sweep::new(state.document.setup(), &plan_of(state.document.preset()))?;
        let tally = Tally::new(&sweep)?.limited_to(rows);
        let job = Job::start(RunSweep(tally.clone()), &state.waker);
        *self =
            Self { job: Some(job), tally: Some(tally), axes: self.axes.take(), ..Self::default() };
        Ok(())
    }

    fn follow(&mut self, state: &State) {
        let (preset, Some(follower)) = (state.document.preset(), &mut self.follower) else {
            return;
        };
        let has_arrived = follower.follow(
            Some(LiveSweep(Sweep { setup: preset.setup.clone(), plan: plan_of(preset) })),
            &state.waker,
        );
        if let Some(tally) = follower
            .shown()
            .filter(|tally| has_arrived && tally.sweep.setup.is_same_model(&preset.setup))
        {
            self.tally = Some(tally.clone());
            self.drawn = None;
        }
        let has_become_slow =
            follower.running().is_some_and(|job| job.started.elapsed() > A_MOMENT);
        if has_become_slow || follower.failure().is_some() {
            self.follower = None;
        }
    }

    fn has_ended(&self) -> bool {
        self.job.as_ref().is_none_or(|job| !job.is_running())
    }

    fn is_outdated(&self, preset: &Preset, plan: &Plan) -> bool {
        let wanted = Sweep { setup: preset.setup.clone(), plan: plan.clone() };
        self.tally.as_ref().is_some_and(|tally| !tally.sweep.has_rows_of(&wanted))
    }

    /// Returns the plan as the user has just left it.
    fn toolbar(
        &mut self,
        ui: &mut Ui,
        mut plan: Plan,
        state: &State,
        intents: &mut Vec<Intent>,
    ) -> Plan {
        let preset = state.document.preset();
        if !state.is_presenting {
            ui.horizontal(|ui| kind_switch(ui, &preset.setup, &mut plan));
            let edit =
                if plan.is_sensitivity() { sensitivity_plan::edit } else { sweep_plan::edit };
            // It scrolls alone, so that the button beneath it is always in sight.
            match design::limited(ui, "plan", 0.32, |ui| edit(ui, &preset.setup, &mut plan)) {
                Err(error) => intents.push(Intent::Complain(error)),
                Ok(()) if plan != plan_of(preset) => intents.push(Intent::Plan(Some(plan.clone()))),
                Ok(()) => {}
            }
        }
        self.follow(state);
        ui.horizontal_wrapped(|ui| self.controls(ui, state, &plan, intents));

        let sweep = Sweep { setup: preset.setup.clone(), plan };
        design::limited(ui, "warnings", 0.3, |ui| self.warnings(ui, &sweep, state, intents));
        sweep.plan
    }

    fn warnings(&self, ui: &mut Ui, sweep: &Sweep, state: &State, intents: &mut Vec<Intent>) {
        timed_edits::banner(ui, state, intents);
        for warning in sweep.warnings() {
            banner(ui, &state.plain(warning), Colour::ORANGE);
        }
        let told = state.diagnostics();
        for diagnostic in self.tally.iter().flat_map(|tally| &tally.diagnostics) {
            if told.iter().all(|known| known.topic != diagnostic.topic) {
                banner(ui, &state.plain(&diagnostic.text), Colour::ORANGE);
            }
        }
        if let Some(tally) = self
            .tally
            .as_ref()
            .filter(|tally| self.has_ended() && tally.sweep.plan.is_sensitivity())
        {
            for gap in tally.gaps(&sweep.plan.show, None) {
                banner(ui, &state.plain(gap), Colour::ORANGE);
            }
        }
        failure(ui, self.job.as_ref().and_then(Job::failure), state);
    }

    fn controls(&mut self, ui: &mut Ui, state: &State, plan: &Plan, intents: &mut Vec<Intent>) {
        let preset = state.document.preset();
        let mut running = self.job.as_mut().filter(|job| job.is_running());
        let action = if plan.is_sensitivity() { "Run analysis" } else { "Run sweep" };
        if let Some(job) = &mut running {
            if Button::new("Cancel").show(ui).first_clicked() {
                job.cancel();
            }
        } else if Button::primary(action).with_icon(Icon::Play).show(ui).first_clicked() {
            intents.push(Intent::Plan(Some(plan.clone())));
            self.is_asked_for = true;
        }
        if !state.is_presenting {
            seed::show(ui, state, true, intents);
            let forget = Button::quiet("Remove from preset")
                .hint("A preset that holds a sweep runs it when opened");
            if preset.sweep.is_some() && forget.show(ui).first_clicked() {
                intents.push(Intent::Plan(None));
            }
        }
        let Some(Tally { sweep, rows_done: done, .. }) = &self.tally else { return };
        let total = sweep.plan.rows();
        let mut text = format!("{done} of {total} runs");
        if let Some(job) = running.filter(|_| *done > 0) {
            let left = job.started.elapsed().mul_f64((total - done) as f64 / *done as f64);
            text += &format!(", {} left", indicatif::HumanDuration(left));
        }
        progress(ui, *done, total, text);
        if let Some(follower) = &self.follower {
            ui.weak(if follower.running().is_some() {
                "Following the sliders…"
            } else {
                "It is quick, so it follows the sliders."
            });
        } else if self.is_outdated(preset, plan) {
            ui.weak("The settings have changed since this sweep.");
        }
    }
}

impl View for SweepView {
    fn card(&self) -> Card {
        Card {
            id: SWEEP_VIEW,
            name: "Sweep",
            icon: Icon::Grid3x3,
            hint: "Many runs over a parameter, or which parameters matter. Click a point or a cell to open its run.",
            pictures: &[Picture::Sweep, Picture::Sensitivity],
            follows_any_preset: false,
            has_playback: false,
        }
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        if std::mem::take(&mut self.is_asked_for)
            && state.messages.error.is_none()
            && let Err(error) = self.start(state, None)
        {
            intents.push(Intent::Complain(error));
        }
        // A sweep of other equations has other results.
        if self
            .tally
            .as_ref()
            .is_some_and(|tally| !tally.sweep.setup.is_same_model(state.document.setup()))
        {
            *self = Self { follower: self.follower.take(), ..Self::default() };
        }
        if let Some((tally, taken)) = self.job.as_mut().and_then(Job::take) {
            let is_quick = tally.rows_done == tally.sweep.plan.rows() && taken <= QUICK;
            self.follower =
                is_quick.then(|| Latest::answered(LiveSweep(tally.sweep.clone()), tally.clone()));
            self.tally = Some(tally);
            self.drawn = None;
        }
        let preset = state.document.preset();
        let plan = plan_of(preset);
        if plan.show.is_empty() {
            return design::empty_state(ui, Icon::Grid3x3, NO_RESULTS, |_| {});
        }
        let plan = design::card_frame(ui, |ui| self.toolbar(ui, plan, state, intents));
        if self.tally.as_ref().is_some_and(|tally| tally.sweep.plan.layout != plan.layout) {
            self.forget();
        }
        let Some(tally) = &self.tally else {
            let words = if plan.is_sensitivity() { NO_ANALYSIS } else { NO_SWEEP };
            return design::empty_state(ui, Icon::Grid3x3, words, |_| {});
        };
        design::fade_if_stale(ui, "sweep", self.is_outdated(preset, &plan));
        let wanted = Plan { show: plan.show, against: plan.against, ..tally.sweep.plan.clone() };
        let axes = wanted.axes();
        if self.axes.replace(axes.clone()).is_some_and(|earlier| earlier != axes) {
            intents.push(Intent::Ranges(Ranges::default()));
        }
        if self.drawn.as_ref() != Some(&wanted) {
            self.plots = tally.plots(&wanted.show, wanted.against.as_ref());
            self.drawn = Some(wanted);
        }
        let has_chart = tally.sweep.plan.is_sensitivity() && state.enlarged.is_none();
        let panes = has_chart.then(|| self.split.show(ui, CHART_WIDTH, [320.0, 300.0])).flatten();
        match panes.zip(self.plots.split_first()) {
            Some(([left, mut right], (chart, curves))) => {
                let card = &mut design::card(ui, left.max_rect(), &chart.id);
                self.grid.show(card, chart, state, intents);
                self.grid.grid(&mut right, curves, state, intents);
            }
            None => self.grid.grid(ui, &self.plots, state, intents),
        }
        if let Some(Link::SweepPoint(point)) = self.grid.opened.take() {
            intents.push(match tally.sweep.setup_at(point) {
                Ok(setup) => Intent::VisitSweepPoint {
                    setup,
                    is_of_document: tally.sweep.is_of(&preset.setup),
                },
                Err(error) => Intent::Complain(error),
            });
        }
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn frame(&mut self, state: &State, framing: &Framing) -> Result<()> {
        self.start(state, framing.done)
    }

    /// A sweep is dear, so it is run again only if it was in front.
    fn framing(&self, state: &State) -> Option<Framing> {
        let tally = self.tally.as_ref().filter(|_| state.workspace.tab == self.card().id)?;
        let preset = state.document.preset();
        let asked = Sweep { setup: preset.setup.clone(), plan: preset.sweep.clone()? };
        let done = Some(tally.rows_done)
            .filter(|&done| self.has_ended() && done < tally.sweep.plan.rows());
        tally.sweep.has_rows_of(&asked).then(|| Framing {
            view: Some(preset.usual_picture()),
            done,
            ..Framing::default()
        })
    }

    /// Carries the settings that were swept, whatever has been changed since.
    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        let (tally, plan) = self.tally.clone().zip(self.drawn.clone()).ok_or_else(nothing_yet)?;
        let done = Some(tally.rows_done).filter(|&done| done < plan.rows());
        let preset = Preset {
            setup: tally.sweep.setup.clone(),
            sweep: Some(plan),
            framing: Framing { done, ..Framing::default() },
            ..state.document.for_export()
        };
        Ok((preset, Known { tally: Some(tally), ..Known::default() }))
    }
}
