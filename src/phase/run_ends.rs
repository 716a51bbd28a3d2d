//! Where the model's own runs end, with all their noise, along a bifurcation diagram.

use super::continuation::Question;
use crate::ensemble::replicates::{attempt, replicate};
use crate::error::{Result, refuse};
use crate::figure::Point;
use crate::host::threads;
use crate::sim::dynamics::Field;
use crate::sim::{Run, Setup};
use crate::text::counted;

const VALUES: u64 = 30;
const MOST_RUNS: u64 = 200;

/// Of `runs` at each of some values. Also returns a note on them.
pub fn run_ends(
    setup: &Setup,
    question: &Question,
    field: &Field,
    runs: u64,
) -> Result<(Vec<Point>, String)> {
    if !(1..=MOST_RUNS).contains(&runs) {
        refuse!("from 1 to {MOST_RUNS} runs can be laid over a diagram at each value, not {runs}");
    }
    let series = Vec::from_iter(field.variables.iter().map(|variable| variable.series));
    let end = |index: u64| {
        let value =
            question.possible(question.span.value(((index / runs) as f64 + 0.5) / VALUES as f64));
        let mut setup = replicate(setup, index);
        let mut row = Vec::new();
        setup.values.set(&question.span.parameter.key, value)?;
        let mut run = Run::start(&setup)?;
        run.advance_to(run.clock().steps, question.cancel)?;
        run.observe(&mut row)?;
        Ok([
            value,
            series
                .iter()
                .zip(question.height)
                .map(|(series, weight)| weight * row[1 + series])
                .sum(),
        ])
    };
    let outcomes = threads::map(0..VALUES * runs, |index| attempt(|| end(index)))
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    let ends = Vec::from_iter(outcomes.iter().flatten().copied());
    let mut note = format!(
        "Dots are the ends of {} from the present start, at each of {VALUES} values.",
        counted(runs, "run")
    );
    if let Some(Err(first)) = outcomes.iter().find(|outcome| outcome.is_err()) {
        note += &format!(
            " {} failed and left out. The first: {first}.",
            counted((outcomes.len() - ends.len()) as u64, "run")
        );
    }
    Ok((ends, note))
}
