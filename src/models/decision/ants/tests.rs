use crate::host::threads::Cancel;
use crate::models::testing::{assert_near, recorded, results, setup};
use crate::numerics::random::replicate_seed;
use crate::numerics::statistics::Moments;
use crate::sim::{Run, Setup};

const RUNS: u64 = 10_000;

#[track_caller]
fn assert_mean(values: impl IntoIterator<Item = f64>, exact: f64) {
    let moments: Moments = values.into_iter().collect();
    // The exact values are rounded to about 1e-4, which matters only where an outcome is that rare.
    assert_near(moments.mean, exact, 4.0 * moments.standard_error() + 2e-4);
}

/// The expected values solve the master equation.
#[test]
fn leads_match_the_master_equation() {
    for (recipe, [ahead, tied, mean, sd]) in [
        ("pratt/better-nest", [0.9438, 0.0102, 16.611, 10.102]),
        ("pratt/better-nest population=20", [0.7313, 0.0706, 3.236, 4.416]),
        ("britton-indirect/better-nest", [0.6260, 0.0110, 10.906, 32.232]),
        ("britton-direct/winner-takes-all", [0.8887, 0.0001, 75.095, 60.116]),
        ("britton-direct/winner-takes-all population=20", [0.6043, 0.0068, 3.684, 16.067]),
    ] {
        let leads = results(&format!("{recipe} ants=individual"), RUNS).each("lead");
        assert_mean(leads.iter().map(|&lead| f64::from(lead > 0.0)), ahead);
        assert_mean(leads.iter().map(|&lead| f64::from(lead == 0.0)), tied);
        assert_mean(leads.iter().copied(), mean);
        assert_mean(leads.iter().map(|lead| (lead - mean) * (lead - mean)), sd * sd);
    }
}

#[test]
fn quorums_match_the_master_equation() {
    for (settings, first, time) in
        [("threshold=50", 0.6316, 0.3908), ("population=20 threshold=10", 0.6154, 0.9255)]
    {
        let runs =
            results(&format!("britton-indirect/better-nest ants=individual {settings}"), RUNS);
        assert_mean(runs.each("choice").into_iter().map(|choice| f64::from(choice == 1.0)), first);
        assert_mean(runs.each("decision_time").into_iter().filter(|time| time.is_finite()), time);
    }
}

/// Pratt's rates are linear until the old nest empties, so shares of the colony follow the
/// equations at any size.
#[test]
fn a_growing_colony_closes_on_the_equations() {
    for population in [1e2, 1e4] {
        let runs = recorded(
            &format!("pratt/better-nest ants=individual population={population} duration=2"),
            100,
        );
        let squares =
            runs.at("y1", 2.0).into_iter().map(|ants| (ants / population - 0.44733).powi(2));
        let scaled_error = (squares.collect::<Moments>().mean * population).sqrt();
        assert!((0.35..0.7).contains(&scaled_error), "{population}: {scaled_error}");
    }
}

#[test]
fn neither_the_step_the_noise_nor_the_drawing_of_ants_changes_a_result() {
    for model in ["pratt", "britton-indirect", "britton-direct"] {
        for threshold in [0, 55] {
            let recipe = format!("{model}/default ants=individual threshold={threshold}");
            let batched = results(&recipe, 20);
            let other = setup(&format!("{recipe} dt=0.0137 noise=0.4"));
            for (index, expected) in (0..).zip(&batched.results) {
                let single = Setup { seed: replicate_seed(other.seed, index), ..other.clone() };
                assert_eq!(
                    &Run::start(&single).unwrap().finish(&Cancel::default()).unwrap(),
                    expected,
                    "{recipe}"
                );
            }
        }
    }
}

#[test]
fn a_colony_that_could_not_finish_is_refused() {
    let refusal =
        setup("britton-direct/default ants=individual population=1e5").check().unwrap_err();
    assert!(refusal.to_string().contains("`population`"), "{refusal}");
    assert!(
        setup("britton-direct/winner-takes-all ants=individual population=1e5").check().is_ok()
    );
}
