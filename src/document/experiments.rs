//! The list of the experiments: their pictures, and their settings.

use crate::experiment::settings::{PictureInfo, Settings};
use crate::fit::settings::FitSettings;
use crate::phase::settings::PhaseSettings;
use crate::run::settings::RunSettings;
use crate::{evolution, fit, phase, run, sweep};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Picture {
    Run,
    Arena,
    Sweep,
    Phase,
    Evolution,
    Data,
    Profiles,
}

impl Picture {
    pub fn info(self) -> &'static PictureInfo {
        match self {
            Self::Run => &run::settings::RUN_PICTURE,
            Self::Arena => &run::settings::ARENA_PICTURE,
            Self::Sweep => &sweep::plan::PICTURE,
            Self::Phase => &phase::settings::PICTURE,
            Self::Evolution => &evolution::PICTURE,
            Self::Data => &fit::settings::DATA_PICTURE,
            Self::Profiles => &fit::settings::PROFILES_PICTURE,
        }
    }
}

/// The settings of each experiment that has any. A file may hold those of several, and `--view`
/// then chooses among them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AllSettings {
    pub run: RunSettings,
    pub phase: PhaseSettings,
    pub fit: FitSettings,
}

impl AllSettings {
    pub fn each(&self) -> Vec<&dyn Settings> {
        let Self { run, phase, fit } = self;
        vec![run, phase, fit]
    }

    pub fn each_mut(&mut self) -> Vec<&mut dyn Settings> {
        let Self { run, phase, fit } = self;
        vec![run, phase, fit]
    }
}
