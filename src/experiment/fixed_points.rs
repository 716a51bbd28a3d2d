//! Where a flow of two variables stands still, whether it is stable there, and where each variable does.

use crate::figure::Point;
use crate::numerics::{distance, spaced};
use crate::sim::Flow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    Stable,
    Saddle,
    Unstable,
}

#[derive(Clone, Copy, Debug)]
pub struct FixedPoint {
    pub at: Point,
    pub stability: Stability,
}

/// The rate of change of the velocity along each variable.
fn jacobian(flow: &Flow, [x, y]: Point) -> [Point; 2] {
    let h = 1e-7 * flow.total.unwrap_or(1e3 * (1.0 + x.abs() + y.abs()));
    [[h, 0.0], [0.0, h]].map(|[dx, dy]| {
        let (ahead, behind) = ((flow.velocity)([x + dx, y + dy]), (flow.velocity)([x - dx, y - dy]));
        [0, 1].map(|i| (ahead[i] - behind[i]) / (2.0 * h))
    })
}

/// Newton's method. A line of fixed points has a singular Jacobian, and gives none.
fn settle(flow: &Flow, mut at: Point) -> Option<FixedPoint> {
    for _ in 0..60 {
        let ([[a, c], [b, d]], [u, v]) = (jacobian(flow, at), (flow.velocity)(at));
        let determinant = a * d - b * c;
        if determinant.abs() <= 1e-9 * (a * d).abs() || !determinant.is_finite() {
            return None;
        }
        let next = [at[0] - (d * u - b * v) / determinant, at[1] - (a * v - c * u) / determinant];
        if distance(next, at) <= 1e-9 * (1.0 + distance(at, [0.0; 2])) {
            let stability = if determinant < 0.0 {
                Stability::Saddle
            } else if a + d < 0.0 {
                Stability::Stable
            } else {
                Stability::Unstable
            };
            return Some(FixedPoint { at: next, stability });
        }
        at = next;
    }
    None
}

pub fn contains(flow: &Flow, [x, y]: Point) -> bool {
    flow.total.is_none_or(|total| x.min(y).min(total - x - y) >= -1e-9 * total)
}

/// Every isolated fixed point that Newton's method reaches from a grid of starts, by rising lead of the first variable.
pub fn fixed_points(flow: &Flow) -> Vec<FixedPoint> {
    let scale = flow.total.unwrap_or(1.0);
    let starts = spaced(0.0, 0.995, 6).flat_map(|filled| {
        spaced(0.0, 1.0, 7).map(move |share| [share, 1.0 - share].map(|part| part * filled * scale))
    });
    let mut found: Vec<FixedPoint> = Vec::new();
    for point in starts.filter_map(|start| settle(flow, start)).filter(|point| contains(flow, point.at)) {
        if found.iter().all(|known| distance(known.at, point.at) > 1e-5 * (scale + distance(point.at, [0.0; 2]))) {
            found.push(point);
        }
    }
    found.sort_by(|a, b| (a.at[0] - a.at[1]).total_cmp(&(b.at[0] - b.at[1])));
    found
}

/// Where one variable stands still within a square, by marching triangles, as segments with a NaN between them.
pub fn nullcline(flow: &Flow, variable: usize, [low, high]: [f64; 2]) -> Vec<Point> {
    const CELLS: usize = 160;
    let place = |i: usize| low + (high - low) * i as f64 / CELLS as f64;
    let sample = |i: usize| [place(i % (CELLS + 1)), place(i / (CELLS + 1))];
    let grid: Vec<(Point, f64)> =
        (0..(CELLS + 1) * (CELLS + 1)).map(sample).map(|at| (at, (flow.velocity)(at)[variable])).collect();
    let mut segments = Vec::new();
    for corner in (0..CELLS * (CELLS + 1)).filter(|corner| corner % (CELLS + 1) < CELLS) {
        let (right, above) = (corner + 1, corner + CELLS + 1);
        // Cut along the falling diagonal, which is parallel to a colony's edge.
        for triangle in [[corner, right, above], [above + 1, right, above]] {
            let crossing = |side: usize| {
                let ((from, a), (to, b)) = (grid[triangle[side]], grid[triangle[(side + 1) % 3]]);
                ((a > 0.0) != (b > 0.0)).then(|| [0, 1].map(|i| from[i] + (to[i] - from[i]) * a / (a - b)))
            };
            let mut crossings = (0..3).filter_map(crossing).filter(|at| contains(flow, *at));
            if let (Some(from), Some(to)) = (crossings.next(), crossings.next()) {
                segments.extend([from, to, [f64::NAN; 2]]);
            }
        }
    }
    segments
}
