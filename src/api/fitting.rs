//! The library's interface for fitting.

use crate::Scenario;
use crate::document::Preset;
use crate::error::Error;
use crate::fit::problem::Problem;
use crate::fit::{self, Assessment};
use crate::host::threads::Cancel;
use crate::tables::{self, Free, Table};
use std::path::Path;
use std::sync::Arc;

/// A table of measurements, with how it maps onto a model and what is free, as `insectarium fit` takes them.
///
/// ```
/// use insectarium::{Data, Scenario};
///
/// let mut decay = Scenario::from_equations("par k=1\nx'=-k*x\ninit x=8")?;
/// let mut data = Data::from_bytes(b"day,x\n1,4\n2,2\n3,1\n")?;
/// let fit = decay.fit(data.map("t", "day").free("k", 0.0, 5.0)?)?;
/// assert!((fit.value("k").unwrap() - 2f64.ln()).abs() < 1e-6);
/// # Ok::<(), insectarium::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Data(tables::Data);

/// The outcome of [`Scenario::fit`].
#[derive(Clone, Debug)]
pub struct Fit {
    values: Vec<(String, f64)>,
    assessment: Assessment,
    rows: usize,
}

impl Data {
    fn of(table: Table) -> Self {
        Self(tables::Data { table: Arc::new(table), ..tables::Data::default() })
    }

    /// Reads a table of text or an `.xlsx` workbook.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Table::open(path.as_ref()).map(Self::of)
    }

    /// Reads what such a file would hold.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Table::from_bytes(bytes).map(Self::of)
    }

    /// Keeps only the rows that meet a condition, as `--where` does.
    pub fn filter(&mut self, condition: &str) -> &mut Self {
        condition.clone_into(&mut self.0.filter);
        self
    }

    /// Gives a key an expression over the columns, as `--map` does.
    pub fn map(&mut self, key: &str, expression: &str) -> &mut Self {
        self.0.map(key, expression);
        self
    }

    /// Lets a fit move a parameter, or a new name in a parameter's map, between bounds.
    pub fn free(&mut self, name: &str, low: f64, high: f64) -> Result<&mut Self, Error> {
        self.0.set_free(Free::new(name, [low, high])?);
        Ok(self)
    }
}

impl Scenario {
    /// Fits on all cores and takes up the best values. [`Self::save`] then keeps the rows used with them.
    pub fn fit(&mut self, data: &Data) -> Result<Fit, Error> {
        let mut preset = Preset { data: Some(data.0.clone()), ..self.0.clone() };
        let problem = Problem::of(&preset)?;
        let fitted = fit::fit(&problem, &Cancel::default(), &mut |_, _| {})?;
        preset.data = Some(problem.used_data());
        fitted.apply_to(&mut preset)?;
        self.0 = preset;
        let mut assessment = fitted.assessment.ok_or(Error::Cancelled)?;
        assessment.notes.extend(problem.warnings.iter().cloned());
        Ok(Fit { values: fitted.values, assessment, rows: problem.rows() })
    }
}

impl Fit {
    fn index(&self, name: &str) -> Option<usize> {
        self.values.iter().position(|(own, _)| *own == tables::key_of(name))
    }

    /// The best value of a free name.
    pub fn value(&self, name: &str) -> Option<f64> {
        Some(self.values[self.index(name)?].1)
    }

    /// The low and the high end of its 95% interval.
    pub fn interval(&self, name: &str) -> Option<[f64; 2]> {
        Some(self.assessment.intervals[self.index(name)?])
    }

    /// The sum of squared residuals or, for trials, the deviance.
    pub fn loss(&self) -> f64 {
        self.assessment.loss
    }

    /// For comparing models on the same data; lower is better.
    pub fn aic(&self) -> f64 {
        self.assessment.aic
    }

    /// How many rows were used.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// What a reader must know, such as that two parameters trade off.
    pub fn notes(&self) -> &[String] {
        &self.assessment.notes
    }
}
