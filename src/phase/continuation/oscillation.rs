//! Runs the flow to see whether it settles on a cycle.

use super::family::Slice;
use super::mesh::phases;
use super::specials::Node;
use crate::numerics::adaptive::{Adaptive, Equations, Origin, Room};
use crate::numerics::falling_root;
use crate::numerics::matrix::{add_scaled, dot};

const TOLERANCE: f64 = 1e-5;
/// The run is looked at after each of these numbers of steps.
const LOOKS: [usize; 3] = [500, 1500, 5000];

struct Flow<'a>(&'a Slice<'a>);

impl Equations for Flow<'_> {
    fn rates(&mut self, _: f64, point: &[f64], rates: &mut [f64]) {
        self.0.fill_rates(point, rates);
    }

    fn slopes(&mut self, _: f64, point: &[f64], direction: &[f64], slopes: &mut [f64]) {
        let mut moved = point.to_vec();
        let nudge = 1e-7 * (dot(point, direction).abs() + 0.01);
        add_scaled(&mut moved, nudge, direction);
        self.0.fill_rates(&moved, slopes);
        slopes
            .iter_mut()
            .zip(self.0.rates(point))
            .for_each(|(slope, here)| *slope = (*slope - here) / nudge);
    }

    fn term_sizes(&mut self, _: f64, _: &[f64], sizes: &[f64], terms: &mut [f64]) {
        terms.copy_from_slice(sizes);
    }
}

struct Moment {
    time: f64,
    point: Vec<f64>,
}

/// By Hermite's cubic between the moments on either side.
fn point_at(slice: &Slice, path: &[Moment], time: f64) -> Vec<f64> {
    let after = path.partition_point(|moment| moment.time <= time).clamp(1, path.len() - 1);
    let (from, to) = (&path[after - 1], &path[after]);
    let length = to.time - from.time;
    let mut point = from.point.clone();
    let share = (time - from.time) / length;
    let rise = share * share * (3.0 - 2.0 * share);
    add_scaled(&mut point, -rise, &from.point);
    add_scaled(&mut point, rise, &to.point);
    add_scaled(
        &mut point,
        length * share * (1.0 - share) * (1.0 - share),
        &slice.rates(&from.point),
    );
    add_scaled(&mut point, -length * share * share * (1.0 - share), &slice.rates(&to.point));
    point
}

fn swings(path: &[Moment]) -> Vec<f64> {
    let swing = |variable: usize| {
        let values = || path.iter().map(|moment| moment.point[variable]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    (0..path[0].point.len()).map(swing).collect()
}

fn has_come_to_rest(path: &[Moment]) -> bool {
    swings(path)
        .iter()
        .zip(&path[0].point)
        .all(|(swing, at)| *swing < 30.0 * TOLERANCE * (1.0 + at.abs()))
}

/// The latest time at which the path went through where it ends, the same way.
fn last_return(slice: &Slice, path: &[Moment]) -> Option<f64> {
    let end = &path.last()?.point;
    let swings = swings(path);
    let scaled = |vector: Vec<f64>| {
        Vec::from_iter(vector.iter().zip(&swings).map(|(part, swing)| part / (swing + 1e-3)))
    };
    let offset = |point: &[f64]| scaled(point.iter().zip(end).map(|(at, end)| at - end).collect());
    let heading = scaled(slice.rates(end));
    let crossing = |pair: &[Moment]| {
        let [before, after] = [0, 1].map(|side| dot(&offset(&pair[side].point), &heading));
        let within = (before < 0.0 && after >= 0.0).then_some([pair[0].time, pair[1].time])?;
        let ahead = |time: f64| dot(&offset(&point_at(slice, path, time)), &heading);
        let time = falling_root(within[0], within[1], |time| -ahead(time));
        let miss = offset(&point_at(slice, path, time));
        (dot(&miss, &miss) < 1e-4).then_some(time)
    };
    path[..path.len() - 4].windows(2).rev().find_map(crossing)
}

/// The run's last turn, on intervals of a few of its steps each.
fn last_turn(slice: &Slice, path: &[Moment], share: f64) -> Option<Node> {
    let start = last_return(slice, path)?;
    let period = path.last()?.time - start;
    let turn = &path[path.partition_point(|moment| moment.time <= start) + 1..path.len() - 1];
    let inner = turn
        .iter()
        .step_by(turn.len().div_ceil(60).max(1))
        .map(|moment| (moment.time - start) / period);
    let mesh = Vec::from_iter([0.0].into_iter().chain(inner).chain([1.0]));
    let values = phases(&mesh).flat_map(|phase| point_at(slice, path, start + phase * period));
    Some(Node { at: values.chain([libm::log(period), share]).collect(), mesh, ..Node::default() })
}

/// Hands `refine` each rough cycle that the run from `point` seems to be on, until it makes
/// something of one.
pub fn cycle_from(
    slice: &Slice,
    point: Vec<f64>,
    share: f64,
    refine: impl Fn(&Node) -> Option<Node>,
) -> Option<Node> {
    let mut solver = Adaptive::new(point.len(), TOLERANCE, 0.0);
    let fastest = slice.jacobian(&point).norm();
    let mut path = vec![Moment { time: 0.0, point }];
    let mut step = if fastest.is_normal() { 0.01 / fastest } else { 1e-3 };
    for steps in 1..=LOOKS[LOOKS.len() - 1] {
        let Moment { time, point } = path.last()?;
        let room = Room { longest: 5.0 * step, shortest: 1e-13 * time.max(step), may_jump: true };
        step = solver.take(&mut Flow(slice), Origin { time: *time, state: point }, room).ok()?;
        path.push(Moment { time: time + step, point: solver.next().to_vec() });
        let has_run_away = solver.next().iter().any(|part| part.abs() > 1e9);
        if has_run_away || (steps % 50 == 0 && has_come_to_rest(&path[steps - 40..])) {
            return None;
        }
        if LOOKS.contains(&steps)
            && let Some(cycle) =
                last_turn(slice, &path[steps / 3..], share).and_then(|rough| refine(&rough))
        {
            return Some(cycle);
        }
    }
    None
}
