//! The list of the experiments: their pictures, their settings and their figures.

use crate::ensemble::summary::Summary;
use crate::evolution::figure::EvolutionFigure;
use crate::experiment::Figure;
use crate::experiment::settings::{PictureInfo, Settings};
use crate::figure::Plot;
use crate::fit::figure::{FitFigure, Measurements, Showing};
use crate::fit::problem::Problem;
use crate::measure::figure::{MeasureFigure, Report};
use crate::measure::study::Study;
use crate::phase::Analysis;
use crate::phase::figure::PhaseFigure;
use crate::phase::settings::PhaseSettings;
use crate::run::figure::{Plots, RunFigure};
use crate::run::settings::RunSettings;
use crate::sim::Setup;
use crate::sweep::figure::SweepFigure;
use crate::sweep::plan::Plan;
use crate::sweep::tally::Tally;
use crate::tables::Data;
use crate::tracks::recording::Recording;
use crate::{evolution, fit, measure, phase, run, sweep};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Picture {
    Run,
    Arena,
    Sweep,
    Phase,
    Evolution,
    Data,
    Profiles,
    Sensitivity,
    Rivals,
    Measures,
}

impl Picture {
    pub fn info(self) -> &'static PictureInfo {
        match self {
            Self::Run => &run::settings::RUN_PICTURE,
            Self::Arena => &run::settings::ARENA_PICTURE,
            Self::Sweep => &sweep::plan::PICTURE,
            Self::Sensitivity => &sweep::plan::SENSITIVITY_PICTURE,
            Self::Phase => &phase::settings::PICTURE,
            Self::Evolution => &evolution::PICTURE,
            Self::Data => &fit::figure::DATA_PICTURE,
            Self::Profiles => &fit::figure::PROFILES_PICTURE,
            Self::Rivals => &fit::figure::RIVALS_PICTURE,
            Self::Measures => &measure::figure::PICTURE,
        }
    }
}

/// The settings of each experiment that has any. A file may hold those of several, and `--view`
/// then chooses among them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AllSettings {
    pub run: RunSettings,
    pub phase: PhaseSettings,
}

impl AllSettings {
    pub fn each(&self) -> Vec<&dyn Settings> {
        let Self { run, phase } = self;
        vec![run, phase]
    }

    pub fn each_mut(&mut self) -> Vec<&mut dyn Settings> {
        let Self { run, phase } = self;
        vec![run, phase]
    }
}

/// Costly work that is already done for a preset, and need not be done again.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Known {
    pub summary: Option<Summary>,
    pub tally: Option<Tally>,
    pub evolution: Option<Vec<Plot>>,
    #[serde(skip)]
    pub problem: Option<Arc<Problem>>,
    pub recording: Option<Arc<Recording>>,
    pub report: Option<Report>,
}

/// The parts of a preset that an experiment may use.
pub(super) struct Inputs<'a> {
    pub setup: &'a Setup,
    pub plan: Option<&'a Plan>,
    pub data: Option<&'a Data>,
    pub study: Option<&'a Study>,
    pub settings: &'a AllSettings,
    pub time: Option<f64>,
    pub done: Option<u64>,
    pub axes: Option<&'a [String; 2]>,
    pub plots: &'a [String],
}

impl Picture {
    pub(super) fn figure<'a>(self, inputs: Inputs<'a>, known: Known) -> Box<dyn Figure + 'a> {
        let Inputs { setup, plan, data, study, settings, time, done, axes, plots } = inputs;
        let measurements = Measurements { data, problem: known.problem };
        match self {
            Self::Run | Self::Arena => Box::new(RunFigure {
                setup,
                time,
                settings: &settings.run,
                plots: match self {
                    _ if !plots.is_empty() => Plots::All,
                    Self::Arena => Plots::None,
                    _ => Plots::Usual,
                },
                measurements,
                summary: known.summary,
                study,
                recording: known.recording,
            }),
            Self::Measures => Box::new(MeasureFigure {
                setup,
                study,
                recording: known.recording,
                report: known.report,
            }),
            Self::Sweep | Self::Sensitivity => {
                Box::new(SweepFigure { setup, plan, done, tally: known.tally })
            }
            Self::Phase => Box::new(PhaseFigure {
                analysis: Analysis { setup, time, axes, settings: &settings.phase },
                wanted: plots,
            }),
            Self::Evolution => Box::new(EvolutionFigure { setup, done, plots: known.evolution }),
            Self::Data | Self::Profiles | Self::Rivals => Box::new(FitFigure {
                setup,
                misfit_over: axes,
                measurements,
                showing: match self {
                    Self::Profiles => Showing::Profiles,
                    Self::Rivals => Showing::Rivals,
                    _ => Showing::Comparison,
                },
            }),
        }
    }
}
