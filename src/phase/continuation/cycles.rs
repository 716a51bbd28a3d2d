//! Curves of limit cycles, and their births.

use super::collocation::Linearised;
use super::curve::{ContinuationOptions, Curve, Ending, across, holding, length};
use super::family::Family;
use super::mesh::{KNOTS, Orbit, SLOPES, phases};
use super::specials::Node;
use crate::numerics::matrix::{Matrix, add_scaled, dot};
use std::cell::Cell;
use std::f64::consts::TAU;

/// The most that one step changes the parameter's share, the period's logarithm, and the orbit in
/// proportion to its scales.
const LONGEST: [f64; 3] = [0.025, 0.12, 0.08];

pub struct Cycles<'a> {
    pub family: &'a Family<'a>,
    pub farthest: f64,
    /// How much more work the curve in hand may take, in about microseconds. No clock is read, so a
    /// diagram repeats exactly.
    pub allowance: Cell<f64>,
    /// Whether the model keeps every variable above zero.
    pub stays_positive: bool,
}

fn orbit_in<'a>(mesh: &'a [f64], unknowns: &'a [f64]) -> Orbit<'a> {
    Orbit { mesh, values: &unknowns[..unknowns.len() - 2] }
}

pub fn orbit(node: &Node) -> Orbit<'_> {
    orbit_in(&node.mesh, &node.at)
}

pub fn period(node: &Node) -> f64 {
    libm::exp(node.at[node.at.len() - 2])
}

/// What counts as a large change in each variable: its swing, or a little of its size.
fn scales(orbit: Orbit, least: f64) -> Vec<f64> {
    orbit
        .swings()
        .iter()
        .zip(orbit.values)
        .map(|(swing, at)| swing + least * (1.0 + at.abs()))
        .collect()
}

/// How the orbit differs from itself half a turn on. It is nothing for a point, and for a cycle
/// that is gone round twice.
fn lopsidedness(orbit: Orbit) -> Vec<f64> {
    let at_start = |interval: usize| {
        let mut difference = orbit.at(orbit.mesh[interval] + 0.5);
        add_scaled(&mut difference, -1.0, orbit.knot(interval, 0));
        difference.into_iter().map(move |part| part * orbit.weight(interval).sqrt())
    };
    (0..orbit.intervals()).flat_map(at_start).collect()
}

/// The normal that keeps a cycle from sliding along itself.
fn phase_condition(orbit: Orbit) -> Vec<f64> {
    let mut normal = vec![0.0; orbit.values.len() + 2];
    let scales = scales(orbit, 1e-3);
    for (interval, own) in normal.chunks_exact_mut(KNOTS.len() * scales.len()).enumerate() {
        let weight = orbit.weight(interval) / orbit.width(interval);
        for ((part, slope), scale) in
            own.iter_mut().zip(orbit.combined(interval, &SLOPES[0])).zip(&scales)
        {
            *part = weight * slope / (scale * scale);
        }
    }
    normal
}

/// A run that spirals in may come closest to itself only after several turns.
fn once_round(node: Node) -> Node {
    const MOST_TURNS: usize = 12;
    let whole = orbit(&node);
    let scales = scales(orbit(&node), 1e-3);
    let repeats = |&turns: &usize| {
        let is_back = |interval: usize| {
            let later = whole.at(whole.mesh[interval] + 1.0 / turns as f64);
            later
                .iter()
                .zip(whole.knot(interval, 0))
                .zip(&scales)
                .all(|((later, now), scale)| (later - now).abs() < 5e-3 * scale)
        };
        (0..whole.intervals()).all(is_back)
    };
    let Some(turns) = (2..=MOST_TURNS).rev().find(repeats).map(|turns| turns as f64) else {
        return node;
    };
    let mesh = Vec::from_iter(
        whole
            .mesh
            .iter()
            .map(|start| start * turns)
            .take_while(|&start| start < 0.999)
            .chain([1.0]),
    );
    let values = phases(&mesh).flat_map(|phase| whole.at(phase / turns));
    let at = Vec::from_iter(values.chain([libm::log(period(&node) / turns), node.share()]));
    Node { tangent: at.clone(), at, mesh, ..Node::default() }
}

