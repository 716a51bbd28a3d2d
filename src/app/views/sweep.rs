//! Plans a sweep and shows it filling in.

use super::view::{Card, View, nothing_yet};
use crate::app::design::Icon;
use crate::app::design::{FirstClick, explain_emptiness, field, named, note, progress};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::workspace::SWEEP_VIEW;
use crate::app::widgets::failure::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::range::{parameter_menu, range_fields};
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::error::Result;
use crate::experiment::variation::Variation;
use crate::figure::lens::Ranges;
use crate::figure::{Link, Plot};
use crate::runner::requests::{A_MOMENT, LiveSweep, RunSweep};
use crate::runner::{Job, Latest};
use crate::sim::quantity::Measure;
use crate::sim::{Parameter, Setup};
use crate::sweep::Sweep;
use crate::sweep::plan::Plan;
use crate::sweep::tally::Tally;
use crate::text::{Words, exact, parse_whole};
use eframe::egui::{self, ComboBox, Ui};
use std::time::Duration;

const LEVELS: u64 = 11;
const NO_RESULTS: &str = "This model has no results to sweep yet. Give it a variable, some individuals or an “aux” line.";
/// A sweep that took no longer than this follows the sliders.
const QUICK: Duration = Duration::from_millis(340);

#[derive(Default)]
pub struct SweepView {
    job: Option<Job<RunSweep>>,
    tally: Option<Tally>,
    plots: Vec<Plot>,
    grid: Plots,
    /// The plan whose results `plots` shows.
    drawn: Option<Plan>,
    /// What lay along the axes of the last plots. A zoom holds only for those.
    axes: Option<Vec<String>>,
    /// It starts a frame after its button, when a value that was being typed has been set.
    is_asked_for: bool,
    /// Set while the sweep is quick enough to follow the sliders.
    follower: Option<Latest<LiveSweep>>,
}

/// The preset's plan, or a first one over its first parameter.
fn plan_of(preset: &Preset) -> Plan {
    let info = preset.setup.model.info();
    let first =
        info.parameters.iter().find(|parameter| parameter.live).unwrap_or(&info.parameters[0]);
    let fresh = Plan {
        vary: vec![Variation::across(first.clone(), LEVELS)],
        runs: (preset.setup.replicates() / 10).max(preset.setup.replicates().min(4)),
        ..Plan::default()
    };
    let mut plan = preset.sweep.clone().filter(|plan| !plan.vary.is_empty()).unwrap_or(fresh);
    if plan.show.is_empty() {
        plan.show.extend(Measure::all(&plan.results(&preset.setup)).into_iter().next());
    }
    plan
}

fn range_row(ui: &mut Ui, setup: &Setup, plan: &mut Plan, index: usize) -> Result<()> {
    let taken: Vec<Words> =
        plan.vary.iter().map(|variation| variation.parameter.key.clone()).collect();
    let is_free = |parameter: &Parameter| !taken.contains(&parameter.key);
    ui.add_sized([34.0, 20.0], egui::Label::new(["Vary", "and"][index]));
    let name = ["First parameter", "Second parameter"][index];
    if let Some(parameter) = parameter_menu(ui, name, setup, &plan.vary[index].parameter, is_free) {
        plan.vary[index] = Variation::across(parameter, LEVELS);
    }
    let typed = range_fields(ui, &plan.vary[index], true);
    if index == 1 && ui.button("Remove").first_clicked() {
        plan.vary.truncate(1);
        return Ok(());
    }
    if taken.len() == 1
        && ui.button("Add a second").clicked()
        && let Some(parameter) =
            setup.model.info().parameters.iter().find(|parameter| is_free(parameter))
    {
        plan.vary.push(Variation::across(parameter.clone(), LEVELS));
    }
    if let Some(typed) = typed {
        plan.vary[index] = Variation::parse(&setup.values, &typed)?;
    }
    Ok(())
}

fn results_menu(ui: &mut Ui, measures: &[Measure], show: &mut Vec<Measure>) {
    let shown =
        if let [only] = &show[..] { only.label() } else { format!("{} results", show.len()) };
    let menu =
        ComboBox::from_id_salt("show").width(170.0).height(460.0).truncate().selected_text(shown);
    let menu =
        menu.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| {
            let mut ticked = Vec::new();
            for measure in measures {
                let mut is_ticked = show.contains(measure);
                ui.checkbox(&mut is_ticked, measure.label());
                if is_ticked {
                    ticked.push(measure.clone());
                }
            }
            if !ticked.is_empty() && ticked.len() != show.len() {
                *show = ticked;
            }
        });
    named(menu.response, "Results to show");
}

