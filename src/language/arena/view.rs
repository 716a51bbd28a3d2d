//! The part of the plane that is shown, and what marks its edges.

use super::world::World;
use crate::figure::scene::FLOOR;
use crate::figure::{Colour, Scene};
use crate::language::compiler::space::Edge;
use crate::numerics::statistics::extent;

/// The share of the view that those who are followed may span.
const FILLED: f64 = 0.85;

/// The ends of x and of y. It is the floor until someone leaves that by an open edge. It then moves
/// and widens just enough to hold everyone, and keeps its proportions.
pub fn frame(world: &World) -> [[f64; 2]; 2] {
    let terrain = &world.terrain;
    let occupied = [0, 1].map(|axis| {
        let places = world.populations.iter().flat_map(|population| {
            (0..population.rows()).map(move |row| population.get(row, axis))
        });
        (terrain.edges[axis] == Edge::Open && world.plan.space.has_floor)
            .then(|| extent(places))
            .flatten()
    });
    let needed = |axis: usize| {
        let Some([low, high]) = occupied[axis] else { return 1.0 };
        let size = terrain.size[axis];
        let with_floor = (high.max(size) - low.min(0.0)) / size;
        with_floor.min((high - low) / size / FILLED).max(1.0)
    };
    let scale = needed(0).max(needed(1));
    [0, 1].map(|axis| {
        let length = scale * terrain.size[axis];
        let mut start = 0.5 * (terrain.size[axis] - length);
        if let Some([low, high]) = occupied[axis] {
            // One who has left the floor is kept clear of the view's edge.
            let margin = |beyond: f64| beyond.clamp(0.0, 0.5 * (1.0 - FILLED) * length);
            start = start
                .max(high + margin(high - terrain.size[axis]) - length)
                .min(low - margin(-low));
        }
        [start, start + length]
    })
}

/// With an open edge the ground goes on for ever, and a lattice of dots shows that the view moves.
pub fn add_open_ground(scene: &mut Scene, world: &World) {
    let terrain = &world.terrain;
    let shown = [scene.x, scene.y];
    let [x, y] = [0, 1].map(|axis| match terrain.edges[axis] {
        Edge::Open => shown[axis],
        Edge::Wrap | Edge::Walls => [0.0, terrain.size[axis]],
    });
    scene.polygon([[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]], FLOOR);

    let longest = (x[1] - x[0]).max(y[1] - y[0]);
    let spacing = (longest / 16.0).log2().ceil().exp2();
    let lines = |[low, high]: [f64; 2]| {
        let first = (low / spacing).ceil();
        (0..=16).map(move |line| (first + f64::from(line)) * spacing).filter(move |at| *at <= high)
    };
    for across in lines(x) {
        for up in lines(y) {
            scene.disc([across, up], 0.002 * longest, Colour::MUTED.faded(0.4));
        }
    }
    for side in 0..2 {
        if terrain.edges[0] != Edge::Open {
            scene.path([[x[side], y[0]], [x[side], y[1]]], Colour::MUTED.faded(0.5), 1.2);
        }
        if terrain.edges[1] != Edge::Open {
            scene.path([[x[0], y[side]], [x[1], y[side]]], Colour::MUTED.faded(0.5), 1.2);
        }
    }
}

/// A sentence for the caption, with a space before it.
pub fn edges_in_words(edges: [Edge; 2]) -> &'static str {
    match edges {
        [Edge::Wrap, Edge::Wrap] => " The edges wrap round.",
        [Edge::Wrap, _] => " The left and right edges wrap round.",
        [_, Edge::Wrap] => " The top and bottom edges wrap round.",
        [Edge::Walls, Edge::Walls] => "",
        _ => " The view follows them beyond the open edges.",
    }
}
