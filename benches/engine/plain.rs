//! The same work written plainly, one run at a time, as the yardstick for the engine.

use rand_distr::{Distribution, StandardNormal, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;
use std::hint::black_box;

#[path = "../../src/models/cricket/society/plain.rs"]
mod cricket;

fn generator() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

/// Usher-McClelland by Runge-Kutta. Returns how many trials chose option 1.
pub fn decisions(trials: usize, steps: usize) -> usize {
    let mut random = generator();
    let [input, leak, inhibition, noise, h] = black_box([0.4, 0.2, 0.5, 0.1, 0.01]);
    let mut chooses_first = || {
        let mut y = [0.0f64; 2];
        for _ in 0..steps {
            let inputs: [f64; 2] = [0, 1]
                .map(|_| input + noise * Distribution::<f64>::sample(&StandardNormal, &mut random));
            let slope = |k: [f64; 2], by: f64| {
                [0, 1].map(|i| {
                    inputs[i] - leak * (y[i] + by * k[i]) - inhibition * (y[1 - i] + by * k[1 - i])
                })
            };
            let k1 = [0, 1].map(|i| inputs[i] - leak * y[i] - inhibition * y[1 - i]);
            let k2 = slope(k1, 0.5 * h);
            let k3 = slope(k2, 0.5 * h);
            let k4 = slope(k3, h);
            y = [0, 1].map(|i| y[i] + h / 6.0 * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]));
        }
        y[0] > y[1]
    };
    (0..trials).filter(|_| chooses_first()).count()
}

pub fn normals(count: usize) -> f64 {
    Distribution::<f64>::sample_iter(StandardNormal, generator()).take(count).sum()
}

/// Four crickets at the paper's density, with a random trial for each pair at each step. Returns the fights.
pub fn crickets(seconds: f64) -> usize {
    let mut random = generator();
    let mut crickets = [cricket::REST; 4];
    let mut meets = |_: [usize; 2], coupling: f64| {
        Distribution::<f64>::sample(&StandardUniform, &mut random) < 5e-4 / 3.0 * coupling
    };
    (0..(seconds / cricket::STEP) as u64)
        .filter_map(|_| cricket::step(&mut crickets, &mut meets))
        .count()
}

/// Row by target, column by source.
pub type Network = [[f64; 10]; 10];

pub fn mirrored(right: [[f64; 10]; 5]) -> Network {
    std::array::from_fn(|target| {
        std::array::from_fn(|source| right[target % 5][(source + target / 5 * 5) % 10])
    })
}

pub fn random_networks(count: usize) -> Vec<Network> {
    let mut random = generator();
    let mut weight = |own: bool| {
        if own {
            0.0
        } else {
            (63.0 * Distribution::<f64>::sample(&StandardUniform, &mut random) - 31.0).floor()
                / 32.0
        }
    };
    (0..count)
        .map(|_| {
            mirrored(std::array::from_fn(|target| {
                std::array::from_fn(|source| weight(source == target))
            }))
        })
        .collect()
}

fn moth_score(weights: &Network, stimuli: usize, targets: [[f64; 2]; 3]) -> f64 {
    let last = 400 * (stimuli - 1);
    let mut u = [0.0; 10];
    let mut h = [0.015; 10];
    let mut s = [0.0; 10];
    // Step n is at index n + 15, after a silent past.
    let mut x = vec![[0.0; 10]; last + 1015];
    let mut flips = Vec::new();
    let mut direction = 0.0;
    let mut held = 0;
    for n in 0..last + 1000 {
        for (unit, lag) in [(0, 0), (5, 32)] {
            s[unit] = if n % 400 == lag && n <= last + lag { 1.9 } else { s[unit] };
        }
        for i in 0..10 {
            let input: f64 = (0..10)
                .map(|j| weights[i][j] * x[if i / 5 == j / 5 { n + 10 } else { n }][j])
                .sum();
            u[i] += 0.01 / 0.13 * (input + s[i] - u[i]);
            let tau = if u[i] < 0.015 { 0.25 } else { 10.0 / (1.0 + 0.75 * (u[i] - 0.015)) };
            h[i] += 0.01 / tau * (0.015 + 3.0 * x[n + 14][i] - h[i]);
            x[n + 15][i] = f64::from(u[i] >= h[i]);
            s[i] *= 1.0 - 0.01 / 10.0;
        }
        let [before, now] = [n + 14, n + 15].map(|step| x[step][4] - x[step][9]);
        held = if now == before { held + 1 } else { 1 };
        if now != 0.0 && now != direction && held >= 10 {
            direction = now;
            flips.extend((n >= last).then_some(0.01 * n as f64));
        }
    }
    flips
        .windows(2)
        .zip(targets)
        .map(|(turn, [mean, sd])| (-(turn[1] - turn[0] - mean).powi(2) / (2.0 * sd * sd)).exp())
        .sum()
}

pub fn moth_fitness(weights: &Network) -> f64 {
    moth_score(weights, 1, [[1.2, 0.1], [1.9, 0.3], [2.1, 0.4]]).min(moth_score(
        weights,
        4,
        [[1.1, 0.1], [1.6, 0.1], [1.7, 0.1]],
    ))
}
