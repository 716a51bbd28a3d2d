//! The figure of one run, with its ensemble, its pinned run and its data laid over it.

use super::moment::{Moment, RunTo};
use super::overlay::Overlay;
use super::settings::{Replicates, RunSettings};
use super::step_watch;
use crate::diagnostic::{Diagnostic, merge};
use crate::ensemble::Recipe;
use crate::ensemble::summary::Summary;
use crate::error::Result;
use crate::experiment::{Figure, Foreground, Outcome};
use crate::figure::Plot;
use crate::fit::binding::matching::Shape;
use crate::fit::binding::shown::Shown;
use crate::fit::figure::{Comparison, Measurements};
use crate::measure::study::Study;
use crate::models;
use crate::sim::Setup;
use crate::tracks::recording::Recording;
use std::sync::Arc;

/// A figure has no timeline to say when "now" is.
fn date(plot: &mut Plot, moment: &str) {
    let says_now = |name: &str| name.split(' ').next_back() == Some("now");
    if let Some(subject) = plot.title.strip_suffix(" now") {
        plot.title = format!("{subject} at {moment}");
    } else if plot.note.is_empty() && plot.layers.iter().any(|layer| says_now(&layer.name)) {
        plot.note = format!("Now is at {moment}.");
    }
}

/// Which plots are worth making.
#[derive(Clone, Copy, PartialEq)]
pub enum Plots {
    None,
    Usual,
    /// With those of an ensemble that are drawn only if they are named.
    All,
}

pub struct RunFigure<'a> {
    pub setup: &'a Setup,
    /// `None` is the end.
    pub time: Option<f64>,
    pub settings: &'a RunSettings,
    pub plots: Plots,
    pub measurements: Measurements<'a>,
    /// The ensemble, if it is already done.
    pub summary: Option<Summary>,
    pub study: Option<&'a Study>,
    /// The study's tracks, if they are already read.
    pub recording: Option<Arc<Recording>>,
}

fn summarise(setup: &Setup, replicates: Replicates, context: &Foreground) -> Result<Summary> {
    let base = Setup { seed: replicates.seed.unwrap_or(setup.seed), ..setup.clone() };
    Ok(Summary::new(&context.perform(Recipe::new(&base, replicates.runs)?)?))
}

fn pinned_plots(settings: &RunSettings, context: &Foreground) -> Result<Vec<Plot>> {
    let Some(pin) = &settings.pinned else { return Ok(Vec::new()) };
    let moment = context.perform(RunTo::until(&pin.setup, pin.until));
    Ok(moment.map_err(|error| error.at("the pinned run"))?.depiction.plots)
}

impl Figure for RunFigure<'_> {
    fn outcome(self: Box<Self>, context: &Foreground) -> Result<Outcome> {
        let settings = self.settings;
        // A table that cannot be matched is no reason to withhold the run.
        let problem = self.measurements.matched_to(self.setup).ok();
        let condition =
            problem.as_ref().map(|problem| Shown::of(&problem.design)).unwrap_or_default();
        let setup = &condition.onto(self.setup);

        let run = RunTo { setup, time: self.time, until: settings.until, focus: settings.focus() };
        let Moment { mut depiction, shown, diagnostics: mut of_runs, .. } = context.perform(run)?;
        if let Some(study) = self.study
            && let Some(recording) = study.recording(self.recording, context.cancel)?
        {
            depiction = study.onto(depiction, &recording, setup, settings.selected);
        }
        let summary = match (settings.ensemble, self.summary) {
            (None, _) => None,
            (Some(_), Some(known)) => Some(known),
            (Some(replicates), None) => Some(summarise(setup, replicates, context)?),
        };
        let pinned = pinned_plots(settings, context)?;
        let claim = models::claim(setup.model.info().id, settings.claim.as_deref());
        let comparison = problem
            .filter(|problem| {
                problem.design.matching.shape == Shape::Course || !condition.settings.is_empty()
            })
            .map(|problem| Comparison::of(&problem, context.cancel))
            .transpose()?;

        let overlay = Overlay {
            data: comparison.as_ref().map_or(&[], |comparison| &comparison.overlaid.marks),
            summary: summary.as_ref(),
            pinned: &pinned,
            claim: claim.as_ref(),
            ..Overlay::default()
        };
        let mut plots = Vec::from_iter(depiction.plots.iter().map(|plot| overlay.onto(plot)));
        let moment = setup.model.info().moment(depiction.time);
        for plot in &mut plots {
            date(plot, &moment);
        }
        let mut diagnostics =
            Vec::from_iter(step_watch::warning(setup, context.cancel).map(Diagnostic::warning));
        context.cancel.check()?;
        if let Some(summary) = summary {
            plots.extend(summary.plots);
            if self.plots == Plots::All {
                plots.extend(summary.idle_plots);
            }
            diagnostics.extend(summary.warnings.into_iter().map(Diagnostic::warning));
            merge(&mut of_runs, &summary.diagnostics);
        }
        if self.plots == Plots::None {
            plots.clear();
        }
        diagnostics.extend(setup.late_edits().map(Diagnostic::note));
        diagnostics.extend(of_runs);

        let subtitle = if condition.description.is_empty() {
            String::new()
        } else {
            format!("The run is of {}.", condition.description)
        };
        Ok(Outcome {
            scene: Some(depiction.scene),
            plots,
            run: Some(shown),
            subtitle,
            data: comparison.map(|comparison| comparison.data),
            diagnostics,
        })
    }
}