impl Cycles<'_> {
    fn remeshed(&self, node: &Node) -> Node {
        let mesh = orbit(node).better_mesh(&scales(orbit(node), 1e-3), self.stays_positive);
        let moved = |unknowns: &[f64]| {
            [&orbit_in(&node.mesh, unknowns).on(&mesh), &unknowns[unknowns.len() - 2..]].concat()
        };
        Node {
            at: moved(&node.at),
            tangent: moved(&node.tangent),
            modes: node.modes.clone(),
            is_right_handed: true,
            mesh,
        }
    }

    /// Moves the unknowns. Values that must stay positive fall by the same change of their
    /// reciprocals, and so do.
    fn shift(&self, at: &mut [f64], changes: impl Iterator<Item = f64>) {
        let values = at.len() - 2;
        for (index, (value, change)) in at.iter_mut().zip(changes).enumerate() {
            let is_held_up = self.stays_positive && index < values && change < 0.0 && *value > 0.0;
            *value = if is_held_up { *value / (1.0 - change / *value) } else { *value + change };
        }
    }

    fn linearised(&self, mesh: &[f64], at: &[f64]) -> Option<Linearised> {
        let size = self.family.dimensions() as f64;
        let [logarithm, share] = *at.last_chunk()?;
        self.allowance.update(|left| {
            left - mesh.len() as f64 * (2.0 + 0.15 * size.powi(2) + 0.02 * size.powi(3))
        });
        Linearised::new(orbit_in(mesh, at), libm::exp(logarithm), &self.family.around(share, 1)?)
    }

    /// The first cycle along the tangent of a node at which a curve is born. It is as small as can
    /// be told from its parent.
    fn first_along(&self, birth: &Node) -> Option<Node> {
        let weights = self.weights(birth);
        let first = |away: f64| {
            let mut guess = birth.at.clone();
            add_scaled(&mut guess, away / length(&birth.tangent, &weights), &birth.tangent);
            self.correct(birth, guess, &across(&birth.tangent, &weights)).filter(|node| {
                (0.0..1.0).contains(&node.share())
                    && length(&birth.chord(node), &weights) < 1.5 * away
            })
        };
        [0.2, 0.04, 0.008, 1e-3].into_iter().find_map(first)
    }

    /// From a Hopf point, at which the eigenvalues are ± i times `frequency`.
    pub fn first_from_hopf(&self, hopf: &Node, frequency: f64) -> Option<Node> {
        const INTERVALS: usize = 16;
        let (&share, point) = hopf.at.split_last()?;
        let jacobian = self.family.at(share)?.jacobian(point);
        let size = point.len();
        // Inverse iteration for the eigenvector's real and imaginary parts.
        let entry = |row: usize, column: usize| match (row < size, column < size) {
            (true, true) | (false, false) => jacobian[[row % size, column % size]],
            (is_real, _) if row % size == column % size => {
                frequency * if is_real { 1.0 } else { -1.0 }
            }
            _ => 0.0,
        };
        let factors =
            Matrix::from_fn(2 * size, entry).scaled_and_shifted(1.0, 1e-7 * frequency).factors()?;
        let mut parts = Vec::from_iter((0..2 * size).map(|row| libm::sqrt(2.0 + row as f64)));
        factors.solve(&mut parts);
        factors.solve(&mut parts);
        let mesh =
            Vec::from_iter((0..=INTERVALS).map(|interval| interval as f64 / INTERVALS as f64));
        let parts = &parts;
        let turning = |phase: f64| {
            (0..size).map(move |row| {
                parts[row] * libm::cos(TAU * phase) - parts[size + row] * libm::sin(TAU * phase)
            })
        };
        let at = [&point.repeat(INTERVALS * KNOTS.len())[..], &[libm::log(TAU / frequency), share]]
            .concat();
        let tangent = phases(&mesh).flat_map(turning).chain([0.0; 2]).collect();
        self.first_along(&Node { at, tangent, mesh, ..Node::default() })
    }

    /// From a cycle at which another branches off that goes round `turns` times.
    pub fn first_from_cycle(&self, parent: &Node, turns: usize) -> Option<Node> {
        let starts = &parent.mesh[..parent.mesh.len() - 1];
        let of_turn =
            |turn: usize| starts.iter().map(move |start| (turn as f64 + start) / turns as f64);
        let mesh = Vec::from_iter((0..turns).flat_map(of_turn).chain([1.0]));
        let lengthened = |unknowns: &[f64], longer: f64| {
            let (values, &[logarithm, share]) = unknowns.split_last_chunk()?;
            Some([&values.repeat(turns)[..], &[logarithm + longer, share]].concat())
        };
        let at = lengthened(&parent.at, libm::log(turns as f64))?;
        let mut birth =
            Node { at, tangent: lengthened(&parent.tangent, 0.0)?, mesh, ..Node::default() };
        let conditions =
            [phase_condition(orbit(&birth)), across(&birth.tangent, &self.weights(&birth))];
        birth.tangent = self
            .linearised(&birth.mesh, &birth.at)?
            .solve([&conditions[0], &conditions[1]])?
            .jolted;
        self.first_along(&birth)
    }

    /// From a rough cycle, with the parameter held.
    pub fn near(&self, rough: &Node) -> Option<Node> {
        let held = |node: Node| self.correct(&node, node.at.clone(), &holding(node.at.len(), 1.0));
        let node = held(self.remeshed(&Node { tangent: rough.at.clone(), ..rough.clone() }))?;
        let node = held(self.remeshed(&once_round(held(self.remeshed(&node))?)))?;
        let before = orbit(rough).swings();
        let after = orbit(&node).swings();
        // A spiral that was dying away leads to the fixed point.
        (dot(&after, &after) > 0.1 * dot(&before, &before)).then_some(node)
    }
}

