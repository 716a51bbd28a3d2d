//! A solution on a curve, and the places between two at which its nature changes.

use crate::numerics::eigenvalues::{Complex, modulus};
use crate::numerics::matrix::add_scaled;

/// For a place that cannot be interpolated.
const MOST_HALVINGS: usize = 14;
/// The logarithm of the largest multiplier whose sign is trusted.
const SURE_OF_SIGN: f64 = 25.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Fold,
    Branch,
    Hopf,
    CycleFold,
    CycleBranch,
    Doubling,
    Torus,
    InfinitePeriod,
}

impl Kind {
    /// For programs, so it must never change.
    pub fn key(self) -> &'static str {
        [
            "fold",
            "branch",
            "hopf",
            "cycle-fold",
            "cycle-branch",
            "doubling",
            "torus",
            "infinite-period",
        ][self as usize]
    }

    pub fn name(self) -> &'static str {
        [
            "fold",
            "branch point",
            "Hopf point",
            "fold of cycles",
            "branch point of cycles",
            "period doubling",
            "torus point",
            "infinite period",
        ][self as usize]
    }
}

/// One way in which a small disturbance grows or dies away.
#[derive(Clone, Copy)]
pub struct Mode {
    /// An eigenvalue, or the multiplier of a map or a cycle.
    pub value: Complex,
    pub growth: f64,
    /// A growth within this of zero cannot be told from none.
    pub slack: f64,
}

impl Mode {
    pub fn of_multiplier(value: Complex, slack: f64) -> Self {
        Self { value, growth: libm::log(modulus(value)).max(-700.0), slack }
    }

    pub fn is_neutral(&self) -> bool {
        self.growth.abs() <= self.slack
    }
}

#[derive(Clone, Default)]
pub struct Node {
    /// The unknowns, of which the last is the parameter's share.
    pub at: Vec<f64>,
    pub tangent: Vec<f64>,
    /// The fastest growing first.
    pub modes: Vec<Mode>,
    /// The sign of the determinant of the equations and the tangent, which changes where another
    /// curve crosses.
    pub is_right_handed: bool,
    /// Of a cycle: where its intervals begin, as shares of its period, and then 1.
    pub mesh: Vec<f64>,
}

pub fn sorted(mut modes: Vec<Mode>) -> Vec<Mode> {
    modes.sort_by(|a, b| b.growth.total_cmp(&a.growth));
    modes
}

impl Node {
    pub fn share(&self) -> f64 {
        self.at[self.at.len() - 1]
    }

    /// How the parameter moves along the tangent.
    pub fn heading(&self) -> f64 {
        self.tangent[self.tangent.len() - 1]
    }

    pub fn reversed(&self) -> Self {
        let tangent = self.tangent.iter().map(|part| -part).collect();
        Self { tangent, is_right_handed: !self.is_right_handed, ..self.clone() }
    }

    pub fn chord(&self, to: &Self) -> Vec<f64> {
        to.at.iter().zip(&self.at).map(|(to, from)| to - from).collect()
    }

    pub fn towards(&self, other: &Self, share: f64) -> Vec<f64> {
        let mut at = self.at.clone();
        add_scaled(&mut at, share, &self.chord(other));
        at
    }

    fn growing(&self) -> usize {
        self.modes.iter().filter(|mode| mode.growth > mode.slack).count()
    }
}

/// One step of a curve, to be searched.
pub struct Stride<'a> {
    pub ends: [&'a Node; 2],
    /// The curve's node beside a place on the chord.
    pub correct: &'a dyn Fn(Vec<f64>) -> Option<Node>,
    pub halvings: usize,
    pub has_multipliers: bool,
    pub is_of_cycles: bool,
    /// Whether the parameter all but stands still, so that its turning cannot be seen.
    pub is_upright: bool,
}

/// With its place in the stride, from 0 to 1.
pub type Found = (f64, Kind, Node);

