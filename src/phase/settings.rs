//! What a phase view shows.

use crate::error::Result;
use crate::experiment::settings::{PictureInfo, Settings};
use crate::experiment::variation::Variation;
use crate::sim::Setup;
use crate::stored::fields::{Field, Fields};
use crate::stored::format::{FIRST_FORMAT, FOURTH_FORMAT};
use crate::stored::ron_text::quoted;
use crate::stored::setup::Defaults;

pub const PICTURE: PictureInfo =
    PictureInfo { has_moment: true, has_axes: true, ..PictureInfo::named("phase") };

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PhaseSettings {
    /// The range of the bifurcation diagram, where it is not the model's own.
    pub bifurcation: Option<Variation>,
    /// A second parameter, over which and that one the regimes are mapped.
    pub regimes: Option<Variation>,
    /// How many runs are laid over the bifurcation diagram at each value.
    pub laid_over: Option<u64>,
}

impl Settings for PhaseSettings {
    fn write(&self, _: &Setup, _: Defaults) -> Vec<Field> {
        let range = |variation: &Variation| quoted(&variation.to_string());
        vec![
            Field::line("bifurcation", self.bifurcation.as_ref().map(range)),
            Field::line("regimes", self.regimes.as_ref().map(range)),
            Field::line("laid_over", self.laid_over.map(|runs| runs.to_string())),
        ]
    }

    fn read(&mut self, fields: &mut Fields, setup: &Setup) -> Result<()> {
        let range = |text: &str| Variation::parse_stored(&setup.values, text);
        *self = Self {
            bifurcation: fields.scalar("bifurcation", range)?,
            regimes: fields.scalar("regimes", range)?,
            laid_over: fields.count("laid_over")?,
        };
        Ok(())
    }

    fn oldest_format(&self, _: &Setup) -> u64 {
        if self.regimes.is_some() || self.laid_over.is_some() {
            FOURTH_FORMAT
        } else {
            FIRST_FORMAT
        }
    }

    fn trim(&mut self, picture: &PictureInfo, _: &Setup, _: Option<f64>) {
        if *picture != PICTURE {
            *self = Self::default();
        }
    }
}
