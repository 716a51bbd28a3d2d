//! The paper's genetic algorithm. Breeding draws on one stream and scoring on none, so threads
//! change nothing.

use super::constants::Layout;
use super::fitness::Test;
use super::weights::{GENE_BITS, GENES, Genome, Weights};
use crate::error::{Result, refuse};
use crate::host::threads::{self, Cancel};
use crate::numerics::random::Random;
use crate::numerics::statistics::sorted;
use crate::sim::Values;
use crate::sim::claim::average;
use crate::sim::evolver::Generation;
use crate::sim::parameter::Origin::{Ours, Paper, Reinterpreted};
use crate::sim::parameter::{Group, choice, count, options, parameters, real, switch};
use std::collections::HashMap;

options!(MutationUnit { Gene = "gene", Bit = "bit", Individual = "individual" });

pub const BREEDING: Group = Group::Headed("Evolution");

parameters!(Breeding {
    BREEDING {
        population: usize = count("Population", "", 300, [10, 1000], [2, 1_000_000], Paper,
            "Networks in each generation."),
        generations: usize = count("Generations", "", 100, [1, 500], [1, 1_000_000], Paper,
            "How many generations are scored, the random first one included."),
        crossover: f64 = real("Crossover", "", 0.7, [0.0, 1.0], [0.0, 1.0], Paper,
            "The chance that two parents swap the tails of their genomes."),
        mutation: f64 = real("Mutation", "", 0.05, [0.0, 0.2], [0.0, 1.0], Paper,
            "The chance of a mutation, which flips one bit."),
        mutation_per: MutationUnit = choice("Mutation per", MutationUnit::NAMES, Reinterpreted,
            "What that chance applies to. The paper does not say; per gene finds the best networks."),
        elitism: bool = switch("Elitism", true, Ours,
            "The best network passes unchanged into the next generation."),
    }
});

#[derive(Clone)]
pub struct Evolution {
    breeding: Breeding,
    pub test: Test,
    seed: u64,
    random: Random,
    genomes: Vec<Genome>,
    last_scores: HashMap<Genome, f64>,
    pub history: Vec<Generation>,
    /// The fittest network of any generation.
    winner: Option<(Genome, f64)>,
}

fn random_genome(random: &mut Random) -> Genome {
    std::array::from_fn(|_| random.below_by_scaling(1 << GENE_BITS) as u8)
}

fn flip(genome: &mut Genome, bit: usize) {
    genome[bit / GENE_BITS] ^= 32 >> (bit % GENE_BITS);
}

/// Swaps every bit from `cut` on.
pub(super) fn cross([a, b]: &mut [Genome; 2], cut: usize) {
    let gene = cut / GENE_BITS;
    let differing = (a[gene] ^ b[gene]) & (63 >> (cut % GENE_BITS));
    a[gene] ^= differing;
    b[gene] ^= differing;
    a[gene + 1..].swap_with_slice(&mut b[gene + 1..]);
}

pub fn score_all(test: &Test, genomes: &[Genome], cancel: &Cancel) -> Result<Vec<f64>> {
    test.fitnesses(&genomes.iter().map(Weights::decode).collect::<Vec<_>>(), cancel)
}

impl Evolution {
    pub fn new(values: &Values, seed: u64) -> Result<Self> {
        let breeding = Breeding::read(values);
        let test = Test::read(values);
        let mut random = Random::new(seed, 0);
        if test.constants.circuit == Layout::TwoRegion {
            refuse!("the genome describes ten regions, so `circuit` must be ten-region");
        }
        let genomes = (0..breeding.population).map(|_| random_genome(&mut random)).collect();
        Ok(Self {
            breeding,
            test,
            seed,
            random,
            genomes,
            last_scores: HashMap::new(),
            history: Vec::new(),
            winner: None,
        })
    }

    pub fn generations(&self) -> usize {
        self.breeding.generations
    }

    pub fn is_finished(&self) -> bool {
        self.history.len() >= self.generations()
    }

    /// A child that is the same as one of the last generation has its score.
    pub fn unscored(&self) -> Vec<Genome> {
        self.genomes
            .iter()
            .filter(|genome| !self.last_scores.contains_key(*genome))
            .copied()
            .collect()
    }

