//! The flags that name tracks, and say how individuals are measured.

use crate::document::Preset;
use crate::error::{Result, refuse};
use crate::measure::study::Study;
use crate::tables::Free;
use crate::text::{excerpt, parse_number, parse_ratio};
use crate::tracks::file::TrackFile;
use crate::tracks::reading::layout::role_named;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Direction {
    Up,
    Down,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Tracks")]
pub struct TrackFlags {
    /// Files of tracked animals, as a tracker wrote them [default: the preset's own]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub tracks: Vec<PathBuf>,
    /// Frames a second, which overrule the file's clock [default: that clock, or else work in frames]
    #[arg(long, value_name = "N", value_parser = parse_ratio)]
    fps: Option<f64>,
    /// The length of a pixel, as a number or as in 220/720 [default: work in the file's units]
    #[arg(long, value_name = "UNITS_PER_PIXEL", value_parser = parse_ratio)]
    scale: Option<f64>,
    /// The name of the unit of length, such as mm
    #[arg(long, value_name = "NAME")]
    unit: Option<String>,
    /// Which way the file's y points. In most videos it is down [default: up]
    #[arg(long = "y", value_name = "WAY")]
    y_points: Option<Direction>,
    /// A place whose likelihood is below this is a gap [default: 0.6]
    #[arg(long, value_name = "P", value_parser = parse_number)]
    likelihood: Option<f64>,
    /// Make a gap of each impossible jump
    #[arg(long)]
    cut_jumps: bool,
    /// The time between the samples that are measured [default: every one]
    #[arg(long, value_name = "TIME", value_parser = parse_ratio)]
    every: Option<f64>,
    /// Measure only up to this time of each trial
    #[arg(long, value_name = "T", value_parser = parse_number)]
    to: Option<f64>,
    /// A step shorter than this is paused
    #[arg(long, value_name = "DISTANCE", value_parser = parse_number)]
    still: Option<f64>,
    /// Two animals within this are in contact, and in one group
    #[arg(long, value_name = "DISTANCE", value_parser = parse_number)]
    within: Option<f64>,
    /// Time each animal's first passage to this distance from its start
    #[arg(long, value_name = "DISTANCE", value_parser = parse_number)]
    reach: Option<f64>,
    /// Run the model for this long before each simulated trial
    #[arg(long, value_name = "TIME", value_parser = parse_number)]
    settle: Option<f64>,
    /// A variable of the model's individuals to give a histogram of
    #[arg(long, value_name = "VARIABLE")]
    histogram: Option<String>,
}

/// The flags that a table and tracks have in common.
#[derive(Default)]
pub struct Shared<'a> {
    pub filter: Option<&'a String>,
    pub maps: &'a [String],
    pub free: &'a [String],
    pub from: Option<f64>,
    pub experiments: Option<u64>,
}

impl TrackFlags {
    pub fn are_given(&self) -> bool {
        *self != Self::default()
    }

    /// The first of those that only tracks can use.
    fn of_files(&self) -> Option<&'static str> {
        let flags = [
            ("--fps", self.fps.is_some()),
            ("--scale", self.scale.is_some()),
            ("--unit", self.unit.is_some()),
            ("--y", self.y_points.is_some()),
            ("--likelihood", self.likelihood.is_some()),
            ("--cut-jumps", self.cut_jumps),
            ("--settle", self.settle.is_some()),
        ];
        flags.into_iter().find(|(_, is_given)| *is_given).map(|(flag, _)| flag)
    }

    fn apply_shared(shared: &Shared, study: &mut Study) -> Result<()> {
        if let Some(filter) = shared.filter {
            study.tracks.filter.clone_from(filter);
        }
        for typed in shared.maps {
            let Some((role, columns)) = typed.split_once('=') else {
                refuse!("--map: `{}` should have the form ROLE=COLUMN", excerpt(typed));
            };
            study.tracks.map(role_named(role).map_err(|error| error.at("--map"))?, Some(columns));
        }
        if !shared.free.is_empty() {
            study.free = Free::parse_all(shared.free).map_err(|error| error.at("--free"))?;
        }
        study.gauge.sampling.from = shared.from.or(study.gauge.sampling.from);
        study.experiments = shared.experiments.or(study.experiments);
        Ok(())
    }

    /// Whatever the flags do not replace stays as the preset has it.
    pub fn apply_to(&self, shared: &Shared, preset: &mut Preset) -> Result<()> {
        let study = preset.study.get_or_insert_default();
        if !self.tracks.is_empty() {
            study.take_files(TrackFile::open_all(&self.tracks)?);
        }
        if let Some(flag) = self.of_files().filter(|_| !study.has_tracks()) {
            refuse!("{flag} is for tracks; name their files with --tracks");
        }
        Self::apply_shared(shared, study)?;

        let gauge = &mut study.gauge;
        for (own, given) in [
            (&mut gauge.calibration.fps, self.fps),
            (&mut gauge.calibration.scale, self.scale),
            (&mut gauge.sampling.every, self.every),
            (&mut gauge.sampling.to, self.to),
            (&mut gauge.still, self.still),
            (&mut gauge.within, self.within),
            (&mut gauge.reach, self.reach),
            (&mut study.tracks.least_likelihood, self.likelihood),
        ] {
            *own = given.or(*own);
        }
        for (own, given) in
            [(&mut gauge.calibration.unit, &self.unit), (&mut study.variable, &self.histogram)]
        {
            if let Some(given) = given {
                *own = excerpt(given);
            }
        }
        if let Some(direction) = self.y_points {
            gauge.calibration.y_points_down = direction == Direction::Down;
        }
        gauge.calibration.cuts_jumps |= self.cut_jumps;
        gauge.settle = self.settle.unwrap_or(gauge.settle);
        study.check()
    }
}
