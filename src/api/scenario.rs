//! The library's interface for running a model.

use super::error::Error;
use crate::diagnostic::Sink;
use crate::document::{Preset, library};
use crate::ensemble::replicates::with_replicate;
use crate::ensemble::{self, replicates};
use crate::host::threads::{Cancel, all_cores};
use crate::sim::Quantity;
use std::path::Path;
use std::sync::Arc;

/// A model with its parameters, seed and timed edits.
#[derive(Clone, Debug)]
pub struct Scenario(pub(crate) Preset, pub(crate) Sink);

/// What one run reports at its end.
#[derive(Clone, Debug)]
pub struct Results {
    names: Arc<[Quantity]>,
    values: Vec<Option<f64>>,
}

/// What one run records over time.
#[derive(Clone, Debug)]
pub struct Series(Vec<(String, Vec<f64>)>);

impl Scenario {
    pub(crate) fn of(preset: Preset) -> Self {
        Self(preset, Sink::default())
    }

    /// Opens a model (`gaze`), a built-in preset (`gaze/figure-4`), a `.ron` preset, an `.ode` file
    /// of equations or an exported figure.
    pub fn open(source: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::of(library::open(source.as_ref())?.preset))
    }

    /// Reads a model from the text of an `.ode` file.
    pub fn from_equations(text: &str) -> Result<Self, Error> {
        Ok(Self::of(Preset::from_equations(text)?))
    }

    /// What its equations say that may not mean what their writer thought, each with its line; and
    /// what its runs have had to assume since a parameter was last set.
    pub fn warnings(&self) -> Vec<String> {
        let of_runs = self.1.diagnostics().into_iter().map(|diagnostic| diagnostic.text);
        self.0.warnings().into_iter().chain(of_runs).collect()
    }

    /// Sets a parameter to a number, or to the name of an option, as `--set` does.
    pub fn set(&mut self, key: &str, value: impl std::fmt::Display) -> Result<&mut Self, Error> {
        let settings = self.0.setup.parse_settings(&format!("{key}={value}"))?;
        self.0.setup.values.set_all(&settings)?;
        self.1 = Sink::default();
        Ok(self)
    }

    /// Sets the seed.
    pub fn seed(&mut self, seed: u64) -> &mut Self {
        self.0.setup.seed = seed;
        self
    }

    /// Runs once, for the results.
    pub fn results(&self) -> Result<Results, Error> {
        Ok(self.named(with_replicate(&self.0.setup, 0, &self.1, |run| {
            run.finish(&Cancel::default())
        })?))
    }

    /// Runs once, keeping every recorded row in memory.
    pub fn series(&self) -> Result<Series, Error> {
        let setup = &self.0.setup;
        let mut columns: Vec<(String, Vec<f64>)> =
            setup.columns().into_iter().map(|key| (key, Vec::new())).collect();
        let keep = |row: &[f64]| {
            for ((_, column), value) in columns.iter_mut().zip(row) {
                column.push(*value);
            }
            Ok(())
        };
        with_replicate(setup, 0, &self.1, |run| run.record(&Cancel::default(), keep))?;
        Ok(Series(columns))
    }

    /// Runs up to a million replicates on all cores, with the seeds that `insectarium sweep` would
    /// use.
    pub fn replicates(&self, runs: u64) -> Result<Vec<Results>, Error> {
        ensemble::check_size(runs)?;
        Ok(replicates::results(&self.0.setup, runs, all_cores(), &Cancel::default(), &self.1)?
            .into_iter()
            .map(|values| self.named(values))
            .collect())
    }

    /// Saves a preset. An existing file is replaced only once the new one is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(self.0.save(path.as_ref())?)
    }

    fn named(&self, values: Vec<Option<f64>>) -> Results {
        Results { names: Arc::clone(&self.0.setup.model.info().results), values }
    }
}

impl Results {
    /// A result by its key; `None` if it did not occur in this run, or the model has no such
    /// result.
    pub fn get(&self, key: &str) -> Option<f64> {
        self.values[self.names.iter().position(|quantity| quantity.key == key)?]
    }
}

impl Series {
    /// A column by its key. The time is `t`. A value is NaN where the table has an empty cell:
    /// while a quantity is undefined, such as the variance among no workers.
    pub fn get(&self, key: &str) -> Option<&[f64]> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, column)| column.as_slice())
    }
}
