//! Curves of fixed points, and of the points of a map that come back after several steps.

use super::curve::{ContinuationOptions, Curve, Ending, Vertex, across, holding, length};
use super::family::Family;
use super::specials::{Mode, Node, sorted};
use crate::numerics::eigenvalues::{Complex, modulus};
use crate::numerics::matrix::{Matrix, add_scaled, dot};
use crate::numerics::random::Random;

/// The most that one step changes the parameter's share, and a variable in proportion to its size.
const LONGEST: [f64; 2] = [0.0125, 0.04];

pub struct Equilibria<'a> {
    pub family: &'a Family<'a>,
    /// The steps of a map after which a point is back.
    pub repeats: usize,
    /// A point further out than this has run off to infinity.
    pub farthest: f64,
}

/// The largest change in proportion to its unknown.
fn relative(change: &[f64], at: &[f64]) -> f64 {
    let parts = change.iter().zip(at).map(|(change, at)| change.abs() / (1.0 + at.abs()));
    parts.fold(0.0, |largest, part| if part > largest || part.is_nan() { part } else { largest })
}

impl Equilibria<'_> {
    fn modes(&self, jacobian: &Matrix) -> Option<Vec<Mode>> {
        let values = jacobian.eigenvalues()?;
        let largest = values.iter().map(|&value| modulus(value)).fold(0.0, f64::max);
        let mode = |value: Complex| {
            if self.family.field.is_map {
                return Mode::of_multiplier(value + 1.0, 1e-8);
            }
            // Differences leave about ten digits.
            let value = if value.im.abs() < 1e-8 * largest { value.re.into() } else { value };
            Mode { value, growth: value.re, slack: 1e-7 * value.im.abs() + 1e-11 * largest }
        };
        Some(sorted(values.into_iter().map(mode).collect()))
    }

    /// The rates, their Jacobian, and that with a column for the parameter and `normal` as a last
    /// row.
    fn linearised(&self, at: &[f64], normal: &[f64]) -> Option<(Vec<f64>, Matrix, Matrix)> {
        let (&share, point) = at.split_last()?;
        let around = self.family.around(share, self.repeats)?;
        let jacobian = around.here.jacobian_between_jumps(point);
        let drift = around.drift(point);
        let last = point.len();
        let bordered =
            Matrix::from_fn(at.len(), |row, column| match (row == last, column == last) {
                (true, _) => normal[column],
                (_, true) => drift[row],
                _ => jacobian[[row, column]],
            });
        Some((around.here.rates(point), jacobian, bordered))
    }

    /// The solution at this share that Newton's method reaches from a point.
    pub fn node_near(&self, point: &[f64], share: f64) -> Option<Node> {
        self.correct(&Node::default(), [point, &[share]].concat(), &holding(point.len() + 1, 1.0))
    }

    /// Whether a curve passes through a node.
    pub fn passes(&self, vertices: &[Vertex], node: &Node) -> bool {
        let weights = self.weights(node);
        let passes = |pair: &[Vertex]| {
            let (from, to) = (&pair[0].node, &pair[1].node);
            let chord = from.chord(to);
            let offset = from.chord(node);
            let normal = across(&chord, &weights);
            let whole = length(&chord, &weights);
            let along = dot(&normal, &offset) / (whole * whole);
            let foot = from.towards(to, along);
            let mut miss = offset;
            add_scaled(&mut miss, -along, &chord);
            let is_beside =
                (-0.05..=1.05).contains(&along) && length(&miss, &weights) < 0.15 * whole;
            is_beside
                && (length(&miss, &weights) < 1e-5
                    || self
                        .correct(from, foot, &normal)
                        .is_some_and(|own| self.are_alike(&own, node)))
        };
        let is_near =
            |pair: &&[Vertex]| (pair[0].node.share() - node.share()).abs() < 2.0 * LONGEST[0];
        vertices.windows(2).filter(is_near).any(passes)
    }

    /// Nodes a short way along the other curves through a crossing. The equations there are all but
    /// singular, so solving them for anything at all gives a direction in which they do not change.
    pub fn beside(&self, crossing: &Node) -> Vec<Node> {
        const AWAY: f64 = 0.1;
        let weights = self.weights(crossing);
        let unknowns = crossing.at.len();
        let mut random = Random::new(0, 3);
        let Some((_, _, bordered)) =
            self.linearised(&crossing.at, &across(&crossing.tangent, &weights))
        else {
            return Vec::new();
        };
        let factors = bordered
            .clone()
            .factors()
            .or_else(|| bordered.scaled_and_shifted(1.0, 1e-12).factors());
        let mut nodes = Vec::new();
        // A symmetric model has several such directions, and a curve may leave along few of them.
        for (turn, factors) in (0..2 * unknowns).zip(factors.iter().cycle()) {
            let push = |row: usize| {
                if row == turn {
                    1.0
                } else {
                    random.between(-1.0, 1.0) * if turn < unknowns { 1e-6 } else { 1.0 }
                }
            };
            let mut direction = Vec::from_iter((0..unknowns - 1).map(push).chain([0.0]));
            factors.solve(&mut direction);
            let normal = across(&direction, &weights);
            let whole = length(&direction, &weights);
            // The other curve may cross at a slant.
            for (side, slant) in [(1.0, 0.0), (-1.0, 0.0), (1.0, 4.0), (1.0, -4.0)] {
                let mut guess = crossing.at.clone();
                add_scaled(&mut guess, side * AWAY / whole, &direction);
                add_scaled(
                    &mut guess,
                    slant * AWAY / length(&crossing.tangent, &weights),
                    &crossing.tangent,
                );
                let node = self.correct(crossing, guess, &normal).filter(|node| {
                    (0.0..1.0).contains(&node.share())
                        && length(&crossing.chord(node), &weights) < 20.0 * AWAY
                });
                nodes.extend(
                    node.filter(|node| !nodes.iter().any(|known| self.are_alike(known, node))),
                );
            }
        }
        nodes
    }
}

