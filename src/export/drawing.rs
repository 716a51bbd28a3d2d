//! Draws the figure that a preset describes. The window's exports and `plot` both come here, so
//! that a figure holds all that decides it.

use super::sheet::Sheet;
use crate::diagnostic::{Diagnostic, merge};
use crate::document::Preset;
use crate::document::experiments::Picture;
use crate::ensemble::Recipe;
use crate::ensemble::summary::Summary;
use crate::error::{Result, refuse};
use crate::evolution::Evolution;
use crate::experiment::{Foreground, Progress};
use crate::figure::Plot;
use crate::fit::binding::matching::Shape;
use crate::fit::binding::shown::Shown;
use crate::fit::observed::comparison::Sampling;
use crate::fit::plots::{current_record, profiles};
use crate::fit::problem::Problem;
use crate::host::threads::Cancel;
use crate::run::moment::{Moment, RunTo};
use crate::run::overlay::Overlay;
use crate::run::settings::Pin;
use crate::run::step_watch;
use crate::sim::{Depiction, Setup};
use crate::sweep::Sweep;
use crate::sweep::tally::Tally;
use crate::tables::Data;
use crate::text::counted;
use crate::{fit, models};
use serde::{Deserialize, Serialize};

/// Dear work that is already done for the preset, and need not be done again.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Known {
    pub summary: Option<Summary>,
    pub tally: Option<Tally>,
    pub evolution: Option<Vec<Plot>>,
}

pub struct Drawing {
    pub sheet: Sheet,
    /// What the table of its data cannot say.
    pub warnings: Vec<String>,
}

impl Drawing {
    /// Prints what the runs behind it had to assume on the sheet, and tells the caller too.
    fn warning_of(mut self, diagnostics: &[Diagnostic]) -> Self {
        for diagnostic in diagnostics {
            self.sheet.warning = format!("{} {diagnostic}", self.sheet.warning).trim().to_owned();
            self.warnings.push(diagnostic.to_string());
        }
        self
    }
}

pub struct Artist<'a> {
    pub cancel: &'a Cancel,
    pub progress: &'a dyn Fn(Progress),
}

/// The rows that are used, and the fit only if it is of what is drawn.
fn data_to_keep(problem: &Problem, loss: f64) -> Data {
    let data = problem.used_data();
    Data { record: current_record(problem, loss).and(data.record), ..data }
}

