//! Puts a whole diagram together: curves from the seeds, those that cross them, and the cycles that are born on them.

use super::curve::{Curve, Ending, Follower, Role, Vertex};
use super::cycles::{self, Cycles};
use super::diagram::{Cycle, Diagram, Fate, Sample, Subject, sample};
use super::equilibria::Equilibria;
use super::family::{ANY_SHARES, Family, Question};
use super::specials::{Kind, Node};
use super::{oscillation, seeds};
use crate::error::Result;
use crate::numerics::matrix::dot;
use crate::numerics::statistics::sorted;
use crate::phase::fixed_points::MOST_VARIABLES;
use crate::sim::dynamics::Field;
use crate::text::{brief, counted};
use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::TAU;

const MOST_CURVES: usize = 60;
const MOST_CURVES_OF_CYCLES: usize = 12;
/// Doublings come ever closer together, so their cycles are followed only to so many turns of the first.
const MOST_TURNS: usize = 8;
const MOST_TURNS_OF_A_FLOW: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Enough to say which regime holds where.
    Regimes,
    /// Fixed points at every level, and cycles wherever the steps fall.
    Picture,
    /// Cycles too at every level.
    Table,
}

/// A point at which a curve of cycles may start or end.
struct Cradle {
    node: Node,
    kind: Kind,
    /// How often the cycle that is born goes round the first of its line.
    turns: usize,
    /// The point as a cycle of the new curve.
    sample: Sample,
    is_used: bool,
}

struct Survey<'a> {
    family: &'a Family<'a>,
    depth: Depth,
    farthest: f64,
    stays_positive: bool,
    diagram: Diagram,
    cradles: Vec<Cradle>,
    /// The values at which curves of each subject have ended in each way.
    endings: BTreeMap<(&'static str, Ending), Vec<f64>>,
}

fn unable(field: &Field) -> Option<String> {
    if field.has_delays {
        Some(
            "The model has delays, so its state does not decide its flow, and no branches are followed.".to_owned(),
        )
    } else {
        let count = field.variables.len();
        (count > MOST_VARIABLES).then(|| {
            format!("The model has {count} variables, and branches are followed for up to {MOST_VARIABLES}.")
        })
    }
}

