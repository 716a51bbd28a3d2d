//! Reads the measured values of time courses and summaries from their rows.

use super::prediction::as_curve;
use crate::error::{Result, refuse};
use crate::fit::binding::matching::{Matching, Role, Target};
use crate::fit::binding::rows::Rows;
use crate::fit::binding::sources::Source;
use crate::fit::binding::subjects::Subjects;
use crate::fit::binding::times::{self, TimeAxis};
use crate::numerics::statistics::extent;
use crate::sim::Setup;
use crate::tables::{ErrorModel, Kind};
use crate::text::{brief, counted, exact};

/// Data that outlast the run by more than this factor are taken to be in another unit.
const MOST_STRETCH: f64 = 30.0;

/// What the table says of its own errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given {
    Nothing,
    /// Standard deviations with no counts, which say only how the rows compare.
    Deviations,
    Errors,
}

#[derive(Clone, Copy)]
pub struct Measurement {
    pub condition: usize,
    pub time: f64,
    pub target: usize,
    pub value: f64,
    /// 1 where the table gives none. For a share, one over the root of the number that it is of.
    pub error: f64,
    /// Which of its target's columns it is from.
    pub replicate: usize,
    pub subject: usize,
    /// Its place in the table, where `line` is its number in the sheet.
    pub row: usize,
    pub line: u32,
}

impl Measurement {
    /// For a share, the number that it is of.
    pub fn weight(&self) -> f64 {
        1.0 / (self.error * self.error)
    }
}

pub struct Read {
    /// A row for each condition.
    pub conditions: Vec<usize>,
    pub measurements: Vec<Measurement>,
    pub given: Given,
    pub time_axis: TimeAxis,
}

/// One source of a target, by row.
struct Measured<'a> {
    source: &'a Source,
    target: usize,
    /// NaN too in the rows of a long table that are of something else.
    values: Vec<f64>,
    applies: Option<Vec<f64>>,
    errors: Option<(Vec<f64>, Given)>,
}

impl<'a> Measured<'a> {
    fn new(
        source: &'a Source,
        (target, of): (usize, &Target),
        sources: &[Source],
        model: ErrorModel,
        rows: &mut Rows,
    ) -> Result<Self> {
        let table = rows.table;
        let mut values = source.formula.values(rows.table);
        let of_role = |role: Role| {
            sources
                .iter()
                .find(|source| source.role == role)
                .map(|source| source.formula.values(table))
        };
        let mut errors = match (
            of_role(Role::StandardError(target)),
            of_role(Role::Deviation(target)),
            of_role(Role::Count),
        ) {
            (Some(errors), ..) => Some((errors, Given::Errors)),
            (_, Some(deviations), Some(counts)) => Some((
                deviations.iter().zip(counts).map(|(sd, n)| sd / n.sqrt()).collect(),
                Given::Errors,
            )),
            (_, deviations, _) => deviations.map(|deviations| (deviations, Given::Deviations)),
        };
        match source.formula.bare(table) {
            Some(column) if column.kind == Kind::Date => {
                refuse!(
                    "the column `{}` holds dates, where measurements are needed",
                    column.heading
                )
            }
            Some(column)
                if column.is_percentage() && (of.is_probability() || model.is_of_shares()) =>
            {
                for value in
                    values.iter_mut().chain(errors.iter_mut().flat_map(|(errors, _)| errors))
                {
                    *value /= 100.0;
                }
                rows.remark(format!(
                    "`{}` is a probability, so `{}` is divided by 100.",
                    source.key, column.heading
                ));
            }
            _ => {}
        }
        let applies = source.only.as_ref().map(|only| only.values(table));
        for (value, _) in
            values.iter_mut().zip(applies.iter().flatten()).filter(|(_, applies)| **applies != 1.0)
        {
            *value = f64::NAN;
        }
        Ok(Self { source, target, values, applies, errors })
    }

    fn applies_to(&self, row: usize) -> bool {
        self.applies.as_ref().is_none_or(|applies| applies[row] == 1.0)
    }

    fn error(&self, row: usize) -> f64 {
        self.errors.as_ref().map_or(1.0, |(errors, _)| errors[row])
    }

    fn is_sound(&self, row: usize) -> bool {
        self.values[row].is_finite() && (1e-150..1e150).contains(&self.error(row))
    }