    /// Takes the scores of those, and breeds the next generation.
    pub fn advance(&mut self, new_scores: Vec<f64>) -> Generation {
        let mut new_scores = new_scores.into_iter();
        let score =
            |genome: &Genome| self.last_scores.get(genome).copied().or_else(|| new_scores.next());
        let scores = Vec::from_iter(self.genomes.iter().filter_map(score));
        self.last_scores = self.genomes.iter().copied().zip(scores.iter().copied()).collect();
        let fittest =
            (0..scores.len()).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
        let elite = self.genomes[fittest];
        let best = scores[fittest];
        if self.winner.is_none_or(|(_, record)| best > record) {
            self.winner = Some((elite, best));
        }
        self.genomes = self.breed(&scores);
        if self.breeding.elitism {
            self.genomes[0] = elite;
        }
        let generation =
            Generation { number: self.history.len() + 1, best, mean: average(&scores) };
        self.history.push(generation);
        generation
    }

    pub fn finish(mut self, cancel: &Cancel) -> Result<Self> {
        while !self.is_finished() {
            self.advance(score_all(&self.test, &self.unscored(), cancel)?);
        }
        Ok(self)
    }

    fn breed(&mut self, scores: &[f64]) -> Vec<Genome> {
        let Self { breeding, random, genomes, .. } = self;
        let running_total = |total: &mut f64, score: &f64| {
            *total += score;
            Some(*total)
        };
        let wheel: Vec<f64> = scores.iter().scan(0.0, running_total).collect();
        let spin = |random: &mut Random| match wheel[wheel.len() - 1] {
            0.0 => random.below_by_scaling(wheel.len()),
            total => {
                let mark = total * random.uniform();
                wheel.partition_point(|&edge| edge <= mark).min(wheel.len() - 1)
            }
        };
        let bits_per_unit = match breeding.mutation_per {
            MutationUnit::Bit => 1,
            MutationUnit::Gene => GENE_BITS,
            MutationUnit::Individual => GENES * GENE_BITS,
        };
        let mut children = Vec::with_capacity(genomes.len() + 1);
        while children.len() < genomes.len() {
            let mut pair = [genomes[spin(random)], genomes[spin(random)]];
            if random.chance_by_uniform(breeding.crossover) {
                cross(&mut pair, 1 + random.below_by_scaling(GENES * GENE_BITS - 1));
            }
            for child in &mut pair {
                for first in (0..GENES * GENE_BITS).step_by(bits_per_unit) {
                    if random.chance_by_uniform(breeding.mutation) {
                        flip(child, first + random.below_by_scaling(bits_per_unit));
                    }
                }
            }
            children.extend(pair);
        }
        children.truncate(genomes.len());
        children
    }

    pub fn best_fitness(&self) -> f64 {
        self.winner.map_or(0.0, |(_, fitness)| fitness)
    }

    pub fn winning_weights(&self) -> Weights {
        Weights::decode(&self.winner.map_or([0; GENES], |(genome, _)| genome))
    }

    /// The control: the best of as many random networks as the evolution scores.
    pub fn random_search(&self, cancel: &Cancel) -> Result<f64> {
        let mut random = Random::new(self.seed, 1);
        (0..self.generations()).try_fold(0.0, |best: f64, _| {
            let genomes: Vec<Genome> =
                (0..self.breeding.population).map(|_| random_genome(&mut random)).collect();
            Ok(score_all(&self.test, &genomes, cancel)?.into_iter().fold(best, f64::max))
        })
    }

    /// The winner's fitness, sorted, when each of the seven fitted constants is moved by up to
    /// `share` of itself.
    pub fn jittered(&self, share: f64) -> Vec<f64> {
        jittered(&self.test, &self.winning_weights(), share, self.seed)
    }
}

pub(super) fn jittered(test: &Test, weights: &Weights, share: f64, seed: u64) -> Vec<f64> {
    const DRAWS: usize = 400;
    let mut random = Random::new(seed, 2);
    let jitter = |_| {
        let mut test = *test;
        let c = &mut test.constants;
        let fitted = [
            &mut c.membrane_time,
            &mut c.resting_threshold,
            &mut c.fatigue_gain,
            &mut c.recovery_time,
            &mut c.fatigue_time,
            &mut c.fatigue_speedup,
            &mut c.stimulus,
        ];
        fitted.into_iter().for_each(|constant| *constant *= 1.0 + random.between(-share, share));
        test
    };
    let tests: Vec<Test> = (0..DRAWS).map(jitter).collect();
    sorted(threads::map(&tests, |test| test.report(weights).fitness()))
}
