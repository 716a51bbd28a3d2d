//! The papers' claims with their recorded verdicts, which can be measured again in the background.

use super::view::{Card, View};
use crate::app::design::Icon;
use crate::app::design::{self, FirstClick, note, progress};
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
use crate::sim::Model;
use crate::sim::claim::{Control, Kind};
use crate::verify::replication::{Finding, Judgement, Verdict};
use crate::verify::{record, report};
use eframe::egui::{self, Align, Layout, RichText, Ui, vec2};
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

fn look(verdict: Verdict) -> (&'static str, Colour, &'static str) {
    match verdict {
        Verdict::Reproduced => ("✓ reproduced", Colour::GREEN, "It holds."),
        Verdict::Calibrated => {
            ("≈ calibrated", Colour::BLUE, "It holds, with constants or readings that we fitted.")
        }
        Verdict::NotReproduced => {
            ("✗ not reproduced", Colour::RED, "It fails in our implementation.")
        }
    }
}

fn cell(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 1.0;
        contents(ui);
    });
}

fn counts(ui: &mut Ui, tally: [usize; 3]) {
    for (verdict, count) in Verdict::ALL.into_iter().zip(tally) {
        let (name, colour, meaning) = look(verdict);
        let colour = design::colour(ui, if count == 0 { Colour::MUTED } else { colour });
        ui.add(egui::Label::new(RichText::new(format!("{name}: {count}")).color(colour)).extend())
            .on_hover_text(meaning);
    }
}

fn summary(ui: &mut Ui, findings: &[Finding]) {
    let tally = report::tally(findings);
    let total: usize = tally.iter().sum();
    ui.horizontal_wrapped(|ui| {
        ui.heading(format!("{total} results that the papers report"));
        counts(ui, tally);
    });
    note(
        ui,
        format!(
            "Our own {} controls, extensions and observations are not counted.",
            findings.len() - total
        ),
    );
    for (paper, tally) in report::by_paper(findings) {
        ui.add_space(3.0);
        cell(ui, ui.available_width(), |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label(design::heading(paper.name));
                counts(ui, tally);
            });
            note(ui, format!("{} {}", quoted(report::together(paper, findings)), paper.summary));
        });
    }
    ui.separator();
}

fn row(ui: &mut Ui, finding: &Finding, intents: &mut Vec<Intent>) {
    let claim = &finding.claim;
    let Judgement { measured, verdict, control, .. } = &finding.judgement;
    let width = ui.available_width() - 150.0;
    let (name, colour, meaning) = look(*verdict);
    ui.horizontal_top(|ui| {
        cell(ui, 130.0, |ui| {
            // Colour is kept for what counts.
            let colour =
                design::colour(ui, if claim.kind == Kind::Paper { colour } else { Colour::MUTED });
            ui.label(design::heading(name).color(colour)).on_hover_text(meaning);
            note(ui, claim.kind.in_words());
        });
        cell(ui, 0.55 * width, |ui| {
            let link = ui.link(RichText::new(claim.statement).color(ui.visuals().text_color()));
            if link.on_hover_text(format!("Open {}", claim.preset)).clicked() {
                intents.push(Intent::OpenClaim(*claim));
            }
            note(ui, claim.criterion);
        });
        cell(ui, 0.45 * width, |ui| {
            ui.label(measured);
            if let Some((Control { mechanism, .. }, outcome)) = claim.control.zip(control.as_ref())
            {
                let sense = if outcome.holds { "it still holds" } else { "it fails, as it must" };
                note(ui, format!("Control: without {mechanism} {sense}."))
                    .on_hover_text(&outcome.text);
            }
            if !claim.remark.is_empty() {
                note(ui, quoted(claim.remark));
            }
            if !claim.search.is_empty()
                && ui.small_button("Copy the command that repeats that").clicked()
            {
                platform::copy(ui.ctx(), format!("insectarium {}", claim.search));
            }
        });
    });
    ui.separator();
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
            Some(job) if ui.button("Cancel").first_clicked() => job.cancel(),
            Some(_) => {}
            None if ui.button("Measure again").first_clicked() => {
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
            hint: "Click a claim to open the preset that tests it.",
            pictures: &[],
            follows_any_preset: false,
            has_playback: false,
        }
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
        ui.horizontal_wrapped(|ui| self.controls(ui, state, &findings));
        failure(ui, self.job.as_ref().and_then(Job::failure), state);
        ui.separator();
        egui::ScrollArea::vertical().id_salt(first).auto_shrink(false).show(ui, |ui| {
            summary(ui, &findings);
            for info in in_order(first).into_iter().map(|model| model.info()) {
                ui.add_space(4.0);
                ui.heading(&*info.title);
                for finding in findings.iter().filter(|finding| finding.model.info().id == info.id)
                {
                    row(ui, finding, intents);
                }
            }
        });
    }
}
