//! A query over the neighbours, with what it reads.

use super::cache::Table;
use super::index::Index;
use super::order::Lottery;
use super::world::World;
use crate::diagnostic::Span;
use crate::figure::Point;
use crate::language::compiler::kernels::{KernelId, SEARCH_OPERANDS};
use crate::language::compiler::options::Order;
use crate::language::compiler::reduction::Reduction;

pub struct Neighbourhood<'a> {
    pub index: &'a Index,
    pub theirs: &'a Table,
    pub reduction: Reduction,
    pub body: Option<KernelId>,
    pub operands: &'a [usize],
    pub span: Span,
}

/// One who asks, by its lane, and one of its neighbours, by its slot in the index.
pub struct Pair {
    pub lane: u32,
    pub slot: u32,
}

impl Neighbourhood<'_> {
    /// Fills `register` with one input of the term, for each pair. The asker's inputs come first,
    /// and then the neighbour's.
    #[inline(always)]
    pub fn load_input<const LANES: usize>(
        &self,
        input: usize,
        askers: &[[f64; LANES]],
        pairs: &[Pair],
        register: &mut [f64; LANES],
    ) {
        let of_asker = &self.operands[SEARCH_OPERANDS..];
        if let Some(&source) = of_asker.get(input) {
            for (value, pair) in register.iter_mut().zip(pairs) {
                *value = askers[source][pair.lane as usize];
            }
        } else {
            for (value, pair) in register.iter_mut().zip(pairs) {
                *value = self.theirs.get(input - of_asker.len(), pair.slot as usize);
            }
        }
    }
}

/// The one of `slots` that is nearest to `centre`, if there is any. `asker` is an id.
pub fn nearest<'a>(
    world: &World,
    query: &Neighbourhood,
    centre: Point,
    asker: f64,
    slots: &'a [u32],
) -> &'a [u32] {
    let member = |slot: u32| query.index.members[slot as usize];
    let gap = |slot: u32| query.index.squared_gap(centre, member(slot));
    let least = slots.iter().map(|&slot| gap(slot)).fold(f64::INFINITY, f64::min);
    let tied = || slots.iter().filter(|&&slot| gap(slot) == least);
    let id = |slot: &&u32| member(**slot)[2] as u64;
    let chosen = if query.reduction == Reduction::NearestDistance || tied().nth(1).is_none() {
        tied().next()
    } else if world.order == Order::Random {
        tied().min_by_key(|slot| world.lot(Lottery::Ties, [asker as u64, id(slot)]))
    } else {
        if world.plan.system.options.order.is_none() {
            world.report_contest(query.span);
        }
        tied().min_by_key(id)
    };
    chosen.map_or(&[], std::slice::from_ref)
}
