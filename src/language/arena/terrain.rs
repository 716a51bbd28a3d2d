//! The floor: its edges, its walls, and paths across it.

use super::walls::{Walls, ahead, box_of};
use crate::figure::Point;
use crate::numerics::polar;
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

/// The most edges and walls that one path is followed through.
pub const MOST_LEGS: usize = 64;

#[derive(Clone)]
pub struct Terrain {
    pub size: [f64; 2],
    pub wraps: bool,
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
    pub fn holds(&self, at: Point) -> bool {
        (0..2).all(|axis| at[axis] >= 0.0 && at[axis] <= self.size[axis])
    }

    /// The same place within the arena if that wraps, and else the nearest.
    #[inline(always)]
    pub fn confined(&self, at: Point) -> Point {
        if self.holds(at) {
            return at;
        }
        [0, 1].map(|axis| {
            if self.wraps {
                at[axis].rem_euclid(self.size[axis])
            } else {
                at[axis].clamp(0.0, self.size[axis])
            }
        })
    }

    /// The short way round.
    pub fn way(&self, from: Point, to: Point) -> Point {
        [0, 1].map(|axis| {
            let gap = to[axis] - from[axis];
            let period = self.size[axis];
            if self.wraps && gap.abs() > 0.5 * period { gap - period.copysign(gap) } else { gap }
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
        (!self.wraps || (self.holds(low) && self.holds(high))) && !walls.are_near(box_of(low, high))
    }

    /// The share of a way that lies within the arena, and the axis along which it then leaves.
    fn until_edge(&self, at: Point, way: Point) -> (f64, Option<usize>) {
        let mut first = (1.0, None);
        for axis in (0..2).filter(|&axis| way[axis] != 0.0) {
            let share =
                (if way[axis] > 0.0 { self.size[axis] } else { 0.0 } - at[axis]) / way[axis];
            if share < first.0 {
                first = (share.max(0.0), Some(axis));
            }
        }
        first
    }

    fn clamped(&self, at: Point) -> Point {
        [0, 1].map(|axis| at[axis].clamp(0.0, self.size[axis]))
    }

    fn opposite(&self, mut at: Point, axis: usize) -> Point {
        at[axis] = if at[axis] > 0.5 * self.size[axis] { 0.0 } else { self.size[axis] };
        at
    }

    /// Whether a wall, or an edge that does not wrap, lies on a line.
    pub fn blocks(&self, from: Point, mut way: Point) -> bool {
        if !self.wraps && !self.holds(ahead(from, way, 1.0)) {
            return true;
        }
        let (Some(walls), mut at) = (&self.walls, self.confined(from)) else { return false };
        for _ in 0..MOST_LEGS {
            let (share, edge) = self.until_edge(at, way);
            let part = way.map(|length| share * length);
            let end = self.clamped(ahead(at, way, share));
            if walls.are_near(box_of(at, end))
                && (walls.is_solid(end) || walls.first_hit(at, part).is_some())
            {
                return true;
            }
            let Some(axis) = edge.filter(|_| self.wraps) else { break };
            at = self.opposite(end, axis);
            way = way.map(|length| (1.0 - share) * length);
        }
        false
    }

    /// Takes a place beyond the edges round, or reflects it, as if there were no inner walls.
    pub fn folded(&self, Pose { mut at, mut heading }: Pose) -> Pose {
        if self.wraps {
            return Pose { at: self.confined(at), heading };
        }
        for (axis, (place, size)) in at.iter_mut().zip(self.size).enumerate() {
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
        for _ in 0..MOST_LEGS {
            let (share, edge) = self.until_edge(at, way);
            let part = way.map(|length| share * length);
            if let Some(open) = walls.first_hit(at, part) {
                at = ahead(at, part, open);
                let slant = walls.slant(at, way);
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
            if self.wraps && !walls.is_solid(self.opposite(at, axis)) {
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
