//! Follows every curve of a flow's cycles: from where one is born, and from runs that oscillate.

use super::curve::{Curve, Ending, Follower, Role, Vertex};
use super::cycles::{self, Cycles};
use super::diagram::{Cycle, Sample, Subject, sample};
use super::diagram_builder::{Depth, Survey};
use super::family::ANY_SHARES;
use super::oscillation;
use super::specials::{Kind, Node};
use crate::error::Result;
use crate::numerics::matrix::dot;
use std::f64::consts::TAU;

const MOST_CURVES: usize = 12;
/// Doublings come ever closer together, so their cycles are followed only to so many turns of the
/// first.
const MOST_TURNS: usize = 4;

/// A point at which a curve of cycles may start or end.
struct BranchOrigin {
    node: Node,
    kind: Kind,
    /// How often the cycle that is born goes round the first of its line.
    turns: usize,
    /// The point as a cycle of the new curve.
    sample: Sample,
    is_used: bool,
}

pub struct CycleCurves<'a, 'b> {
    survey: &'b mut Survey<'a>,
    origins: Vec<BranchOrigin>,
}

impl<'a, 'b> CycleCurves<'a, 'b> {
    pub fn new(survey: &'b mut Survey<'a>) -> Self {
        Self { survey, origins: Vec::new() }
    }

    fn add_cradles(&mut self, vertices: &[Vertex], subject: Subject, turns: usize) {
        for vertex in vertices {
            let (Role::Special(kind), Some(mut sample)) =
                (vertex.role, sample(self.survey.family, vertex, subject))
            else {
                continue;
            };
            let critical = vertex
                .node
                .modes
                .iter()
                .filter(|mode| mode.value.im > 0.0)
                .min_by(|a, b| a.growth.abs().total_cmp(&b.growth.abs()));
            let turns = match (kind, critical, &mut sample.cycle) {
                (Kind::Hopf, Some(mode), cycle)
                    if self.survey.family.is_possible(&sample.state) =>
                {
                    let values = sample
                        .state
                        .iter()
                        .copied()
                        .chain([dot(&sample.state, self.survey.family.question.height)]);
                    *cycle = Some(Cycle {
                        period: TAU / mode.value.im,
                        extremes: values.map(|value| [value; 2]).collect(),
                    });
                    1
                }
                (Kind::Doubling | Kind::CycleBranch, ..) if vertex.node.modes[0].growth > 0.1 => {
                    self.survey.diagram.note(
                        "Cycles that branch off one that is already unstable are not followed."
                            .to_owned(),
                    );
                    continue;
                }
                (Kind::Doubling, _, Some(cycle)) => {
                    cycle.period *= 2.0;
                    2 * turns
                }
                (Kind::CycleBranch, ..) => turns,
                _ => continue,
            };
            let is_known = |known: &BranchOrigin| {
                kind == Kind::CycleBranch
                    && known.kind == kind
                    && (known.node.share() - vertex.node.share()).abs() < 1e-4
            };
            if !self.origins.iter().any(is_known) {
                let sample = Sample { spectrum: Vec::new(), ..sample };
                self.origins.push(BranchOrigin {
                    node: vertex.node.clone(),
                    kind,
                    turns,
                    sample,
                    is_used: false,
                });
            }
        }
    }

    /// Says how a curve of cycles ends at a vertex, and returns the point that it ends on if it
    /// does on one.
    fn end_cycles(&mut self, vertex: &mut Vertex, ending: Ending) -> Option<Sample> {
        self.survey.note_ending("cycles", &vertex.node, ending);
        if ending == Ending::InfinitePeriod {
            vertex.role = Role::Special(Kind::InfinitePeriod);
        }
        let own = sample(self.survey.family, vertex, Subject::Cycles)
            .filter(|_| ending == Ending::Vanished)?;
        let distance = |origin: &BranchOrigin| {
            let periods = origin
                .sample
                .cycle
                .as_ref()
                .map_or(0.0, |cycle| cycle.period / cycles::period(&vertex.node));
            let least = |sample: &Sample| {
                self.survey.family.point(&Vec::from_iter(
                    sample.cycle.iter().flat_map(|cycle| &cycle.extremes).map(|[least, _]| *least),
                ))
            };
            let apart = least(&own)
                .iter()
                .zip(least(&origin.sample))
                .map(|(a, b)| (a - b).abs() / (1.0 + a.abs()))
                .fold(0.0, f64::max);
            (origin.node.share() - vertex.node.share()).abs() + (periods - 1.0).abs() + 0.1 * apart
        };
        let nearest = (0..self.origins.len())
            .min_by(|&a, &b| distance(&self.origins[a]).total_cmp(&distance(&self.origins[b])));
        let nearest = nearest.filter(|&index| distance(&self.origins[index]) < 0.1)?;
        self.origins[nearest].is_used = true;
        Some(self.origins[nearest].sample.clone())
    }