impl Survey<'_> {
    fn stops(&self, values: impl Iterator<Item = f64>) -> Vec<(f64, f64)> {
        let span = self.family.question.span;
        let mut stops = Vec::from_iter(values.map(|value| (span.share(value), value)));
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops.dedup();
        stops
    }

    fn give_up(&mut self, note: String) {
        self.diagram.is_unfinished = true;
        self.diagram.note(note);
    }

    fn note_ending(&mut self, what: &'static str, node: &Node, ending: Ending) {
        // At the end of a range, as where a rate falls to 0, infinity is no news.
        if ending != Ending::Infinite || (0.01..0.99).contains(&node.share()) {
            self.endings.entry((what, ending)).or_default().push(self.family.question.span.value(node.share()));
        }
    }

    fn note_endings(&mut self) {
        for ((what, ending), values) in std::mem::take(&mut self.endings) {
            let places = self.family.question.span.in_words(sorted(values));
            match ending {
                Ending::Stalled => {
                    self.give_up(format!("A branch of {what} could not be followed beyond {places}."))
                }
                Ending::TooLong => {
                    self.give_up(format!("A branch of {what} was too long to finish, and stops at {places}."))
                }
                Ending::Degenerate => {
                    self.diagram.note(format!("At {places} there is a continuum of {what}, which is left out."))
                }
                Ending::Infinite => {
                    self.diagram.note(format!("A branch of {what} runs off to infinity near {places}."))
                }
                Ending::Beyond | Ending::Closed | Ending::Vanished | Ending::InfinitePeriod => {}
            }
        }
    }

    /// Follows the curves through `seeds` and all that cross them. Returns the curves.
    fn follow_points(&mut self, seeds: Vec<Node>, repeats: usize) -> Result<Vec<Vec<Vertex>>> {
        let (family, question) = (self.family, self.family.question);
        let curve = Equilibria { family, repeats, farthest: self.farthest };
        let stops = self.stops(question.span.levels.iter().copied().filter(|_| self.depth != Depth::Regimes));
        let follower = Follower { curve: &curve, stops: &stops, cancel: question.cancel };
        let what = if repeats == 1 { "fixed points" } else { "cycles" };
        let (mut waiting, mut curves) = (VecDeque::from(seeds), Vec::<Vec<Vertex>>::new());
        while let Some(seed) = waiting.pop_front() {
            let point = &seed.at[..family.dimensions()];
            let is_possible = family.at(seed.share()).is_some_and(|slice| family.is_possible(&slice.state(point)));
            if !is_possible
                || self.is_of_fewer_steps(&seed, repeats)
                || curves.iter().any(|known| curve.passes(known, &seed))
            {
                continue;
            }
            if self.is_on_continuum(&seed) {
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
            for (vertex, ending) in [&vertices[0], &vertices[vertices.len() - 1]].into_iter().zip(endings) {
                self.note_ending(what, &vertex.node, ending);
            }
            for vertex in &mut vertices {
                match vertex.role {
                    // That is the doubling at which this curve was born.
                    Role::Special(_) if self.is_of_fewer_steps(&vertex.node, repeats) => vertex.role = Role::Step,
                    Role::Special(Kind::Branch | Kind::CycleBranch) => waiting.extend(curve.beside(&vertex.node)),
                    _ => {}
                }
            }
            self.diagram.add_curve(family, &vertices, Subject::Points(repeats), [None, None]);
            curves.push(vertices);
        }
        Ok(curves)
    }

    fn is_on_continuum(&self, node: &Node) -> bool {
        node.modes.iter().any(|mode| {
            mode.is_neutral() && mode.value.im == 0.0 && (mode.value.re > 0.0 || !self.family.field.is_map)
        })
    }

    fn is_of_fewer_steps(&self, node: &Node, repeats: usize) -> bool {
        let point = &node.at[..self.family.dimensions()];
        let change = || Some(self.family.around(node.share(), repeats / 2)?.here.rates(point));
        repeats > 1 && change().is_some_and(|change| dot(&change, &change) < 1e-8 * (1.0 + dot(point, point)))
    }

    fn follow_fixed_points(&mut self, seeds: &[seeds::Seed]) -> Result<Vec<Vec<Vertex>>> {
        let (family, question) = (self.family, self.family.question);
        let curve = Equilibria { family, repeats: 1, farthest: self.farthest };

        let (mut nodes, mut negative) = (Vec::new(), Vec::new());
        for seed in seeds {
            let point = family.point(&seed.state);
            let is_negative = self.stays_positive && point.iter().any(|&part| part < -1e-7);
            match curve.node_near(&point, seed.share).filter(|node| !self.is_on_continuum(node)) {
                Some(node) if is_negative => negative.push(node),
                Some(node) => nodes.push(node),
                None if seed.is_neutral
                    && !is_negative
                    && family.at(seed.share).is_some_and(|slice| !slice.is_too_steep_at(&point)) =>
                {
                    self.diagram.neutral.push((question.span.value(seed.share), seed.state.clone()))
                }
                None => {}
            }
        }
        let curves = self.follow_points(nodes, 1)?;
        if negative.iter().any(|node| !curves.iter().any(|known| curve.passes(known, node))) {
            self.diagram.note("Branches with negative values, which the run cannot reach, are left out unless they join the others.".to_owned());
        }
        if !self.diagram.neutral.is_empty() {
            self.diagram.note(
                "The neutral points are some of a continuum of equilibria, which is no branch to follow."
                    .to_owned(),
            );
        }
        Ok(curves)
    }

    /// The cycles of a map, each born where one of half its period loses its stability.
    fn follow_doublings(&mut self, mut curves: Vec<Vec<Vertex>>) -> Result<()> {
        for repeats in (1..).map(|doublings| 1 << doublings) {
            let curve = Equilibria { family: self.family, repeats, farthest: self.farthest };
            let doublings = Vec::from_iter(
                curves.iter().flatten().filter(|vertex| vertex.role == Role::Special(Kind::Doubling)),
            );
            if doublings.is_empty() {
                break;
            }
            if repeats > MOST_TURNS {
                self.diagram.note(format!("Cycles of more than {MOST_TURNS} steps are not followed."));
                break;
            }
            curves = self
                .follow_points(doublings.iter().flat_map(|vertex| curve.beside(&vertex.node)).collect(), repeats)?;
        }
        Ok(())
    }

    fn add_cradles(&mut self, vertices: &[Vertex], subject: Subject, turns: usize) {
        for vertex in vertices {
            let (Role::Special(kind), Some(mut sample)) = (vertex.role, sample(self.family, vertex, subject))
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
                (Kind::Hopf, Some(mode), cycle) if self.family.is_possible(&sample.state) => {
                    let values =
                        sample.state.iter().copied().chain([dot(&sample.state, self.family.question.height)]);
                    *cycle = Some(Cycle {
                        period: TAU / mode.value.im,
                        extremes: values.map(|value| [value; 2]).collect(),
                    });
                    1
                }
                (Kind::Doubling | Kind::CycleBranch, ..) if vertex.node.modes[0].growth > 0.1 => {
                    self.diagram
                        .note("Cycles that branch off one that is already unstable are not followed.".to_owned());
                    continue;
                }
                (Kind::Doubling, _, Some(cycle)) => {
                    cycle.period *= 2.0;
                    2 * turns
                }
                (Kind::CycleBranch, ..) => turns,
                _ => continue,
            };
            let is_known = |known: &Cradle| {
                kind == Kind::CycleBranch
                    && known.kind == kind
                    && (known.node.share() - vertex.node.share()).abs() < 1e-4
            };
            if !self.cradles.iter().any(is_known) {
                let sample = Sample { spectrum: Vec::new(), ..sample };
                self.cradles.push(Cradle { node: vertex.node.clone(), kind, turns, sample, is_used: false });
            }
        }
    }

    /// Says how a curve of cycles ends at a vertex, and returns the point that it ends on if it does on one.
    fn end_cycles(&mut self, vertex: &mut Vertex, ending: Ending) -> Option<Sample> {
        self.note_ending("cycles", &vertex.node, ending);
        if ending == Ending::InfinitePeriod {
            vertex.role = Role::Special(Kind::InfinitePeriod);
        }
        let own = sample(self.family, vertex, Subject::Cycles).filter(|_| ending == Ending::Vanished)?;
        let distance = |cradle: &Cradle| {
            let periods =
                cradle.sample.cycle.as_ref().map_or(0.0, |cycle| cycle.period / cycles::period(&vertex.node));
            let least = |sample: &Sample| {
                self.family.point(&Vec::from_iter(
                    sample.cycle.iter().flat_map(|cycle| &cycle.extremes).map(|[least, _]| *least),
                ))
            };
            let apart = least(&own)
                .iter()
                .zip(least(&cradle.sample))
                .map(|(a, b)| (a - b).abs() / (1.0 + a.abs()))
                .fold(0.0, f64::max);
            (cradle.node.share() - vertex.node.share()).abs() + (periods - 1.0).abs() + 0.1 * apart
        };
        let nearest = (0..self.cradles.len())
            .min_by(|&a, &b| distance(&self.cradles[a]).total_cmp(&distance(&self.cradles[b])));
        let nearest = nearest.filter(|&index| distance(&self.cradles[index]) < 0.1)?;
        self.cradles[nearest].is_used = true;
        Some(self.cradles[nearest].sample.clone())
    }

    /// Follows the curves that are born at every cradle not yet used, and adds them to `curves`.
    fn empty_cradles(&mut self, follower: &Follower<Cycles>, curves: &mut Vec<Vec<Vertex>>) -> Result<()> {
        while let Some(cradle) = self.cradles.iter_mut().find(|cradle| !cradle.is_used) {
            cradle.is_used = true;
            let (birth, turns) = (cradle.sample.clone(), cradle.turns);
            if turns > MOST_TURNS_OF_A_FLOW {
                self.diagram.note(format!("Cycles of more than {MOST_TURNS_OF_A_FLOW} turns are not followed."));
                continue;
            }
            if curves.len() >= MOST_CURVES_OF_CYCLES {
                self.give_up(format!(
                    "There are more than {MOST_CURVES_OF_CYCLES} branches of cycles, and the rest are left out."
                ));
                continue;
            }
            let first = match (cradle.kind, &birth.cycle) {
                (Kind::Hopf, Some(cycle)) => follower.curve.first_from_hopf(&cradle.node, TAU / cycle.period),
                (kind, _) => {
                    follower.curve.first_from_cycle(&cradle.node, if kind == Kind::Doubling { 2 } else { 1 })
                }
            };
            let Some(first) = first else {
                let place = self.family.question.span.in_words([birth.value]);
                self.give_up(format!("The cycles that are born at {place} could not be followed."));
                continue;
            };
            let (mut vertices, ending) = follower.onwards(&first)?;
            let last = vertices.len() - 1;
            let death = self.end_cycles(&mut vertices[last], ending);
            if ending != Ending::Degenerate {
                self.add_cradles(&vertices, Subject::Cycles, turns);
                self.diagram.add_curve(self.family, &vertices, Subject::Cycles, [Some(birth), death]);
                curves.push(vertices);
            }
        }
        Ok(())
    }

    fn follow_cycles(&mut self, of_points: &[Vec<Vertex>]) -> Result<()> {
        let (family, question, span) = (self.family, self.family.question, self.family.question.span);
        let present = question.values.get(&span.parameter.key);
        let spread = [0.0713, 0.2391, 0.4127, 0.5879, 0.7643, 0.9587].map(|share| span.value(share));
        let tried = Vec::from_iter(
            [present].into_iter().filter(|&value| (0.0..=1.0).contains(&span.share(value))).chain(spread),
        );
        let stops = self.stops(span.levels.iter().filter(|_| self.depth == Depth::Table).chain(&tried).copied());
        // A step's cost goes with the cube of the variables.
        let most_steps = (2_000_000 / family.dimensions().pow(3)).clamp(150, 1200);
        let curve = Cycles { family, farthest: self.farthest, most_steps, stays_positive: self.stays_positive };
        let (follower, mut curves) =
            (Follower { curve: &curve, stops: &stops, cancel: question.cancel }, Vec::new());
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
            let Some(seed) = oscillation::cycle_from(&slice, point, span.share(value), |rough| curve.near(rough))
            else {
                continue;
            };
            let is_known =
                |vertex: &Vertex| vertex.role == Role::Stop(value) && curve.are_alike(&vertex.node, &seed);
            if seed.modes[0].growth > -seed.modes[0].slack
                || curves.iter().flatten().any(is_known)
                || curves.len() >= MOST_CURVES_OF_CYCLES
            {
                continue;
            }
            let (mut vertices, [first, last]) = follower.both_ways(&seed)?;
            let end = vertices.len() - 1;
            let ends = [self.end_cycles(&mut vertices[0], first), self.end_cycles(&mut vertices[end], last)];
            self.add_cradles(&vertices, Subject::Cycles, 1);
            self.diagram.add_curve(family, &vertices, Subject::Cycles, ends);
            curves.push(vertices);
            self.empty_cradles(&follower, &mut curves)?;
        }
        Ok(())
    }

    /// Names the stretches of the range in which nothing was found that a run could settle on.
    fn note_gaps(&mut self) {
        let span = self.family.question.span;
        let settled = self.diagram.branches.iter().filter(|branch| branch.fate != Fate::Unstable);
        let mut covered = Vec::from_iter(settled.map(|branch| branch.values()).chain([[span.ends[1]; 2]]));
        covered.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut reached, mut gaps) = (span.ends[0], Vec::new());
        for [from, to] in covered {
            if span.share(from) - span.share(reached) > 2e-3 {
                gaps.push(format!("from {} to {}", brief(reached), brief(from)));
            }
            reached = reached.max(to);
        }
        if self.diagram.branches.is_empty() && self.diagram.neutral.is_empty() {
            self.diagram.note("No fixed point and no cycle was found.".to_owned());
        } else if !gaps.is_empty() && self.diagram.neutral.is_empty() {
            let (key, places) = (
                &span.parameter.key,
                if gaps.len() > 3 {
                    format!("in {}", counted(gaps.len() as u64, "range"))
                } else {
                    gaps.join(" and ")
                },
            );
            self.diagram.note(format!("Nothing stable was found for `{key}` {places}; there a run may grow without bound, or never repeat."));
        }
    }
}

