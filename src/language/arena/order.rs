//! Who acts first within a step.

use super::world::World;
use crate::diagnostic::{Span, Topic};
use crate::error::Result;
use crate::language::compiler::options::Order;
use crate::numerics::random::keyed_bits;
use crate::text::brief;

/// Each has random numbers of its own.
#[derive(Clone, Copy)]
pub enum Lottery {
    Pairs,
    Individuals,
    Ties,
    Picks,
    Partings,
}

#[derive(Clone, Copy)]
pub struct Lots(u64);

impl Lots {
    /// Random bits that depend only on the seed, the step and these ids. Sorting by them gives a
    /// uniform random permutation that no thread and no order of storage can change.
    #[inline(always)]
    pub fn of(self, ids: [u64; 2]) -> u64 {
        keyed_bits(keyed_bits(self.0, ids[0]), ids[1])
    }
}

impl World {
    /// Those of this step.
    #[inline(always)]
    pub fn lots(&self, lottery: Lottery) -> Lots {
        // Formulas number their streams from 0 upwards, and the whole run's from the top downwards.
        let stream = (1 << 62) + lottery as u64;
        Lots(keyed_bits(keyed_bits(self.key, stream), self.step))
    }

    #[inline(always)]
    pub fn lot(&self, lottery: Lottery, ids: [u64; 2]) -> u64 {
        self.lots(lottery).of(ids)
    }

    /// Whether the user has yet to be told that the lower id wins. A text that asks for that order
    /// needs no telling.
    #[inline(always)]
    pub fn watches_contests(&self) -> bool {
        self.order == Order::Id
            && self.plan.system.options.order.is_none()
            && !self.sink.has(Topic::UnfairOrder)
    }

    pub fn report_contest(&self, span: Span) {
        let key = &self.plan.naming.order_key;
        self.sink.report(Topic::UnfairOrder, self.step << 32 | span.start as u64, || {
            span.warning(format!(
                "Line {} had a contest, first at t = {}, which the lower id won, as it does in work \
                 from earlier releases. For a fair order, set `{key}` to `random`.",
                self.plan.line(span),
                brief(self.time)
            ))
        });
    }
}

/// Equal but for the rounding of sums that were taken in another order.
fn are_alike(own: &[f64], others: &[f64]) -> bool {
    own.iter()
        .zip(others)
        .all(|(a, b)| a == b || (a - b).abs() <= 1e-9 * (a.abs() + b.abs()) + 1e-12)
}

fn have_one_outcome(own: &World, other: &World) -> bool {
    let mut populations = own.populations.iter().zip(&other.populations);
    let mut grids = own.grids.iter().zip(&other.grids);
    own.births.len() == other.births.len()
        && populations.all(|(a, b)| a.is_dead == b.is_dead && are_alike(&a.values, &b.values))
        && grids.all(|(a, b)| are_alike(&a.values, &b.values))
}

/// Acts by id, and on a copy in the reverse order. If the two differ, there was a contest at `span`.
pub fn watch_for_contest(
    world: &mut World,
    span: Span,
    by_id: impl FnOnce(&mut World) -> Result<()>,
    in_reverse: impl FnOnce(&mut World) -> Result<()>,
) -> Result<()> {
    let mut copy = world.clone();
    by_id(world)?;
    if in_reverse(&mut copy).is_err() || !have_one_outcome(world, &copy) {
        world.report_contest(span);
    }
    Ok(())
}
