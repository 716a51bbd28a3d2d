//! Follows a curve of solutions by pseudo-arclength: a step along the tangent, then Newton's method
//! at right angles to it.

use super::specials::{Kind, Node, Stride};
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::numerics::matrix::{add_scaled, dot};

/// Lengths are in units of the longest step.
const FIRST_STEP: f64 = 0.1;
const SHORTEST_STEP: f64 = 1e-5;
/// A step this short may turn as sharply as it must, as it does at a kink in the equations.
const CORNER: f64 = 1e-3;
/// The cosine of the sharpest turn of any other.
const STRAIGHT: f64 = 0.975;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// It has left the range, or the possible states.
    Beyond,
    Infinite,
    Closed,
    /// A cycle has shrunk to a point, or to a cycle of half its period.
    Vanished,
    InfinitePeriod,
    /// There is a whole family of solutions at one value.
    Degenerate,
    /// The rates are not continuous there.
    Jump,
    Stalled,
    TooLong,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Step,
    /// At this value, which was asked for.
    Stop(f64),
    Special(Kind),
}

#[derive(Clone)]
pub struct Vertex {
    pub node: Node,
    pub role: Role,
}

pub struct ContinuationOptions {
    pub most_steps: usize,
    /// The shortest step that is taken for fear of stepping over two changes of stability.
    pub finest_step: f64,
    pub halvings: usize,
    pub has_multipliers: bool,
    pub is_of_cycles: bool,
}

pub trait Curve {
    fn options(&self) -> ContinuationOptions;

    /// What each unknown's change is multiplied by to give a length.
    fn weights(&self, node: &Node) -> Vec<f64>;

    /// The solution whose offset from `guess` is at right angles to `normal`, with its tangent on
    /// the side of that. `near` is a node that is laid out like the guess.
    fn correct(&self, near: &Node, guess: Vec<f64>, normal: &[f64]) -> Option<Node>;

    /// Of two solutions at one value of the parameter.
    fn are_alike(&self, a: &Node, b: &Node) -> bool;

    /// Whether the curve ends with these, which are the steps so far.
    fn ending(&self, steps: &[Node]) -> Option<Ending>;

    fn is_at_a_jump(&self, _: &Node) -> bool {
        false
    }

    /// Lays a node out for the next step, and says how long that may be.
    fn prepare(&self, node: Node) -> (Node, f64) {
        (node, 1.0)
    }
}

/// The normal that holds the parameter where it is.
pub fn holding(unknowns: usize, side: f64) -> Vec<f64> {
    let mut normal = vec![0.0; unknowns];
    normal[unknowns - 1] = side.signum();
    normal
}

/// The normal of the plane at right angles to a direction.
pub fn across(direction: &[f64], weights: &[f64]) -> Vec<f64> {
    direction.iter().zip(weights).map(|(part, weight)| part * weight * weight).collect()
}

pub fn length(vector: &[f64], weights: &[f64]) -> f64 {
    vector
        .iter()
        .zip(weights)
        .map(|(part, weight)| (part * weight) * (part * weight))
        .sum::<f64>()
        .sqrt()
}

pub struct Follower<'a, C: Curve> {
    pub curve: &'a C,
    /// The shares at which a node is wanted, rising, each with its value.
    pub stops: &'a [(f64, f64)],
    pub cancel: &'a Cancel,
}

