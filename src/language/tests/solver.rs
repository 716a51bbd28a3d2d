//! The adaptive solver, and the checks of the step.

use super::*;
use crate::run::step_check::StepCheck;
use crate::run::step_watch;

#[test]
fn an_outbreak_comes_back_from_a_deep_trough() {
    let text = "s'=0.0125*(1-s)-792*s*i / i'=(792*s-50)*i / init s=0.02,i=0.001 / @ meth=qualrk,dt=0.5,total=10";
    assert_close(last(text, "s"), 0.063125, 1e-4);
}

#[test]
fn units_do_not_matter() {
    for start in [1e-100, 1e-10, 1.0, 1e20] {
        assert_close(
            last(&format!("s'=-200*s / init s={start:e} / @ total=0.2,meth=cvode"), "s"),
            start * (-40f64).exp(),
            1e-5,
        );
    }
    assert_close(last("x'=1e-9 / @ total=1e9,dt=1e8", "x"), 1.0, 1e-12);
    assert_eq!(setup("x'=0 / @ total=1e9,dt=1e8").values.get("dt"), 1e8);
}

#[test]
fn a_fast_oscillation_is_followed_and_checked_at_a_tighter_tolerance() {
    let text = "x'=1e7*y / y'=-1e7*x / init x=1 / @ total=0.001,meth=stiff";
    assert_close(last(text, "x"), 1e4f64.cos(), 1e-3);
    let check = StepCheck::run(&setup(text), &Cancel::default()).unwrap();
    assert_eq!(check.tolerances, Some([1e-7, 1e-9]));
    assert!(check.holds() && check.comparisons[0].values[0] != check.comparisons[0].values[1]);
}

#[test]
fn the_step_check_sees_small_units_and_a_step_longer_than_the_run() {
    for text in [
        "s'=-200*s / init s=1e-30 / @ total=0.2",
        "x'=-100*x / init x=1 / @ total=0.02,dt=1,meth=euler",
    ] {
        assert!(!StepCheck::run(&setup(text), &Cancel::default()).unwrap().holds(), "{text}");
    }
}

#[test]
fn robertsons_stiff_reactions_reach_their_published_values() {
    let text =
        "a'=-0.04*a+1e4*b*c / b'=0.04*a-1e4*b*c-3e7*b^2 / c'=3e7*b^2 / init a=1 / @ meth=stiff";
    for (key, known) in [("a", 0.7158270687), ("b", 9.185534765e-6), ("c", 0.2841637457)] {
        assert_close(last(&format!("{text},total=40,dt=40"), key), known, 1e-5);
    }
    assert_close(last(&format!("{text},total=1e11,dt=1e10"), "a"), 2.083340e-8, 1e-4);
}

/// With rows exchanged, the rounding of `b` got into `a`, and the steps stayed too short to finish.
#[test]
fn a_variable_that_has_died_out_does_not_hold_back_the_stiff_solver() {
    let text = "a'=exp(-30*t)-2000*a / b'=6000*a-1e-6*b / @ total=1e6,dt=1e6,meth=stiff";
    assert_close(last(text, "b"), 0.1 * (-1f64).exp(), 1e-5);
}

#[test]
fn a_chain_from_zero_and_a_rate_that_is_all_rounding_are_followed() {
    let chain = "x0'=-x0 / x[1..30]'=x[j-1]-x[j] / init x0=1 / @ total=2,dt=1,meth=cvode";
    assert_close(
        last(chain, "x30"),
        (1..=30).map(|k| 2.0 / f64::from(k)).product::<f64>() * (-2f64).exp(),
        1e-4,
    );
    assert!(last("x'=1 / y'=(x+0.1)^2-x^2-0.2*x-0.01 / z'=y / @ meth=cvode", "z").abs() < 1e-9);
    assert!(last("x'=1-exp(x) / init x=1 / @ total=100,meth=cvode", "x").abs() < 1e-14);
}

#[test]
fn no_pulse_in_time_is_stepped_over() {
    for (rate, area) in [
        ("100*heav(t-5.02)*heav(5.03-t)", 1.0),
        ("if((t>5.02)&(t<5.021))then(1000)else(0)", 1.0),
        ("1000*(mod(t,1.013)<0.001)", 10.0),
        ("heav(sin(t)-0.99999999)", 4.0 * 0.99999999f64.acos()),
        ("max(0,1-abs(t-5.0123)*1000)", 0.001),
        ("exp(-((t-5.0123)*1e4)^2)", std::f64::consts::PI.sqrt() * 1e-4),
    ] {
        assert_close(last(&format!("x'={rate} / @ total=10,meth=cvode"), "x"), area, 1e-5);
    }
}

