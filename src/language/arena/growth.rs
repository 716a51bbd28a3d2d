//! Notices a field that feeds on itself without bound.
//!
//! One that has grown a good deal may only be filling up. So a copy of the run is given vastly
//! more of it, which drowns any source and passes any ceiling, and is seen to grow or not.

use super::motion;
use super::world::World;
use crate::diagnostic::Topic;
use crate::language::compiler::ids::GridId;
use crate::numerics::matrix::dot;
use crate::text::brief;

const STEPS_BETWEEN_LOOKS: u64 = 8;
/// By how much a field must have grown since it was last tried.
const GROWTH: f64 = 4.0;
const MAGNIFICATION: f64 = 1e15;
const TRIAL_STEPS: usize = 3;
/// The trial's rate, kept up for as long as the run has lasted, must give this many e-foldings.
const FOLDINGS: f64 = 2.0;

fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| if value.abs() > peak { value.abs() } else { peak })
}

fn feeds_on_itself(world: &World, grid: GridId) -> bool {
    let mut copy = world.clone();
    let scale = MAGNIFICATION * peak(&world.grids[grid].values).recip().max(1.0);
    for value in &mut copy.grids[grid].values {
        *value *= scale;
    }
    // The total, and not the peak, since a wind may only be heaping it up.
    let total =
        |world: &World| world.grids[grid].values.iter().map(|value| value.abs()).sum::<f64>();
    let mut rates = Vec::new();
    let mut changes_sign = false;
    for _ in 0..TRIAL_STEPS {
        let before = (total(&copy), copy.grids[grid].values.clone());
        if motion::step(&mut copy).is_err() {
            return false;
        }
        rates.push((total(&copy) / before.0).ln());
        changes_sign |= dot(&before.1, &copy.grids[grid].values) < 0.0;
    }
    // One that is thrown back from its ceiling overshoots 0, and then grows ever faster.
    let is_steady = rates.iter().all(|rate| (rate - rates[0]).abs() < 0.5);
    (is_steady || !changes_sign) && rates.iter().all(|rate| rate * world.step as f64 > FOLDINGS)
}

pub fn watch(world: &mut World) {
    if !world.step.is_multiple_of(STEPS_BETWEEN_LOOKS) || world.sink.has(Topic::UnboundedField) {
        return;
    }
    let plan = world.plan.clone();
    for (grid, field) in plan.space.grids.iter_enumerated() {
        let Some(equation) = &field.equation else { continue };
        let now = peak(&world.grids[grid].values);
        let tried = world.grids[grid].tried_peak;
        if now <= GROWTH * tried {
            continue;
        }
        world.grids[grid].tried_peak = now;
        if tried == 0.0 || !feeds_on_itself(world, grid) {
            continue;
        }
        let name = &field.name.text;
        let remedy = if world.grids[grid].values.iter().any(|&value| value < -0.01 * now) {
            format!(
                "Its sign alternates, as in an unstable scheme. For a wind write `advect({name}, wind_x, wind_y)`; otherwise lower `dt`"
            )
        } else {
            "Unless that is meant, give it a ceiling or a stronger loss".to_owned()
        };
        world.sink.report(Topic::UnboundedField, world.step, || {
            equation.span.warning(format!(
                "`{name}` (line {}) grows without bound, and had reached {} at t = {}. {remedy}.",
                plan.line(equation.span),
                brief(now),
                brief(world.time)
            ))
        });
    }
}