    /// Loggers and old programs write such numbers for a gap.
    fn question_stand_ins(&self, rows: &mut Rows) {
        const STAND_INS: [f64; 6] = [-99.0, -999.0, -9999.0, -999.9, 999.0, 9999.0];
        let (odd, others): (Vec<usize>, Vec<usize>) =
            rows.used.iter().partition(|&&row| STAND_INS.contains(&self.values[row]));
        let (Some(&row), Some([low, high])) =
            (odd.first(), extent(others.iter().map(|&row| self.values[row])))
        else {
            return;
        };
        let value = self.values[row];
        if value < low - (high - low) || value > high + 3.0 * (high - low) {
            let place = rows.place(row, &self.source.key, &self.source.formula.columns);
            let text = &self.source.text;
            rows.warn(format!("{place}: {value} is fitted as a measurement; if it marks a gap, keep only the rows where `{text}!={value}`"));
        }
    }

    /// Refuses a value that cannot have such errors.
    fn check_against(&self, model: ErrorModel, rows: &mut Rows) -> Result<()> {
        let first = |is_it: fn(f64) -> bool| {
            let row = *rows
                .used
                .iter()
                .find(|&&row| self.values[row].is_finite() && is_it(self.values[row]))?;
            Some((
                rows.place(row, &self.source.key, &self.source.formula.columns),
                exact(self.values[row]),
            ))
        };
        match model {
            ErrorModel::Relative if let Some((place, value)) = first(|value| value <= 0.0) => {
                refuse!(
                    "{place}: relative errors need values above 0, and this is {value}; choose other errors, or leave such rows out"
                )
            }
            ErrorModel::Binomial | ErrorModel::Cumulative
                if let Some((place, value)) = first(|value| !(0.0..=1.0).contains(&value)) =>
            {
                let Source { key, text, .. } = self.source;
                refuse!(
                    "{place}: {value} is not a share, from 0 to 1; if it is a count, divide it by the number tested, as in `{key}={text}/N`"
                )
            }
            ErrorModel::Counts if let Some((place, value)) = first(|value| value < 0.0) => {
                refuse!("{place}: {value} cannot be a count")
            }
            ErrorModel::Counts
                if let Some((place, value)) = first(|value| value.fract() != 0.0) =>
            {
                rows.warn(format!("{place}: {value} is no whole number, so these may not be counts, and their intervals may be wrong"));
            }
            _ => {}
        }
        Ok(())
    }
}

fn course_times(setup: &Setup, source: &Source, rows: &mut Rows) -> Result<(Vec<f64>, TimeAxis)> {
    let (times, axis) = times::read(setup, source, rows)?;
    let [start, end] = setup.span();
    rows.skip_lacking(&source.key, &source.formula.columns, |row| !times[row].is_finite());
    if as_curve(setup).is_some() {
        return Ok((times, axis));
    }
    rows.skip("a time before the run starts", |row| times[row] < start);
    let says_milliseconds = source
        .formula
        .bare(rows.table)
        .and_then(|column| column.time_unit())
        .is_some_and(|unit| unit.symbol == "ms");
    let stretch = if says_milliseconds && setup.model.info().time_axis.0.is_empty() {
        5.0
    } else {
        MOST_STRETCH
    };
    if let Some(&row) = rows.used.iter().find(|&&row| times[row] - start > stretch * (end - start))
    {
        let [first, last] = extent(rows.used.iter().map(|&row| times[row])).unwrap_or_default();
        let advice = if last - first < 0.1 * first && last > first {
            format!(
                "If these are years or the numbers of days, map `t={}-{}`",
                source.text,
                exact(first)
            )
        } else {
            format!(
                "If these are milliseconds and the model is in seconds, map `t={}/1000`",
                source.text
            )
        };
        refuse!(
            "{}: the time {} is far beyond the run's end at {}. {advice}; otherwise raise `duration`",
            rows.place(row, "t", &source.formula.columns),
            brief(times[row]),
            brief(end)
        );
    }
    Ok((times, axis))
}

/// The table's errors are used only if everything has them.
fn settle_errors(all: &mut [Measured], model: ErrorModel, rows: &mut Rows) -> Given {
    let has_some = all.iter().any(|each| each.errors.is_some());
    let given = match all.iter().find(|each| each.errors.is_none()) {
        _ if !has_some => Given::Nothing,
        _ if model == ErrorModel::Relative || model.is_of_numbers() => {
            rows.warn(format!(
                "the table's own errors are not used, since the errors are to be {}",
                model.in_words()
            ));
            Given::Nothing
        }
        Some(bare) => {
            rows.warn(format!("`{}` has no errors, so nothing is weighted", bare.source.key));
            Given::Nothing
        }
        None if all.iter().all(|each| matches!(each.errors, Some((_, Given::Errors)))) => {
            Given::Errors
        }
        None => Given::Deviations,
    };
    if given == Given::Nothing {
        for each in all {
            each.errors = None;
        }
    }
    given
}

