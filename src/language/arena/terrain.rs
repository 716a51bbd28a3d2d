//! The floor: its edges, its walls, and paths across it.

use super::reflection::Tracer;
use super::walls::{Walls, ahead, box_of};
use crate::figure::Point;
use crate::language::compiler::space::Edge;
use crate::numerics::polar;
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

/// The most edges and walls that one path is followed through.
pub const MOST_LEGS: usize = 64;

#[derive(Clone)]
pub struct Terrain {
    pub size: [f64; 2],
    pub edges: [Edge; 2],
    pub walls: Option<Arc<Walls>>,
}

#[derive(Clone, Copy)]
pub struct Pose {
    pub at: Point,
    pub heading: f64,
}

fn mirrored(heading: f64, axis: usize) -> f64 {
    if axis == 0 { PI - heading } else { -heading }
}

impl Terrain {
    pub fn extent(&self) -> f64 {
        self.size[0].max(self.size[1])
    }

    #[inline(always)]
    pub fn wraps(&self) -> [bool; 2] {
        [self.edges[0] == Edge::Wrap, self.edges[1] == Edge::Wrap]
    }

    /// The size along an axis that wraps, and infinity along any other.
    pub fn periods(&self) -> [f64; 2] {
        [0, 1].map(|axis| if self.wraps()[axis] { self.size[axis] } else { f64::INFINITY })
    }

    pub fn is_open(&self) -> bool {
        self.edges.contains(&Edge::Open)
    }

    #[inline(always)]
    fn spans(&self, axis: usize, place: f64) -> bool {
        place >= 0.0 && place <= self.size[axis]
    }

    /// Whether an individual can be there, if there are no inner walls.
    #[inline(always)]
    pub fn holds(&self, at: Point) -> bool {
        (0..2).all(|axis| self.spans(axis, at[axis]) || self.edges[axis] == Edge::Open)
    }

    /// The least and the greatest x, and then y, at which that holds.
    #[inline(always)]
    pub fn limits(&self) -> [[f64; 2]; 2] {
        let of_axis = |axis: usize| {
            if self.edges[axis] == Edge::Open {
                [f64::NEG_INFINITY, f64::INFINITY]
            } else {
                [0.0, self.size[axis]]
            }
        };
        [of_axis(0), of_axis(1)]
    }

    /// Whether a place lies beyond an open edge, where the fields have no cells.
    #[inline(always)]
    pub fn is_off_the_floor(&self, at: Point) -> bool {
        (0..2).any(|axis| self.edges[axis] == Edge::Open && !self.spans(axis, at[axis]))
    }

    /// Where a field is read for a place, unless that is beyond an open edge.
    #[inline(always)]
    pub fn on_the_floor(&self, at: Point) -> Option<Point> {
        if self.spans(0, at[0]) & self.spans(1, at[1]) {
            return Some(at);
        }
        Some(self.confined(at)).filter(|&at| !self.is_off_the_floor(at))
    }

    /// The same place within the arena, along each axis that wraps.
    #[inline(always)]
    pub fn wrapped(&self, at: Point) -> Point {
        if self.holds(at) {
            return at;
        }
        [0, 1].map(|axis| match self.edges[axis] {
            Edge::Wrap => at[axis].rem_euclid(self.size[axis]),
            Edge::Walls | Edge::Open => at[axis],
        })
    }

    /// As that, and for a place beyond a walled edge the nearest within it.
    #[inline(always)]
    pub fn confined(&self, at: Point) -> Point {
        if self.holds(at) { at } else { self.clamped(self.wrapped(at)) }
    }

    /// The short way round.
    pub fn way(&self, from: Point, to: Point) -> Point {
        [0, 1].map(|axis| {
            let gap = to[axis] - from[axis];
            let period = self.size[axis];
            let goes_round = self.edges[axis] == Edge::Wrap && gap.abs() > 0.5 * period;
            if goes_round { gap - period.copysign(gap) } else { gap }
        })
    }

    pub fn squared_gap(&self, from: Point, to: Point) -> f64 {
        let [dx, dy] = self.way(from, to);
        dx * dx + dy * dy
    }

    pub fn is_solid(&self, at: Point) -> bool {
        self.walls.as_ref().is_some_and(|walls| walls.is_solid(at))
    }

    /// Whether there is certainly no inner wall this near along each axis.
    #[inline(always)]
    pub fn is_clear_around(&self, at: Point, reach: [f64; 2]) -> bool {
        let Some(walls) = &self.walls else { return true };
        let [low, high] = [-1.0, 1.0].map(|side| ahead(at, reach, side));
        let goes_round = |axis: usize| {
            self.edges[axis] == Edge::Wrap
                && !(self.spans(axis, low[axis]) && self.spans(axis, high[axis]))
        };
        !(0..2).any(goes_round) && !walls.are_near(box_of(low, high))
    }

