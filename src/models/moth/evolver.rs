//! The genetic algorithm as the window and the command line see it.

use super::evolution::{BREEDING, Evolution};
use super::fitness::MEASURED_TURNS;
use super::plots::evolution_plots;
use crate::error::Result;
use crate::figure::Plot;
use crate::host::threads::Cancel;
use crate::numerics::statistics::quantile;
use crate::sim::evolver::{Evolver, Generation, Population, Taker};
use crate::sim::values::Setting;

pub const EVOLVER: Evolver = Evolver {
    subject: "network",
    invitation: "Press Evolve to breed networks whose turns match the measured ones.",
    groups: &[BREEDING, MEASURED_TURNS],
    takers: &[
        Taker { model: "moth-network", label: "Open in the network view" },
        Taker { model: "moth-plume", label: "Send up the plume" },
    ],
    greatest_fitness: 3.0,
    start: |values, seed| Ok(Box::new(Evolution::new(values, seed)?)),
};

impl Population for Evolution {
    fn generations(&self) -> usize {
        Self::generations(self)
    }

    fn advance(&mut self, cancel: &Cancel) -> Result<Generation> {
        Self::advance(self, cancel)
    }

    fn winner(&self) -> (Vec<Setting>, f64) {
        (self.winning_weights().settings(), self.best_fitness())
    }

    fn robustness(&self) -> String {
        let median = quantile(&self.jittered(0.01), 0.5);
        format!("median {median:.3} when the fitted constants are jittered by up to 1%")
    }

    fn plots(&self, is_final: bool) -> Vec<Plot> {
        evolution_plots(self, is_final)
    }
}