/// `early` is shown the fixed points before the slower work on cycles begins.
pub fn survey(question: &Question, depth: Depth, early: impl FnOnce(&Diagram)) -> Result<Diagram> {
    let field = question.dynamics.field(&question.values, question.time);
    let mut diagram = Diagram { is_of_map: field.is_map, ..Diagram::default() };
    if let Some(reason) = unable(&field) {
        diagram.note(reason);
        return Ok(diagram);
    }
    if field.has_events {
        diagram.note("The model's events are left out, and with them any cycle that they make.".to_owned());
    }
    if field.changes_with_time {
        diagram.note(format!("What changes with time is held as it is at t = {}.", brief(question.time)));
    }
    let seeds = seeds::search(question)?;
    let family = Family::new(question, field, seeds::sizes(question, &seeds));
    if family.dimensions() == 0 {
        diagram.note("Without noise nothing moves, so every state is a fixed point.".to_owned());
        return Ok(diagram);
    }
    let known = seeds.iter().map(|seed| &seed.state).chain(question.visited).flat_map(|state| family.point(state));
    let farthest = 1e3 * known.map(f64::abs).fold(10.0, f64::max);
    let mut survey = Survey {
        family: &family,
        depth,
        farthest,
        stays_positive: seeds::stays_positive(question),
        diagram,
        cradles: Vec::new(),
        endings: BTreeMap::new(),
    };
    let curves = survey.follow_fixed_points(&seeds)?;
    if family.field.is_map {
        survey.follow_doublings(curves)?;
    } else if family.dimensions() > 1 {
        early(&survey.diagram);
        survey.follow_cycles(&curves)?;
    }
    survey.diagram.join_infinite_periods_to_folds(question.span);
    survey.note_endings();
    survey.note_gaps();
    Ok(survey.diagram)
}
