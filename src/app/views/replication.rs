//! The papers' claims with their recorded verdicts, which can be measured again in the background.

use super::view::{Card, View};
use crate::app::design::{self, Button, FirstClick, Icon, note, progress};
use crate::app::intents::Intent;
use crate::app::state::wording::quoted;
use crate::app::state::{State, platform};
use crate::app::widgets::failure::failure;
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::models;
use crate::runner::Job;
use crate::runner::requests::{Remeasure, Remeasured};
use crate::sim::claim::{Claim, Control, Kind};
use crate::sim::{Info, Model, Setup};
use crate::verify::replication::{Finding, Judgement, Verdict};
use crate::verify::{record, report};
use eframe::egui::{Align, Layout, Ui, vec2};
use std::sync::Arc;

pub struct ReplicationView {
    recorded: Vec<Finding>,
    job: Option<Job<Remeasure>>,
}

impl Default for ReplicationView {
    fn default() -> Self {
        Self { recorded: record::recorded(), job: None }
    }
}

/// Every model, the present one first.
fn in_order(first: &str) -> Vec<&Arc<dyn Model>> {
    let mut all: Vec<_> = models::all().collect();
    all.sort_by_key(|model| model.info().id != first);
    all
}

/// Below this width, a claim's verdict, statement and measurement stand one above another.
const WIDTH_FOR_COLUMNS: f32 = 640.0;
const VERDICT_WIDTH: f32 = 140.0;

fn look(verdict: Verdict) -> (Icon, &'static str, Colour, &'static str) {
    match verdict {
        Verdict::Reproduced => (Icon::CircleCheck, "reproduced", Colour::GREEN, "It holds."),
        Verdict::Calibrated => (
            Icon::CircleGauge,
            "calibrated",
            Colour::BLUE,
            "It holds, with constants or readings that we fitted.",
        ),
        Verdict::NotReproduced => {
            (Icon::CircleX, "not reproduced", Colour::RED, "It fails in our implementation.")
        }
    }
}

fn cell(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 3.0;
        contents(ui);
    });
}

fn counts(ui: &mut Ui, tally: [usize; 3]) {
    for (verdict, count) in Verdict::ALL.into_iter().zip(tally) {
        let (icon, name, colour, meaning) = look(verdict);
        let colour = if count == 0 { Colour::MUTED } else { colour };
        design::chip(ui, icon, &format!("{count} {name}"), colour).on_hover_text(meaning);
    }
}

fn summary(ui: &mut Ui, findings: &[Finding]) {
    let tally = report::tally(findings);
    let total: usize = tally.iter().sum();
    ui.label(design::title(format!("All {total} results that the papers report")));
    ui.horizontal_wrapped(|ui| counts(ui, tally));
    let ours = findings.len() - total;
    note(ui, format!("Our own {ours} controls, extensions and observations are not counted."));
    for (paper, tally) in report::by_paper(findings) {
        ui.separator();
        ui.label(design::heading(paper.name));
        ui.horizontal_wrapped(|ui| counts(ui, tally));
        note(ui, format!("{} {}", quoted(report::together(paper, findings)), paper.summary));
    }
}

fn verdict(ui: &mut Ui, finding: &Finding) {
    let (icon, name, colour, meaning) = look(finding.judgement.verdict);
    // Colour is kept for what counts.
    let colour = if finding.claim.kind == Kind::Paper { colour } else { Colour::MUTED };
    design::chip(ui, icon, name, colour).on_hover_text(meaning);
    note(ui, finding.claim.kind.in_words());
}

fn statement(ui: &mut Ui, claim: &Claim, intents: &mut Vec<Intent>) {
    let link = ui.link(design::heading(claim.statement).color(ui.visuals().text_color()));
    if link.on_hover_text(format!("Open {}, which tests it", claim.preset)).clicked() {
        intents.push(Intent::OpenClaim(*claim));
    }
    note(ui, claim.criterion);
}

fn measurement(ui: &mut Ui, finding: &Finding) {
    let claim = &finding.claim;
    let Judgement { measured, control, .. } = &finding.judgement;
    ui.label(measured);
    if let Some((Control { mechanism, .. }, outcome)) = claim.control.zip(control.as_ref()) {
        let sense = if outcome.holds { "it still holds" } else { "it fails, as it must" };
        note(ui, format!("Control: without {mechanism} {sense}.")).on_hover_text(&outcome.text);
    }
    if !claim.remark.is_empty() {
        note(ui, quoted(claim.remark));
    }
    let copy = Button::quiet("Copy the command that repeats that").with_icon(Icon::Terminal);
    if !claim.search.is_empty() && copy.small().show(ui).clicked() {
        platform::copy(ui.ctx(), format!("insectarium {}", claim.search));
    }
}

