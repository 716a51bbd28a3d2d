//! The phase plane and the bifurcation diagram, recomputed as the sliders move.

use super::view::{Card, View};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::widgets::basics::{failure, named};
use crate::app::widgets::plot::Plots;
use crate::app::widgets::range::{parameter_menu, range_fields};
use crate::document::Preset;
use crate::document::framing::{Framing, Picture};
use crate::document::plan::Variation;
use crate::error::Result;
use crate::export::drawing::Known;
use crate::phase::{self, BRANCH_POINTS};
use crate::runner::Latest;
use crate::runner::requests::DrawPhase;
use crate::sim::dynamics::Field;
use crate::sim::{Parameter, Setup};
use eframe::egui::{ComboBox, Ui};

#[derive(Default)]
pub struct PhaseView {
    variation: Option<Variation>,
    axes: Option<[String; 2]>,
    plots: Latest<DrawPhase>,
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
        for (axis, name) in ["Across", "Up"].into_iter().enumerate() {
            ui.label(name);
            let menu = ComboBox::from_id_salt(name)
                .width(70.0)
                .height(460.0)
                .selected_text(&series[axes[axis]].key)
                .show_ui(ui, |ui| {
                    for (variable, quantity) in series.iter().enumerate() {
                        if ui.selectable_label(variable == axes[axis], &quantity.key).clicked() {
                            if axes[1 - axis] == variable {
                                axes.swap(0, 1);
                            }
                            axes[axis] = variable;
                        }
                    }
                });
            named(menu.response, name);
        }
        self.axes = (axes != field.axes).then(|| axes.map(|variable| series[variable].key.clone()));
    }

    fn range_controls(&mut self, ui: &mut Ui, setup: &Setup, field: &Field, intents: &mut Vec<Intent>) {
        let is_known = |variation: &Variation| setup.model.info().parameters.contains(&variation.parameter);
        self.variation = self.variation.take().filter(is_known).or_else(|| phase::default_variation(setup));
        let Some(variation) = &mut self.variation else { return };
        ui.label("Bifurcation over");

        let shapes_flow = |parameter: &Parameter| field.shaping_keys.iter().any(|key| *key == parameter.key);
        if let Some(parameter) =
            parameter_menu(ui, "Bifurcation parameter", setup, &variation.parameter, shapes_flow)
        {
            *variation = Variation::across(parameter, BRANCH_POINTS);
        }
        match range_fields(ui, variation, false).map(|typed| Variation::parse(&setup.values, &typed)) {
            Some(Ok(changed)) => *variation = changed,
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
    }
}

impl View for PhaseView {
    fn card(&self) -> Card {
        Card {
            id: "phase",
            name: "Phase plane",
            hint: "Click in the plane to start the run there.",
            pictures: &[Picture::Phase],
            follows_any_preset: true,
        }
    }

    fn suits(&self, setup: &Setup) -> bool {
        setup.model.capabilities().dynamics.is_some()
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let setup = state.document.setup();
        let Some(dynamics) = setup.model.capabilities().dynamics else { return };
        let field = dynamics.field(&setup.values, 0.0);
        if !state.is_presenting {
            ui.horizontal_wrapped(|ui| {
                self.axis_menus(ui, setup, &field);
                self.range_controls(ui, setup, &field, intents);
            });
        }
        // Playback alone is no reason to give up a slow plane, or none would ever be finished.
        let asked_time =
            self.plots.running().and(self.plots.asked()).and_then(|DrawPhase(asked)| asked.framing.time);
        let time = asked_time.unwrap_or(state.playback.snapshot.time).max(setup.span()[0]);
        let framing = Framing {
            time: Some(time),
            bifurcation: self.variation.clone(),
            axes: self.axes.clone(),
            ..Framing::default()
        };
        self.plots.follow(Some(DrawPhase(Preset { framing, ..Preset::of(setup.clone()) })), &state.waker);
        if self.plots.running().is_none() && asked_time.is_some() {
            ui.ctx().request_repaint();
        }
        failure(ui, self.plots.failure(), state);
        ui.separator();
        self.grid.grid(ui, self.plots.shown().map_or(&[], Vec::as_slice), state, intents);
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn frame(&mut self, _: &State, framing: &Framing) -> Result<()> {
        self.variation.clone_from(&framing.bifurcation);
        self.axes.clone_from(&framing.axes);
        Ok(())
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        let (mut preset, known) = state.figure(Picture::Phase);
        preset.framing.bifurcation.clone_from(&self.variation);
        preset.framing.axes.clone_from(&self.axes);
        Ok((preset, known))
    }
}
