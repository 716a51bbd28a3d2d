//! What the continuation has found, in the model's own units.

use super::curve::{Role, Vertex};
use super::cycles;
use super::family::{Family, Span};
use super::mesh::Orbit;
use super::specials::{Kind, Node};
use crate::numerics::eigenvalues::Complex;
use crate::numerics::matrix::{add_scaled, dot};
use crate::numerics::statistics::extent;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchStability {
    Stable,
    Unstable,
    Neutral,
}

impl BranchStability {
    pub fn name(self) -> &'static str {
        ["stable", "unstable", "neutral"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Cycle {
    /// Of a map, in steps.
    pub period: f64,
    /// The least and the greatest of each variable, and then of what the diagram shows.
    pub extremes: Vec<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub value: f64,
    /// Of a cycle, one state on it.
    pub state: Vec<f64>,
    /// Eigenvalues, or the multipliers of a map or a cycle. The fastest growing is first.
    pub spectrum: Vec<Complex>,
    pub cycle: Option<Cycle>,
    /// Whether its value is one that was asked for.
    pub is_level: bool,
    pub kind: Option<Kind>,
}

/// A stretch of a curve that has one stability throughout.
#[derive(Clone, Debug)]
pub struct Branch {
    pub stability: BranchStability,
    pub samples: Vec<Sample>,
}

impl Branch {
    pub fn is_of_cycles(&self) -> bool {
        self.samples[0].cycle.is_some()
    }

    pub fn values(&self) -> [f64; 2] {
        extent(self.samples.iter().map(|sample| sample.value)).unwrap_or_default()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Diagram {
    /// Each has a kind. They are in order of their values.
    pub points: Vec<Sample>,
    pub branches: Vec<Branch>,
    /// Values and states of fixed points that lie on a continuum.
    pub neutral: Vec<(f64, Vec<f64>)>,
    /// What it leaves out, or could not finish.
    pub notes: Vec<String>,
    /// If so, what it lacks may yet exist.
    pub is_unfinished: bool,
    pub is_of_map: bool,
}

/// What the nodes of a curve stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// Points that are back after so many steps of a map. With one, they are fixed points of a map
    /// or a flow.
    Points(usize),
    Cycles,
}

pub fn sample(family: &Family, Vertex { node, role }: &Vertex, subject: Subject) -> Option<Sample> {
    let question = family.question;
    let slice = family.at(node.share())?;
    let size = family.dimensions();
    let with_height = |point: &[f64]| {
        let mut state = slice.state(point);
        state.push(dot(&state, question.height));
        state
    };
    let columns = |states: &[Vec<f64>]| {
        Vec::from_iter(
            (0..states[0].len())
                .map(|column| Vec::from_iter(states.iter().map(|state| state[column]))),
        )
    };
    let cycle = match subject {
        Subject::Points(1) => None,
        Subject::Points(period) => {
            let mut point = node.at[..size].to_vec();
            let mut states = Vec::new();
            for _ in 0..period {
                states.push(with_height(&point));
                let change = slice.rates(&point);
                add_scaled(&mut point, 1.0, &change);
            }
            Some(Cycle {
                period: period as f64,
                extremes: columns(&states).into_iter().filter_map(extent).collect(),
            })
        }
        Subject::Cycles => {
            let states = Vec::from_iter(cycles::orbit(node).values.chunks(size).map(with_height));
            let extremes = columns(&states)
                .iter()
                .map(|values| Orbit { mesh: &node.mesh, values }.extremes())
                .collect();
            Some(Cycle { period: cycles::period(node), extremes })
        }
    };
    Some(Sample {
        value: if let Role::Stop(value) = role {
            *value
        } else {
            question.span.tidy(question.span.value(node.share()))
        },
        state: slice.state(&node.at[..size]),
        spectrum: node.modes.iter().map(|mode| mode.value).collect(),
        cycle,
        is_level: matches!(role, Role::Stop(value) if question.span.levels.binary_search_by(|level| level.total_cmp(value)).is_ok()),
        kind: if let Role::Special(kind) = role { Some(*kind) } else { None },
    })
}

/// Of the curve between two nodes, one of which may be at a change.
fn stability(a: &Node, b: &Node) -> BranchStability {
    match (a.modes[0].growth + b.modes[0].growth, a.modes[0].slack + b.modes[0].slack) {
        (growth, slack) if growth > slack => BranchStability::Unstable,
        (growth, slack) if growth < -slack => BranchStability::Stable,
        _ => BranchStability::Neutral,
    }
}

fn is_same_point(a: &Sample, b: &Sample, family: &Family) -> bool {
    let span = family.question.span;
    let is_near = |a: &[f64], b: &[f64]| {
        family
            .point(a)
            .iter()
            .zip(family.point(b))
            .all(|(a, b)| (a - b).abs() < 2e-3 * (1.0 + a.abs()))
    };
    let least = |cycle: &Cycle| Vec::from_iter(cycle.extremes.iter().map(|[least, _]| *least));
    let is_same_state = match (&a.cycle, &b.cycle) {
        (Some(a), Some(b)) => is_near(&least(a), &least(b)),
        _ => is_near(&a.state, &b.state),
    };
    (span.share(a.value) - span.share(b.value)).abs() < 1e-5 && is_same_state
}

impl Diagram {
    /// Of its points, each once.
    pub fn kinds(&self) -> BTreeSet<Kind> {
        self.points.iter().filter_map(|point| point.kind).collect()
    }

    pub fn note(&mut self, note: String) {
        crate::text::add_new(&mut self.notes, &[note]);
    }

    /// Where a fold appears on a cycle, the period grows so slowly that the fold gives the better
    /// value.
    pub fn join_infinite_periods_to_folds(&mut self, span: &Span) {
        let folds = Vec::from_iter(
            self.points
                .iter()
                .filter(|point| point.kind == Some(Kind::Fold))
                .map(|fold| fold.value),
        );
        let samples = self
            .points
            .iter_mut()
            .chain(self.branches.iter_mut().flat_map(|branch| &mut branch.samples));
        for end in samples.filter(|sample| sample.kind == Some(Kind::InfinitePeriod)) {
            let fold =
                folds.iter().find(|&&fold| (span.share(fold) - span.share(end.value)).abs() < 1e-4);
            end.value = fold.copied().unwrap_or(end.value);
        }
    }

    /// `ends` are the points at which its first cycle is born and its last dies, if they are known.
    pub fn add_curve(
        &mut self,
        family: &Family,
        vertices: &[Vertex],
        subject: Subject,
        ends: [Option<Sample>; 2],
    ) {
        let possible = |vertex: &Vertex| {
            sample(family, vertex, subject)
                .filter(|sample| subject == Subject::Cycles || family.is_possible(&sample.state))
        };
        let samples = Vec::from_iter(vertices.iter().map(possible));
        for point in samples.iter().flatten().filter(|sample| sample.kind.is_some()) {
            if !self.points.iter().any(|known| is_same_point(known, point, family)) {
                self.points.push(point.clone());
            }
        }
        self.points.sort_by(|a, b| a.value.total_cmp(&b.value));

        let mut branches: Vec<Branch> = Vec::new();
        let mut goes_on = false;
        for (pair, samples) in vertices.windows(2).zip(samples.windows(2)) {
            let [Some(from), Some(to)] = samples else {
                goes_on = false;
                continue;
            };
            let own = stability(&pair[0].node, &pair[1].node);
            // Next to a change or a birth, growth is too slow to tell.
            let is_slight = |branch: &Branch| {
                branch.stability == BranchStability::Neutral
                    && (branch.samples.len() < 4 || branch.is_of_cycles())
            };
            match branches.last_mut().filter(|_| goes_on) {
                Some(last)
                    if last.stability == own
                        || (own == BranchStability::Neutral && from.kind.is_none()) =>
                {
                    last.samples.push(to.clone())
                }
                Some(last) if is_slight(last) => {
                    last.stability = own;
                    last.samples.push(to.clone());
                }
                _ => branches
                    .push(Branch { stability: own, samples: vec![from.clone(), to.clone()] }),
            }
            goes_on = true;
        }
        // That is left of a branch that crosses into negative states.
        let is_sliver = |branch: &Branch| {
            let [from, to] = branch.values().map(|value| family.question.span.share(value));
            branch.samples.len() < 4 && to - from < 1e-6
        };
        branches.retain(|branch| !is_sliver(branch));
        let [birth, death] = ends;
        if let Some(first) = branches.first_mut() {
            first.samples.splice(..0, birth);
        }
        if let Some(last) = branches.last_mut() {
            last.samples.extend(death);
        }
        for branch in &mut branches {
            if branch.samples[0].value > branch.samples[branch.samples.len() - 1].value {
                branch.samples.reverse();
            }
        }
        self.branches.extend(branches);
    }
}
