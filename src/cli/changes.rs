//! Opens a source, and makes the changes that the flags ask for.

use super::arguments::{Changes, Source, TableFlags, Variations};
use super::output::{tell, warn};
use crate::document::framing::Framing;
use crate::document::link::ShowOptions;
use crate::document::{Preset, library};
use crate::error::{Result, refuse};
use crate::experiment::variation::{Levels, Variation};
use crate::host::threads::Cancel;
use crate::sim::Setup;
use crate::sim::quantity::Measure;
use crate::sim::values::Setting;
use crate::sweep::plan::Plan;
use crate::tables::{key_of, name_of, split_group_name};
use crate::text::{excerpt, parse_number};
use crate::tracks::measured::with_measures;
use crate::tracks::no_model;
use crate::tracks::recording::Recording;
use std::path::Path;
use std::sync::Arc;

/// A source with the command line's changes made.
pub struct Changed {
    pub preset: Preset,
    /// How the source says to draw it.
    pub framing: Framing,
    pub options: ShowOptions,
    pub set_by_name: Vec<Setting>,
}

/// Opens a source, and passes on what is doubtful about it.
pub fn open_and_warn(source: &Path) -> Result<library::Opened> {
    let opened = library::open(source)?;
    for warning in &opened.warnings {
        warn(warning);
    }
    Ok(opened)
}

/// Sets the groups' values and the names that only the maps know, and returns the other settings.
fn take_constants<'a>(settings: &'a [String], preset: &mut Preset) -> Result<Vec<&'a String>> {
    let mut others = Vec::new();
    for typed in settings {
        match (&mut preset.data, typed.rsplit_once('=')) {
            (Some(data), Some((name, value)))
                if split_group_name(&name_of(name))
                    .is_some_and(|(name, _)| data.grouping(name).is_some()) =>
            {
                data.set_constant(name, parse_number(value).map_err(|error| error.at("--set"))?);
            }
            (Some(data), Some((name, value)))
                if preset.setup.values.parameter(name).is_err()
                    && data.names_in_maps().contains(&key_of(name)) =>
            {
                data.set_constant(name, parse_number(value).map_err(|error| error.at("--set"))?);
            }
            _ => others.push(typed),
        }
    }
    Ok(others)
}

impl Changes {
    pub fn apply_to(&self, source: &Path, table: &TableFlags) -> Result<Changed> {
        self.apply_to_opened(open_and_warn(source)?, source, table)
    }

    pub fn apply_to_opened(
        &self,
        opened: library::Opened,
        source: &Path,
        table: &TableFlags,
    ) -> Result<Changed> {
        let library::Opened { mut preset, framing, options, .. } = opened;
        if self.measure {
            preset.setup = with_measures(&preset.setup).map_err(|error| error.at("--measure"))?;
        }
        let has_other_data = table.data.is_some() && preset.data.is_some();
        table.apply_to(&mut preset)?;
        let settings = take_constants(&self.settings, &mut preset)?;

        let original = preset.setup.clone();
        let setup = &mut preset.setup;
        let read = |typed: &String| setup.parse_settings(typed).map_err(|error| error.at("--set"));
        let set_by_name: Vec<Setting> =
            settings.into_iter().map(read).collect::<Result<Vec<_>>>()?.concat();
        setup.values.set_all(&set_by_name)?;
        for typed in &self.edits {
            setup
                .parse_edit(typed)
                .and_then(|edit| setup.add_edit(edit))
                .map_err(|error| error.at("--edit"))?;
        }
        let mut framing = framing.unwrap_or_default();
        if let Some(seed) = self.seed {
            setup.seed = seed;
            if let Some(ensemble) = &mut framing.settings.run.ensemble {
                ensemble.seed = None;
            }
        }
        if (*setup != original || has_other_data) && library::is_built_in(source) {
            preset.disown_words();
            framing.page.note.clear();
        }
        Ok(Changed { preset, framing, options, set_by_name })
    }
}

impl Changed {
    /// Adds the measures of the individuals to the results, if one of these names is only among those.
    pub fn measure_if_named(&mut self, results: &[String]) {
        let setup = &self.preset.setup;
        let Ok(measured) = with_measures(setup) else { return };
        let knows =
            |setup: &Setup, name: &str| Measure::find(&setup.model.info().results, name).is_ok();
        if results.iter().any(|name| knows(&measured, name) && !knows(setup, name)) {
            self.preset.setup = measured;
        }
    }

