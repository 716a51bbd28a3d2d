//! Arrows and nullclines over the unit square.

use crate::figure::Point;
use crate::numerics::{distance, spaced};

/// An arrow of one length in each cell of a grid, from its tail to its head.
pub fn arrows(
    velocity: impl Fn(Point) -> Point,
    is_inside: impl Fn(Point) -> bool,
) -> Vec<[Point; 2]> {
    const ARROWS: usize = 17;
    let cell = 1.0 / ARROWS as f64;
    let across = || spaced(cell / 2.0, 1.0 - cell / 2.0, ARROWS);
    let arrow = |at: Point| {
        let velocity = velocity(at);
        let scale = 0.32 * cell / distance(velocity, [0.0; 2]);
        (is_inside(at) && scale.is_finite() && scale > 0.0)
            .then(|| [-scale, scale].map(|by| [at[0] + by * velocity[0], at[1] + by * velocity[1]]))
    };
    across().flat_map(|x| across().map(move |y| [x, y])).filter_map(arrow).collect()
}

/// Where one variable stands still, by marching triangles, as segments with a NaN between them.
pub fn nullcline(rate: impl Fn(Point) -> f64, is_inside: impl Fn(Point) -> bool) -> Vec<Point> {
    const CELLS: usize = 160;
    let place = |i: usize| i as f64 / CELLS as f64;
    let sample = |i: usize| [place(i % (CELLS + 1)), place(i / (CELLS + 1))];
    let grid: Vec<(Point, f64)> =
        (0..(CELLS + 1) * (CELLS + 1)).map(sample).map(|at| (at, rate(at))).collect();
    let mut segments = Vec::new();
    for corner in (0..CELLS * (CELLS + 1)).filter(|corner| corner % (CELLS + 1) < CELLS) {
        let right = corner + 1;
        let above = corner + CELLS + 1;
        // Cut along the falling diagonal, which is parallel to a colony's edge.
        for triangle in [[corner, right, above], [above + 1, right, above]] {
            let crossing = |side: usize| {
                let (from, a) = grid[triangle[side]];
                let (to, b) = grid[triangle[(side + 1) % 3]];
                ((a > 0.0) != (b > 0.0))
                    .then(|| [0, 1].map(|i| from[i] + (to[i] - from[i]) * a / (a - b)))
            };
            let mut crossings = (0..3).filter_map(crossing).filter(|at| is_inside(*at));
            if let (Some(from), Some(to)) = (crossings.next(), crossings.next()) {
                segments.extend([from, to, [f64::NAN; 2]]);
            }
        }
    }
    segments
}