    /// The share of a way that lies within the arena, and the axis along which it then leaves.
    fn until_edge(&self, at: Point, way: Point) -> (f64, Option<usize>) {
        let mut first = (1.0, None);
        for axis in (0..2).filter(|&axis| way[axis] != 0.0 && self.edges[axis] != Edge::Open) {
            let share =
                (if way[axis] > 0.0 { self.size[axis] } else { 0.0 } - at[axis]) / way[axis];
            if share < first.0 {
                first = (share.max(0.0), Some(axis));
            }
        }
        first
    }

    fn clamped(&self, at: Point) -> Point {
        [0, 1].map(|axis| match self.edges[axis] {
            Edge::Open => at[axis],
            Edge::Wrap | Edge::Walls => at[axis].clamp(0.0, self.size[axis]),
        })
    }

    fn opposite(&self, mut at: Point, axis: usize) -> Point {
        at[axis] = if at[axis] > 0.5 * self.size[axis] { 0.0 } else { self.size[axis] };
        at
    }

    /// Whether a wall, or a walled edge, lies on a line.
    pub fn blocks(&self, from: Point, mut way: Point) -> bool {
        let to = ahead(from, way, 1.0);
        if (0..2).any(|axis| self.edges[axis] == Edge::Walls && !self.spans(axis, to[axis])) {
            return true;
        }
        let (Some(walls), mut at) = (&self.walls, self.confined(from)) else { return false };
        for _ in 0..MOST_LEGS {
            let (share, edge) = self.until_edge(at, way);
            let part = way.map(|length| share * length);
            let end = self.clamped(ahead(at, way, share));
            if walls.are_near(box_of(at, end))
                && (walls.is_solid(end) || Tracer::new(walls).first_hit(at, part).is_some())
            {
                return true;
            }
            let Some(axis) = edge.filter(|&axis| self.edges[axis] == Edge::Wrap) else { break };
            at = self.opposite(end, axis);
            way = way.map(|length| (1.0 - share) * length);
        }
        false
    }

    /// The same as a number, which is none for a way that is not finite.
    pub fn senses_a_wall(&self, from: Point, way: Point) -> f64 {
        if (way[0] + way[1]).is_finite() { self.blocks(from, way).into() } else { f64::NAN }
    }

    /// Takes a place beyond the edges round, or reflects it, as if there were no inner walls.
    pub fn folded(&self, Pose { at, mut heading }: Pose) -> Pose {
        let mut at = self.wrapped(at);
        for (axis, (place, size)) in at.iter_mut().zip(self.size).enumerate() {
            if self.edges[axis] != Edge::Walls {
                continue;
            }
            *place = place.rem_euclid(2.0 * size);
            if *place > size {
                *place = 2.0 * size - *place;
                heading = mirrored(heading, axis);
            }
        }
        Pose { at, heading }
    }

    /// Where a straight path towards `to` ends, with its reflections. `None` if it is too long to
    /// follow.
    #[inline(always)]
    pub fn travel(&self, from: Pose, to: Point) -> Option<Pose> {
        match &self.walls {
            None if self.holds(to) => Some(Pose { at: to, ..from }),
            None => Some(self.folded(Pose { at: to, ..from })),
            Some(walls) if self.holds(to) && !walls.are_near(box_of(from.at, to)) => {
                Some(Pose { at: to, ..from })
            }
            Some(walls) => self.among(walls, from, to),
        }
    }

    fn among(&self, walls: &Walls, from: Pose, to: Point) -> Option<Pose> {
        let Pose { mut at, mut heading } = from;
        let mut way = [0, 1].map(|axis| to[axis] - from.at[axis]);
        let mut tracer = Tracer::new(walls);
        for _ in 0..MOST_LEGS {
            let (share, edge) = self.until_edge(at, way);
            let part = way.map(|length| share * length);
            if let Some(open) = tracer.first_hit(at, part) {
                at = ahead(at, part, open);
                let slant = tracer.slant(at, way);
                let normal = polar([0.0; 2], 1.0, slant + FRAC_PI_2);
                let inwards = way[0] * normal[0] + way[1] * normal[1];
                way =
                    ahead(way, normal, -2.0 * inwards).map(|length| (1.0 - share * open) * length);
                heading = 2.0 * slant - heading;
                continue;
            }
            at = self.clamped(ahead(at, part, 1.0));
            way = way.map(|length| (1.0 - share) * length);
            let Some(axis) = edge else { break };
            if self.edges[axis] == Edge::Wrap && !walls.is_solid(self.opposite(at, axis)) {
                at = self.opposite(at, axis);
            } else {
                way[axis] = -way[axis];
                heading = mirrored(heading, axis);
            }
        }
        // A short path that is still bouncing is wedged in a corner, and ends there.
        let is_short = way[0].abs() + way[1].abs() < self.extent();
        is_short.then(|| Pose { at: if walls.is_solid(at) { from.at } else { at }, heading })
    }
}
