//! What an experiment keeps in a preset's `figure`.

use crate::error::Result;
use crate::sim::Setup;
use crate::stored::fields::{Field, Fields};
use crate::stored::format::FIRST_FORMAT;
use crate::stored::setup::Defaults;

/// One kind of picture that an experiment gives, and which parts of a preset bear on it.
#[derive(PartialEq)]
pub struct PictureInfo {
    /// Stored in files, so it must never change.
    pub name: &'static str,
    pub oldest_format: u64,
    /// Whether it is of the run that the window plays.
    pub shows_run: bool,
    /// Whether it is of one moment of that run.
    pub has_moment: bool,
    /// Whether it has a plane whose two axes the user may choose.
    pub has_axes: bool,
    pub uses_plan: bool,
    pub uses_data: bool,
    pub uses_tracks: bool,
    /// Whether it can be drawn from a part of the work.
    pub may_be_unfinished: bool,
}

impl PictureInfo {
    /// A picture that needs nothing but the setup.
    pub const fn named(name: &'static str) -> Self {
        Self {
            name,
            oldest_format: FIRST_FORMAT,
            shows_run: false,
            has_moment: false,
            has_axes: false,
            uses_plan: false,
            uses_data: false,
            uses_tracks: false,
            may_be_unfinished: false,
        }
    }
}

pub trait Settings {
    /// Every field that it can have, with no lines for one that it leaves out. [`Self::read`] may
    /// take these and no others. No two experiments may use one name.
    fn write(&self, setup: &Setup, defaults: Defaults) -> Vec<Field>;

    fn read(&mut self, fields: &mut Fields, setup: &Setup) -> Result<()>;

    fn oldest_format(&self, _setup: &Setup) -> u64 {
        FIRST_FORMAT
    }

    /// Drops whatever has no bearing on `picture` at `time`, where `None` is the end.
    fn trim(&mut self, picture: &PictureInfo, setup: &Setup, time: Option<f64>);
}
