//! The phase plane and the bifurcation diagram, recomputed as the sliders move.

use super::view::{Card, View};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::widgets::basics::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::range::{parameter_menu, range_fields};
use crate::error::Result;
use crate::experiment::drawing::Known;
use crate::experiment::phase_plots::{self, BRANCH_POINTS};
use crate::figure::Plot;
use crate::files::Preset;
use crate::files::framing::{Framing, Picture};
use crate::files::plan::Variation;
use crate::runner::{Job, Waker};
use crate::sim::parameter::Kind;
use crate::sim::{Parameter, Setup};
use eframe::egui::Ui;

#[derive(Clone, PartialEq)]
struct Request {
    setup: Setup,
    time: f64,
    variation: Variation,
}

#[derive(Default)]
pub struct PhaseView {
    variation: Option<Variation>,
    asked: Option<Request>,
    job: Option<Job<Vec<Plot>>>,
    plots: Vec<Plot>,
    grid: Plots,
}

impl PhaseView {
    /// A job is left to finish, or a moving slider would never let one. Only a slow one for old settings is dropped.
    fn keep_up_with(&mut self, wanted: Request, waker: &Waker) {
        if let Some(plots) = self.job.as_mut().and_then(Job::take) {
            self.plots = plots;
        }
        let is_outdated = self
            .asked
            .as_ref()
            .is_none_or(|asked| asked.setup != wanted.setup || asked.variation != wanted.variation);
        let is_free =
            |job: &Job<Vec<Plot>>| !job.is_running() || (is_outdated && job.started.elapsed().as_secs() > 0);
        if self.asked.as_ref() != Some(&wanted) && self.job.as_ref().is_none_or(is_free) {
            self.asked = Some(wanted.clone());
            let work = move |cancel: &_| phase_plots::both(&wanted.setup, wanted.time, &wanted.variation, cancel);
            self.job = Some(Job::once("phase plane", waker, work));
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
        setup.model.flow(&setup.values, 0.0).is_some()
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let setup = state.document.setup();
        let (Some(flow), Ok(usual)) = (setup.model.flow(&setup.values, 0.0), phase_plots::default_variation(setup))
        else {
            return;
        };
        let variation = self.variation.get_or_insert(usual);
        ui.horizontal_wrapped(|ui| {
            ui.label("Bifurcation over");
            let shapes_flow =
                |parameter: &Parameter| parameter.kind == Kind::Real && (flow.is_shaped_by)(parameter);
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
        });
        let wanted =
            Request { setup: setup.clone(), time: state.playback.snapshot.time, variation: variation.clone() };
        self.keep_up_with(wanted, &state.waker);
        failure(ui, self.job.as_ref(), state);
        ui.separator();
        self.grid.grid(ui, &self.plots, state, intents);
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn frame(&mut self, _: &State, framing: &Framing) -> Result<()> {
        self.variation.clone_from(&framing.bifurcation);
        Ok(())
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        let (mut preset, known) = state.figure(Picture::Phase);
        preset.framing.bifurcation.clone_from(&self.variation);
        Ok((preset, known))
    }
}
