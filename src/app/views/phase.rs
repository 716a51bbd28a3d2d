//! The phase plane and the bifurcation diagram, recomputed as the sliders move.

use super::view::{Card, View};
use crate::app::design::{self, Dropdown, Icon, checkbox, labelled};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::widgets::failure::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::range::{parameter_menu, range_fields};
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::error::Result;
use crate::experiment::variation::Variation;
use crate::figure::Plot;
use crate::phase::settings::PhaseSettings;
use crate::phase::{self, BRANCH_POINTS};
use crate::runner::Latest;
use crate::runner::requests::{DrawDiagrams, DrawPlane};
use crate::sim::Setup;
use crate::sim::dynamics::Field;
use eframe::egui::Ui;
use std::time::Duration;

/// At each value of the diagram.
const RUNS_LAID_OVER: u64 = 10;
const NOTICEABLE: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct PhaseView {
    settings: PhaseSettings,
    axes: Option<[String; 2]>,
    plane: Latest<DrawPlane>,
    diagrams: Latest<DrawDiagrams>,
    /// What the last finished diagrams were of.
    drawn_for: Option<Setup>,
    plots: Vec<Plot>,
    grid: Plots,
}

impl PhaseView {
    fn axis_menus(&mut self, ui: &mut Ui, setup: &Setup, field: &Field) {
        let series = phase::series_of(setup, field);
        if series.len() < 2 {
            self.axes = None;
            return;
        }
        // Typing may have taken a variable away.
        let mut axes = phase::axes(field, &series, self.axes.as_ref()).unwrap_or(field.axes);
        for (axis, name) in ["x axis", "y axis"].into_iter().enumerate() {
            let labels = series.iter().map(|quantity| &quantity.label);
            let picked = labelled(ui, name, 110.0, |ui, width| {
                Dropdown::new(name, &series[axes[axis]].label, width).pick(ui, labels)
            });
            let Some(variable) = picked else { continue };
            if axes[1 - axis] == variable {
                axes.swap(0, 1);
            }
            axes[axis] = variable;
        }
        self.axes = (axes != field.axes).then(|| axes.map(|variable| series[variable].key.clone()));
    }

    fn diagram_controls(
        &mut self,
        ui: &mut Ui,
        setup: &Setup,
        field: &Field,
        intents: &mut Vec<Intent>,
    ) {
        let Some(variation) = &mut self.settings.bifurcation else { return };

        range_controls(
            ui,
            ["Bifurcations over", "Bifurcation parameter"],
            variation,
            setup,
            |key| field.shaping_keys.iter().any(|own| own == key),
            intents,
        );
    }

    fn extra_controls(
        &mut self,
        ui: &mut Ui,
        setup: &Setup,
        field: &Field,
        intents: &mut Vec<Intent>,
    ) {
        let Some(variation) = &self.settings.bifurcation else { return };
        let mut has_runs = self.settings.laid_over.is_some();
        let runs = checkbox(ui, &mut has_runs, "Show where runs end");
        if runs
            .on_hover_text("Where runs with all their noise, or whole individuals, end")
            .changed()
        {
            self.settings.laid_over = has_runs.then_some(RUNS_LAID_OVER);
        }
        let is_other = |key: &str| {
            key != variation.parameter.key && field.shaping_keys.iter().any(|own| own == key)
        };
        let Some(other) =
            setup.model.info().parameters.iter().find(|parameter| is_other(&parameter.key))
        else {
            return;
        };
        let mut has_map = self.settings.regimes.is_some();
        if checkbox(ui, &mut has_map, "Map the regimes")
            .on_hover_text("What is stable, over a second parameter too")
            .changed()
        {
            self.settings.regimes =
                has_map.then(|| Variation::across(other.clone(), BRANCH_POINTS));
        }
        if let Some(across) = &mut self.settings.regimes {
            range_controls(ui, ["against", "Second parameter"], across, setup, is_other, intents);
        }
    }

    fn framed(&self, mut framing: Framing) -> Framing {
        framing.settings.phase.clone_from(&self.settings);
        framing.axes.clone_from(&self.axes);
        framing
    }

    /// A zoom holds only for the axes on which it was made.
    fn drop_outdated_zoom(&self, before: &Framing, state: &State, intents: &mut Vec<Intent>) {
        let has_new_axes = self.axes != before.axes;
        let has_new_range = self.settings.bifurcation != before.settings.phase.bifurcation;
        let has_new_map = self.settings.regimes != before.settings.phase.regimes;
        let mut ranges = state.ranges();
        ranges.own.retain(|id, _| match id.as_str() {
            "plane" => !has_new_axes,
            "regimes" => !(has_new_range || has_new_map),
            _ => !(has_new_axes || has_new_range),
        });
        if ranges != state.ranges() {
            intents.push(Intent::Ranges(ranges));
        }
    }

