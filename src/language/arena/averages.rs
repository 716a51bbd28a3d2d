//! Sums over time, for `average`.

use super::cache::{Purpose, QueryCache};
use super::world::{TimeAverage, World};
use crate::diagnostic::Span;
use crate::error::Result;
use crate::language::compiler::kernels::Query;

/// Adds the step that has just ended. A value that is empty, as the mean of nobody is, adds nothing.
pub fn add_step(world: &mut World) -> Result<()> {
    for number in 0..world.averages.len() {
        let (Query::Average { terms }, span) = world.plan.space.kernels.queries[number] else {
            continue;
        };
        let (values, evaluator) =
            QueryCache::new(world, Purpose::Series).of_the_run(world, terms)?;
        let [value, from] = [values[0], values[1]];
        let time = (world.time - from).min(world.step_length);
        // Rounding must not let in a sliver of the step before.
        if time < 1e-9 * world.step_length {
            continue;
        }
        if value.is_finite() && time.is_finite() {
            world.averages[number].integral += value * time;
            world.averages[number].time += time;
        } else if value.is_infinite() || evaluator.misuse(world, terms).is_some() {
            let fault = evaluator.fault(world, terms, value);
            return Err(world.plan.failure(span, format!("what is averaged {fault}")));
        }
    }
    Ok(())
}

/// One for each query, as far as the last that is an average.
pub fn start(queries: &[(Query, Span)]) -> Vec<TimeAverage> {
    let last = queries.iter().rposition(|(query, _)| matches!(query, Query::Average { .. }));
    vec![TimeAverage::default(); last.map_or(0, |last| last + 1)]
}
