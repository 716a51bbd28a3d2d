//! Time courses and summaries, which are compared with the model's mean by least squares.

use super::comparison::{Comparison, Sampling};
use super::design::Design;
use super::guess::Guess;
use super::matching::{Match, Matching, Role, Shape, Target};
use super::row_formula::RowFormula;
use super::rows::Rows;
use crate::ensemble::replicates::{chunk_size, chunks, outcomes, replicate};
use crate::error::{Error, Result, refuse};
use crate::host::threads::{self, Cancel};
use crate::numerics::statistics::Moments;
use crate::sim::{Pace, Run, Setup};
use crate::text::brief;

/// Data that outlast the run by more than this factor are taken to be in another unit.
const MOST_STRETCH: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Errors {
    None,
    /// Standard deviations with no counts, which say only how the rows compare.
    Relative,
    Known,
}

#[derive(Clone, Copy)]
pub struct Measurement {
    pub condition: usize,
    pub time: f64,
    pub target: usize,
    pub value: f64,
    /// 1 where the table gives none.
    pub error: f64,
    pub line: u32,
}

/// The replicates of one target at one time in one condition, as their weighted mean.
pub struct Cell {
    pub first: Measurement,
    pub mean: f64,
    pub weight: f64,
}

pub struct Means {
    /// In order of condition, time and target, as the cells are.
    pub measurements: Vec<Measurement>,
    pub cells: Vec<Cell>,
    pub errors: Errors,
    /// The scatter of the replicates about their own means, which no model can remove.
    floor: f64,
}

/// The values and the errors of one target, by row.
struct Measured {
    target: usize,
    values: Vec<f64>,
    errors: Option<(Vec<f64>, Errors)>,
}

fn measured(
    target: usize,
    formula: &RowFormula,
    matches: &[(&Match, &RowFormula)],
    rows: &Rows,
) -> Result<Measured> {
    let find = |role: Role| matches.iter().find(|(each, _)| each.role == role);
    let of = |role: Role| find(role).map(|(_, formula)| formula.values(rows.table));
    if let Some(column) =
        formula.bare(rows.table).filter(|column| !column.words.is_empty() && !column.is_true_or_false)
    {
        refuse!(
            "the column `{}` holds words, such as `{}`, where numbers are needed",
            column.heading,
            column.words[0]
        );
    }
    let errors = match (of(Role::StandardError(target)), of(Role::Deviation(target)), of(Role::Count)) {
        (Some(errors), ..) => Some((errors, Errors::Known)),
        (_, Some(deviations), Some(counts)) => {
            Some((deviations.iter().zip(counts).map(|(sd, n)| sd / n.sqrt()).collect(), Errors::Known))
        }
        (_, deviations, _) => deviations.map(|deviations| (deviations, Errors::Relative)),
    };
    Ok(Measured { target, values: formula.values(rows.table), errors })
}

fn times(setup: &Setup, each: &Match, formula: &RowFormula, rows: &mut Rows) -> Result<Vec<f64>> {
    let (times, [start, end]) = (formula.values(rows.table), setup.span());
    rows.skip(rows.lack(&each.key, formula), |row| !times[row].is_finite());
    rows.skip("a time before the run starts", |row| times[row] < start);
    let says_milliseconds =
        formula.bare(rows.table).is_some_and(|column| column.heading.to_lowercase().ends_with("(ms)"));
    let stretch = if says_milliseconds && setup.model.info().time_axis.0 != "ms" { 5.0 } else { MOST_STRETCH };
    if let Some(&row) = rows.used.iter().find(|&&row| times[row] - start > stretch * (end - start)) {
        refuse!(
            "{}: the time {} is far beyond the run's end at {}. If these are milliseconds and the model is in seconds, map \
             `t={}/1000`; otherwise raise `duration`",
            rows.place(row, "t", formula),
            brief(times[row]),
            brief(end),
            each.expression
        );
    }
    Ok(times)
}