    fn follow(&mut self, ui: &Ui, field: &Field, state: &State) {
        let setup = state.document.setup();
        let now = state.playback.snapshot.time.max(setup.span()[0]);
        let with = |framing: Framing| Preset { framing, ..Preset::of(setup.clone()) };
        // Playback alone is no reason to give up slow work, or none would ever be finished.
        let of_plane =
            self.plane.running().and(self.plane.asked()).and_then(|asked| asked.0.framing.time);
        let of_diagrams = self
            .diagrams
            .running()
            .and(self.diagrams.asked())
            .and_then(|asked| asked.0.framing.time);
        let plane =
            Framing { time: of_plane.or(Some(now)), axes: self.axes.clone(), ..Framing::default() };
        let time = of_diagrams
            .or(Some(now))
            .filter(|_| field.changes_with_time || !setup.edits.is_empty());
        let diagrams = self.framed(Framing { time, ..Framing::default() });
        let has_changed = self.plane.follow(Some(DrawPlane(with(plane))), &state.waker)
            | self.diagrams.follow(Some(DrawDiagrams(with(diagrams))), &state.waker);
        if has_changed {
            let mut plots = Vec::from_iter(
                self.plane
                    .shown()
                    .into_iter()
                    .chain(self.diagrams.shown().into_iter().flatten())
                    .cloned(),
            );
            // What is yet to come keeps its place, so that a drag does not rearrange the view.
            if self.diagrams.running().is_some() {
                let awaited = Vec::from_iter(
                    self.plots.drain(..).filter(|old| plots.iter().all(|new| new.id != old.id)),
                );
                plots.extend(awaited);
            }
            self.plots = plots;
            ui.ctx().request_repaint();
        }
    }
}

fn range_controls(
    ui: &mut Ui,
    [label, name]: [&str; 2],
    variation: &mut Variation,
    setup: &Setup,
    offers: impl Fn(&str) -> bool,
    intents: &mut Vec<Intent>,
) {
    let picked = labelled(ui, label, 160.0, |ui, width| {
        parameter_menu(ui, name, width, setup, &variation.parameter, |parameter| {
            offers(&parameter.key)
        })
    });
    if let Some(parameter) = picked {
        *variation = Variation::across(parameter, BRANCH_POINTS);
    }
    match range_fields(ui, variation, false).map(|typed| Variation::parse(&setup.values, &typed)) {
        Some(Ok(changed)) => *variation = changed,
        Some(Err(error)) => intents.push(Intent::Complain(error)),
        None => {}
    }
}

impl View for PhaseView {
    fn card(&self) -> Card {
        Card {
            id: "phase",
            name: "Phase & bifurcations",
            icon: Icon::Spline,
            hint: "Where the model can settle. Click in the plane or on a branch to start the run there.",
            pictures: &[Picture::Phase],
            follows_any_preset: true,
            has_playback: true,
        }
    }

    /// One variable has no plane.
    fn name(&self, setup: &Setup) -> &'static str {
        let script = setup.model.info().script.as_ref();
        if script.is_some_and(|script| script.variables.len() == 1) {
            "Bifurcations"
        } else {
            self.card().name
        }
    }

    fn suits(&self, setup: &Setup) -> bool {
        setup.model.capabilities().dynamics.is_some()
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let setup = state.document.setup();
        let Some(dynamics) = setup.model.capabilities().dynamics else { return };
        let field = dynamics.field(&setup.values, 0.0);
        // Typing may have taken a parameter away.
        let is_known =
            |variation: &Variation| setup.model.info().parameters.contains(&variation.parameter);
        self.settings.bifurcation = self
            .settings
            .bifurcation
            .take()
            .filter(is_known)
            .or_else(|| phase::default_variation(setup));
        let is_second = |across: &Variation| {
            self.settings.bifurcation.as_ref().is_some_and(|own| own.parameter != across.parameter)
        };
        self.settings.regimes =
            self.settings.regimes.take().filter(|across| is_known(across) && is_second(across));
        let settings = self.framed(Framing::default());
        let is_slow = self.diagrams.running().is_some_and(|job| job.started.elapsed() > NOTICEABLE);
        let has_controls =
            self.settings.bifurcation.is_some() || phase::series_of(setup, &field).len() > 1;
        if has_controls && !state.is_presenting {
            design::toolbar(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    self.axis_menus(ui, setup, &field);
                    self.diagram_controls(ui, setup, &field, intents);
                });
                ui.horizontal_wrapped(|ui| {
                    self.extra_controls(ui, setup, &field, intents);
                    if is_slow {
                        ui.weak("Following the branches…");
                    }
                });
            });
        }
        self.drop_outdated_zoom(&settings, state, intents);
        self.follow(ui, &field, state);
        failure(ui, self.plane.failure().or(self.diagrams.failure()), state);
        // Playback alone keeps the diagrams a little behind, which is no reason to fade them.
        let is_stale = is_slow && self.drawn_for.as_ref() != Some(setup);
        if self.diagrams.running().is_none() && self.drawn_for.as_ref() != Some(setup) {
            self.drawn_for = Some(setup.clone());
        }
        design::fade_if_stale(ui, "phase", is_stale);
        self.grid.grid(ui, &self.plots, state, intents);
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn frame(&mut self, _: &State, framing: &Framing) -> Result<()> {
        self.settings.clone_from(&framing.settings.phase);
        self.axes.clone_from(&framing.axes);
        Ok(())
    }

    fn framing(&self, _: &State) -> Option<Framing> {
        Some(self.framed(Framing { view: Some(Picture::Phase), ..Framing::default() }))
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        let (preset, known) = state.figure(Picture::Phase);
        Ok((Preset { framing: self.framed(preset.framing.clone()), ..preset }, known))
    }
}
