//! Answers a query that chooses among the neighbours: by a condition, by rank, or at random.

use super::cache::{QueryCache, check_radius};
use super::index::Found;
use super::neighbourhood::{Neighbourhood, Pair};
use super::order::Lottery;
use super::world::World;
use crate::error::Result;
use crate::language::compiler::kernels::Selection;
use crate::language::compiler::reduction::Reduction;
use crate::numerics::random::keyed_bits;
use crate::text::brief;

/// For each of some pairs: the term, whether the neighbour can belong to the set, and whether it
/// meets the query's own condition.
pub type Body<'a> = dyn FnMut(&[Pair], &mut Vec<[f64; 3]>) -> Result<()> + 'a;

/// One who can belong to the set.
struct Candidate {
    squared_gap: f64,
    id: u64,
    term: f64,
    condition: f64,
}

pub struct Selecting<'a> {
    pub world: &'a World,
    pub cache: &'a QueryCache,
    pub query: &'a Neighbourhood<'a>,
    pub selection: Selection,
    pub scratch: Scratch,
}

/// Kept from one asker to the next.
#[derive(Default)]
pub struct Scratch {
    found: Found,
    pairs: Vec<Pair>,
    outputs: Vec<[f64; 3]>,
    candidates: Vec<Candidate>,
    terms: Vec<f64>,
}

impl Selecting<'_> {
    /// Lists the candidates within `radius`. One whose membership is not a number stays, to spoil
    /// the answer.
    fn gather(&mut self, lane: usize, [x, y, radius, id]: [f64; 4], body: &mut Body) -> Result<()> {
        let Neighbourhood { index, span, .. } = *self.query;
        let Scratch { found, pairs, outputs, candidates, .. } = &mut self.scratch;
        let at = self.world.terrain.wrapped([x, y]);
        found.count = 0;
        let looked_at = index.search(at, radius, id, found);
        self.cache.spend(self.world, looked_at, found.count, span)?;

        pairs.clear();
        pairs.extend(found.slots().iter().map(|&slot| Pair { lane: lane as u32, slot }));
        outputs.clear();
        body(pairs, outputs)?;

        candidates.clear();
        for (pair, &[term, membership, condition]) in pairs.iter().zip(&*outputs) {
            if membership != 0.0 {
                let member = index.members[pair.slot as usize];
                candidates.push(Candidate {
                    squared_gap: index.squared_gap(at, member),
                    id: member[2] as u64,
                    term,
                    condition: if membership.is_nan() { membership } else { condition },
                });
            }
        }
        Ok(())
    }

    /// Keeps the `count` nearest of the candidates, with ties broken at random.
    fn keep_nearest(&mut self, count: usize, asker: u64) {
        let lot = |candidate: &Candidate| self.world.lot(Lottery::Ties, [asker, candidate.id]);
        let candidates = &mut self.scratch.candidates;
        candidates.sort_unstable_by(|a, b| {
            a.squared_gap.total_cmp(&b.squared_gap).then_with(|| lot(a).cmp(&lot(b)))
        });
        candidates.truncate(count);
    }

    /// The radius doubles until it holds enough, or everyone.
    fn gather_nearest(
        &mut self,
        lane: usize,
        [x, y, count, id]: [f64; 4],
        body: &mut Body,
    ) -> Result<()> {
        if count.is_nan() || count < 0.0 {
            let cause =
                format!("the number of the nearest must be 0 or more, not {}", brief(count));
            return Err(self.world.plan.failure(self.query.span, cause));
        }
        let count = count.round() as usize;
        let index = self.query.index;
        let farthest = index.farthest_from([x, y]);
        let mut radius = index.radius_holding(count.saturating_mul(2).saturating_add(2));
        loop {
            self.gather(lane, [x, y, radius, id], body)?;
            if self.scratch.candidates.len() >= count || radius >= farthest {
                break;
            }
            radius *= 2.0;
        }
        self.keep_nearest(count, id as u64);
        Ok(())
    }

    /// `search` is the asker's x and y, the reach, and its id.
    pub fn answer(&mut self, lane: usize, search: [f64; 4], body: &mut Body) -> Result<f64> {
        let [.., reach, id] = search;
        if self.selection.takes_nearest {
            self.gather_nearest(lane, search, body)?;
        } else {
            check_radius(self.world, reach, self.query.span)?;
            self.gather(lane, search, body)?;
        }
        let candidates = &mut self.scratch.candidates;
        if candidates.iter().any(|candidate| candidate.condition.is_nan()) {
            return Ok(f64::NAN);
        }
        candidates.retain(|candidate| candidate.condition != 0.0);

        let reduction = self.query.reduction;
        match reduction {
            Reduction::NearestDistance if candidates.is_empty() => {
                return Ok(if self.selection.takes_nearest { f64::INFINITY } else { reach });
            }
            _ if candidates.is_empty() => return Ok(0.0),
            Reduction::Any => {
                let lot = |candidate: &&Candidate| {
                    let of_pair = self.world.lot(Lottery::Picks, [id as u64, candidate.id]);
                    keyed_bits(of_pair, self.selection.place as u64)
                };
                return Ok(candidates.iter().min_by_key(lot).map_or(0.0, |picked| picked.term));
            }
            Reduction::Nearest | Reduction::NearestDistance => self.keep_nearest(1, id as u64),
            _ => {}
        }
        let Scratch { candidates, terms, .. } = &mut self.scratch;
        terms.clear();
        terms.extend(candidates.iter().map(|candidate| candidate.term));
        Ok(reduction.of(terms))
    }
}
