//! The paper's genetic algorithm. Breeding draws on one stream and scoring on none, so threads change nothing.

use super::constants::Layout;
use super::fitness::Test;
use super::network::weight_plot;
use super::weights::{GENE_BITS, GENES, Genome, Weights};
use crate::error::{Result, refuse};
use crate::figure::{Axis, Colour, Layer, Mark, Plot};
use crate::numerics::parallel::Cancel;
use crate::numerics::random::Random;
use crate::numerics::statistics::{quantile, sorted};
use crate::sim::claim::average;
use crate::sim::parameter::Origin::{Ours, Paper, Reinterpreted};
use crate::sim::parameter::{choice, count, options, parameters, real, switch};
use crate::sim::{Setup, Values};
use rayon::prelude::*;

/// The model whose parameters the algorithm reads, and whose weights it finds.
pub const MODEL: &str = "moth-network";
/// The models that can take its winner.
pub const TAKERS: [&str; 2] = [MODEL, "moth-plume"];
pub const GROUPS: [&str; 2] = ["Evolution", "Measured turns"];

options!(MutationUnit { Gene = "gene", Bit = "bit", Individual = "individual" });

parameters!(Breeding {
    "Evolution" {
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generation {
    /// From 1.
    pub number: usize,
    pub best: f64,
    pub mean: f64,
}

#[derive(Clone)]
pub struct Evolution {
    breeding: Breeding,
    test: Test,
    pub setup: Setup,
    random: Random,
    genomes: Vec<Genome>,
    pub history: Vec<Generation>,
    /// The fittest network of any generation.
    winner: Option<(Genome, f64)>,
}

fn random_genome(random: &mut Random) -> Genome {
    std::array::from_fn(|_| random.below(1 << GENE_BITS) as u8)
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

fn score_all(test: &Test, genomes: &[Genome], cancel: &Cancel) -> Result<Vec<f64>> {
    // Small pieces, because networks differ tenfold in how long they take to score.
    genomes
        .par_iter()
        .with_max_len(4)
        .map(|genome| cancel.check().map(|()| test.fitness(&Weights::decode(genome))))
        .collect()
}

impl Evolution {
    pub fn new(setup: &Setup) -> Result<Self> {
        if setup.model.info().id != MODEL {
            refuse!("only `{MODEL}` can be evolved, not `{}`", setup.model.info().id);
        }
        setup.check()?;
        let (breeding, test, mut random) =
            (Breeding::read(&setup.values), Test::read(&setup.values), Random::new(setup.seed, 0));
        if test.constants.circuit == Layout::TwoRegion {
            refuse!("the genome describes ten regions, so `circuit` must be ten-region");
        }
        let genomes = (0..breeding.population).map(|_| random_genome(&mut random)).collect();
        Ok(Self { breeding, test, setup: setup.clone(), random, genomes, history: Vec::new(), winner: None })
    }

    pub fn generations(&self) -> usize {
        self.breeding.generations
    }

    pub fn is_finished(&self) -> bool {
        self.history.len() >= self.generations()
    }

    /// Scores the present generation and breeds the next.
    pub fn advance(&mut self, cancel: &Cancel) -> Result<Generation> {
        let scores = score_all(&self.test, &self.genomes, cancel)?;
        let fittest = (0..scores.len()).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
        let (elite, best) = (self.genomes[fittest], scores[fittest]);
        if self.winner.is_none_or(|(_, record)| best > record) {
            self.winner = Some((elite, best));
        }
        self.genomes = self.breed(&scores);
        if self.breeding.elitism {
            self.genomes[0] = elite;
        }
        let generation = Generation { number: self.history.len() + 1, best, mean: average(&scores) };
        self.history.push(generation);
        Ok(generation)
    }

    pub fn finish(mut self, cancel: &Cancel) -> Result<Self> {
        while !self.is_finished() {
            self.advance(cancel)?;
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
            0.0 => random.below(wheel.len()),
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
            if random.chance(breeding.crossover) {
                cross(&mut pair, 1 + random.below(GENES * GENE_BITS - 1));
            }
            for child in &mut pair {
                for first in (0..GENES * GENE_BITS).step_by(bits_per_unit) {
                    if random.chance(breeding.mutation) {
                        flip(child, first + random.below(bits_per_unit));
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

    fn winning_weights(&self) -> Weights {
        Weights::decode(&self.winner.map_or([0; GENES], |(genome, _)| genome))
    }

    /// Gives the winner's weights to one of the [`TAKERS`].
    pub fn hand_over(&self, values: &mut Values) -> Result<()> {
        values.set_all(&self.winning_weights().settings())
    }

    /// The control: the best of as many random networks as the evolution scores.
    pub fn random_search(&self, cancel: &Cancel) -> Result<f64> {
        let mut random = Random::new(self.setup.seed, 1);
        (0..self.generations()).try_fold(0.0, |best: f64, _| {
            let genomes: Vec<Genome> = (0..self.breeding.population).map(|_| random_genome(&mut random)).collect();
            Ok(score_all(&self.test, &genomes, cancel)?.into_iter().fold(best, f64::max))
        })
    }

    /// The winner's fitness, sorted, when each of the seven fitted constants is moved by up to `share` of itself.
    pub fn jittered(&self, share: f64) -> Vec<f64> {
        jittered(&self.test, &self.winning_weights(), share, self.setup.seed)
    }

    /// Progress and the best network so far; and, `with_jitter`, how brittle that is.
    pub fn plots(&self, with_jitter: bool) -> Vec<Plot> {
        let weights = self.winning_weights();
        let line = |name: &str, colour: Colour, value: fn(&Generation) -> f64| {
            Layer::line(
                name,
                colour,
                self.history.iter().map(|generation| [generation.number as f64, value(generation)]),
            )
        };
        let fitness = || Axis::new("fitness").within(0.0, 3.0);
        let mut plots = vec![
            Plot::new(
                "fitness",
                "Fitness",
                Axis::new("generation").within(0.0, self.generations() as f64),
                fitness(),
            )
            .with_all([line("best", Colour::BLUE, |row| row.best), line("mean", Colour::ORANGE, |row| row.mean)]),
            Plot { title: "The best network's turns".to_owned(), ..self.test.plot(&self.test.report(&weights)) },
            Plot { title: "The best network's weights".to_owned(), ..weight_plot(&weights, false) },
        ];
        if with_jitter {
            let spread = |percent: f64| {
                let scores = self.jittered(percent / 100.0);
                [percent, quantile(&scores, 0.5), quantile(&scores, 0.05), quantile(&scores, 0.95)]
            };
            let spreads = Layer::new(
                "median, with 5% to 95%",
                Colour::BLUE,
                Mark::Intervals([0.0, 0.5, 1.0, 2.0, 5.0].map(spread).into()),
            );
            let x = Axis::new("greatest jitter of the seven fitted constants (%)");
            plots.push(Plot::new("jitter", "Is the winner brittle?", x, fitness()).with(spreads));
        }
        plots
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
    sorted(tests.par_iter().map(|test| test.fitness(weights)).collect::<Vec<f64>>())
}
