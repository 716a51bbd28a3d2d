//! Puffs of pheromone that drift downwind and grow.

use super::parameters::Params;
use crate::figure::Point;
use crate::numerics::distance;
use crate::numerics::random::Random;
use std::collections::VecDeque;

#[derive(Clone, Copy)]
pub struct Puff {
    pub at: Point,
    pub radius: f64,
    sideways: f64,
}

#[derive(Clone)]
pub struct Puffs {
    /// Oldest first.
    pub drifting: VecDeque<Puff>,
    random: Random,
    /// The integral of the puff rate that remains until the next puff.
    hazard_left: f64,
}

impl Puff {
    fn drift(&mut self, params: &Params, time: f64) {
        self.at = [self.at[0] + params.wind * time, self.at[1] + self.sideways * time];
        self.radius += params.puff_growth * params.wind * time;
    }
}

impl Puffs {
    pub fn new(params: &Params, mut random: Random) -> Self {
        let mut puffs = Self {
            drifting: VecDeque::new(),
            hazard_left: random.exponential_by_inversion(),
            random,
        };
        puffs.advance(params, params.warm_up);
        puffs
    }

    pub fn advance(&mut self, params: &Params, time: f64) {
        self.drifting.iter_mut().for_each(|puff| puff.drift(params, time));
        self.hazard_left -= params.puff_rate * time;
        while self.hazard_left < 0.0 {
            let sideways = params.puff_scatter * self.random.normal_by_box_muller();
            let mut puff = Puff {
                at: [params.source_x, params.source_y],
                radius: params.puff_radius,
                sideways,
            };
            puff.drift(params, -self.hazard_left / params.puff_rate);
            self.drifting.push_back(puff);
            self.hazard_left += self.random.exponential_by_inversion();
        }
        // A puff that grows as fast as it drifts would never clear the edge, so its centre decides.
        let beyond = 2.0 * params.downwind_edge - params.upwind_edge;
        while self.drifting.front().is_some_and(|puff| {
            puff.at[0] - puff.radius > params.downwind_edge || puff.at[0] > beyond
        }) {
            self.drifting.pop_front();
        }
    }

    /// How deep in a puff a point is: its least distance from a centre, in radii. Below 1 is
    /// inside.
    pub fn depth(&self, at: Point) -> f64 {
        let near = self.drifting.iter().filter(|puff| (puff.at[0] - at[0]).abs() < puff.radius);
        near.map(|puff| distance(puff.at, at) / puff.radius).fold(f64::INFINITY, f64::min)
    }
}
