//! The expected values come from a separate implementation with the same order of updates.

use super::evolution::{Evolution, cross, jittered};
use super::fitness::Test;
use super::weights::{GENES, Weights};
use crate::host::threads::Cancel;
use crate::models::testing::{assert_near, recorded, results, setup};
use crate::numerics::statistics::{quantile, sorted};

fn flip_steps(recipe: &str) -> Vec<usize> {
    let run = recorded(recipe, 1);
    let directions = run.histories[0].column(1);
    (0..directions.len() - 1).filter(|&step| directions[step] != directions[step + 1]).collect()
}

#[test]
fn flips_come_at_the_reference_steps() {
    assert_eq!(flip_steps("moth-network/default duration=10"), [24, 143, 312, 486, 676, 874]);
    assert_eq!(
        flip_steps("moth-network/repeated"),
        [24, 143, 312, 494, 662, 836, 937, 1094, 1257, 1360, 1513, 1685, 1873, 2071]
    );
    let run = recorded("moth-network/default", 1);
    for (key, value) in [
        ("potential_right_olal", 0.22012),
        ("threshold_right_olal", 0.38237),
        ("potential_left_aivpc", 0.3777),
        ("threshold_left_aivpc", 0.34617),
    ] {
        assert_near(run.at(key, 1.01)[0], value, 1e-4);
    }
}

#[test]
fn turns_and_fitness_match_the_reference() {
    for (recipe, turns) in [
        ("default", [1.19, 1.69, 1.74]),
        ("repeated", [1.03, 1.53, 1.72]),
        ("repeated stimuli=2", [1.68, 1.72, 1.85]),
        ("two-region", [1.37, 2.56, 3.23]),
    ] {
        let run = results(&format!("moth-network/{recipe}"), 1);
        ["turn_1", "turn_2", "turn_3"]
            .into_iter()
            .zip(turns)
            .for_each(|(key, turn)| assert_near(run.only(key), turn, 0.011));
    }
    assert_near(results("moth-network/default", 1).only("fitness"), 2.445, 5e-4);
    assert_near(results("moth-network/no-buffer", 1).only("fitness"), 0.02, 0.01);
    let values = setup("moth-network/default").values;
    assert_near(
        quantile(&jittered(&Test::read(&values), &Weights::read(&values), 0.02, 1), 0.5),
        2.20,
        0.1,
    );
}

#[test]
fn the_left_antenna_gives_the_mirror_image() {
    let mut left = setup("moth-network/default stimuli=0");
    left.add_edit(left.parse_edit("0:left_antenna").unwrap()).unwrap();
    let left = crate::sim::Run::start(&left).unwrap().history(&Cancel::default()).unwrap();
    let right = recorded("moth-network/default", 1);
    assert!(
        left.column(1)
            .iter()
            .zip(right.histories[0].column(1))
            .all(|(left, right)| *left == -right)
    );
    assert!(left.column(1).contains(&1.0));
}

#[test]
fn genes_decode_and_cross_as_the_paper_says() {
    let mut genome = [0; GENES];
    (genome[0], genome[44]) = (0b100110, 0b011111);
    let weights = Weights::decode(&genome);
    assert_eq!(
        [weights.between(0, 1), weights.between(5, 6), weights.between(4, 9)],
        [0.1875, 0.1875, -31.0 / 32.0]
    );
    let mut pair = [[0; GENES], [63; GENES]];
    cross(&mut pair, 8);
    assert_eq!([&pair[0][..3], &pair[1][..3]], [[0, 0b001111, 63], [63, 0b110000, 0]]);
}

#[test]
fn evolution_beats_random_search_on_the_same_budget() {
    let cancel = Cancel::default();
    let evolve = |seed: u64| {
        Evolution::new(&setup("moth-network/default").values, seed)
            .unwrap()
            .finish(&cancel)
            .unwrap()
    };
    let runs: Vec<Evolution> = (1..=7).map(evolve).collect();
    let evolved = quantile(&sorted(runs.iter().map(Evolution::best_fitness)), 0.5);
    let random = quantile(&sorted(runs.iter().map(|run| run.random_search(&cancel).unwrap())), 0.5);
    assert!(evolved > random + 0.1, "{evolved} against {random}");
    assert_near(evolved, 2.38, 0.25);
    assert_near(random, 1.90, 0.25);
    assert!(
        runs.iter().all(|run| run.history.is_sorted_by(|a, b| a.best <= b.best)),
        "elitism keeps the best"
    );
}

#[test]
fn the_plume_controllers_rank_as_the_reference_does() {
    for (recipe, expected) in [
        ("timer", 0.92),
        ("default", 0.81),
        ("default puff_rate=1", 0.46),
        ("default loop_rule=off", 0.42),
        ("as-published", 0.05),
        ("random-walk", 0.015),
    ] {
        assert_near(
            results(&format!("moth-plume/{recipe}"), 1000).probability("found", 1.0).value,
            expected,
            0.05,
        );
    }
}

#[test]
fn a_network_scores_the_same_in_a_pack_as_alone() {
    let test =
        super::fitness::Test::read(&crate::models::testing::setup("moth-network/default").values);
    let mut random = crate::numerics::random::Random::new(1, 0);
    let networks: Vec<_> = (0..203)
        .map(|_| {
            super::weights::Weights::decode(&std::array::from_fn(|_| {
                random.below_by_scaling(64) as u8
            }))
        })
        .collect();
    let alone: Vec<f64> = networks.iter().map(|network| test.report(network).fitness()).collect();
    assert!(alone.iter().any(|&fitness| fitness > 0.0));
    assert_eq!(test.fitnesses(&networks, &Default::default()).unwrap(), alone);
}
