//! Checks that the best values do not depend on the model's time step.

use super::assessment::Surroundings;
use super::space::{Scored, Space};
use crate::error::Result;
use crate::fit::observed::comparison::Sampling;
use crate::fit::observed::prediction::as_curve;
use crate::numerics::matrix::dot;
use crate::text::{brief, exact};

pub const SMALLER: f64 = 0.25;

pub enum Verdict {
    Holds,
    /// With a note that says so.
    Depends(String),
    Unknown(String),
}

fn has_own_step(space: &Space) -> bool {
    let design = &space.problem.design;
    let is_set_otherwise = design.free.iter().any(|free| free.name == "dt")
        || design.sources.iter().any(|source| source.key == "dt");
    !is_set_otherwise
        && !design.setup.model.info().steps_are_whole
        && as_curve(&design.setup).is_none()
}

/// Whether a fit may go on at a smaller step, and keep it.
pub fn may_shorten(space: &Space) -> bool {
    const MOST_STEPS: f64 = 1e6;
    let script = &space.problem.design.setup.model.info().script;
    !space.problem.is_random
        && script.as_ref().is_some_and(|script| script.may_refine_step)
        && space.cost() < MOST_STEPS
}

pub fn check(space: &Space, best: &Scored, around: &Surroundings) -> Result<Verdict> {
    if !has_own_step(space) {
        return Ok(Verdict::Holds);
    }
    let dt = space.guess.values.get("dt");
    let finer = space.moved_to(&best.point, SMALLER).ok();
    let again =
        finer.as_ref().map(|finer| finer.score(finer.present(), Sampling::FULL)).transpose()?;
    let Some(again) = again.filter(|again| again.loss.is_finite()) else {
        return Ok(Verdict::Unknown(
            "The best values could not be checked at a smaller step, where the model does not run."
                .to_owned(),
        ));
    };
    let change = best
        .comparison
        .signal
        .iter()
        .zip(&again.comparison.signal)
        .map(|(coarse, fine)| coarse - fine);
    let change = best.comparison.weigh(change.collect());
    let shifts = around.curvature.shifts(&change);
    // At another step a random model has other runs, which alone move a value by part of its
    // interval.
    let share_of_reach = if space.problem.is_random { 1.5 } else { 0.1 };
    let moved = |axis: usize| {
        let dimension = &space.dimensions[axis];
        let at = best.point[axis];
        let before = dimension.value(at);
        let after = dimension.value(at + shifts[axis]);
        let matters = shifts[axis].abs() > share_of_reach * around.reaches[axis]?
            && (after - before).abs() > 1e-4 * before.abs();
        matters.then(|| {
            format!("`{}` from {} to about {}", dimension.name, brief(before), brief(after))
        })
    };
    let moved: Vec<String> = (0..shifts.len()).filter_map(moved).take(5).collect();
    // A step that is far too long bends the slopes too, so the curve itself must hold, beside its
    // distance from the data.
    let is_unlike = !space.problem.is_random
        && dot(&change, &change) > 0.01 * best.loss + 1e-8 * best.comparison.size();
    let what = match moved[..] {
        [] if is_unlike => format!("the misfit from {} to {}", brief(best.loss), brief(again.loss)),
        [] => return Ok(Verdict::Holds),
        _ => moved.join(", and "),
    };
    Ok(Verdict::Depends(format!(
        "The fit depends on the time step: `dt` {} in place of {} would move {what}.",
        exact(SMALLER * dt),
        exact(dt)
    )))
}