#[test]
fn no_pulse_in_a_variable_is_stepped_over() {
    for (rate, area) in [
        ("heav(s-5.35)*heav(5.75-s)", 0.4),
        ("((s-5.37)^2)<1e-6", 0.002),
        ("mod(s,1.013)<0.01", 0.1),
        ("exp(-((s-5.37)*1e3)^2)", std::f64::consts::PI.sqrt() * 1e-3),
    ] {
        let pulse = scenario(&format!("s'=1 / x'={rate} / @ total=10,dt=1,meth=cvode"));
        assert_close(pulse.results().unwrap().get("x").unwrap(), area, 2e-6);
        assert_eq!(pulse.warnings(), [""; 0], "{rate}");
    }
    assert!(failure("x'=-sqrt(x) / init x=1 / @ meth=cvode").contains("`max`"));
}

#[test]
fn a_ball_bounces_until_its_bounces_pile_up() {
    let ball =
        "y'=v / v'=-9.8 / n'=0 / init y=1 / global -1 y {v=-0.8*v;n=n+1} / @ dt=0.1,meth=cvode";
    assert_eq!(last(&format!("{ball},total=3.9"), "n"), 14.0);
    assert!(
        failure(&format!("{ball},total=5"))
            .contains("fires ever faster, without end, at t = 4.066")
    );
}

#[test]
fn events_and_choices_are_found_within_a_long_adaptive_step() {
    assert_eq!(
        last(
            "x'=y / y'=-x / n'=0 / init y=1 / global 1 x-0.99 {n=n+1} / @ total=60,dt=60,meth=cvode",
            "n"
        ),
        10.0
    );
    assert_close(
        last("x'=2*t / choose x>2 / @ total=3,dt=3,meth=cvode", "decision_time"),
        2f64.sqrt(),
        1e-9,
    );
}

#[test]
fn a_switch_in_the_state_is_crossed_exactly_and_chatter_is_told() {
    let crossing = scenario("v'=1 / s'=heav(v-0.333) / init s=1e-80 / @ total=1,meth=cvode");
    assert_close(crossing.results().unwrap().get("s").unwrap(), 0.667, 1e-9);
    assert!(crossing.warnings().is_empty());
    let sliding = scenario("x'=-sign(x) / init x=1 / @ total=2,meth=cvode");
    assert!(sliding.results().unwrap().get("x").unwrap().abs() < 1e-3);
    assert!(sliding.warnings()[0].contains("`x` chatters"));
}

#[test]
fn a_fixed_step_that_is_too_long_is_noticed_and_mended() {
    let alarm = |setup: &Setup| step_watch::alarm(setup, &Cancel::default()).unwrap();
    for text in [
        "x'=y / y'=-x / init x=1 / @ meth=euler",
        "x'=-100*x / init x=1e-12 / @ total=1",
        "wiener w / x'=-30*x+w / init x=1 / @ meth=euler,total=1",
    ] {
        let mut setup = setup(text);
        setup.values.set("dt", alarm(&setup).unwrap().mend.unwrap()).unwrap();
        assert!(alarm(&setup).is_none(), "{text}");
    }
    for name in library::names(super::super::ID) {
        assert!(alarm(&library::built_in(name).unwrap().setup).is_none(), "{name}");
    }
}

#[test]
fn the_root_of_a_negative_number_is_named() {
    for text in [
        "x'=-1 / y'=sqrt(x)",
        "x'=-1 / y'=sqrt(x) / init x=1 / @ meth=cvode",
        "x'=-1 / aux y=sqrt(x)",
        "par a=-1 / x'=sqrt(a)",
    ] {
        assert!(failure(text).contains("takes `sqrt` of a negative number"), "{}", failure(text));
    }
}

#[test]
fn a_long_circle_is_drawn_as_a_circle() {
    let plane = portrait(&setup("x'=y / y'=-x / init x=1 / @ total=3000"), None).remove(0);
    let Mark::Line(path) =
        &plane.layers.iter().find(|layer| layer.name == "this run").unwrap().mark
    else {
        panic!()
    };
    assert!(path.iter().filter(|[x, _]| !x.is_nan()).count() > 120);
    for pair in path.windows(2).filter(|pair| !(pair[0][0] + pair[1][0]).is_nan()) {
        let [x, y] = crate::numerics::between(pair[0], pair[1], 0.5);
        assert_close(x.hypot(y), 1.0, 2e-3);
    }
}
