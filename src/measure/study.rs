//! All that a preset keeps of measuring: the tracks, how they are measured, and a fit to them.

use super::bands;
use super::fit::record::{Fits, Record};
use super::fit::statistics::key_named;
use super::gauge::Gauge;
use super::subject::Subject;
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::sim::{Depiction, Setup};
use crate::stored::ron_node::Node;
use crate::stored::setup::{Defaults, setup_lines};
use crate::tables::Free;
use crate::text::{excerpt, same_name};
use crate::tracks::file::{self, TrackFile};
use crate::tracks::footage::Footage;
use crate::tracks::no_model;
use crate::tracks::reading::Import;
use crate::tracks::reading::layout::{NONE, role_named};
use crate::tracks::recording::{Calibration, Recording};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Study {
    /// With no files, the run itself is measured.
    pub tracks: Import,
    pub gauge: Gauge,
    /// The trial that plays in the arena, from 0.
    pub trial: usize,
    /// How many simulated experiments make a band.
    pub experiments: Option<u64>,
    /// The individuals' variable that has a histogram, if any has.
    pub variable: String,
    pub free: Vec<Free>,
    /// The keys of the measures that a fit is to. If there are none, it is to the usual ones.
    pub fitted_to: Vec<String>,
    pub fit: Option<Fits>,
}

impl Study {
    pub fn has_tracks(&self) -> bool {
        !self.tracks.files.is_empty()
    }

    pub fn has_files(&self, files: &[TrackFile]) -> bool {
        let own = &self.tracks.files;
        own.len() == files.len() && own.iter().zip(files).all(|(old, new)| old.is_same(new))
    }

    /// The same files again, perhaps from elsewhere, keep all that was said of them. Of other files
    /// nothing is assumed, not even the frame rate.
    pub fn take_files(&mut self, files: Vec<TrackFile>) {
        if self.has_files(&files) {
            self.tracks.files = files;
            return;
        }
        self.tracks = Import { files, ..Import::default() };
        self.gauge.calibration = Calibration::default();
        self.trial = 0;
        self.fit = None;
    }

    /// Says so if a preset would not hold the tracks themselves.
    pub fn reliance(&self) -> Option<String> {
        (!self.tracks.files.iter().all(TrackFile::is_carried)).then(|| {
            format!("The tracks are too large to travel within a preset or a figure, so keep {} where it is, or beside that.", self.tracks.name())
        })
    }

    pub fn check(&self) -> Result<()> {
        self.gauge.check()?;
        self.experiments.map(bands::check_count).transpose()?;
        if self.tracks.least_likelihood.is_some_and(|least| !(0.0..=1.0).contains(&least)) {
            refuse!("the least likelihood must be from 0 to 1");
        }
        for (role, _) in &self.tracks.maps {
            if role_named(role)? != role {
                refuse!("write the role `{}` as `{}`", excerpt(role), role_named(role)?);
            }
        }
        self.fitted_to.iter().try_for_each(|key| key_named(key).map(drop))
    }

    pub fn read(node: Node) -> Result<Self> {
        let study: Self = node.parse()?;
        node.locate(study.check()).map(|()| study)
    }

    pub fn lines(&self) -> Vec<String> {
        let layout = ron::ser::PrettyConfig::new().depth_limit(4).new_line("\n");
        let text = ron::ser::to_string_pretty(self, layout).expect("a study always serialises");
        format!("measures: {text},").lines().map(str::to_owned).collect()
    }

    /// Reads the tracks, unless they are `known` already.
    pub fn recording(
        &self,
        known: Option<Arc<Recording>>,
        cancel: &Cancel,
    ) -> Result<Option<Arc<Recording>>> {
        match known {
            None if self.has_tracks() => Ok(Some(Arc::new(self.tracks.read(cancel)?))),
            known => Ok(known.filter(|_| self.has_tracks())),
        }
    }

    /// The run's own tracks.
    pub fn run_as_subject(&self, setup: &Setup) -> Result<Subject> {
        let mut by_kind = false;
        for (role, column) in &self.tracks.maps {
            by_kind = role == "group" && same_name(column, "kind");
            if !by_kind && (role != "group" || !same_name(column, NONE)) {
                refuse!("a run has no columns to map, but `group=kind` measures each kind apart");
            }
        }
        Ok(Subject::Run { setup: setup.clone(), filter: self.tracks.filter.clone(), by_kind })
    }

    /// The variable whose histogram is drawn. A model with no floor has nothing else to show.
    pub fn shown_variable(&self, setup: &Setup) -> Option<String> {
        match self.variable.as_str() {
            "" if setup.floor().is_none() => setup.individual_columns().ok()?.into_iter().next(),
            "" => None,
            chosen => Some(chosen.to_owned()),
        }
        .filter(|_| !no_model::is_it(setup))
    }

    pub fn footage<'a>(&'a self, recording: &'a Recording, setup: &Setup) -> Footage<'a> {
        let offset = if no_model::is_it(setup) { 0.0 } else { -self.gauge.settle };
        Footage { recording, calibration: &self.gauge.calibration, trial: self.trial, offset }
    }

    /// A moment of a run, with the tracked animals in it.
    pub fn onto(
        &self,
        run: Depiction,
        recording: &Recording,
        setup: &Setup,
        followed: Option<usize>,
    ) -> Depiction {
        let footage = self.footage(recording, setup);
        if no_model::is_it(setup) {
            Depiction {
                scene: footage.alone(run.time, followed),
                plots: footage.plots(followed),
                ..run
            }
        } else if setup.floor().is_some() {
            Depiction { scene: footage.beside(run.scene, run.time), ..run }
        } else {
            run
        }
    }

    /// The setup that plays the shown trial with no model.
    pub fn clock_of(&self, recording: &Recording) -> Result<Setup> {
        let calibration = &self.gauge.calibration;
        let samples = self.footage(recording, &Setup::new(no_model::model())).shown().samples();
        let unit = calibration.units(recording).time;
        no_model::lasting(samples, calibration.interval(recording), unit == "s" || unit.is_empty())
    }

    /// The seed is no part of it, since a fit holds for any.
    fn basis(&self, setup: &Setup) -> String {
        let Self { tracks, gauge, free, fitted_to, .. } = self;
        let files = Vec::from_iter(tracks.files.iter().map(|file| &file.hash));
        let plain = Setup { seed: 0, ..crate::tracks::measured::without_measures(setup) };
        let lines = setup_lines(&plain, Defaults::Omitted);
        let all = (
            files,
            &tracks.maps,
            &tracks.filter,
            tracks.least_likelihood,
            gauge,
            free,
            fitted_to,
            lines,
        );
        file::hash(ron::to_string(&all).unwrap_or_default().as_bytes())
    }

    /// Unless the settings have changed since.
    pub fn current_fit(&self, setup: &Setup) -> Option<&Fits> {
        self.fit.as_ref().filter(|fit| fit.basis == self.basis(setup))
    }

    pub fn take_fit(
        &mut self,
        setup: &mut Setup,
        model: Record,
        rival: Option<Record>,
    ) -> Result<()> {
        for (key, value) in model.values() {
            setup.values.set(&key, value)?;
        }
        self.fit = Some(Fits { model, rival, basis: self.basis(setup) });
        Ok(())
    }
}