impl Curve for Cycles<'_> {
    fn options(&self) -> ContinuationOptions {
        ContinuationOptions {
            most_steps: 2000,
            finest_step: 0.3,
            halvings: 8,
            has_multipliers: true,
            is_of_cycles: true,
        }
    }

    fn weights(&self, node: &Node) -> Vec<f64> {
        let orbit = orbit(node);
        let mut weights = vec![0.0; node.at.len() - 2];
        let scales = scales(orbit, 0.1);
        for (interval, own) in weights.chunks_mut(KNOTS.len() * scales.len()).enumerate() {
            for (weight, scale) in own.iter_mut().zip(&scales) {
                *weight =
                    (orbit.weight(interval) / scales.len() as f64).sqrt() / (LONGEST[2] * scale);
            }
        }
        weights.extend([1.0 / LONGEST[1], 1.0 / LONGEST[0]]);
        weights
    }

    fn correct(&self, near: &Node, guess: Vec<f64>, normal: &[f64]) -> Option<Node> {
        let mut at = near.at.clone();
        self.shift(&mut at, guess.iter().zip(&near.at).map(|(guess, near)| guess - near));
        let guess = orbit_in(&near.mesh, &at);
        let phase = phase_condition(guess);
        let scales = scales(guess, 1e-3);
        let mut last = f64::INFINITY;
        for _ in 0..14 {
            let linearised = self.linearised(&near.mesh, &at)?;
            let solved = linearised.solve([&phase, normal])?;
            self.shift(&mut at, solved.step.iter().copied());
            let (of_orbit, shared) = solved.step.split_at(at.len() - 2);
            let changes =
                of_orbit.iter().zip(scales.iter().cycle()).map(|(change, scale)| change / scale);
            let size =
                changes.chain(shared.iter().copied()).map(f64::abs).max_by(f64::total_cmp)?;
            if size < 2e-7 {
                let tangent = solved.tangent;
                let mesh = near.mesh.clone();
                return Some(Node {
                    at,
                    tangent,
                    modes: linearised.modes()?,
                    is_right_handed: true,
                    mesh,
                });
            }
            last = Some(size).filter(|&size| size < (2.0 * last).clamp(0.1, 2.0))?;
        }
        None
    }

    /// Their phases may differ, so they are compared by period, swing and mean.
    fn are_alike(&self, a: &Node, b: &Node) -> bool {
        let means = |orbit: Orbit| {
            let mut means = vec![0.0; orbit.variables()];
            (0..200).for_each(|step| {
                add_scaled(&mut means, 1.0 / 200.0, &orbit.at(f64::from(step) / 200.0))
            });
            means
        };
        let [of_a, of_b] = [a, b].map(|node| [orbit(node).swings(), means(orbit(node))].concat());
        let mut gaps = of_a.iter().zip(&of_b).zip(scales(orbit(a), 1e-3).into_iter().cycle());
        (period(a) / period(b) - 1.0).abs() < 1e-3
            && gaps.all(|((a, b), scale)| (a - b).abs() < 0.03 * scale)
    }

    fn ending(&self, steps: &[Node]) -> Option<Ending> {
        let [.., before, last] = steps else { return None };
        let size = |node: &Node| {
            let lopsidedness = lopsidedness(orbit(node));
            dot(&lopsidedness, &lopsidedness).sqrt()
        };
        // Towards an infinite period, nothing else changes any more.
        let has_only_slowed = |quicker: &Node| {
            let mut swings = orbit(last).swings().into_iter().zip(orbit(quicker).swings());
            (last.share() - quicker.share()).abs() < 2e-5
                && swings.all(|(now, then)| (now - then).abs() <= 0.005 * now + 1e-9)
        };
        let is_flat = |node: &Node| {
            node.modes.iter().any(|mode| mode.is_neutral())
                && (node.share() - last.share()).abs() < 1e-6
        };
        let largest = || steps.iter().step_by(4).map(size).fold(0.0, f64::max);
        if orbit(last).values.iter().any(|part| part.abs() > self.farthest) {
            Some(Ending::Infinite)
        } else if self.allowance.get() < 0.0 {
            Some(Ending::TooLong)
        } else if steps.last_chunk::<15>().is_some_and(|latest| latest.iter().all(is_flat)) {
            Some(Ending::Degenerate)
        } else if steps
            .iter()
            .rfind(|step| 2.0 * period(step) < period(last))
            .is_some_and(has_only_slowed)
        {
            Some(Ending::InfinitePeriod)
        } else {
            (size(last) < 0.8 * size(before) && size(last) < 0.02 * largest())
                .then_some(Ending::Vanished)
        }
    }

    /// A step may not pass through the cycle's vanishing, beyond which the curve would only retrace
    /// itself.
    fn prepare(&self, node: Node) -> (Node, f64) {
        let node = self.remeshed(&node);
        let now = lopsidedness(orbit(&node));
        let change = lopsidedness(orbit_in(&node.mesh, &node.tangent));
        let to_vanishing =
            -dot(&now, &now) / dot(&now, &change) * length(&node.tangent, &self.weights(&node));
        (node, if to_vanishing > 0.0 { (0.6 * to_vanishing).min(1.0) } else { 1.0 })
    }
}
