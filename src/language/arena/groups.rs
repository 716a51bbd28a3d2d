//! Chains of neighbours, for `group`.

use super::cache::{QueryCache, Table, check_radius};
use super::index::Found;
use super::world::World;
use crate::diagnostic::Span;
use crate::error::Result;
use crate::language::compiler::ids::KindId;
use crate::numerics::disjoint_sets::DisjointSets;

/// By row: the sizes of the connected components (single linkage).
pub fn sizes(
    world: &World,
    cache: &mut QueryCache,
    kind: KindId,
    radius: f64,
    span: Span,
) -> Result<Table> {
    check_radius(world, radius, span)?;
    let index = cache.index(world, kind);
    let rows = world.populations[kind].rows();

    let mut groups = DisjointSets::default();
    groups.reset(rows);
    let mut found = Found::default();
    for (&[x, y, id], &row) in index.members.iter().zip(&index.rows) {
        found.count = 0;
        let looked_at = index.search([x, y], radius, id, &mut found);
        cache.spend(world, looked_at, found.count, span)?;
        for &slot in found.slots() {
            groups.join([row, index.rows[slot as usize]].map(|row| row as usize));
        }
    }
    Ok(Table { outputs: 1, values: (0..rows).map(|row| groups.size_of(row) as f64).collect() })
}