fn row(ui: &mut Ui, finding: &Finding, intents: &mut Vec<Intent>) {
    if ui.available_width() < WIDTH_FOR_COLUMNS {
        ui.horizontal(|ui| verdict(ui, finding));
        statement(ui, &finding.claim, intents);
        return measurement(ui, finding);
    }
    let width = ui.available_width() - VERDICT_WIDTH - 2.0 * design::GUTTER - 1.0;
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = design::GUTTER;
        cell(ui, VERDICT_WIDTH, |ui| verdict(ui, finding));
        cell(ui, 0.55 * width, |ui| statement(ui, &finding.claim, intents));
        cell(ui, 0.45 * width, |ui| measurement(ui, finding));
    });
}

fn model_card(ui: &mut Ui, info: &Info, findings: &[Finding], intents: &mut Vec<Intent>) {
    design::card_frame(ui, |ui| {
        ui.label(design::title(info.headline()));
        note(ui, &*info.title);
        for finding in findings.iter().filter(|finding| finding.model.info().id == info.id) {
            ui.separator();
            row(ui, finding, intents);
        }
    });
}

impl ReplicationView {
    fn fresh(&self) -> &[Remeasured] {
        self.job.as_ref().and_then(|job| job.reply.as_deref()).unwrap_or_default()
    }

    /// The record, with whatever has been measured again in its place.
    fn findings(&self) -> Vec<Finding> {
        let newest = |old: &Finding| match self
            .fresh()
            .iter()
            .find(|new| new.model == old.model.info().id && new.claim == old.claim.id)
        {
            Some(new) => Finding { judgement: new.judgement.clone(), ..*old },
            None => old.clone(),
        };
        self.recorded.iter().map(newest).collect()
    }

    fn controls(&mut self, ui: &mut Ui, state: &State, findings: &[Finding]) {
        match self.job.as_mut().filter(|job| job.is_running()) {
            Some(job) if Button::new("Cancel").show(ui).first_clicked() => job.cancel(),
            Some(_) => {}
            None if Button::new("Measure again").show(ui).first_clicked() => {
                let ids = in_order(state.document.info().id)
                    .into_iter()
                    .map(|model| model.info().id.to_owned());
                self.job = Some(Job::start(Remeasure(ids.collect()), &state.waker));
            }
            None => {}
        }
        if self.job.is_none() {
            note(ui, "These are the recorded verdicts, which the tests hold true.");
            return;
        }
        let done = self.fresh().len();
        let total = self.recorded.len();
        progress(ui, done as u64, total as u64, format!("{done} of {total} measured again"));
        let changed = findings
            .iter()
            .zip(&self.recorded)
            .filter(|(new, old)| new.judgement.verdict != old.judgement.verdict)
            .count();
        note(ui, format!("Verdicts that differ from the record: {changed}."));
    }
}

impl View for ReplicationView {
    fn card(&self) -> Card {
        Card {
            id: "replication",
            name: "Claims",
            icon: Icon::BadgeCheck,
            hint: "What the papers report, and whether it holds here. Click a claim to see its test.",
            pictures: &[],
            follows_any_preset: false,
            has_playback: false,
        }
    }

    /// The claims are about the built-in models, and say nothing of a user's own.
    fn suits(&self, setup: &Setup) -> bool {
        setup.model.info().script.is_none() && !crate::tracks::no_model::is_it(setup)
    }

    fn figure(&self, _: &State) -> Result<(Preset, Known)> {
        refuse!("this view has no figure; `insectarium verify --markdown` writes its table")
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        if let Some(job) = &mut self.job {
            job.poll();
        }
        let first = state.document.info().id;
        let findings = self.findings();
        design::toolbar(ui, |ui| {
            ui.horizontal_wrapped(|ui| self.controls(ui, state, &findings));
            failure(ui, self.job.as_ref().and_then(Job::failure), state);
        });
        design::scrolled(ui, first, |ui| {
            for (index, model) in in_order(first).into_iter().enumerate() {
                model_card(ui, model.info(), &findings, intents);
                if index == 0 {
                    design::card_frame(ui, |ui| summary(ui, &findings));
                }
            }
        });
    }
}
