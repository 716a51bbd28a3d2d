//! Where a flow of two variables stands still, whether it is stable there, and where each variable does.

use crate::figure::Point;
use crate::numerics::{distance, spaced};
use crate::sim::Flow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    Stable,
    Saddle,
    Unstable,
    /// It neither draws every neighbour in nor drives any away, as on a line of equilibria.
    Neutral,
}

#[derive(Clone, Copy, Debug)]
pub struct FixedPoint {
    pub at: Point,
    pub stability: Stability,
}

/// The size of the region of interest about a point.
fn scale(flow: &Flow, [x, y]: Point) -> f64 {
    flow.total.unwrap_or(1.0 + x.abs() + y.abs())
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The gradient of each part of the velocity.
#[derive(Clone, Copy)]
struct Jacobian([Point; 2]);

impl Jacobian {
    fn at(flow: &Flow, at: Point) -> Self {
        let h = scale(flow, at) * if flow.total.is_some() { 1e-7 } else { 1e-4 };
        // The flow has a kink where the old nest runs empty, so differences are taken on this side of it.
        let inset = flow.total.map_or(0.0, |total| (h - 0.5 * (total - at[0] - at[1])).clamp(0.0, 2.0 * h));
        let [x, y] = at.map(|part| part - inset);
        let [[a, c], [b, d]] = [[h, 0.0], [0.0, h]].map(|[dx, dy]| {
            let (ahead, behind) = ((flow.velocity)([x + dx, y + dy]), (flow.velocity)([x - dx, y - dy]));
            [0, 1].map(|i| (ahead[i] - behind[i]) / (2.0 * h))
        });
        Self([[a, b], [c, d]])
    }

    fn determinant(self) -> f64 {
        let [[a, b], [c, d]] = self.0;
        a * d - b * c
    }

    fn size(self) -> f64 {
        (dot(self.0[0], self.0[0]) + dot(self.0[1], self.0[1])).sqrt()
    }

    fn is_singular(self) -> bool {
        let [[a, _], [_, d]] = self.0;
        self.determinant().abs() <= 1e-9 * (a * d).abs()
    }

    fn newton_step(self, [u, v]: Point) -> Point {
        let [[a, b], [c, d]] = self.0;
        [b * v - d * u, c * u - a * v].map(|part| part / self.determinant())
    }

    /// The least-squares step for a matrix of rank one, which goes straight towards a line of equilibria.
    fn steepest_step(self, [u, v]: Point) -> Point {
        let ([[a, b], [c, d]], squared) = (self.0, self.size() * self.size());
        [a * u + c * v, b * u + d * v].map(|part| if squared > 0.0 { -part / squared } else { 0.0 })
    }

    /// The unit vector along which the velocity changes least.
    fn slow_direction(self) -> Point {
        let [first, second] = self.0;
        let [x, y] = if dot(first, first) > dot(second, second) { first } else { second };
        let length = distance([x, y], [0.0; 2]);
        if length > 0.0 { [-y / length, x / length] } else { [1.0, 0.0] }
    }
}

/// A step, taken back to where the old nest is just empty if it went beyond.
fn moved(flow: &Flow, at: Point, by: Point) -> Point {
    let [x, y] = [at[0] + by[0], at[1] + by[1]];
    let excess = flow.total.map_or(0.0, |total| (x + y - total).max(0.0));
    [x - 0.5 * excess, y - 0.5 * excess]
}

/// The point of rest beside `at` on a line of equilibria, if there is one to within rounding.
fn fall_onto_line(flow: &Flow, mut at: Point) -> Option<Point> {
    for _ in 0..12 {
        let (jacobian, velocity) = (Jacobian::at(flow, at), (flow.velocity)(at));
        if distance(velocity, [0.0; 2]) <= 1e-15 * jacobian.size() * scale(flow, at) {
            return Some(at);
        }
        at = moved(flow, at, jacobian.steepest_step(velocity));
    }
    None
}

/// A tiny determinant cannot tell a line of equilibria from a very slow approach, so this looks for a neighbour.
fn lies_on_a_line(flow: &Flow, at: Point) -> bool {
    let (along, reach) = (Jacobian::at(flow, at).slow_direction(), 0.05 * scale(flow, at));
    [-reach, reach].into_iter().any(|by| {
        let neighbour = fall_onto_line(flow, moved(flow, at, along.map(|part| part * by)));
        neighbour.is_some_and(|found| (0.9..1.1).contains(&(distance(found, at) / reach)) && contains(flow, found))
    })
}

fn classify(flow: &Flow, at: Point) -> FixedPoint {
    let jacobian = Jacobian::at(flow, at);
    let (trace, slight) = (jacobian.0[0][0] + jacobian.0[1][1], 1e-7 * jacobian.size());
    let is_isolated = !jacobian.is_singular() && !lies_on_a_line(flow, at);
    let stability = if is_isolated && jacobian.determinant() < 0.0 {
        Stability::Saddle
    } else if trace > slight {
        Stability::Unstable
    } else if is_isolated && trace < -slight {
        Stability::Stable
    } else {
        Stability::Neutral
    };
    FixedPoint { at, stability }
}

/// Newton's method, until it meets a singular Jacobian.
fn settle(flow: &Flow, mut at: Point) -> Option<Point> {
    for _ in 0..60 {
        let jacobian = Jacobian::at(flow, at);
        if jacobian.is_singular() || !jacobian.determinant().is_finite() {
            return fall_onto_line(flow, at);
        }
        let step = jacobian.newton_step((flow.velocity)(at));
        let next = moved(flow, at, step);
        if distance(step, [0.0; 2]) <= 1e-9 * (1.0 + distance(at, [0.0; 2])) {
            return Some(next);
        }
        at = next;
    }
    None
}

pub fn contains(flow: &Flow, [x, y]: Point) -> bool {
    flow.total.is_none_or(|total| x.min(y).min(total - x - y) >= -1e-9 * total)
}

/// Every fixed point that is reached from a grid of starts, by rising lead of the first variable. A line of
/// equilibria gives some of its points.
pub fn fixed_points(flow: &Flow) -> Vec<FixedPoint> {
    let scale = flow.total.unwrap_or(1.0);
    let starts = spaced(0.0, 0.995, 6).flat_map(|filled| {
        spaced(0.0, 1.0, 7).map(move |share| [share, 1.0 - share].map(|part| part * filled * scale))
    });
    let mut found: Vec<FixedPoint> = Vec::new();
    for at in starts.filter_map(|start| settle(flow, start)).filter(|&at| contains(flow, at)) {
        if found.iter().all(|known| distance(known.at, at) > 1e-5 * (scale + distance(at, [0.0; 2]))) {
            found.push(classify(flow, at));
        }
    }
    found.sort_by(|a, b| (a.at[0] - a.at[1]).total_cmp(&(b.at[0] - b.at[1])));
    found
}

/// Where one variable stands still within a square, by marching triangles, as segments with a NaN between them.
pub fn nullcline(
    rate: impl Fn(Point) -> f64,
    is_inside: impl Fn(Point) -> bool,
    [low, high]: [f64; 2],
) -> Vec<Point> {
    const CELLS: usize = 160;
    let place = |i: usize| low + (high - low) * i as f64 / CELLS as f64;
    let sample = |i: usize| [place(i % (CELLS + 1)), place(i / (CELLS + 1))];
    let grid: Vec<(Point, f64)> = (0..(CELLS + 1) * (CELLS + 1)).map(sample).map(|at| (at, rate(at))).collect();
    let mut segments = Vec::new();
    for corner in (0..CELLS * (CELLS + 1)).filter(|corner| corner % (CELLS + 1) < CELLS) {
        let (right, above) = (corner + 1, corner + CELLS + 1);
        // Cut along the falling diagonal, which is parallel to a colony's edge.
        for triangle in [[corner, right, above], [above + 1, right, above]] {
            let crossing = |side: usize| {
                let ((from, a), (to, b)) = (grid[triangle[side]], grid[triangle[(side + 1) % 3]]);
                ((a > 0.0) != (b > 0.0)).then(|| [0, 1].map(|i| from[i] + (to[i] - from[i]) * a / (a - b)))
            };
            let mut crossings = (0..3).filter_map(crossing).filter(|at| is_inside(*at));
            if let (Some(from), Some(to)) = (crossings.next(), crossings.next()) {
                segments.extend([from, to, [f64::NAN; 2]]);
            }
        }
    }
    segments
}
