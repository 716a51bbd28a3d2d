//! Opens a source, and makes the changes that the flags ask for.

use super::arguments::{Changes, Source, TableFlags, Variations};
use super::output::warn;
use crate::document::framing::Framing;
use crate::document::plan::{Plan, Variation};
use crate::document::{Preset, library};
use crate::error::{Result, refuse};
use crate::sim::values::Setting;
use crate::tables::{Data, Free, Table, key_of};
use crate::text::{excerpt, parse_number};
use std::path::Path;
use std::sync::Arc;

/// A source with the command line's changes made.
pub struct Changed {
    pub preset: Preset,
    /// How the source says to draw it.
    pub framing: Framing,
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

/// Sets the names that only the maps know, and returns the other settings.
fn take_constants<'a>(settings: &'a [String], preset: &mut Preset) -> Result<Vec<&'a String>> {
    let mut others = Vec::new();
    for typed in settings {
        match (&mut preset.data, typed.split_once('=')) {
            (Some(data), Some((name, value)))
                if preset.setup.values.parameter(name).is_err() && data.names_in_maps().contains(&key_of(name)) =>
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
        let library::Opened { mut preset, framing, .. } = open_and_warn(source)?;
        let has_other_data = table.data.is_some() && preset.data.is_some();
        table.apply_to(&mut preset)?;
        let settings = take_constants(&self.settings, &mut preset)?;

        let (original, setup) = (preset.setup.clone(), &mut preset.setup);
        let read = |typed: &String| setup.parse_settings(typed).map_err(|error| error.at("--set"));
        let set_by_name: Vec<Setting> = settings.into_iter().map(read).collect::<Result<Vec<_>>>()?.concat();
        setup.values.set_all(&set_by_name)?;
        for typed in &self.edits {
            setup.parse_edit(typed).and_then(|edit| setup.add_edit(edit)).map_err(|error| error.at("--edit"))?;
        }
        let mut framing = framing.unwrap_or_default();
        if let Some(seed) = self.seed {
            setup.seed = seed;
            if let Some(ensemble) = &mut framing.ensemble {
                ensemble.seed = None;
            }
        }
        if (*setup != original || has_other_data) && !library::is_file(source) {
            preset.disown_words();
        }
        Ok(Changed { preset, framing, set_by_name })
    }
}

impl Source {
    pub fn open(&self) -> Result<Changed> {
        self.open_with(&TableFlags::default())
    }

    pub fn open_with(&self, table: &TableFlags) -> Result<Changed> {
        self.changes.apply_to(&self.source, table)
    }
}

impl Variations {
    /// The preset's sweep, with whatever the flags replace.
    pub fn plan(&self, Changed { preset, set_by_name, .. }: &Changed) -> Result<Plan> {
        let mut plan = preset.sweep.clone().unwrap_or(Plan { runs: 1, ..Plan::default() });
        if !self.vary.is_empty() {
            let read =
                |typed: &String| Variation::parse(&preset.setup.values, typed).map_err(|error| error.at("--vary"));
            plan.vary = self.vary.iter().map(read).collect::<Result<_>>()?;
        }
        for (parameter, _) in set_by_name {
            if parameter.follows.is_some() && !plan.hold.contains(parameter) {
                plan.hold.push(parameter.clone());
            }
            if plan.vary.iter().any(|variation| variation.parameter == *parameter) {
                warn(format_args!("--set {} has no effect, since that parameter is varied", parameter.key));
            }
        }
        plan.runs = self.runs.unwrap_or(plan.runs);
        Ok(plan)
    }
}

impl TableFlags {
    /// Whatever the flags do not replace stays as the preset has it.
    pub fn apply_to(&self, preset: &mut Preset) -> Result<()> {
        if let Some(path) = &self.data {
            let table = Arc::new(Table::open(path)?);
            preset.data = Some(Data { table, ..preset.data.take().unwrap_or_default() });
        }
        let Some(data) = &mut preset.data else {
            if self.filter.is_some() || !self.maps.is_empty() || !self.free.is_empty() {
                refuse!("--where, --map and --free need a table; name one with --data");
            }
            return Ok(());
        };
        data.filter = self.filter.clone().unwrap_or_else(|| data.filter.clone());
        for typed in &self.maps {
            let Some((key, expression)) = typed.split_once('=') else {
                refuse!("--map: `{}` should have the form KEY=EXPRESSION", excerpt(typed));
            };
            data.map(key, expression);
        }
        if !self.free.is_empty() {
            data.free.clear();
        }
        for typed in &self.free {
            let free = Free::parse(typed).map_err(|error| error.at("--free"))?;
            if data.free.iter().any(|earlier| earlier.name == free.name) {
                refuse!("--free: `{}` is given twice", free.name);
            }
            data.free.push(free);
        }
        Ok(())
    }
}
