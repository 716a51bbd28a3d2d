//! The nearest neighbours, the touching pairs and the groups of one sample, by sweep and prune.

use super::trial::{NO_WRAP, Sighting, wrapped};
use crate::error::{Result, refuse};
use crate::figure::Point;
use crate::numerics::disjoint_sets::DisjointSets;
use crate::numerics::statistics::extent;

const MOST_PAIRS: usize = 2_000_000;

/// Every index is a place among the sightings.
#[derive(Clone, Default)]
pub struct Neighbours {
    /// In order along the axis of the sweep, which is each point's first coordinate.
    sorted: Vec<(Point, usize)>,
    /// Infinite for one who is alone.
    pub nearest: Vec<f64>,
    pub pairs: Vec<[usize; 2]>,
    pub groups: DisjointSets,
}

impl Neighbours {
    /// Returns the periods in the order of the sorted points' coordinates.
    fn sort(&mut self, seen: &[Sighting], periods: [f64; 2]) -> [f64; 2] {
        self.sorted.clear();
        self.sorted.extend(seen.iter().map(|each| wrapped(each.at, periods)).zip(0..));
        let width = |axis: usize| {
            extent(self.sorted.iter().map(|(at, _)| at[axis])).map_or(0.0, |[low, high]| high - low)
        };
        let is_tall = width(1) > width(0);
        if is_tall {
            for (at, _) in &mut self.sorted {
                at.reverse();
            }
        }
        self.sorted.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        if is_tall { [periods[1], periods[0]] } else { periods }
    }

    pub fn find(
        &mut self,
        seen: &[Sighting],
        periods: [f64; 2],
        within: Option<f64>,
    ) -> Result<()> {
        let periods = self.sort(seen, periods);
        self.nearest.resize(seen.len(), 0.0);
        self.pairs.clear();
        for rank in 0..seen.len() {
            if periods == NO_WRAP {
                self.sweep::<false>(rank, periods, within);
            } else {
                self.sweep::<true>(rank, periods, within);
            }
            if self.pairs.len() > MOST_PAIRS {
                refuse!(
                    "more than {MOST_PAIRS} pairs are in contact at once; use a shorter distance for `within`"
                );
            }
        }

        self.groups.reset(if within.is_some() { seen.len() } else { 0 });
        for &pair in &self.pairs {
            self.groups.join(pair);
        }
        Ok(())
    }

    /// Looks each way from one animal, until nobody further along could be nearer or touching.
    fn sweep<const WRAPS: bool>(&mut self, rank: usize, periods: [f64; 2], within: Option<f64>) {
        let (here, own) = self.sorted[rank];
        let (before, after) = (&self.sorted[..rank], &self.sorted[rank + 1..]);
        let apart = |there: Point, axis: usize| {
            let gap = (there[axis] - here[axis]).abs();
            if WRAPS { gap.min(periods[axis] - gap) } else { gap }
        };
        // Each pair is listed by the one of the two that comes first.
        let mut least = f64::INFINITY;
        let mut look = |&(there, other): &(Point, usize), reach: Option<f64>| {
            let along = apart(there, 0);
            if along * along >= least && reach.is_none_or(|reach| along > reach) {
                return false;
            }
            let across = apart(there, 1);
            let square = along * along + across * across;
            least = least.min(square);
            if reach.is_some_and(|reach| square.sqrt() <= reach) {
                self.pairs.push([own, other]);
            }
            true
        };

        let ahead = after.iter().take_while(|other| look(other, within)).count();
        let behind = before.iter().rev().take_while(|other| look(other, None)).count();
        if WRAPS {
            // The far ends are near again, the other way round.
            after[ahead..].iter().rev().all(|other| look(other, within));
            before[..rank - behind].iter().all(|other| look(other, None));
        }
        self.nearest[own] = least.sqrt();
    }
}