impl<C: Curve> Follower<'_, C> {
    /// A step of this length, or to the end of the range.
    fn step(&self, here: &Node, weights: &[f64], step: f64) -> Option<Node> {
        let mut guess = here.at.clone();
        let along = step / length(&here.tangent, weights);
        let share = (here.share() + along * here.heading()).clamp(0.0, 1.0);
        let is_last = (share == 0.0 || share == 1.0) && here.heading() != 0.0;
        add_scaled(
            &mut guess,
            if is_last { (share - here.share()) / here.heading() } else { along },
            &here.tangent,
        );
        *guess.last_mut()? = share;
        let normal = if is_last {
            holding(guess.len(), here.heading())
        } else {
            across(&here.tangent, weights)
        };
        let mut next = self.curve.correct(here, guess.clone(), &normal)?;
        if is_last {
            *next.at.last_mut()? = share;
        }
        add_scaled(&mut guess, -1.0, &next.at);
        let cosine = dot(&across(&here.tangent, weights), &next.tangent)
            / (length(&here.tangent, weights) * length(&next.tangent, weights));
        let miss = length(&guess, weights) / step;
        let is_smooth = miss < 0.25 && cosine > STRAIGHT;
        ((0.0..=1.0).contains(&next.share()) && (is_smooth || (step < CORNER && miss < 20.0)))
            .then_some(next)
    }

    /// The node at a share that lies between two.
    fn at_share(&self, [from, to]: [&Node; 2], share: f64) -> Option<Node> {
        let gap = to.share() - from.share();
        let mut guess = from.towards(to, (share - from.share()) / gap);
        *guess.last_mut()? = share;
        let weights = self.curve.weights(from);
        let node = self.curve.correct(from, guess, &holding(weights.len(), gap))?;
        // Beside a fold or a crossing, it may have gone to the other arm.
        let whole = length(&from.chord(to), &weights);
        [from, to]
            .iter()
            .all(|end| length(&end.chord(&node), &weights) <= 1.05 * whole)
            .then_some(node)
    }

    /// The stops after one node and before another.
    fn stops_between(&self, ends: [&Node; 2]) -> Vec<Vertex> {
        let [from, to] = ends.map(Node::share);
        let first = self.stops.partition_point(|stop| stop.0 <= from.min(to));
        let stops = self.stops[first..].iter().take_while(|stop| stop.0 < from.max(to));
        let vertex = |&(share, value): &(f64, f64)| {
            Some(Vertex { node: self.at_share(ends, share)?, role: Role::Stop(value) })
        };
        let mut vertices = Vec::from_iter(stops.filter_map(vertex));
        if to < from {
            vertices.reverse();
        }
        vertices
    }

    fn plain_vertex(&self, node: Node) -> Vertex {
        let stop = self.stops.iter().find(|stop| stop.0 == node.share());
        Vertex { role: stop.map_or(Role::Step, |stop| Role::Stop(stop.1)), node }
    }

    /// All that lies after one node, up to the next.
    fn vertices(&self, ends @ [here, next]: [&Node; 2], weights: &[f64]) -> Vec<Vertex> {
        let options = self.curve.options();
        let normal = across(&here.chord(next), weights);
        let slope = |node: &Node| {
            (node.heading() * weights[weights.len() - 1]).abs() / length(&node.tangent, weights)
        };
        let stride = Stride {
            ends,
            correct: &|guess| self.curve.correct(here, guess, &normal),
            halvings: options.halvings,
            has_multipliers: options.has_multipliers,
            is_of_cycles: options.is_of_cycles,
            is_upright: options.is_of_cycles && slope(here).min(slope(next)) < 1e-2,
        };
        // What happens at the very end of the range cannot be told from a mere approach.
        let specials = stride
            .specials()
            .into_iter()
            .filter(|(_, _, node)| (node.share() - 0.5).abs() < 0.5 - 1e-6);
        let specials = specials.map(|(_, kind, node)| Vertex { node, role: Role::Special(kind) });
        let mut vertices: Vec<Vertex> = Vec::new();
        for vertex in specials.chain([self.plain_vertex(next.clone())]) {
            let stops =
                self.stops_between([vertices.last().map_or(here, |last| &last.node), &vertex.node]);
            vertices.extend(stops);
            vertices.push(vertex);
        }
        vertices
    }

    fn comes_back_to(&self, start: &Node, ends: [&Node; 2]) -> bool {
        let [before, after] = ends.map(|end| end.share() - start.share());
        before * start.heading() < 0.0
            && before * after <= 0.0
            && self
                .at_share(ends, start.share())
                .is_some_and(|node| self.curve.are_alike(&node, start))
    }

    /// Along the tangent of `start`, which is the first vertex.
    pub fn onwards(&self, start: &Node) -> Result<(Vec<Vertex>, Ending)> {
        let options = self.curve.options();
        let mut step = FIRST_STEP;
        let mut ceiling = 1.0;
        let mut vertices = vec![self.plain_vertex(start.clone())];
        let mut steps = vec![start.clone()];
        let ending = loop {
            self.cancel.check()?;
            let (mut here, longest) = self.curve.prepare(steps[steps.len() - 1].clone());
            let weights = self.curve.weights(&here);
            let room = if here.heading() > 0.0 { 1.0 - here.share() } else { here.share() };
            if room <= 0.0 {
                break Ending::Beyond;
            }
            // A step of a length that has lately failed would only fail again.
            ceiling *= 1.2;
            step = step.min(longest).min(ceiling);
            let mut next = self.step(&here, &weights, step);
            if next.is_none() && options.is_of_cycles {
                // A new mesh has a curve of its own, which a short step must start on.
                let settled =
                    self.curve.correct(&here, here.at.clone(), &across(&here.tangent, &weights));
                here = settled.filter(|node| (0.0..=1.0).contains(&node.share())).unwrap_or(here);
            }
            while next.is_none() && step > SHORTEST_STEP {
                ceiling = 0.6 * step;
                step *= 0.4;
                next = self.step(&here, &weights, step);
            }
            // At an end such as 0 a model often has no solution to speak of.
            let Some(next) = next else {
                break if room < 1e-4 {
                    Ending::Beyond
                } else if self.curve.is_at_a_jump(&here) {
                    Ending::Jump
                } else {
                    Ending::Stalled
                };
            };
            vertices.extend(self.vertices([&here, &next], &weights));
            if steps.len() > 3 && self.comes_back_to(start, [&here, &next]) {
                let is_past = |vertex: &Vertex| {
                    (vertex.node.share() - start.share()) * start.heading() >= 0.0
                };
                while vertices.last().is_some_and(is_past) {
                    vertices.pop();
                }
                vertices.push(Vertex { node: start.clone(), role: Role::Step });
                break Ending::Closed;
            }
            step =
                (1.6 * step).min((step * steps_to_a_change(&here, &next)).max(options.finest_step));
            steps.push(next);
            if let Some(ending) = self
                .curve
                .ending(&steps)
                .or((steps.len() > options.most_steps).then_some(Ending::TooLong))
            {
                break ending;
            }
        };
        let what = if options.is_of_cycles { "cycles" } else { "fixed points" };
        log::debug!(
            "a curve of {what} took {} steps, the last of length {step:.1e}, and ended as {ending:?}",
            steps.len()
        );
        Ok((vertices, ending))
    }

    /// The whole curve through `seed`, and how it ends at its first vertex and at its last.
    pub fn both_ways(&self, seed: &Node) -> Result<(Vec<Vertex>, [Ending; 2])> {
        let (ahead, last) = self.onwards(seed)?;
        if last == Ending::Closed {
            return Ok((ahead, [last; 2]));
        }
        let (behind, first) = self.onwards(&seed.reversed())?;
        Ok((behind.into_iter().skip(1).rev().chain(ahead).collect(), [first, last]))
    }
}

/// A little more than the steps like this one after which some mode would stop dying away, or stop
/// growing.
fn steps_to_a_change(here: &Node, next: &Node) -> f64 {
    let pairs = here.modes.iter().zip(&next.modes).filter(|(_, after)| !after.is_neutral());
    let steps = pairs.map(|(before, after)| after.growth / (before.growth - after.growth));
    1.3 * steps.filter(|&steps| steps > 0.0).fold(f64::INFINITY, f64::min)
}
