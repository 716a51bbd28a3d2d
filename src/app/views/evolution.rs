//! Runs a model's genetic algorithm, and hands its winner on.

use super::view::{Card, View, nothing_yet};
use crate::app::design::{self, Button, FirstClick, Icon, progress};
use crate::app::intents::{Intent, Question};
use crate::app::state::State;
use crate::app::state::workspace::EVOLUTION_VIEW;
use crate::app::widgets::failure::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::seed;
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::error::Result;
use crate::evolution::Winner;
use crate::figure::Plot;
use crate::runner::requests::Evolve;
use crate::runner::{Job, Pause, Waker};
use crate::sim::Setup;
use crate::sim::parameter::Group;
use eframe::egui::Ui;

/// An evolution is dear, so it outlives the preset.
#[derive(Default)]
pub struct EvolutionView {
    job: Option<Job<Evolve, Pause>>,
    is_paused: bool,
    winner: Option<Winner>,
    plots: Vec<Plot>,
    grid: Plots,
    /// It starts a frame after its button, when a value that was being typed has been set.
    is_asked_for: bool,
}

impl EvolutionView {
    /// Breeds this many `generations`, or all of them.
    fn start(&mut self, setup: &Setup, generations: Option<u64>, waker: &Waker) {
        self.job = Some(Job::start(Evolve { setup: setup.clone(), generations }, waker));
        self.is_paused = false;
    }

    fn controls(&mut self, ui: &mut Ui, state: &State) {
        if let Some(job) = self.job.as_mut().filter(|job| job.is_running()) {
            let verb = if self.is_paused { "Resume evolving" } else { "Pause evolving" };
            if Button::new(verb).show(ui).clicked() {
                self.is_paused = !self.is_paused;
                job.send(Pause(self.is_paused));
            }
            if Button::new("Cancel").show(ui).first_clicked() {
                job.cancel();
            }
        } else if Button::primary("Evolve").with_icon(Icon::Dna).show(ui).first_clicked() {
            self.is_asked_for = true;
            ui.ctx().request_repaint();
        } else if self.is_asked_for {
            self.is_asked_for = false;
            self.start(state.document.setup(), None, &state.waker);
        }
        if let Some(Winner { done, total, fitness, .. }) = &self.winner {
            progress(
                ui,
                *done,
                *total,
                format!("Generation {done} of {total}, best fitness {fitness:.3}"),
            );
        }
    }
}

impl View for EvolutionView {
    fn card(&self) -> Card {
        Card {
            id: EVOLUTION_VIEW,
            name: "Evolution",
            icon: Icon::Dna,
            hint: "The algorithm's settings and the data to fit are in the parameters panel.",
            pictures: &[Picture::Evolution],
            follows_any_preset: false,
            has_playback: false,
        }
    }

    fn suits(&self, setup: &Setup) -> bool {
        setup.model.capabilities().evolver.is_some()
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        if let Some((Some(winner), plots)) = self.job.as_mut().and_then(Job::take) {
            self.winner = Some(winner);
            self.plots = plots;
        }
        design::toolbar(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                self.controls(ui, state);
                seed::show(ui, state, true, intents);
            });
            if let Some(winner) = &self.winner {
                offer_winner(ui, winner, intents);
            }
            failure(ui, self.job.as_ref().and_then(Job::failure), state);
        });
        if self.plots.is_empty() {
            let evolver = state.document.setup().model.capabilities().evolver;
            let advice = evolver.map_or("", |evolver| evolver.invitation);
            design::empty_state(ui, Icon::Dna, ["Let evolution find the numbers", advice], |_| {});
        } else {
            self.grid.grid(ui, &self.plots, state, intents);
        }
    }

    fn frame(&mut self, state: &State, framing: &Framing) -> Result<()> {
        self.start(state.document.setup(), framing.done, &state.waker);
        Ok(())
    }

    /// An evolution is dear, so it is run again only if it was in front.
    fn framing(&self, state: &State) -> Option<Framing> {
        let winner = self.winner.as_ref().filter(|_| state.workspace.tab == self.card().id)?;
        let has_stopped = self.is_paused || self.job.as_ref().is_none_or(|job| !job.is_running());
        let done = Some(winner.done).filter(|&done| has_stopped && done < winner.total);
        let is_of_document = winner.setup == *state.document.setup();
        is_of_document.then(|| Framing {
            view: Some(Picture::Evolution),
            done,
            ..Framing::default()
        })
    }

    fn figure(&self, _: &State) -> Result<(Preset, Known)> {
        let winner = self.winner.as_ref().ok_or_else(nothing_yet)?;
        let mut preset = handed_to(winner, winner.setup.model.info().id)?;
        preset.framing.view = Some(Picture::Evolution);
        preset.framing.done = (winner.done < winner.total).then_some(winner.done);
        let has_ended = self.job.as_ref().is_some_and(|job| !job.is_running());
        Ok((preset, Known { evolution: has_ended.then(|| self.plots.clone()), ..Known::default() }))
    }

    fn leading_groups(&self, setup: &Setup) -> &'static [Group] {
        setup.model.capabilities().evolver.map_or(&[], |evolver| evolver.groups)
    }
}

/// The winner in the model `id`.
fn handed_to(winner: &Winner, id: &str) -> Result<Preset> {
    Preset::of_winner(winner, winner.setup_for(id)?)
}

fn offer_winner(ui: &mut Ui, winner: &Winner, intents: &mut Vec<Intent>) {
    let adopt = |id: &str| {
        handed_to(winner, id)
            .map_or_else(Intent::Complain, |preset| Intent::Adopt(Box::new(preset)))
    };
    ui.horizontal_wrapped(|ui| {
        ui.weak(format!("The best {}:", winner.evolver().subject));
        for taker in winner.evolver().takers {
            if Button::new(taker.label).show(ui).clicked() {
                intents.push(adopt(taker.model));
            }
        }
        if Button::new("Save as a preset…").show(ui).clicked() {
            intents.push(adopt(winner.setup.model.info().id));
            intents.push(Intent::Ask(Question::SaveAs));
        }
    });
}
