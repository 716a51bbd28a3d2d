//! The expected values come from a separate implementation of the same grid.

use super::Bout;
use crate::models::testing::{assert_near, recorded, results, setup};
use crate::sim::Run;

fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}

#[test]
fn the_run_starts_at_a_rest_that_it_keeps() {
    let run = Run::start(&setup("cricket-fight/loser")).unwrap();
    let profile = &run.state::<Bout>().cricket.lobe.profile;
    [(1, 0.3367), (50, 0.3788), (60, 0.3633)]
        .into_iter()
        .for_each(|(cell, level)| assert_near(profile[cell - 1], level, 5e-4));
    let run = recorded("cricket-fight/loser", 1);
    for (key, level) in [("cgmp", 0.6003), ("octopamine", 0.7987)] {
        assert_near(run.at(key, 0.0)[0], level, 0.002);
        assert_near(run.at(key, 2999.0)[0], run.at(key, 0.0)[0], 1e-8);
    }
}

#[test]
fn winner_and_loser_match_the_reference() {
    let winner = recorded("cricket-fight/winner", 1);
    let loser = recorded("cricket-fight/loser", 1);
    [("octopamine", 0.648), ("cgmp", 0.826), ("no", 0.504)]
        .into_iter()
        .for_each(|(key, level)| assert_near(winner.at(key, 3015.0)[0], level, 0.003));
    assert_near(winner.over("cgmp", [0.0, 7200.0], highest)[0], 1.051, 0.005);
    assert_near(winner.only("lowest_octopamine"), 0.571, 0.005);
    assert_near(loser.only("fight_length"), 29.63, 0.15);
    assert_near(loser.only("recovery_time"), 2055.0, 20.0);
    assert_near(loser.over("cgmp", [0.0, 7200.0], highest)[0], 1.333, 0.005);
    assert_near(loser.at("octopamine", 3930.0)[0], 0.398, 0.005);
    assert_eq!(loser.at("other_octopamine", 4000.0), winner.at("octopamine", 4000.0));
}

#[test]
fn inhibition_matches_the_reference_from_either_start() {
    let own_rest = recorded("cricket-fight/loser no_source=0", 1);
    let inhibited = recorded("cricket-fight/inhibited-loser", 1);
    assert_near(own_rest.at("octopamine", 0.0)[0], 0.982, 0.001);
    assert_near(own_rest.only("fight_length"), 48.8, 0.15);
    assert_near(inhibited.at("cgmp", 3000.0)[0], 0.127, 0.003);
    assert_near(inhibited.at("octopamine", 3000.0)[0], 0.937, 0.003);
    [own_rest, inhibited].iter().for_each(|run| assert_near(run.only("recovery_time"), 377.0, 3.0));
}

#[test]
fn a_coarse_step_converges_and_an_unstable_one_is_refused() {
    assert_near(results("cricket-fight/loser dt=0.1", 1).only("recovery_time"), 2060.0, 3.0);
    assert!(
        setup("cricket-fight/loser dt=10")
            .check()
            .unwrap_err()
            .to_string()
            .contains("`dt` must be at most")
    );
}
