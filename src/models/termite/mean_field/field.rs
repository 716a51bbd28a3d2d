//! The forces on one termite, and eq. 11.

use super::parameters::{Params, Temperature};
use crate::models::termite::potential::Potential;
use crate::numerics::spaced;
use crate::sim::Values;

/// The forces on a termite, and the equilibrium that they lead to.
#[derive(Clone, Copy)]
pub struct Field {
    pub params: Params,
    pub potential: Potential,
    /// The least of the tilted potential, taken out of the exponent so that it cannot overflow.
    floor: f64,
    normaliser: f64,
    pub soldier_share: f64,
    pub mean_hormone: f64,
}

impl Field {
    pub fn new(values: &Values) -> Self {
        Self::of(Params::read(values), Potential::read(values))
    }

    pub fn with_feedback(&self, feedback: f64) -> Self {
        Self::of(Params { feedback, ..self.params }, self.potential)
    }

    fn of(params: Params, potential: Potential) -> Self {
        const REACH: f64 = 5.0;
        const CELLS: usize = 5000;
        let mut field = Self {
            params,
            potential,
            floor: 0.0,
            normaliser: 1.0,
            soldier_share: 0.0,
            mean_hormone: 0.0,
        };
        // Midpoints of cells that have an edge at the threshold.
        let width = 2.0 * REACH / CELLS as f64;
        let grid = spaced(width / 2.0 - REACH, REACH - width / 2.0, CELLS)
            .map(|u| u + potential.soldier_threshold);
        field.floor = grid.clone().map(|u| field.tilted(u)).fold(f64::INFINITY, f64::min);
        let weights: Vec<f64> = grid.clone().map(|u| field.density(u)).collect();
        let total: f64 = weights.iter().sum();
        field.normaliser = total * width;
        field.soldier_share = weights[CELLS / 2..].iter().sum::<f64>() / total;
        field.mean_hormone = grid.zip(weights).map(|(u, weight)| u * weight).sum::<f64>() / total;
        field
    }

    pub fn tilt(&self) -> f64 {
        self.params.coupling * self.params.feedback
    }

    pub fn tilted(&self, u: f64) -> f64 {
        self.potential.height(u) + self.tilt() * u
    }

    pub fn temperature(&self) -> f64 {
        let Params { feedback, fluctuation, contact_fluctuation, .. } = self.params;
        match self.params.temperature {
            Temperature::Printed => libm::hypot(contact_fluctuation * feedback, fluctuation),
            Temperature::Derived => fluctuation + contact_fluctuation * feedback * feedback,
        }
    }

    /// Eq. 11.
    pub fn density(&self, u: f64) -> f64 {
        libm::exp((self.floor - self.tilted(u)).min(0.0) / self.temperature()) / self.normaliser
    }
}