fn results_row(ui: &mut Ui, setup: &Setup, plan: &mut Plan) -> Result<()> {
    let sweep = Sweep { setup: setup.clone(), plan: plan.clone() };
    let ends = [0, plan.points().saturating_sub(1)]
        .map(|point| sweep.setup_at(point).unwrap_or_else(|_| setup.clone()));
    let mut measures = Measure::all(&plan.results(setup));
    measures.retain(|measure| {
        plan.show.contains(measure)
            || ends.iter().any(|end| end.is_worth_showing(&measure.quantity))
    });
    ui.add_sized([34.0, 20.0], egui::Label::new("Show"));
    results_menu(ui, &measures, &mut plan.show);
    if plan.vary.len() == 1 {
        ui.label("against");
        let name = |measure: &Option<Measure>| {
            measure.as_ref().map_or("the parameter".to_owned(), |measure| measure.label())
        };
        let menu = ComboBox::from_id_salt("against")
            .height(460.0)
            .selected_text(name(&plan.against))
            .show_ui(ui, |ui| {
                for measure in [None].into_iter().chain(measures.iter().cloned().map(Some)) {
                    ui.selectable_value(&mut plan.against, measure.clone(), name(&measure));
                }
            });
        named(menu.response, "Horizontal axis");
    }
    ui.label("runs at each point");
    if let Some(typed) = field(ui, "Runs at each point", &plan.runs.to_string(), 56.0) {
        plan.runs = parse_whole(&typed)?;
    }
    ui.label("also at times")
        .on_hover_text("Such as 5, 10. Each series at those times can then be shown.");
    if let Some(typed) = field(
        ui,
        "Also at times",
        &Vec::from_iter(plan.at.iter().map(|&time| exact(time))).join(", "),
        70.0,
    ) {
        plan.set_times(&typed)?;
        plan.keep_known_results(setup);
    }
    Ok(())
}

/// Every row is drawn, even after one that is refused.
fn edit_plan(ui: &mut Ui, setup: &Setup, plan: &mut Plan) -> Result<()> {
    let mut outcome = Ok(());
    for index in 0..plan.vary.len().min(2) {
        outcome = outcome.and(ui.horizontal_wrapped(|ui| range_row(ui, setup, plan, index)).inner);
    }
    outcome.and(ui.horizontal_wrapped(|ui| results_row(ui, setup, plan)).inner)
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

    fn controls(&mut self, ui: &mut Ui, state: &State, plan: &Plan, intents: &mut Vec<Intent>) {
        let preset = state.document.preset();
        let mut running = self.job.as_mut().filter(|job| job.is_running());
        if let Some(job) = &mut running {
            if ui.button("Cancel").first_clicked() {
                job.cancel();
            }
        } else if ui.add(egui::Button::new("Run sweep").selected(true)).first_clicked() {
            intents.push(Intent::Plan(Some(plan.clone())));
            self.is_asked_for = true;
        }
        if !state.is_presenting {
            let forget =
                ui.add_enabled(preset.sweep.is_some(), egui::Button::new("Remove from preset"));
            if forget
                .on_hover_text("A preset that holds a sweep runs it when opened")
                .first_clicked()
            {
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
        } else if !sweep.has_rows_of(&Sweep { setup: preset.setup.clone(), plan: plan.clone() }) {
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
            hint: "Click a point or a cell to open that run.",
            pictures: &[Picture::Sweep],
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
        let mut plan = plan_of(preset);
        if plan.show.is_empty() {
            return explain_emptiness(ui, NO_RESULTS);
        }
        let edited =
            if state.is_presenting { Ok(()) } else { edit_plan(ui, &preset.setup, &mut plan) };
        match edited {
            Err(error) => intents.push(Intent::Complain(error)),
            Ok(()) if plan != plan_of(preset) => intents.push(Intent::Plan(Some(plan.clone()))),
            Ok(()) => {}
        }
        self.follow(state);
        ui.horizontal_wrapped(|ui| self.controls(ui, state, &plan, intents));
        for warning in (Sweep { setup: preset.setup.clone(), plan: plan.clone() }).warnings() {
            note(ui, state.plain(warning));
        }
        failure(ui, self.job.as_ref().and_then(Job::failure), state);
        ui.separator();
        let Some(tally) = &self.tally else {
            return explain_emptiness(
                ui,
                "Choose what to vary and what to show, then press Run sweep.",
            );
        };
        let told = state.diagnostics();
        for diagnostic in tally
            .diagnostics
            .iter()
            .filter(|diagnostic| told.iter().all(|known| known.topic != diagnostic.topic))
        {
            note(ui, state.plain(&diagnostic.text));
        }
        let wanted = Plan { show: plan.show, against: plan.against, ..tally.sweep.plan.clone() };
        let axes = wanted.axes();
        if self.axes.replace(axes.clone()).is_some_and(|earlier| earlier != axes) {
            intents.push(Intent::Ranges(Ranges::default()));
        }
        if self.drawn.as_ref() != Some(&wanted) {
            self.plots = tally.plots(&wanted.show, wanted.against.as_ref());
            self.drawn = Some(wanted);
        }
        self.grid.grid(ui, &self.plots, state, intents);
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
        let has_ended = self.job.as_ref().is_none_or(|job| !job.is_running());
        let done =
            Some(tally.rows_done).filter(|&done| has_ended && done < tally.sweep.plan.rows());
        tally.sweep.has_rows_of(&asked).then(|| Framing {
            view: Some(Picture::Sweep),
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
