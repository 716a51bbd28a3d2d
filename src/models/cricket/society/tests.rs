use super::cage::Cage;
use super::{chemistry, plain};
use crate::models::testing::{assert_near, recorded, results, setup};

#[test]
fn the_solved_rest_matches_the_reference() {
    let rest = chemistry(&setup("cricket-society/default").values).rest();
    let expected = plain::REST;
    let found = [
        rest.cgmp,
        rest.octopamine,
        rest.release,
        rest.serotonin,
        rest.kinases[0],
        rest.receptors[0],
        rest.receptors[1],
    ];
    let expected = [
        expected.c,
        expected.a,
        expected.r,
        expected.s,
        expected.p[0],
        expected.receptors[0],
        expected.receptors[1],
    ];
    found
        .into_iter()
        .zip(expected)
        .for_each(|(found, expected)| assert_near(found, expected, 5e-5));
    let alone = results("cricket-society/solitary duration=600", 1);
    assert_near(alone.only("intensity"), 0.016755, 1e-6);
    assert_near(alone.only("simulated_intensity"), 0.00854, 1e-5);
}

#[test]
fn one_forced_fight_matches_the_reference() {
    let run = recorded(
        "cricket-society/one-fight dt=0.05 fight_substeps=1 settling_substeps=1 sample_interval=0.1 duration=12",
        1,
    );
    let length = 0.1
        * run.over("octopamine_1", [0.1, 12.0], |levels| {
            levels.iter().take_while(|&&level| level > 0.50001).count() as f64
        })[0];
    assert_near(length + 0.05, 9.53, 0.1);
    let run = recorded("cricket-society/one-fight", 1);
    let [winner, loser] =
        if run.at("octopamine_1", 600.0) > run.at("octopamine_2", 600.0) { [1, 2] } else { [2, 1] };
    for (key, cricket, level, tolerance) in [
        ("octopamine", winner, 0.544, 0.002),
        ("octopamine", loser, 0.477, 0.002),
        ("cgmp", winner, 0.620, 0.004),
        ("cgmp", loser, 0.760, 0.004),
    ] {
        assert_near(run.at(&format!("{key}_{cricket}"), 600.0)[0], level, tolerance);
    }
    let [before, after] =
        [1080.0, 1105.0].map(|time| run.at(&format!("octopamine_{loser}"), time)[0]);
    assert!(before < 0.5 && after > 0.5);
}

/// Both are given the same fights over an hour, in which rested, recovering and victorious crickets
/// meet.
#[test]
fn the_multi_rate_scheme_follows_plain_millisecond_steps() {
    let mut cage = Cage::new(chemistry(&setup("cricket-society/solitary").values), 1);
    let mut crickets = [plain::REST; 4];
    // A slight handicap settles what would be a tie.
    cage.change_brain(1, |brain| brain.octopamine = 0.8);
    crickets[1].a = 0.8;
    let mut losers = Vec::new();
    for pair in [[0, 1], [0, 2], [2, 3], [1, 3]] {
        cage.start_fight(pair[0], pair[1]);
        (0..180).for_each(|_| cage.advance(5.0).unwrap());
        let steps = 0..(900.0 / plain::STEP) as u32;
        losers.extend(steps.filter_map(|step| {
            plain::step(&mut crickets, |meeting, _| step == 0 && meeting == pair)
        }));
        assert_eq!(cage.last_fight.map(|[_, loser]| loser).as_ref(), losers.last());
        for (ours, plain) in cage.brains().zip(crickets) {
            assert_near(ours.octopamine, plain.a, 0.006);
            assert_near(ours.cgmp, plain.c, 0.003);
            assert_near(ours.receptors[0], plain.receptors[0], 3.1e-5);
        }
    }
    assert_eq!(losers.len(), 4);
}

/// Mean and SD over 40 seeds of a separate implementation; a mean of 20 must lie within 1.5 SD.
#[test]
fn day_fourteen_matches_the_reference_at_each_density() {
    for (density, table) in [
        (1e-6, [[0.7354, 0.0009], [0.0018, 0.0007], [259.0, 13.0], [0.279, 0.012]]),
        (1e-4, [[0.6262, 0.0006], [0.021, 0.008], [2250.0, 8.0], [0.287, 0.015]]),
        (5e-4, [[0.5923, 0.0009], [0.277, 0.006], [2714.0, 5.0], [0.914, 0.006]]),
        (5e-3, [[0.5625, 0.0026], [0.357, 0.012], [3178.0, 3.0], [0.947, 0.006]]),
    ] {
        let runs = results(&format!("cricket-society/default density={density}"), 20);
        for (key, [mean, sd]) in
            ["mean_autoreceptor", "autoreceptor_spread", "fights", "top_win_share"]
                .into_iter()
                .zip(table)
        {
            assert_near(runs.mean(key).value, mean, 1.5 * sd);
        }
    }
}

#[test]
fn an_unstable_step_is_refused() {
    assert!(
        setup("cricket-society/default dt=1000")
            .check()
            .unwrap_err()
            .to_string()
            .contains("`dt` must be at most")
    );
}

#[test]
fn cages_that_are_stepped_together_give_the_bits_of_single_runs() {
    for settings in [
        "density=5e-3",
        "crickets=2 opening_fight=on",
        "crickets=7 density=5e-3",
        "crickets=13 dt=7",
    ] {
        let recipe = format!("cricket-society/default duration=20001 {settings}");
        assert_eq!(results(&recipe, 5).results, recorded(&recipe, 5).results, "{settings}");
    }
}
