//! Notices a field that feeds on itself without bound.
//!
//! One that has grown a good deal may only be filling up. So a copy of the run is given vastly more
//! of it, which drowns any source and passes any ceiling, and is seen to grow or not.

use super::world::World;
use crate::diagnostic::Topic;
use crate::error::Result;
use crate::language::compiler::ids::GridId;
use crate::numerics::matrix::dot;
use crate::text::brief;

const STEPS_BETWEEN_LOOKS: u64 = 8;
/// By how much a field must have grown since it was last tried; and since it was first seen, unless
/// its sign alternates.
const GROWTH: [f64; 2] = [4.0, 1e3];
const MAGNIFICATION: f64 = 1e15;
const TRIAL_STEPS: usize = 3;
/// The trial's rate, kept up for as long as the run has lasted, must give this many e-foldings.
const FOLDINGS: f64 = 4.0;

/// Takes one step of a run.
type Advance = fn(&mut World) -> Result<()>;

fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| if value.abs() > peak { value.abs() } else { peak })
}

/// Whether `grid` grows when all of `magnified` are.
fn grows(world: &World, grid: GridId, magnified: &[GridId], advance: Advance) -> bool {
    let mut copy = world.clone();
    let scale = MAGNIFICATION * peak(&world.grids[grid].values).recip().max(1.0);
    for &each in magnified {
        copy.grids[each].values.iter_mut().for_each(|value| *value *= scale);
    }
    // The total, and not the peak, since a wind may only be heaping it up.
    let total = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>();
    let mut rates = Vec::new();
    let mut changes_sign = false;
    for _ in 0..TRIAL_STEPS {
        let before = copy.grids[grid].values.clone();
        if advance(&mut copy).is_err() {
            return false;
        }
        rates.push((total(&copy.grids[grid].values) / total(&before)).ln());
        changes_sign |= dot(&before, &copy.grids[grid].values) < 0.0;
    }
    // One that is thrown back from its ceiling overshoots 0, and then grows ever faster. So does one
    // whose rate is another field, if that is magnified.
    let is_linear = rates.iter().all(|rate| (rate - rates[0]).abs() < 0.5 && *rate < 5.0);
    (is_linear || (!changes_sign && magnified.len() == 1))
        && rates.iter().all(|rate| rate * world.step as f64 > FOLDINGS)
}

fn report(world: &World, grid: GridId, alternates: bool) {
    let field = &world.plan.space.grids[grid];
    let span = field.equation.as_ref().map_or(field.name.span, |equation| equation.span);
    let name = &field.name.text;
    let remedy = if alternates {
        format!(
            "Its sign alternates, as in an unstable scheme. For a wind write \
             `advect({name}, wind_x, wind_y)`; otherwise lower `dt`"
        )
    } else {
        "Unless that is meant, give it a ceiling or a stronger loss".to_owned()
    };
    world.sink.report(Topic::UnboundedField, world.step, || {
        span.warning(format!(
            "`{name}` (line {}) grows without bound, and had reached {} at t = {}. {remedy}.",
            world.plan.line(span),
            brief(peak(&world.grids[grid].values)),
            brief(world.time)
        ))
    });
}

pub fn watch(world: &mut World, advance: Advance) {
    if !world.step.is_multiple_of(STEPS_BETWEEN_LOOKS) || world.sink.has(Topic::UnboundedField) {
        return;
    }
    let all = Vec::from_iter(world.grids.keys());
    for &grid in &all {
        let own = &mut world.grids[grid];
        let now = peak(&own.values);
        let [first, latest] = own.peaks;
        if now <= GROWTH[0] * latest {
            continue;
        }
        own.peaks = [if first == 0.0 { now } else { first }, now];
        let alternates =
            [-1.0, 1.0].iter().all(|sign| own.values.iter().any(|value| sign * value > 0.01 * now));
        if first > 0.0
            && (alternates || now > GROWTH[1] * first)
            && (grows(world, grid, &[grid], advance)
                || (all.len() > 1 && grows(world, grid, &all, advance)))
        {
            report(world, grid, alternates);
        }
    }
}