/// Gives each share the weight of the number that it is of.
fn weigh_shares(all: &mut [Measured], source: &Source, rows: &mut Rows) -> Result<()> {
    let numbers = source.formula.values(rows.table);
    let columns = &source.formula.columns;
    rows.skip_lacking(&source.text, columns, |row| numbers[row].is_nan());
    if let Some(&row) =
        rows.used.iter().find(|&&row| numbers[row] < 0.0 || numbers[row].fract() != 0.0)
    {
        refuse!(
            "{}: {} cannot be a number of insects",
            rows.place(row, &source.key, columns),
            exact(numbers[row])
        );
    }
    rows.skip("no insects tested", |row| numbers[row] == 0.0);
    for each in all {
        // A share may have been rounded to two decimals.
        let is_odd = |&&row: &&usize| {
            let count = each.values[row] * numbers[row];
            (count - count.round()).abs() > 0.0051 * numbers[row]
        };
        if let Some(&row) = rows.used.iter().find(is_odd) {
            let place = rows.place(row, &each.source.key, &each.source.formula.columns);
            rows.warn(format!(
                "{place}: {} is no whole number out of {}, so that may not be the number tested",
                brief(each.values[row]),
                numbers[row]
            ));
        }
        each.errors =
            Some((numbers.iter().map(|number| 1.0 / number.sqrt()).collect(), Given::Nothing));
    }
    Ok(())
}

fn leave_out_unusable(all: &[Measured], rows: &mut Rows) {
    let naming: Vec<usize> = all
        .iter()
        .flat_map(|each| &each.source.only)
        .flat_map(|only| only.columns.clone())
        .collect();
    let is_of_nothing = |row: usize| !all.iter().any(|each| each.applies_to(row));
    rows.skip(
        format!("a word that names no series{}", rows.example(&naming, is_of_nothing)),
        is_of_nothing,
    );

    let mut keys: Vec<&str> = all.iter().map(|each| each.source.key.as_str()).collect();
    keys.dedup();
    let columns: Vec<usize> =
        all.iter().flat_map(|each| each.source.formula.columns.clone()).collect();
    rows.skip_lacking(&keys.join("` or `"), &columns, |row| {
        all.iter().all(|each| !each.values[row].is_finite())
    });
    rows.skip("an error that is missing or not above 0", |row| {
        !all.iter().any(|each| each.is_sound(row))
    });
    let gaps_in =
        |row: usize| all.iter().filter(|each| each.applies_to(row) && !each.is_sound(row)).count();
    if let Some(&first) = rows.used.iter().find(|&&row| gaps_in(row) > 0) {
        let gaps = counted(rows.used.iter().map(|&row| gaps_in(row) as u64).sum(), "gap");
        let line = rows.table.lines[first];
        let example = rows.example(&columns, |row| gaps_in(row) > 0);
        rows.warn(format!("the rows that are used have {gaps} with no number or no usable error{example} (the first is in row {line})"));
    }
}

pub fn read(
    setup: &Setup,
    matching: &Matching,
    sources: &[Source],
    model: ErrorModel,
    rows: &mut Rows,
    condition_columns: &[usize],
    subjects: &Subjects,
) -> Result<Read> {
    let time = sources.iter().find(|source| source.role == Role::Time);
    let (times, time_axis) =
        time.map(|source| course_times(setup, source, rows)).transpose()?.unzip();
    let mut all = Vec::new();
    for source in sources {
        if let Role::Mean(target) = source.role {
            all.push(Measured::new(
                source,
                (target, &matching.targets[target]),
                sources,
                model,
                rows,
            )?);
        }
    }
    let given = settle_errors(&mut all, model, rows);
    if let Some(source) = sources.iter().find(|source| source.role == Role::OutOf) {
        weigh_shares(&mut all, source, rows)?;
    }
    leave_out_unusable(&all, rows);
    rows.check_some_remain()?;
    for each in &all {
        each.question_stand_ins(rows);
        each.check_against(model, rows)?;
    }
    let (conditions, owners) = rows.conditions(condition_columns)?;
    let mut measurements = Vec::new();
    for (&row, condition) in rows.used.iter().zip(owners) {
        let time = times.as_ref().map_or(0.0, |times| times[row]);
        let line = rows.table.lines[row];
        let replicates =
            all.chunk_by(|a, b| a.target == b.target).flat_map(|alike| alike.iter().enumerate());
        for (replicate, each) in replicates.filter(|(_, each)| each.is_sound(row)) {
            measurements.push(Measurement {
                condition,
                time,
                target: each.target,
                value: each.values[row],
                error: each.error(row),
                replicate,
                subject: subjects.of(row, replicate),
                row,
                line,
            });
        }
    }
    Ok(Read { conditions, measurements, given, time_axis: time_axis.unwrap_or_default() })
}