impl Stride<'_> {
    /// The two nodes, each with its place, between which `test` changes.
    fn narrow(&self, test: impl Fn(&Node) -> bool, halvings: usize) -> [(f64, Node); 2] {
        let mut ends = [(0.0, self.ends[0].clone()), (1.0, self.ends[1].clone())];
        for _ in 0..halvings {
            let Some(middle) = (self.correct)(ends[0].1.towards(&ends[1].1, 0.5)) else { break };
            let side = usize::from(test(&middle) != test(&ends[0].1));
            let place = 0.5 * (ends[0].0 + ends[1].0);
            ends[side] = (place, middle);
        }
        ends
    }

    fn is_crossed(&self) -> bool {
        self.ends[0].is_right_handed != self.ends[1].is_right_handed
    }

    fn kind(&self, value: Complex) -> Kind {
        let turns = self.ends[0].heading() * self.ends[1].heading() < 0.0;
        let is_fold = !self.is_crossed() && (turns || self.is_upright);
        match (self.has_multipliers, self.is_of_cycles) {
            (false, _) if value.im != 0.0 => Kind::Hopf,
            (true, _) if value.im != 0.0 => Kind::Torus,
            (true, _) if value.re < 0.0 => Kind::Doubling,
            (_, true) if is_fold => Kind::CycleFold,
            (_, true) => Kind::CycleBranch,
            _ if is_fold => Kind::Fold,
            _ => Kind::Branch,
        }
    }

    /// Where the mode of this rank starts or stops growing.
    fn crossing(&self, rank: usize) -> Option<Found> {
        let [first, last] = self.ends.map(|end| end.modes[rank]);
        let is_from_neutral = first.is_neutral() || last.is_neutral();
        // A cycle is neutral at its birth, which is known already.
        if is_from_neutral && self.is_of_cycles {
            return None;
        }
        let excess = |node: &Node| {
            node.modes[rank].growth - if is_from_neutral { node.modes[rank].slack } else { 0.0 }
        };
        let [(from, before), (to, after)] = self.narrow(|node| excess(node) > 0.0, self.halvings);
        let change = excess(&before) - excess(&after);
        // A growth that changes sign by way of infinity, or of rounding, marks nothing.
        if change.abs() > (first.growth - last.growth).abs() * (4.0 * (to - from)).max(0.5) {
            return None;
        }
        let share = (excess(&before) / change).clamp(0.0, 1.0);
        let growing = if change > 0.0 { &before } else { &after };
        let node = Node {
            at: before.towards(&after, share),
            tangent: self.ends[0].chord(self.ends[1]),
            ..growing.clone()
        };
        Some((from + share * (to - from), self.kind(node.modes[rank].value), node))
    }

    /// Adds the place at which `test` changes, unless a point of this kind has been found.
    fn add_missed(&self, found: &mut Vec<Found>, kind: Kind, test: impl Fn(&Node) -> bool) {
        if test(self.ends[0]) != test(self.ends[1])
            && found.iter().all(|(_, known, _)| *known != kind)
        {
            let [(place, before), (_, after)] = self.narrow(test, MOST_HALVINGS);
            found.push((
                place,
                kind,
                Node {
                    at: before.towards(&after, 0.5),
                    tangent: self.ends[0].chord(self.ends[1]),
                    ..before
                },
            ));
        }
    }

    /// In their order.
    pub fn specials(&self) -> Vec<Found> {
        let counts = self.ends.map(Node::growing);
        let mut found = Vec::from_iter(
            (counts[0].min(counts[1])..counts[0].max(counts[1]))
                .filter_map(|rank| self.crossing(rank)),
        );
        // Round the tip of a pitchfork, a mode comes to a stop and dies away again.
        let crossing = if self.is_of_cycles { Kind::CycleBranch } else { Kind::Branch };
        self.add_missed(&mut found, crossing, |node| node.is_right_handed);
        // A large multiplier can dive through both 1 and -1 within a step, which leaves as many
        // modes growing as before.
        if self.has_multipliers && self.ends.iter().all(|end| end.modes[0].growth < SURE_OF_SIGN) {
            for side in [1.0, -1.0] {
                let is_beyond = |mode: &&Mode| {
                    mode.growth > 0.0 && mode.value.im == 0.0 && mode.value.re * side > 0.0
                };
                if !self.ends.iter().any(|end| end.modes.iter().any(Mode::is_neutral))
                    && counts[0] == counts[1]
                {
                    self.add_missed(&mut found, self.kind(side.into()), |node| {
                        node.modes.iter().filter(is_beyond).count() % 2 == 0
                    });
                }
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.dedup_by(|a, b| a.1 == b.1 && a.0 - b.0 < 1e-2);
        found
    }
}
