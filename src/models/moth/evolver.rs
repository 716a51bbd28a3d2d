//! The genetic algorithm as the window and the command line see it.

use super::evolution::{BREEDING, Evolution, score_all};
use super::fitness::{MEASURED_TURNS, Test};
use super::plots::evolution_plots;
use super::weights::Genome;
use crate::error::{Error, Result};
use crate::figure::Plot;
use crate::host::threads::Cancel;
use crate::numerics::statistics::quantile;
use crate::sim::Values;
use crate::sim::evolver::{Evolver, Generation, Genes, Population, Taker};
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
    score,
};

fn score(values: &Values, genomes: &[Genes], cancel: &Cancel) -> Result<Vec<f64>> {
    let genomes = genomes.iter().map(|genes| Genome::try_from(&genes[..]).map_err(Error::failed));
    score_all(&Test::read(values), &genomes.collect::<Result<Vec<_>>>()?, cancel)
}

impl Population for Evolution {
    fn generations(&self) -> usize {
        Self::generations(self)
    }

    fn unscored(&self) -> Vec<Genes> {
        Self::unscored(self).into_iter().map(Vec::from).collect()
    }

    fn advance(&mut self, scores: Vec<f64>) -> Generation {
        Self::advance(self, scores)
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