impl Means {
    /// Also returns a row for each condition.
    pub fn read(
        setup: &Setup,
        matching: &Matching,
        matches: &[(&Match, &RowFormula)],
        rows: &mut Rows,
        condition_columns: &[usize],
        warnings: &mut Vec<String>,
    ) -> Result<(Vec<usize>, Self)> {
        let time = matches.iter().find(|(each, _)| each.role == Role::Time);
        let times = time.map(|(each, formula)| times(setup, each, formula, rows)).transpose()?;
        let (mut all, mut lacks) = (Vec::new(), Vec::new());
        for (each, formula) in matches {
            if let Role::Mean(target) = each.role {
                all.push(measured(target, formula, matches, rows)?);
                lacks.push(rows.lack(&each.key, formula));
            }
        }
        let errors = if all.iter().all(|each| matches!(each.errors, Some((_, Errors::Known)))) {
            Errors::Known
        } else if all.iter().all(|each| each.errors.is_some()) {
            Errors::Relative
        } else {
            if let Some(bare) = all
                .iter()
                .find(|each| each.errors.is_none())
                .filter(|_| all.iter().any(|each| each.errors.is_some()))
            {
                warnings.push(format!(
                    "`{}` has no errors, so nothing is weighted",
                    matching.targets[bare.target].key()
                ));
            }
            Errors::None
        };
        let error = |each: &Measured, row: usize| {
            each.errors.as_ref().filter(|_| errors != Errors::None).map_or(1.0, |(errors, _)| errors[row])
        };
        let is_sound = |each: &Measured, row: usize| {
            each.values[row].is_finite() && (1e-150..1e150).contains(&error(each, row))
        };
        rows.skip(lacks.join(" and "), |row| all.iter().all(|each| !each.values[row].is_finite()));
        rows.skip("an error that is missing or not above 0", |row| !all.iter().any(|each| is_sound(each, row)));
        rows.check_some_remain()?;
        let (conditions, owners) = rows.conditions(condition_columns)?;
        let mut measurements = Vec::new();
        for (&row, condition) in rows.used.iter().zip(owners) {
            let (time, line) = (times.as_ref().map_or(0.0, |times| times[row]), rows.table.lines[row]);
            for each in all.iter().filter(|each| is_sound(each, row)) {
                measurements.push(Measurement {
                    condition,
                    time,
                    target: each.target,
                    value: each.values[row],
                    error: error(each, row),
                    line,
                });
            }
        }
        let gaps = all.len() * rows.used.len() - measurements.len();
        if gaps > 0 {
            warnings.push(format!(
                "in the rows that are used, {gaps} of the values are missing or lack a usable error"
            ));
        }
        Ok((conditions, Self::new(measurements, errors)))
    }

    fn new(mut measurements: Vec<Measurement>, errors: Errors) -> Self {
        measurements.sort_by(|a, b| {
            a.condition.cmp(&b.condition).then(a.time.total_cmp(&b.time)).then(a.target.cmp(&b.target))
        });
        let (mut cells, mut floor) = (Vec::new(), 0.0);
        for replicates in
            measurements.chunk_by(|a, b| (a.condition, a.time, a.target) == (b.condition, b.time, b.target))
        {
            let weighted = |of: &dyn Fn(f64) -> f64| {
                replicates.iter().map(|each| of(each.value) / (each.error * each.error)).sum::<f64>()
            };
            let weight = weighted(&|_| 1.0);
            let mean = weighted(&|value| value) / weight;
            floor += weighted(&|value| (value - mean) * (value - mean));
            cells.push(Cell { first: replicates[0], mean, weight });
        }
        Self { measurements, cells, errors, floor }
    }

    pub fn cells_of(&self, condition: usize) -> &[Cell] {
        let edge = |condition: usize| self.cells.partition_point(|cell| cell.first.condition < condition);
        &self.cells[edge(condition)..edge(condition + 1)]
    }

    /// How many runs are averaged.
    pub fn runs(design: &Design, setup: &Setup, share: f64) -> u64 {
        let replicates = setup.replicates();
        let full = match (design.matching.shape, setup.model.info().pace) {
            _ if replicates == 1 => return 1,
            (_, Pace::Long) => 6,
            (Shape::Course, _) => (replicates / 5).clamp(6, 400),
            _ => (replicates / 2).max(6),
        };
        ((full as f64 * share) as u64).max(1)
    }

