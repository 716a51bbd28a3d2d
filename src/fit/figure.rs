//! The figures of a model beside its data, and of the profiles of its fit.

use super::observed::comparison::Sampling;
use super::plots::overlaid::Overlaid;
use super::plots::{self, current_record, landscape, profiles};
use super::problem::Problem;
use super::rivals;
use crate::diagnostic::Diagnostic;
use crate::error::{Result, refuse};
use crate::experiment::settings::PictureInfo;
use crate::experiment::{Figure, Foreground, Outcome};
use crate::host::threads::Cancel;
use crate::sim::Setup;
use crate::stored::format::{FIFTH_FORMAT, FOURTH_FORMAT};
use crate::tables::Data;
use std::sync::Arc;

pub const DATA_PICTURE: PictureInfo =
    PictureInfo { uses_data: true, has_axes: true, ..PictureInfo::named("data") };
pub const PROFILES_PICTURE: PictureInfo =
    PictureInfo { uses_data: true, oldest_format: FOURTH_FORMAT, ..PictureInfo::named("profiles") };

pub const RIVALS_PICTURE: PictureInfo =
    PictureInfo { uses_data: true, oldest_format: FIFTH_FORMAT, ..PictureInfo::named("rivals") };

#[derive(Clone, Copy, PartialEq)]
pub enum Showing {
    Comparison,
    Profiles,
    Rivals,
}

pub struct Measurements<'a> {
    pub data: Option<&'a Data>,
    /// Set if the caller has already matched them to the model.
    pub problem: Option<Arc<Problem>>,
}

impl Measurements<'_> {
    pub fn matched_to(self, setup: &Setup) -> Result<Arc<Problem>> {
        self.problem.map_or_else(|| Problem::new(setup, self.data).map(Arc::new), Ok)
    }
}

/// The model at its present values, laid over the data.
pub struct Comparison {
    pub overlaid: Overlaid,
    /// The rows that are used, with the record of a fit only if that is of these values.
    pub data: Data,
}

impl Comparison {
    pub fn of(problem: &Problem, cancel: &Cancel) -> Result<Self> {
        let overlaid = plots::overlay(problem, &problem.design.guess(), Sampling::FRESH, cancel)?;
        let mut data = problem.used_data();
        if current_record(problem, overlaid.loss).is_none() {
            data.record = None;
        }
        Ok(Self { overlaid, data })
    }
}

pub struct FitFigure<'a> {
    pub setup: &'a Setup,
    /// The two free names whose misfit is mapped, if that is wanted.
    pub misfit_over: Option<&'a [String; 2]>,
    pub measurements: Measurements<'a>,
    pub showing: Showing,
}

impl Figure for FitFigure<'_> {
    fn axes(&self) -> Vec<String> {
        let Some(data) = self.measurements.data else { return Vec::new() };
        let mut axes = vec![data.table.name.clone()];
        axes.extend(data.maps.iter().map(|(key, expression)| format!("{key}={expression}")));
        axes.extend(self.misfit_over.into_iter().flatten().cloned());
        axes
    }

    fn outcome(self: Box<Self>, context: &Foreground) -> Result<Outcome> {
        let problem = self.measurements.matched_to(self.setup)?;
        let Comparison { overlaid, data } = Comparison::of(&problem, context.cancel)?;

        if self.showing == Showing::Rivals {
            if data.rivals.is_empty() {
                refuse!("no fits are kept as rivals; compare some with `insectarium rivals`");
            }
            let (plots, notes) = rivals::plots(&overlaid, &data.rivals);
            let diagnostics = notes.into_iter().map(Diagnostic::warning).collect();
            return Ok(Outcome { plots, data: Some(data), diagnostics, ..Outcome::default() });
        }

        let mut plots = overlaid.plots;
        if self.showing == Showing::Profiles {
            let Some(record) = &data.record else {
                refuse!("there is no fit of these settings, and so no profiles; fit first")
            };
            plots = profiles::all(record);
            if plots.is_empty() {
                refuse!("this fit has no profiles, since its intervals are from the curvature");
            }
        } else if let Some(pair) = self.misfit_over {
            plots.push(landscape::plot(&problem, pair, context.cancel)?);
        }

        let mut diagnostics = Vec::new();
        if data.record.is_none() && problem.design.data.record.is_some() {
            diagnostics.push(Diagnostic::note(
                "the settings have changed since the fit, so the figure leaves out its result",
            ));
        }
        diagnostics.extend(overlaid.diagnostics);
        Ok(Outcome { plots, data: Some(data), diagnostics, ..Outcome::default() })
    }
}
