//! The flock of `engine/flock.ode` on krABMaga's continuous field. Given a number and some steps, it prints the seconds for one.
//!
//! It leaves out krABMaga's scheduler, and keeps each heading's cosine and sine, both of which favour it.

use krabmaga::engine::fields::field::Field;
use krabmaga::engine::fields::field_2d::{Field2D, Location2D, toroidal_transform};
use krabmaga::engine::location::Real2D;
use std::f32::consts::TAU;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy)]
struct Locust {
    id: usize,
    at: Real2D,
    sin_cos: (f32, f32),
}

impl Location2D<Real2D> for Locust {
    fn get_location(self) -> Real2D {
        self.at
    }

    fn set_location(&mut self, at: Real2D) {
        self.at = at;
    }
}

impl PartialEq for Locust {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Locust {}

impl Hash for Locust {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

impl std::fmt::Display for Locust {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "locust {}", self.id)
    }
}

fn main() {
    let [count, steps] = [1, 2].map(|place| std::env::args().nth(place).unwrap().parse::<usize>().unwrap());
let side = (count as f32 / 4.0).sqrt();
let mut bits = 1u64;
    let mut uniform = || {
        bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (bits >> 40) as f32 / (1 << 24) as f32
    };
    let locust = |id| Locust {
        id,
        at: Real2D { x: side * uniform(), y: side * uniform() },
        sin_cos: (TAU * uniform()).sin_cos(),
    };
let mut flock = Vec::from_iter((0..count).map(locust));
let mut field = Field2D::new(side, side, 1.0, true);
    let started = std::time::Instant::now();
    for _ in 0..steps {
        for &locust in &flock {
            field.set_object_location(locust, locust.at);
        }
        field.lazy_update();
        for Locust { at, sin_cos, .. } in &mut flock {
            let near = field.get_neighbors_within_distance(*at, 1.0);
            let (sin, cos) =
                near.iter().fold((0.0, 0.0), |sum, other| (sum.0 + other.sin_cos.0, sum.1 + other.sin_cos.1));
            at.x = toroidal_transform(at.x + 0.03 * sin_cos.1, side);
            at.y = toroidal_transform(at.y + 0.03 * sin_cos.0, side);
            *sin_cos = (f32::atan2(sin, cos) + 2.0 * (uniform() - 0.5)).sin_cos();
        }
    }
    println!("{}", started.elapsed().as_secs_f64() / steps as f64);
}