    pub fn steps(&self, design: &Design, dt: f64) -> f64 {
        let [start, end] = design.setup.span();
        let end_of = |condition: usize| match design.matching.shape {
            Shape::Course => self.cells_of(condition).last().map_or(start, |cell| cell.first.time),
            _ => end,
        };
        let steps: f64 =
            (0..design.conditions.len()).map(|condition| (end_of(condition) - start) / dt + 30.0).sum();
        (steps + self.cells.len() as f64) * Self::runs(design, &design.setup, 1.0) as f64
    }

    pub fn compare(
        &self,
        design: &Design,
        guess: &Guess,
        sampling: Sampling,
        cancel: &Cancel,
    ) -> Result<Comparison> {
        let predict = |condition: usize, setup: Setup| {
            let wanted: Vec<_> = self
                .cells_of(condition)
                .iter()
                .map(|cell| (cell.first.time, &design.matching.targets[cell.first.target]))
                .collect();
            let runs = Self::runs(design, &setup, sampling.share);
            let moments = predict(setup, &wanted, runs, cancel)?;
            match moments.iter().position(|moments| moments.count == 0) {
                Some(missing) => Err(Error::Failed(format!("no run has a value of `{}`", wanted[missing].1.key()))),
                None => Ok(moments),
            }
        };
        let moments = design.each_condition(guess, sampling.seeds, predict)?.concat();
        let pairs = || self.cells.iter().zip(&moments);
        let residuals: Vec<f64> =
            pairs().map(|(cell, model)| (cell.mean - model.mean) * cell.weight.sqrt()).collect();
        Ok(Comparison {
            predicted: moments.iter().map(|model| model.mean).collect(),
            signal: pairs().map(|(cell, model)| model.mean * cell.weight.sqrt()).collect(),
            loss: self.floor + residuals.iter().map(|residual| residual * residual).sum::<f64>(),
            scatter: pairs().map(|(cell, model)| (model.sd() / cell.first.error).powi(2)).sum::<f64>()
                / moments.len() as f64,
            lapses: 0.0,
            residuals,
        })
    }
}

/// One run's value of each wanted series, at times that are in order.
fn follow(setup: &Setup, wanted: &[(f64, &Target)], cancel: &Cancel) -> Result<Vec<f64>> {
    let (mut run, mut row, mut values) = (Run::start(setup)?, Vec::new(), Vec::with_capacity(wanted.len()));
    for simultaneous in wanted.chunk_by(|a, b| a.0 == b.0) {
        run.observe_at(simultaneous[0].0, &mut row, cancel)?;
        let value = |(_, target): &(f64, &Target)| {
            if let Target::Series(series, _) = target { row[1 + series] } else { f64::NAN }
        };
        values.extend(simultaneous.iter().map(value));
    }
    Ok(values)
}

/// The moments over `runs` runs of each wanted target, which are all series or all results.
pub fn predict(mut setup: Setup, wanted: &[(f64, &Target)], runs: u64, cancel: &Cancel) -> Result<Vec<Moments>> {
    let each_run: Vec<Result<Vec<Vec<f64>>>> = if let Some(&(last, Target::Series(..))) = wanted.last() {
        // A step to spare keeps the last time from being the end of a shortened step.
        setup.values.set("duration", last - setup.span()[0] + setup.values.get("dt"))?;
        threads::map(0..runs, |index| Ok(vec![follow(&replicate(&setup, index), wanted, cancel)?]))
    } else {
        let value = |target: &Target, results: &_| {
            if let Target::Result(measure) = target { measure.of(results) } else { None }
        };
        let values = |results: Result<_>| {
            results.map(|results| {
                wanted.iter().map(|(_, target)| value(target, &results).unwrap_or(f64::NAN)).collect()
            })
        };
        threads::map(chunks(0..runs, chunk_size(&setup)), |chunk| {
            outcomes(&setup, chunk, cancel)?.into_iter().map(values).collect()
        })
    };
    let mut moments = vec![Moments::default(); wanted.len()];
    for chunk in each_run {
        for values in chunk? {
            for (moments, value) in moments.iter_mut().zip(values).filter(|(_, value)| !value.is_nan()) {
                moments.add(value);
            }
        }
    }
    Ok(moments)
}
