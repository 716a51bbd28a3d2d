//! Whole individuals under rates that follow the time, events and edits.

use super::*;

fn crowd(text: &str) -> Scenario {
    scenario(text).set("individuals", "on").unwrap().clone()
}

#[track_caller]
fn assert_mean(text: &str, key: &str, known: f64) {
    let found = moments(&crowd(text), 3000, key);
    assert!(
        (found.mean - known).abs() < 4.0 * found.standard_error(),
        "{text}: {found:?} is not {known}"
    );
}

#[test]
fn rates_that_follow_the_time_are_exact_at_any_step() {
    for dt in [0.05, 2.0] {
        assert_mean(&format!("rule -> x : 100*exp(-10*t) / @ total=2,dt={dt}"), "x", 10.0);
    }
    assert_mean("rule -> x : 5000*heav(t-1.02)*heav(1.021-t) / @ total=2,dt=1", "x", 5.0);
    assert_mean(
        "rule x -> : x*sin(5*t)^2 / init x=20 / @ total=2,dt=2",
        "x",
        20.0 * (20f64.sin() / 20.0 - 1.0).exp(),
    );
}

#[test]
fn a_negative_rate_is_an_error_even_with_nobody_to_take() {
    let message = crowd("rule a -> b : a-b / init b=100").results().unwrap_err().to_string();
    assert!(
        message.contains("line 1 has the rate -100") && message.contains("two rules"),
        "{message}"
    );
}

#[test]
fn events_fire_at_their_time_and_at_their_count() {
    assert_mean(
        "rule -> x : 1 / rule x -> : 0.1*x / global 1 t-22.5 {x=20} / @ total=30,dt=10",
        "x",
        10.0 + 10.0 * (-0.75f64).exp(),
    );
    let laps = crowd("rule -> x : 50 / rule n -> : 0 / global 1 x-10 {x=0;n=n+1} / @ total=2,dt=2")
        .replicates(500)
        .unwrap();
    assert!(laps.iter().all(|run| run.get("x") < Some(10.0)));
    let arrivals: Moments =
        laps.iter().map(|run| run.get("x").unwrap() + 10.0 * run.get("n").unwrap()).collect();
    assert!((arrivals.mean - 100.0).abs() < 4.0 * arrivals.standard_error());
}

#[test]
fn a_timed_edit_sets_a_variable_and_is_saved() {
    for crate::Scenario(mut preset, _) in
        [scenario("x'=0"), scenario("x'=0 / @ meth=cvode"), crowd("rule x -> : 0")]
    {
        let edit = preset.setup.parse_edit("3:X=7").unwrap();
        preset.setup.add_edit(edit).unwrap();
        assert_eq!(results(&preset.setup), [Some(7.0)]);
        assert!(
            preset.to_ron().contains("version: 4")
                && Preset::from_ron(&preset.to_ron()).unwrap() == preset
        );
    }
}
