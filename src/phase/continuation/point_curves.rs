//! Follows every curve of fixed points, and a map's cycles: from the seeds, and from wherever
//! another branches off.

use super::curve::{Curve, Ending, Follower, Role, Vertex, length};
use super::diagram::Subject;
use super::diagram_builder::{Depth, Survey};
use super::equilibria::Equilibria;
use super::seeds;
use super::specials::{Kind, Node};
use crate::error::Result;
use crate::numerics::matrix::dot;
use std::collections::VecDeque;

const MOST_CURVES: usize = 60;
/// Doublings come ever closer together, so a map's cycles are followed only to so many steps.
const MOST_TURNS: usize = 8;

impl Survey<'_> {
    /// Follows the curves through `seeds` and all that cross them. Returns the curves.
    fn follow_points(&mut self, seeds: Vec<Node>, repeats: usize) -> Result<Vec<Vec<Vertex>>> {
        let family = self.family;
        let question = self.family.question;
        let curve = Equilibria { family, repeats, farthest: self.farthest };
        let stops = self
            .stops(question.span.levels.iter().copied().filter(|_| self.depth != Depth::Regimes));
        let follower = Follower { curve: &curve, stops: &stops, cancel: question.cancel };
        let what = if repeats == 1 { "fixed points" } else { "cycles" };
        let mut waiting = VecDeque::from(seeds);
        let mut curves = Vec::<Vec<Vertex>>::new();
        while let Some(seed) = waiting.pop_front() {
            let point = &seed.at[..family.dimensions()];
            let is_possible = family
                .at(seed.share())
                .is_some_and(|slice| family.is_possible(&slice.state(point)));
            if !is_possible
                || self.is_of_fewer_steps(&seed, repeats)
                || curves.iter().any(|known| curve.passes(known, &seed))
            {
                continue;
            }
            let weights = curve.weights(&seed);
            let is_upright = (seed.heading() * weights[weights.len() - 1]).abs()
                < 1e-7 * length(&seed.tangent, &weights);
            if is_upright || self.is_on_continuum(&seed) {
                self.note_ending(what, &seed, Ending::Degenerate);
                continue;
            }
            if curves.len() == MOST_CURVES {
                self.give_up(format!(
                    "There are more than {MOST_CURVES} branches of {what}, and the rest are left out."
                ));
                break;
            }
            let (mut vertices, endings) = follower.both_ways(&seed)?;
            for (vertex, ending) in
                [&vertices[0], &vertices[vertices.len() - 1]].into_iter().zip(endings)
            {
                self.note_ending(what, &vertex.node, ending);
            }
            // Where it was born, a curve may slip onto its parent.
            vertices.retain(|vertex| {
                matches!(vertex.role, Role::Special(_))
                    || !self.is_of_fewer_steps(&vertex.node, repeats)
            });
            self.note_changes_at_the_ends(&vertices);
            for vertex in &mut vertices {
                match vertex.role {
                    // That is the doubling at which this curve was born.
                    Role::Special(_) if self.is_of_fewer_steps(&vertex.node, repeats) => {
                        vertex.role = Role::Step
                    }
                    Role::Special(Kind::Branch | Kind::CycleBranch) => {
                        waiting.extend(curve.beside(&vertex.node))
                    }
                    _ => {}
                }
            }
            self.diagram.add_curve(family, &vertices, Subject::Points(repeats), [None, None]);
            curves.push(vertices);
        }
        Ok(curves)
    }

    /// Those cannot be told from a mere approach, so they are no points. At 0 a mode often just
    /// stops.
    fn note_changes_at_the_ends(&mut self, vertices: &[Vertex]) {
        let span = self.family.question.span;
        let is_neutral = |node: &Node| node.modes.iter().any(|mode| mode.is_neutral());
        let ends = vertices
            .iter()
            .map(|vertex| &vertex.node)
            .filter(|node| [0.0, 1.0].contains(&node.share()));
        for end in ends.filter(|end| {
            is_neutral(end) && vertices.iter().any(|vertex| !is_neutral(&vertex.node))
        }) {
            let value = span.value(end.share());
            if value != 0.0
                || end.modes.iter().any(|mode| mode.is_neutral() && mode.value.im != 0.0)
            {
                self.diagram.note(format!(
                    "The stability may change at {}, the very end of the range; widen that to see.",
                    span.in_words([value])
                ));
            }
        }
    }

    fn is_on_continuum(&self, node: &Node) -> bool {
        node.modes.iter().any(|mode| {
            mode.is_neutral()
                && mode.value.im == 0.0
                && (mode.value.re > 0.0 || !self.family.field.is_map)
        })
    }

    fn is_of_fewer_steps(&self, node: &Node, repeats: usize) -> bool {
        let point = &node.at[..self.family.dimensions()];
        let change = || Some(self.family.around(node.share(), repeats / 2)?.here.rates(point));
        repeats > 1
            && change()
                .is_some_and(|change| dot(&change, &change) < 1e-8 * (1.0 + dot(point, point)))
    }

    pub fn follow_fixed_points(&mut self, seeds: &[seeds::Seed]) -> Result<Vec<Vec<Vertex>>> {
        let family = self.family;
        let question = self.family.question;
        let curve = Equilibria { family, repeats: 1, farthest: self.farthest };

        let mut nodes = Vec::new();
        for seed in seeds {
            let point = family.point(&seed.state);
            match curve.node_near(&point, seed.share).filter(|node| !self.is_on_continuum(node)) {
                _ if !family.is_possible(&seed.state) => self
                    .diagram
                    .note("Negative states, which no run reaches, are left out.".to_owned()),
                Some(node) => nodes.push(node),
                None if seed.is_neutral
                    && family
                        .at(seed.share)
                        .is_some_and(|slice| !slice.is_too_steep_at(&point)) =>
                {
                    self.diagram
                        .neutral
                        .push((question.span.value(seed.share), seed.state.clone()));
                }
                None => {}
            }
        }
        let curves = self.follow_points(nodes, 1)?;
        if !self.diagram.neutral.is_empty() {
            self.diagram.note(
                "The neutral points are some of a continuum of equilibria, which is no branch to follow."
                    .to_owned(),
            );
        }
        Ok(curves)
    }

    /// The cycles of a map, each born where one of half its period loses its stability.
    pub fn follow_doublings(&mut self, mut curves: Vec<Vec<Vertex>>) -> Result<()> {
        for repeats in (1..).map(|doublings| 1 << doublings) {
            let curve = Equilibria { family: self.family, repeats, farthest: self.farthest };
            let doublings = Vec::from_iter(
                curves
                    .iter()
                    .flatten()
                    .filter(|vertex| vertex.role == Role::Special(Kind::Doubling)),
            );
            if doublings.is_empty() {
                break;
            }
            if repeats > MOST_TURNS {
                self.diagram
                    .note(format!("Cycles of more than {MOST_TURNS} steps are not followed."));
                break;
            }
            curves = self.follow_points(
                doublings.iter().flat_map(|vertex| curve.beside(&vertex.node)).collect(),
                repeats,
            )?;
        }
        Ok(())
    }
}
