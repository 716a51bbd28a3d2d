//! The flags that set a table beside a model.

use super::arguments::TableFlags;
use super::output::tell;
use super::track_flags::Shared;
use crate::document::Preset;
use crate::error::{Error, Result, refuse};
use crate::fit::binding::matching;
use crate::sim::Setup;
use crate::tables::{Data, Free, Reading, Table, Wanted, key_of};
use crate::text::{exact, excerpt};
use std::sync::Arc;

fn halves<'a>(typed: &'a str, flag: &str, form: &str) -> Result<(&'a str, &'a str)> {
    typed.split_once('=').ok_or_else(|| {
        Error::input(format!("{flag}: `{}` should have the form {form}", excerpt(typed)))
    })
}

/// Each key once, with all that it was given as a list.
fn gathered(typed: &[String], flag: &str, form: &str) -> Result<Vec<(String, String)>> {
    let mut all: Vec<(String, String)> = Vec::new();
    for typed in typed {
        let (key, text) = halves(typed, flag, form)?;
        match all.iter_mut().find(|(known, _)| *known == key_of(key)) {
            Some((_, list)) if !list.is_empty() && !text.trim().is_empty() => {
                *list = format!("{}, {}", list.trim(), text.trim())
            }
            Some((_, list)) => *list = text.to_owned(),
            None => all.push((key_of(key), text.to_owned())),
        }
    }
    Ok(all)
}

impl TableFlags {
    fn need_a_table(&self) -> bool {
        [&self.maps, &self.free, &self.groupings, &self.readings]
            .iter()
            .any(|list| !list.is_empty())
            || self.filter.is_some()
            || self.skip_hidden
            || self.errors.is_some()
            || self.group.is_some()
            || self.out_of.is_some()
            || self.subject.is_some()
    }

    /// Those that tracks take too. It refuses any other.
    pub fn for_tracks(&self) -> Result<Shared<'_>> {
        let is_of_a_table = self.data.is_some()
            || !self.readings.is_empty()
            || !self.groupings.is_empty()
            || self.skip_hidden
            || self.errors.is_some()
            || [&self.group, &self.out_of, &self.subject].iter().any(|flag| flag.is_some());
        if is_of_a_table {
            refuse!(
                "of the flags for a table, tracks take only --where, --map and --free; for groups, use --map group=COLUMN"
            );
        }
        Ok(Shared {
            filter: self.filter.as_ref(),
            maps: &self.maps,
            free: &self.free,
            ..Shared::default()
        })
    }

    fn free_the_grouped(
        groupings: &[(String, String)],
        data: &mut Data,
        setup: &Setup,
    ) -> Result<()> {
        for (name, _) in groupings.iter().filter(|(_, columns)| !columns.trim().is_empty()) {
            if data.free.iter().all(|free| free.name != *name) {
                let [low, high] =
                    setup.values.parameter(name).map_err(|error| error.at("--by"))?.slider;
                tell(format_args!(
                    "`{name}` is free within its slider's range, {} to {}.",
                    exact(low),
                    exact(high)
                ));
                data.free.push(Free::new(name, [low, high])?);
            }
        }
        Ok(())
    }

    /// Whatever the flags do not replace stays as the preset has it.
    pub fn apply_to(&self, preset: &mut Preset) -> Result<()> {
        if self.data.is_none() && preset.data.is_none() {
            if self.need_a_table() {
                refuse!("--where, --map, --free and the like need a table; name one with --data");
            }
            return Ok(());
        }
        let data = preset.data.get_or_insert_default();
        data.filter = self.filter.clone().unwrap_or_else(|| data.filter.clone());
        data.skips_hidden |= self.skip_hidden;
        data.errors = self.errors.unwrap_or(data.errors);
        if self.errors.is_some_and(|errors| !errors.is_of_shares()) {
            data.out_of.clear();
        }
        for (own, given) in [(&mut data.out_of, &self.out_of), (&mut data.subject, &self.subject)] {
            if let Some(given) = given {
                given.trim().clone_into(own);
            }
        }
        data.shown = self.group.clone().unwrap_or_else(|| data.shown.clone());
        for (key, expression) in gathered(&self.maps, "--map", "KEY=EXPRESSION")? {
            data.map(&key, &expression);
        }
        let groupings = gathered(&self.groupings, "--by", "NAME=COLUMN")?;
        for (name, columns) in &groupings {
            data.group_by(name, columns);
        }
        if !self.free.is_empty() {
            data.free = Free::parse_all(&self.free).map_err(|error| error.at("--free"))?;
        }
        Self::free_the_grouped(&groupings, data, &preset.setup)?;
        if let Some(path) = &self.data {
            let wanted =
                Wanted { sheet: self.sheet.clone(), ..matching::wanted(&preset.setup, Some(data)) };
            *data = data.clone().with_table(Arc::new(Table::open(path, &wanted)?));
        }
        for typed in &self.readings {
            let (column, how) = halves(typed, "--read", "COLUMN=HOW")?;
            let table = Arc::make_mut(&mut data.table);
            table
                .find(column)
                .and_then(|column| table.read_as(column, Reading::named(how)?))
                .map_err(|error| error.at("--read"))?;
        }
        Ok(())
    }
}