impl Curve for Equilibria<'_> {
    fn options(&self) -> ContinuationOptions {
        ContinuationOptions {
            most_steps: 5000,
            finest_step: 0.02,
            halvings: 12,
            has_multipliers: self.family.field.is_map,
            is_of_cycles: self.repeats > 1,
        }
    }

    fn weights(&self, node: &Node) -> Vec<f64> {
        let point = &node.at[..node.at.len() - 1];
        point
            .iter()
            .map(|part| 1.0 / (LONGEST[1] * (1.0 + part.abs())))
            .chain([1.0 / LONGEST[0]])
            .collect()
    }

    fn correct(&self, _: &Node, mut at: Vec<f64>, normal: &[f64]) -> Option<Node> {
        let mut last = f64::INFINITY;
        for _ in 0..12 {
            let (mut change, jacobian, bordered) = self.linearised(&at, normal)?;
            let factors = bordered.factors()?;
            change.push(0.0);
            factors.solve(&mut change);
            add_scaled(&mut at, -1.0, &change);
            let size = relative(&change, &at);
            // Rounding may be all that is left, where the equations are nearly singular.
            if size < 1e-10 || (size < 1e-8 && size > 0.5 * last) {
                let mut tangent = holding(at.len(), 1.0);
                factors.solve(&mut tangent);
                let modes = self.modes(&jacobian)?;
                let is_right_handed = factors.has_positive_determinant();
                return Some(Node { at, tangent, modes, is_right_handed, mesh: Vec::new() });
            }
            last = Some(size).filter(|&size| size < (2.0 * last).min(1.0))?;
        }
        None
    }

    fn are_alike(&self, a: &Node, b: &Node) -> bool {
        relative(&a.chord(b), &a.at) < 1e-6
    }

    fn is_at_a_jump(&self, node: &Node) -> bool {
        let point = &node.at[..node.at.len() - 1];
        let slice = self.family.at(node.share()).filter(|_| self.family.field.can_jump);
        slice.is_some_and(|slice| {
            (0..point.len()).any(|column| slice.jumps_beside(point, column) != [false; 2])
        })
    }

    fn ending(&self, steps: &[Node]) -> Option<Ending> {
        let (&share, point) = steps.last()?.at.split_last()?;
        let is_possible =
            self.family.at(share).is_some_and(|slice| self.family.is_possible(&slice.state(point)));
        if is_possible {
            point.iter().any(|part| part.abs() > self.farthest).then_some(Ending::Infinite)
        } else {
            Some(Ending::Beyond)
        }
    }
}
