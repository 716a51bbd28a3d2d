//! Finds one individual's neighbours in every run at once, by looking at all of a kind.
//!
//! A table has a stretch for each member: its x, y and id, and then the values that are asked of it.

use super::worlds::{LANES, Lanes, Members};
use crate::figure::Point;
use crate::language::arena::evaluator::Outputs;
use crate::language::arena::index::{Cells, reach_squared, squared_gap};
use crate::language::arena::terrain::Terrain;
use crate::language::compiler::reduction::Reduction;
use crate::numerics::lane_set::LaneSet;
use crate::numerics::simd::vectorised;

const LEADING: usize = 3;

pub fn values_of(member: &[Lanes]) -> &[Lanes] {
    &member[LEADING..]
}

/// Two terms have the same sum in either order, but an extreme keeps the last of 0 and -0.
pub fn order_matters(reduction: Reduction, members: usize) -> bool {
    match reduction {
        Reduction::Sum | Reduction::Mean => members > 2,
        Reduction::Greatest | Reduction::Least => members > 1,
        _ => false,
    }
}

/// Puts each run's members in the order of its cell list, in which a single run adds them up.
pub fn sort_by_cell(table: &mut [Lanes], members: &Members, terrain: &Terrain, lanes: LaneSet) {
    let width = table.len() / members.rows;
    let unsorted = table.to_vec();
    let mut order = Vec::with_capacity(members.rows);
    for lane in lanes {
        let cells = Cells::new(members.rows, &|row| members.place(row, lane), terrain);
        order.clear();
        order.extend(
            (0..members.rows)
                .map(|row| (cells.cell_at(members.place(row, lane)) as u64) << 32 | row as u64),
        );
        order.sort_unstable();
        for (member, &key) in table.chunks_exact_mut(width).zip(&order) {
            for (value, source) in member.iter_mut().zip(&unsorted[key as u32 as usize * width..]) {
                value[lane] = source[lane];
            }
        }
    }
}

/// Adds one neighbour's terms in the lanes in which it is `near`.
pub fn join(
    reduction: Reduction,
    near: LaneSet,
    terms: &Lanes,
    totals: &mut Lanes,
    counts: &mut Lanes,
) {
    vectorised(
        #[inline(always)]
        || {
            for lane in 0..LANES {
                let joined = reduction.join(totals[lane], terms[lane]);
                totals[lane] = if near.has(lane) { joined } else { totals[lane] };
                counts[lane] += f64::from(near.has(lane));
            }
        },
    );
}

pub struct Search<'a> {
    /// Its x, y, radius and id, and then whatever the term reads of it.
    pub asker: &'a Outputs<'a, LANES>,
    table: &'a [Lanes],
    width: usize,
    limits: Lanes,
    periods: [f64; 2],
}

pub struct Nearest {
    pub found: LaneSet,
    /// Those in which two are equally near.
    pub tied: LaneSet,
    pub theirs: Vec<Lanes>,
}

impl<'a> Search<'a> {
    pub fn new(
        asker: &'a Outputs<'a, LANES>,
        table: &'a [Lanes],
        rows: usize,
        terrain: &Terrain,
    ) -> Self {
        let width = (table.len() / rows.max(1)).max(LEADING);
        Self {
            asker,
            table,
            width,
            limits: vectorised(
                #[inline(always)]
                || {
                    let mut limits = *asker.get(2);
                    for limit in &mut limits {
                        *limit = reach_squared(*limit);
                    }
                    limits
                },
            ),
            periods: terrain.periods(),
        }
    }

    pub fn radii(&self) -> &Lanes {
        self.asker.get(2)
    }

    pub fn members(&self) -> impl Iterator<Item = &'a [Lanes]> + use<'a> {
        self.table.chunks_exact(self.width)
    }

    /// The lanes whose radius is refused, or that ask from beyond an edge.
    pub fn unusual(&self, terrain: &Terrain) -> LaneSet {
        let ([x, y, radii], [across, up]) =
            ([0, 1, 2].map(|operand| self.asker.get(operand)), terrain.limits());
        vectorised(
            #[inline(always)]
            || {
                let spans = |[low, high]: [f64; 2], place: f64| (low <= place) & (place <= high);
                LaneSet::of(|lane| {
                    !((radii[lane] >= 0.0) & spans(across, x[lane]) & spans(up, y[lane]))
                })
            },
        )
    }

    /// The squared gap to a member, and whether that is another who is within the radius.
    #[inline(always)]
    fn look(&self, [x, y, id]: [&Lanes; 3], member: &[Lanes], lane: usize) -> (f64, bool) {
        let gap = squared_gap([x[lane], y[lane]], [member[0][lane], member[1][lane]], self.periods);
        (gap, (gap <= self.limits[lane]) & (member[2][lane] != id[lane]))
    }

    #[inline(always)]
    fn own(&self) -> [&Lanes; 3] {
        [self.asker.get(0), self.asker.get(1), self.asker.get(3)]
    }

    pub fn near(&self, member: &[Lanes]) -> LaneSet {
        let (own, member) = (self.own(), &member[..LEADING]);
        vectorised(
            #[inline(always)]
            || {
                LaneSet::of(
                    #[inline(always)]
                    |lane| self.look(own, member, lane).1,
                )
            },
        )
    }

    pub fn counts(&self) -> Lanes {
        vectorised(
            #[inline(always)]
            || {
                if self.periods == [f64::INFINITY; 2] {
                    self.count_by(
                        #[inline(always)]
                        |[x, y], [their_x, their_y]| {
                            (their_x - x) * (their_x - x) + (their_y - y) * (their_y - y)
                        },
                    )
                } else {
                    self.count_by(
                        #[inline(always)]
                        |own, theirs| squared_gap(own, theirs, self.periods),
                    )
                }
            },
        )
    }

    #[inline(always)]
    fn count_by(&self, squared_gap: impl Fn(Point, Point) -> f64) -> Lanes {
        let [x, y, id] = self.own();
        let mut counts = [0.0; LANES];
        for member in self.members().map(|member| &member[..LEADING]) {
            for (lane, count) in counts.iter_mut().enumerate() {
                let gap = squared_gap([x[lane], y[lane]], [member[0][lane], member[1][lane]]);
                let is_near = (gap <= self.limits[lane]) & (member[2][lane] != id[lane]);
                *count = if is_near { *count + 1.0 } else { *count };
            }
        }
        counts
    }

    pub fn nearest(&self) -> Nearest {
        let own = self.own();
        let mut least = [f64::INFINITY; LANES];
        // The place of the nearest so far, and how many are as near.
        let mut chosen = [0; LANES];
        let mut ties = [0u64; LANES];
        vectorised(
            #[inline(always)]
            || {
                for (slot, member) in self.members().map(|member| &member[..LEADING]).enumerate() {
                    for lane in 0..LANES {
                        let (gap, is_near) = self.look(own, member, lane);
                        let is_nearer = is_near & (gap < least[lane]);
                        ties[lane] = if is_nearer {
                            1
                        } else {
                            ties[lane] + u64::from(is_near & (gap == least[lane]))
                        };
                        chosen[lane] = if is_nearer { slot } else { chosen[lane] };
                        least[lane] = if is_nearer { gap } else { least[lane] };
                    }
                }
            },
        );
        let value = |place: usize| {
            std::array::from_fn(|lane| self.table[chosen[lane] * self.width + place][lane])
        };
        Nearest {
            found: LaneSet::of(|lane| ties[lane] > 0),
            tied: LaneSet::of(|lane| ties[lane] > 1),
            theirs: (LEADING..self.width).map(value).collect(),
        }
    }
}
