//! The library's interface for fitting.

use super::error::Error;
use crate::Scenario;
use crate::document::Preset;
use crate::experiment::Foreground;
use crate::fit::binding::matching;
use crate::host::threads::Cancel;
use crate::tables::{self, ErrorModel, Estimate, Free, Reading, Record, Source, Wanted};
use std::path::Path;
use std::sync::Arc;

/// A table of measurements, with how it maps onto a model and what is free, as `insectarium fit`
/// takes them.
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
pub struct Data {
    /// Which sheet and which header are meant can depend on the model, so the table is read at each
    /// fit.
    source: Arc<Source>,
    sheet: Option<String>,
    readings: Vec<(String, Reading)>,
    settings: tables::Data,
}

/// The outcome of [`Scenario::fit`].
#[derive(Clone, Debug)]
pub struct Fit {
    record: Record,
    rows: usize,
}

impl Data {
    fn of(source: Source) -> crate::error::Result<Self> {
        source.table(&Wanted::default())?;
        Ok(Self {
            source: Arc::new(source),
            sheet: None,
            readings: Vec::new(),
            settings: tables::Data::default(),
        })
    }

    /// Reads a table of text, or an `.xlsx`, `.xls` or `.ods` workbook.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::of(Source::open(path.as_ref())?)
            .map_err(|error| error.at(path.as_ref().display()))?)
    }

    /// Reads what such a file would hold.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::of(Source::of(bytes))?)
    }

    /// Chooses a workbook's sheet, as `--sheet` does.
    pub fn sheet(&mut self, name: &str) -> &mut Self {
        self.sheet = Some(name.to_owned());
        self
    }

    /// Says how a column of dates or times is meant, such as `day-first`, as `--read` does.
    pub fn read(&mut self, column: &str, how: &str) -> Result<&mut Self, Error> {
        self.readings.push((column.to_owned(), Reading::named(how)?));
        Ok(self)
    }

    /// Gives a free name a value for each group of a column, as `--by` does. Each is then called
    /// `name[group]`.
    pub fn by(&mut self, name: &str, column: &str) -> &mut Self {
        self.settings.group_by(name, column);
        self
    }

    /// Chooses `single`, `each`, `relative` or `counts`, as `--errors` does.
    pub fn errors(&mut self, kind: &str) -> Result<&mut Self, Error> {
        self.settings.errors = ErrorModel::named(kind)?;
        Ok(self)
    }

    /// Says how many insects each share is of, as a column or a number. The errors `binomial` and
    /// `cumulative` need it.
    pub fn out_of(&mut self, number: &str) -> &mut Self {
        number.clone_into(&mut self.settings.out_of);
        self
    }

    /// Names the column of the jar, colony or trial that was measured repeatedly.
    pub fn subject(&mut self, column: &str) -> &mut Self {
        column.clone_into(&mut self.settings.subject);
        self
    }

    /// Sets how many runs of a random model stand for each condition, which the fit would otherwise choose.
    ///
    /// # Errors
    /// If that is fewer than two, or more than a million.
    pub fn runs(&mut self, runs: u64) -> Result<&mut Self, Error> {
        self.settings.set_runs(runs)?;
        Ok(self)
    }

    fn beside(&self, preset: &Preset) -> Result<tables::Data, Error> {
        let wanted = Wanted {
            sheet: self.sheet.clone(),
            ..matching::wanted(&preset.setup, Some(&self.settings))
        };
        let mut table = self.source.table(&wanted)?;
        for (column, reading) in &self.readings {
            table.read_as(table.find(column)?, *reading)?;
        }
        Ok(self.settings.clone().with_table(Arc::new(table)))
    }

    /// Keeps only the rows that meet a condition, as `--where` does.
    pub fn filter(&mut self, condition: &str) -> &mut Self {
        condition.clone_into(&mut self.settings.filter);
        self
    }

    /// Leaves out the rows that a workbook hides, as `--skip-hidden` does.
    pub fn skip_hidden(&mut self) -> &mut Self {
        self.settings.skips_hidden = true;
        self
    }

    /// Gives a key an expression over the columns, as `--map` does. Replicates are one list, such
    /// as `x1, x2`.
    pub fn map(&mut self, key: &str, expression: &str) -> &mut Self {
        self.settings.map(key, expression);
        self
    }

    /// Lets a fit move a parameter, or a new name in a parameter's map, between bounds.
    pub fn free(&mut self, name: &str, low: f64, high: f64) -> Result<&mut Self, Error> {
        self.settings.set_free(Free::new(name, [low, high])?);
        Ok(self)
    }
}

impl Scenario {
    /// Fits on all cores and takes up the best values. [`Self::save`] then keeps the rows used with
    /// them.
    pub fn fit(&mut self, data: &Data) -> Result<Fit, Error> {
        let mut preset = Preset { data: Some(data.beside(&self.0)?), ..self.0.clone() };
        let problem = preset.problem()?;
        let fitted = Foreground::quiet(&Cancel::default()).perform(&problem)?;
        preset.data = Some(problem.used_data());
        preset.take_fit(&fitted)?;
        *self = Self::of(preset);
        let mut record = fitted.assessment.ok_or(Error::Cancelled)?.record;
        record.notes.extend(problem.warnings.iter().chain(&problem.remarks).cloned());
        record.notes.extend((!problem.skipped.is_empty()).then(|| problem.rows_in_words()));
        Ok(Fit { record, rows: problem.rows() })
    }
}

impl Fit {
    fn estimate(&self, name: &str) -> Option<&Estimate> {
        self.record.estimates.iter().find(|own| own.name == tables::name_of(name))
    }

    /// The best value of a free name.
    pub fn value(&self, name: &str) -> Option<f64> {
        Some(self.estimate(name)?.value)
    }

    /// The low and the high end of its 95% interval.
    pub fn interval(&self, name: &str) -> Option<[f64; 2]> {
        self.estimate(name)?.interval
    }

    /// The sum of squared residuals or, for trials, the deviance.
    pub fn loss(&self) -> f64 {
        self.record.loss
    }

    /// For comparing models on the same data; lower is better.
    pub fn aic(&self) -> f64 {
        self.record.aic
    }

    /// How many rows were used.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// What a reader must know, such as that two parameters trade off.
    pub fn notes(&self) -> &[String] {
        &self.record.notes
    }
}