impl Artist<'_> {
    fn context(&self) -> Foreground<'_> {
        Foreground { cancel: self.cancel, progress: self.progress }
    }

    pub fn draw(&mut self, preset: Preset, known: Known) -> Result<Drawing> {
        self.draw_with(preset, known, None)
    }

    /// `problem` is the preset's, if the caller has already matched its table.
    pub fn draw_with(
        &mut self,
        preset: Preset,
        known: Known,
        problem: Option<Problem>,
    ) -> Result<Drawing> {
        let mut drawing = self.draw_every_panel(preset, known, problem)?;
        drawing.sheet.choose_panels().map(|()| drawing)
    }

    /// With the panels that the preset does not name, too.
    pub fn draw_every_panel(
        &mut self,
        preset: Preset,
        known: Known,
        problem: Option<Problem>,
    ) -> Result<Drawing> {
        let preset = preset.for_its_picture();
        let (setup, framing) = (&preset.setup, &preset.framing);
        let problem = problem.map_or_else(|| preset.problem(), Ok);
        let mut drawing = match preset.picture() {
            Picture::Run | Picture::Arena => self.run(&preset, known.summary, problem.ok())?,
            Picture::Sweep => self.sweep(&preset, known.tally)?,
            Picture::Phase => {
                let analysis = preset.phase_analysis();
                let plots = if framing.plots == ["plane"] {
                    vec![analysis.plane(self.cancel)?]
                } else {
                    analysis.plots(self.cancel)?
                };
                Drawing {
                    sheet: Sheet::new(&preset, None, plots),
                    warnings: Vec::from_iter(setup.late_edits()),
                }
            }
            Picture::Data | Picture::Profiles => self.data(&preset, problem?)?,
            Picture::Evolution => {
                let plots = known.evolution.map_or_else(|| self.evolve(&preset), Ok)?;
                Drawing { sheet: Sheet::new(&preset, None, plots), warnings: Vec::new() }
            }
        };
        let named = Vec::from_iter(framing.page.labels.keys().chain(framing.ranges.own.keys()));
        let unknown = named.into_iter().filter(|id| !drawing.sheet.ids().contains(&id.as_str()));
        drawing.warnings.extend(Vec::from_iter(
            unknown.map(|id| format!("this view has no plot `{id}` to label or zoom")),
        ));
        if framing.plots.is_empty()
            && let Some(first) = drawing.sheet.plots.iter().find(|plot| plot.is_extra)
        {
            drawing.warnings.push(format!(
                "there are more plots than a figure holds; name any with --plot, such as `{}`",
                first.id
            ));
            drawing.sheet.plots.retain(|plot| !plot.is_extra);
        }
        Ok(drawing)
    }

    fn run(
        &mut self,
        preset: &Preset,
        known: Option<Summary>,
        problem: Option<Problem>,
    ) -> Result<Drawing> {
        let condition =
            problem.as_ref().map(|problem| Shown::of(&problem.design)).unwrap_or_default();
        let (setup, framing) = (&condition.onto(&preset.setup), &preset.framing);
        let Moment { depiction, shown, mut diagnostics, .. } = self.context().perform(RunTo {
            setup,
            time: framing.time,
            until: framing.settings.run.until,
            focus: framing.settings.run.focus(),
        })?;
        let Depiction { scene, plots, .. } = depiction;
        let summary = match (framing.settings.run.ensemble, known) {
            (None, _) => None,
            (Some(_), Some(summary)) => Some(summary),
            (Some(of), None) => {
                let base = Setup { seed: of.seed.unwrap_or(setup.seed), ..setup.clone() };
                let ensemble = self.context().perform(Recipe::new(&base, of.runs)?)?;
                Some(Summary::new(&ensemble))
            }
        };
        let pinned = |pin: &Pin| self.context().perform(RunTo::until(&pin.setup, pin.until));
        let pinned = framing
            .settings
            .run
            .pinned
            .as_ref()
            .map(pinned)
            .transpose()
            .map_err(|error| error.at("the pinned run"))?;
        let claim = models::claim(setup.model.info().id, framing.settings.run.claim.as_deref());
        let problem = problem.filter(|problem| {
            problem.design.matching.shape == Shape::Course || !condition.settings.is_empty()
        });
        let overlaid = problem
            .as_ref()
            .map(|problem| {
                fit::plots::overlay(problem, &problem.design.guess(), Sampling::FRESH, self.cancel)
            })
            .transpose()?;
        let overlay = Overlay {
            data: overlaid.as_ref().map_or(&[], |overlaid| &overlaid.marks),
            summary: summary.as_ref(),
            pinned: pinned.as_ref().map_or(&[], |pinned| &pinned.depiction.plots),
            claim: claim.as_ref(),
            ..Overlay::default()
        };
        let mut plots: Vec<Plot> = plots.iter().map(|plot| overlay.onto(plot)).collect();
        let mut warnings = Vec::from_iter(step_watch::warning(setup, self.cancel));
        self.cancel.check()?;
        if let Some(summary) = summary {
            plots.extend(summary.plots);
            if !framing.plots.is_empty() {
                plots.extend(summary.idle_plots);
            }
            warnings.extend(summary.warnings);
            merge(&mut diagnostics, &summary.diagnostics);
        }
        if preset.picture() == Picture::Arena && framing.plots.is_empty() {
            plots.clear();
        }
        // A figure carries only the rows that it shows.
        let data =
            problem.zip(overlaid).map(|(problem, overlaid)| data_to_keep(&problem, overlaid.loss));
        let stored = Preset { data, ..preset.clone() }.for_its_picture();
        let subtitle = if condition.description.is_empty() {
            String::new()
        } else {
            format!("The run is of {}.", condition.description)
        };
        let sheet = Sheet {
            subtitle,
            warning: warnings.join(" "),
            run: Some(shown),
            ..Sheet::new(&stored, Some(scene), plots)
        };
        warnings.extend(setup.late_edits());
        Ok(Drawing { sheet, warnings }.warning_of(&diagnostics))
    }

    fn sweep(&mut self, preset: &Preset, known: Option<Tally>) -> Result<Drawing> {
        let Some(plan) = &preset.sweep else {
            refuse!("there is no sweep to draw; name a parameter to vary")
        };
        let (sweep, total) = (Sweep::new(&preset.setup, plan)?, plan.rows());
        let wanted = preset.framing.done.map_or(total, |done| done.min(total));
        let tally = match known {
            Some(tally) => tally,
            None => {
                sweep.check()?;
                let mut tally = Tally::new(&sweep)?.limited_to(Some(wanted));
                self.context().perform(&mut tally)?;
                tally
            }
        };
        let mut sheet = Sheet::new(preset, None, tally.plots(&plan.show, plan.against.as_ref()));
        let mut warnings =
            [sweep.warnings(), tally.gaps(&plan.show, plan.against.as_ref())].concat();
        if wanted < total {
            sheet.warning = format!("Unfinished: {wanted} of {}.", counted(total, "run"));
            warnings.push(sheet.warning.clone());
        }
        Ok(Drawing { sheet, warnings }.warning_of(&tally.diagnostics))
    }

    fn data(&mut self, preset: &Preset, problem: Problem) -> Result<Drawing> {
        let mut overlaid =
            fit::plots::overlay(&problem, &problem.design.guess(), Sampling::FRESH, self.cancel)?;
        let data = data_to_keep(&problem, overlaid.loss);
        let is_outdated = data.record.is_none() && problem.design.data.record.is_some();
        if preset.picture() == Picture::Profiles {
            let Some(record) = &data.record else {
                refuse!("there is no fit of these settings, and so no profiles; fit first")
            };
            overlaid.plots = profiles::all(record);
            if overlaid.plots.is_empty() {
                refuse!("this fit has no profiles, since its intervals are from the curvature");
            }
        } else if let Some(pair) = &preset.framing.settings.fit.misfit_over {
            overlaid.plots.push(fit::plots::landscape::plot(&problem, pair, self.cancel)?);
        }
        let warning = is_outdated.then(|| {
            "the settings have changed since the fit, so the figure leaves out its result"
                .to_owned()
        });
        let stored = Preset { data: Some(data), ..preset.clone() };
        Ok(Drawing {
            sheet: Sheet::new(&stored, None, overlaid.plots),
            warnings: Vec::from_iter(warning),
        }
        .warning_of(&overlaid.diagnostics))
    }

    fn evolve(&mut self, preset: &Preset) -> Result<Vec<Plot>> {
        let mut evolution = Evolution::new(&preset.setup)?.limited_to(preset.framing.done);
        self.context().perform(&mut evolution)?;
        Ok(evolution.plots(true))
    }
}