    /// Reads its tracks, if it has any. With no model, they set its clock.
    pub fn read_tracks(&mut self, cancel: &Cancel) -> Result<Option<Arc<Recording>>> {
        let preset = &mut self.preset;
        let recording =
            preset.study.as_ref().map(|study| study.recording(None, cancel)).transpose()?.flatten();
        match preset.study.as_ref().zip(recording.as_ref()) {
            _ if !no_model::is_it(&preset.setup) => {}
            Some((study, recording)) => preset.setup = study.clock_of(recording)?,
            None => refuse!("there are no tracks; name their files with --tracks"),
        }
        Ok(recording)
    }
}

impl Source {
    pub fn open(&self) -> Result<Changed> {
        let changed = self.open_with(&TableFlags::default())?;
        for (name, _) in changed.preset.data.iter().flat_map(|data| &data.groupings) {
            warn(format_args!(
                "the data give `{name}` a value for each group, but this command uses none of them; choose one with --set"
            ));
        }
        Ok(changed)
    }

    pub fn open_with(&self, table: &TableFlags) -> Result<Changed> {
        self.changes.apply_to(&self.source, table)
    }
}

impl Variations {
    /// The preset's sweep, with whatever the flags replace.
    pub fn plan(&self, changed: &Changed) -> Result<Plan> {
        let preset = &changed.preset;
        let own =
            preset.sweep.clone().filter(|plan| self.vary.is_empty() || !plan.is_sensitivity());
        let mut plan = own.unwrap_or(Plan { runs: 1, ..Plan::default() });
        if !self.vary.is_empty() {
            let read = |typed: &String| {
                Variation::parse(&preset.setup.values, typed).map_err(|error| error.at("--vary"))
            };
            plan.vary = self.vary.iter().map(read).collect::<Result<_>>()?;
        }
        self.complete(plan, changed)
    }

    /// The same for a sensitivity analysis.
    pub fn sensitivity(&self, changed: &Changed) -> Result<Plan> {
        let setup = &changed.preset.setup;
        let own = changed.preset.sweep.clone().filter(Plan::is_sensitivity);
        let read = |typed: &String| {
            let variation = Variation::parse_range(&setup.values, typed, 2)?;
            if matches!(variation.levels, Levels::Spaced { count, .. } if count != 2) {
                refuse!("`{}` should be KEY=LOW:HIGH[:log], with no count", excerpt(typed));
            }
            Ok(variation)
        };
        let vary: Vec<_> = self
            .vary
            .iter()
            .map(read)
            .collect::<Result<_>>()
            .map_err(|error| error.at("--vary"))?;
        let plan = match own {
            Some(own) if vary.is_empty() => own,
            Some(own) => Plan { show: own.show, at: own.at, ..Plan::sensitivity(setup, vary) },
            None if vary.is_empty() => {
                let mut every = Plan::every_range(setup);
                every
                    .retain(|own| changed.set_by_name.iter().all(|(set, _)| *set != own.parameter));
                tell(format_args!(
                    "Each number varies across its slider: {}.",
                    Vec::from_iter(every.iter().map(Variation::as_range)).join(" ")
                ));
                Plan::sensitivity(setup, every)
            }
            None => Plan::sensitivity(setup, vary),
        };
        self.complete(plan, changed)
    }

    /// Adds what the flags say besides `--vary`.
    pub fn complete(
        &self,
        mut plan: Plan,
        Changed { preset, set_by_name, .. }: &Changed,
    ) -> Result<Plan> {
        for (parameter, _) in set_by_name {
            if parameter.is_follower() && !plan.hold.contains(parameter) {
                plan.hold.push(parameter.clone());
            }
            if plan.vary.iter().any(|variation| variation.parameter == *parameter) {
                warn(format_args!(
                    "--set {} has no effect, since that parameter is varied",
                    parameter.key
                ));
            }
        }
        plan.runs = self.runs.unwrap_or(plan.runs);
        if !self.at.is_empty() {
            plan.set_times(&self.at.join(",")).map_err(|error| error.at("--at"))?;
            plan.keep_known_results(&preset.setup);
        }
        Ok(plan)
    }
}
