//! What the queries need of everyone at one moment, worked out once for all who ask.

use super::index::Index;
use super::limits::{MOST_NEIGHBOURS, MOST_PAIRS};
use super::world::World;
use crate::diagnostic::Span;
use crate::error::Result;
use crate::language::compiler::ids::{KindId, PerKind};
use crate::text::brief;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A kernel's outputs for many subjects: all of them for the first, then for the next, and so on.
pub struct Table {
    pub outputs: usize,
    pub values: Vec<f64>,
}

impl Table {
    #[inline(always)]
    pub fn get(&self, output: usize, subject: usize) -> f64 {
        self.values[subject * self.outputs + output]
    }
}

pub enum Cached {
    Unasked,
    /// The query needs nothing.
    Ready,
    Number(f64),
    /// For neighbours by slot, and for links by row.
    Table(Table),
    Cells(Vec<f64>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Step,
    /// With the number of the attempt to find a place. A parent that has just died can still be
    /// read.
    Start(u64),
    /// The mean of nobody is then empty, and not 0.
    Series,
}

pub struct QueryCache {
    pub purpose: Purpose,
    pub indices: PerKind<Option<Arc<Index>>>,
    /// By query.
    pub of_queries: Vec<Cached>,
    pairs: AtomicUsize,
    most_pairs: usize,
}

impl QueryCache {
    pub fn new(world: &World, purpose: Purpose) -> Self {
        let subjects = world
            .populations
            .iter()
            .map(|population| population.rows())
            .chain(world.grids.iter().map(|grid| grid.values.len()));
        Self {
            purpose,
            indices: vec![None; world.populations.len()].into(),
            of_queries: world.plan.space.kernels.queries.iter().map(|_| Cached::Unasked).collect(),
            pairs: AtomicUsize::new(0),
            most_pairs: MOST_PAIRS[0] + MOST_PAIRS[1] * subjects.sum::<usize>(),
        }
    }

    pub fn index(&mut self, world: &World, kind: KindId) -> Arc<Index> {
        Arc::clone(self.indices[kind].get_or_insert_with(|| {
            let mut index = Index::new(&world.populations[kind], &world.terrain);
            index.is_blind = world.is_solitary;
            Arc::new(index)
        }))
    }

    /// Refuses searches that would take too long. `most_found` is the most that one of them found.
    pub fn spend(
        &self,
        world: &World,
        looked_at: usize,
        most_found: usize,
        span: Span,
    ) -> Result<()> {
        let excess = if most_found > MOST_NEIGHBOURS {
            format!(
                "one individual has {most_found} neighbours, and the limit is {MOST_NEIGHBOURS}"
            )
        } else if self.pairs.fetch_add(looked_at, Ordering::Relaxed) + looked_at > self.most_pairs {
            format!("a step would look at more than the limit of {} pairs", self.most_pairs)
        } else {
            return Ok(());
        };
        let advice =
            "use a smaller radius or a larger arena, or for everyone a census, which has no radius";
        Err(world.plan.failure(span, format!("{excess}; {advice}")))
    }
}

#[inline(always)]
pub fn check_radius(world: &World, radius: f64, span: Span) -> Result<()> {
    if radius >= 0.0 {
        Ok(())
    } else {
        Err(world.plan.failure(span, format!("a radius must be 0 or more, not {}", brief(radius))))
    }
}
