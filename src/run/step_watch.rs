//! Notices, unasked, that a run's step is too long.
//!
//! Written equations are run without their noise at the step and at half of it, and their curves
//! are compared. That costs three runs, so of a long run only the beginning is looked at.

use super::step_check::StepCheck;
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::numerics::statistics::extent;
use crate::sim::model::Stepping;
use crate::sim::{Run, Setup};
use crate::text::{brief, exact, round_to_digits};
use serde::{Deserialize, Serialize};

/// The share of a curve's range by which it may move.
const TOLERANCE: f64 = 0.02;
const SAMPLES: u64 = 300;
/// For the run at its own step, and for the finest one that is tried.
const OPERATIONS: [f64; 2] = [2e7, 3e8];
/// What a step costs besides its formulas.
const OVERHEAD: usize = 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alarm {
    pub text: String,
    /// A step at which the curves hold.
    pub mend: Option<f64>,
}

/// The time and the variables at evenly spaced steps. `None` if the run fails.
fn samples(setup: &Setup, steps: u64, divisor: u64, cancel: &Cancel) -> Option<Vec<Vec<f64>>> {
    let mut finer = setup.clone();
    let variables = setup.model.info().script.as_ref()?.variables.len();
    finer
        .values
        .set("dt", setup.values.get("dt").min(setup.values.get("duration")) / divisor as f64)
        .ok()?;
    let mut run = Run::start(&finer).ok()?;
    let count = steps.min(SAMPLES);
    let sample = |index: u64| {
        let mut row = Vec::new();
        run.advance_to(steps * index / count * divisor, cancel)
            .and_then(|()| run.observe(&mut row))
            .ok()?;
        row.truncate(1 + variables);
        Some(row)
    };
    (0..=count).map(sample).collect()
}

/// A row and a column at which two runs part. A reset or a spike that comes a moment early is no
/// parting, so a curve has to stay apart, or end so.
fn parting(coarse: &[Vec<f64>], fine: &[Vec<f64>]) -> Option<[usize; 2]> {
    (1..fine[0].len()).find_map(|column| {
        let [low, high] = extent(fine.iter().map(|row| row[column]))?;
        let gap = |row: usize| (coarse[row][column] - fine[row][column]).abs();
        let allowed = TOLERANCE * (high - low) + 1e-9 * low.abs().max(high.abs());
        let apart = Vec::from_iter((0..fine.len()).filter(|&row| gap(row) > allowed));
        let is_lasting = apart.len() > fine.len() / 100 || apart.last() == Some(&(fine.len() - 1));
        // One that is all rounding, as the difference of two equal things is, has no range to go
        // by.
        let others =
            fine.iter().flat_map(|row| &row[1..]).fold(0.0, |size, value| value.abs().max(size));
        let row = apart.into_iter().max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
        (is_lasting && gap(row) > 1e-13 * others).then_some([row, column])
    })
}

fn of_equations(setup: &Setup, cancel: &Cancel) -> Result<Option<Alarm>> {
    let (info, Some(solver)) = (setup.model.info(), setup.model.capabilities().solver) else {
        return Ok(None);
    };
    let (Stepping::Fixed(operations), Some(script), false) =
        (solver.stepping(&setup.values), &info.script, info.steps_are_whole)
    else {
        return Ok(None);
    };
    let model = if info.replicates > 1 { solver.without_noise()? } else { setup.model.clone() };
    let quiet = Setup { model, ..setup.clone() };
    let cost = (operations + OVERHEAD) as f64;
    let steps = setup.check()?.steps.min((OPERATIONS[0] / cost) as u64).max(1);
    let dt = setup.values.get("dt");
    let at = |divisor: u64| samples(&quiet, steps, divisor, cancel);
    let own = at(1);
    let half = at(2);
    let finding = match (&own, &half) {
        (Some(own), Some(half)) => {
            let Some([row, column]) = parting(own, half) else { return Ok(None) };
            let key = &script.variables[column - 1];
            let [time, before, after] =
                [own[row][0], own[row][column], half[row][column]].map(brief);
            format!("at half of it, `{key}` at t = {time} is {after}, not {before}")
        }
        (Some(_), None) => "at half of it, the run fails".to_owned(),
        (None, _) => "the run fails at it".to_owned(),
    };
    let holds = |&divisor: &u64| {
        at(divisor)
            .zip(at(2 * divisor))
            .is_some_and(|(coarse, fine)| parting(&coarse, &fine).is_none())
    };
    let affordable = |divisor: &u64| (2 * divisor * steps) as f64 * cost <= OPERATIONS[1];
    let divisor = [2, 5, 10, 20, 50, 100, 1000].into_iter().take_while(affordable).find(holds);
    cancel.check()?;
    let mend = divisor
        .map(|divisor| round_to_digits(dt.min(setup.values.get("duration")) / divisor as f64, 6));
    let text = match mend {
        Some(mend) => {
            format!(
                "The step {} is too long: {finding}. The curves hold with `dt` = {}.",
                exact(dt),
                exact(mend)
            )
        }
        None if own.is_none() => return Ok(None),
        None => format!(
            "The run depends on its step of {}: {finding}. No shorter step that was tried settles it, as none does if the equations are chaotic.",
            exact(dt)
        ),
    };
    Ok(Some(Alarm { text, mend }))
}

/// Individuals cannot be run without their noise, so their equations' slopes are looked at, in the
/// first steps.
fn of_arena(setup: &Setup, cancel: &Cancel) -> Result<Option<Alarm>> {
    /// The share by which a change may grow or shrink in a step, and the share that a mend aims
    /// for.
    const SHARES: [f64; 2] = [0.5, 0.1];
    let Ok(mut run) = Run::start(setup) else {
        return Ok(None);
    };
    let affordable = (OPERATIONS[0] as u64 / run.simulation().heap_bytes().max(1) as u64)
        .min(run.clock().steps)
        .min(1000);
    while let Some((name, share)) = run.simulation().fastest_change() {
        if share > SHARES[0] {
            let dt = setup.values.get("dt");
            let time = brief(run.time());
            let mend = round_to_digits(dt * SHARES[1] / share, 1);
            let text = format!(
                "The step {} is too long for `{name}`, which at t = {time} has a time scale of {}. `dt` = {} would follow it.",
                exact(dt),
                brief(dt / share),
                exact(mend)
            );
            if setup.model.info().steps_are_whole {
                let text = format!(
                    "{text} The maps would then act more often, so they must be scaled with it."
                );
                return Ok(Some(Alarm { text, mend: None }));
            }
            return Ok(Some(Alarm { text, mend: Some(mend) }));
        }
        let next = 2 * run.steps_done() + 1;
        if next > affordable || run.advance_to(next, cancel).is_err() {
            break;
        }
    }
    cancel.check().map(|()| None)
}

pub fn is_watched(setup: &Setup) -> bool {
    setup.model.info().has_written_arena()
        || setup.model.info().always_check_step
        || setup.model.capabilities().solver.is_some()
}

pub fn alarm(setup: &Setup, cancel: &Cancel) -> Result<Option<Alarm>> {
    if setup.model.info().has_written_arena() {
        return of_arena(setup, cancel);
    }
    if !setup.model.info().always_check_step {
        return of_equations(setup, cancel);
    }
    let check = StepCheck::run(setup, cancel)?;
    Ok((!check.holds()).then(|| Alarm { text: check.verdict(), mend: None }))
}

pub fn warning(setup: &Setup, cancel: &Cancel) -> Option<String> {
    alarm(setup, cancel).ok()?.map(|alarm| alarm.text)
}
