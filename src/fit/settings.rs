//! What is shown of a model beside its data. The table and how it is matched are in `stored_data`.

use crate::error::Result;
use crate::experiment::settings::{PictureInfo, Settings};
use crate::sim::Setup;
use crate::stored::fields::{Field, Fields};
use crate::stored::format::FOURTH_FORMAT;
use crate::stored::ron_text::list;
use crate::stored::setup::Defaults;

pub const DATA_PICTURE: PictureInfo = PictureInfo { uses_data: true, ..PictureInfo::named("data") };
pub const PROFILES_PICTURE: PictureInfo =
    PictureInfo { name: "profiles", oldest_format: FOURTH_FORMAT, ..DATA_PICTURE };

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FitSettings {
    /// The two free names whose misfit is mapped, if that is wanted.
    pub misfit_over: Option<[String; 2]>,
}

impl Settings for FitSettings {
    fn serves(&self, picture: &PictureInfo) -> bool {
        [DATA_PICTURE, PROFILES_PICTURE].contains(picture)
    }

    fn write(&self, _: &Setup, _: Defaults) -> Vec<Field> {
        vec![Field::line("axes", self.misfit_over.as_ref().map(list))]
    }

    fn read(&mut self, fields: &mut Fields, _: &Setup) -> Result<()> {
        self.misfit_over = fields.pair_of_names("axes")?;
        Ok(())
    }

    fn trim(&mut self, picture: &PictureInfo, _: &Setup, _: Option<f64>) {
        if *picture != DATA_PICTURE {
            self.misfit_over = None;
        }
    }
}