    /// A bursting neuron's cycles go on for ever. The first curves matter most, and a table's stops
    /// are work too.
    fn allow(&self, curve: &Cycles, earlier_curves: usize) {
        let seconds = if earlier_curves < 2 { 2.0 } else { 0.3 };
        curve
            .allowance
            .set(1e6 * seconds * if self.survey.depth == Depth::Table { 1.5 } else { 1.0 });
    }

    /// Follows the curves that are born at every origin not yet used, and adds them to `curves`.
    fn empty_cradles(
        &mut self,
        follower: &Follower<Cycles>,
        curves: &mut Vec<Vec<Vertex>>,
    ) -> Result<()> {
        while let Some(origin) = self.origins.iter_mut().find(|origin| !origin.is_used) {
            origin.is_used = true;
            let birth = origin.sample.clone();
            let turns = origin.turns;
            if turns > MOST_TURNS {
                self.survey
                    .diagram
                    .note(format!("Cycles of more than {MOST_TURNS} turns are not followed."));
                continue;
            }
            if curves.len() >= MOST_CURVES {
                self.survey.give_up(format!(
                    "There are more than {MOST_CURVES} branches of cycles, and the rest are left out."
                ));
                continue;
            }
            let first = match (origin.kind, &birth.cycle) {
                (Kind::Hopf, Some(cycle)) => {
                    follower.curve.first_from_hopf(&origin.node, TAU / cycle.period)
                }
                (kind, _) => follower
                    .curve
                    .first_from_cycle(&origin.node, if kind == Kind::Doubling { 2 } else { 1 }),
            };
            let Some(first) = first else {
                let place = self.survey.family.question.span.in_words([birth.value]);
                self.survey
                    .give_up(format!("The cycles that are born at {place} could not be followed."));
                continue;
            };
            self.allow(follower.curve, curves.len());
            let (mut vertices, ending) = follower.onwards(&first)?;
            let last = vertices.len() - 1;
            let death = self.end_cycles(&mut vertices[last], ending);
            if ending != Ending::Degenerate {
                self.add_cradles(&vertices, Subject::Cycles, turns);
                self.survey.diagram.add_curve(
                    self.survey.family,
                    &vertices,
                    Subject::Cycles,
                    [Some(birth), death],
                );
                curves.push(vertices);
            }
        }
        Ok(())
    }

    pub fn follow_cycles(&mut self, of_points: &[Vec<Vertex>]) -> Result<()> {
        let family = self.survey.family;
        let question = self.survey.family.question;
        let span = self.survey.family.question.span;
        let present = question.values.get(&span.parameter.key);
        let spread =
            [0.0713, 0.2391, 0.4127, 0.5879, 0.7643, 0.9587].map(|share| span.value(share));
        let tried = Vec::from_iter(
            [present]
                .into_iter()
                .filter(|&value| (0.0..=1.0).contains(&span.share(value)))
                .chain(spread),
        );
        let stops = self.survey.stops(
            span.levels.iter().filter(|_| self.survey.depth == Depth::Table).chain(&tried).copied(),
        );
        let curve = Cycles {
            family,
            farthest: self.survey.farthest,
            allowance: 0.0.into(),
            stays_positive: self.survey.stays_positive,
        };
        let follower = Follower { curve: &curve, stops: &stops, cancel: question.cancel };
        let mut curves = Vec::new();
        for vertices in of_points {
            self.add_cradles(vertices, Subject::Points(1), 1);
        }
        self.empty_cradles(&follower, &mut curves)?;
        for value in tried {
            question.cancel.check()?;
            let Some(slice) = family.at(span.share(value)) else { continue };
            // A run from rest would stay there, however unstable that is.
            let point = family.point(&slice.start).into_iter().zip(ANY_SHARES.iter().cycle());
            let point = point.map(|(part, any)| part + 0.01 * any * (part.abs() + 0.1)).collect();
            let Some(seed) = oscillation::cycle_from(&slice, point, span.share(value), |rough| {
                curve.near(rough)
            }) else {
                continue;
            };
            let is_known = |vertex: &Vertex| {
                vertex.role == Role::Stop(value) && curve.are_alike(&vertex.node, &seed)
            };
            if seed.modes[0].growth > -seed.modes[0].slack
                || curves.iter().flatten().any(is_known)
                || curves.len() >= MOST_CURVES
            {
                continue;
            }
            self.allow(&curve, curves.len());
            let (mut vertices, [first, last]) = follower.both_ways(&seed)?;
            let end = vertices.len() - 1;
            let ends = [
                self.end_cycles(&mut vertices[0], first),
                self.end_cycles(&mut vertices[end], last),
            ];
            self.add_cradles(&vertices, Subject::Cycles, 1);
            self.survey.diagram.add_curve(family, &vertices, Subject::Cycles, ends);
            curves.push(vertices);
            self.empty_cradles(&follower, &mut curves)?;
        }
        Ok(())
    }
}
