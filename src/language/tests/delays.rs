//! Delays, against the method of steps worked by hand.

use super::*;

/// x' = -x(t - delay) from a history of 1.
fn exact(delay: f64, time: f64) -> f64 {
    let term = |k: i32| {
        (-(time - f64::from(k - 1) * delay).max(0.0)).powi(k)
            / (1..=k).map(f64::from).product::<f64>()
    };
    1.0 + (1..60).map(term).sum::<f64>()
}

#[test]
fn each_method_keeps_its_order_whether_or_not_the_delay_is_on_the_grid() {
    for (method, order) in [("euler", 1), ("modeuler", 2), ("rk4", 4)] {
        for delay in [1.0, 0.737] {
            let error = |dt: f64| {
                (last(
                    &format!("x'=-delay(x,{delay}) / x(0)=1 / @ total=7,dt={dt},meth={method}"),
                    "x",
                ) - exact(delay, 7.0))
                .abs()
            };
            assert!(
                error(0.1) / error(0.025) > 0.7 * 4f64.powi(order),
                "{method}, {delay}: {} and {}",
                error(0.1),
                error(0.025)
            );
        }
    }
    assert_close(
        last("x'=-delay(x,0.737) / x(0)=1 / @ total=7,dt=7,meth=cvode", "x"),
        exact(0.737, 7.0),
        1e-5,
    );
}

#[test]
fn the_blowflies_reach_their_known_number() {
    for method in ["rk4", "cvode"] {
        let text = format!(
            "n'=8*delay(n,15)*exp(-delay(n,15)/600)-0.175*n / n(0)=100 / @ total=100,meth={method}"
        );
        assert_close(last(&text, "n"), 7061.57, 2e-6);
    }
}

#[test]
fn a_history_may_be_a_formula_and_differ_from_the_start() {
    assert_close(last("x'=-delay(x,pi/2) / x(0)=cos(t) / @ total=10", "x"), 10f64.cos(), 1e-6);
    assert_close(
        last("x'=0 / y'=delay(x,1.03) / x(0)=5 / init x=1 / @ total=2", "y"),
        5.0 * 1.03 + 0.97,
        1e-12,
    );
    assert_close(last("x'=0 / y'=delay(x,1) / init x=1 / @ total=3", "y"), 2.0, 1e-12);
    assert!(
        scenario("x'=-delay(x,1) / init x=1").warnings()[0]
            .contains("`x(0)=1` gives it that history")
    );
    let mut moved = scenario("x'=0 / y'=delay(x,5) / x(0)=1 / @ total=1");
    assert_close(moved.set("init_x", 3).unwrap().results().unwrap().get("y").unwrap(), 3.0, 1e-12);
}

#[test]
fn a_delay_may_be_short_or_zero_or_vary_or_be_of_a_map() {
    assert_close(last("x'=-delay(x,0) / x(0)=1 / @ total=1", "x"), (-1f64).exp(), 1e-6);
    assert_close(last("x'=-delay(x,0.01) / x(0)=1 / @ total=0.5", "x"), exact(0.01, 0.5), 1e-8);
    let pantograph: f64 = (0..20)
        .map(|k| 0.5f64.powi(k * (k - 1) / 2) / (1..=k).map(f64::from).product::<f64>())
        .sum();
    assert_close(last("x'=delay(x,t/2) / x(0)=1 / @ total=1", "x"), pantograph, 1e-4);
    assert_eq!(last("x(t+1)=x+delay(x,1) / x(0)=1 / @ total=8", "x"), 55.0);
    assert!(failure("par a=-1 / x'=delay(x,a)").contains("the delay on line 2 is -1"));
}

#[test]
fn a_checkpoint_keeps_its_past() {
    let setup = library::built_in("equations/blowflies").unwrap().setup;
    let cancel = Cancel::default();
    let mut run = Run::start(&setup).unwrap();
    run.advance_to(1000, &cancel).unwrap();
    let mut checkpoint = run.clone();
    assert_eq!(
        [run.finish(&cancel).unwrap(), checkpoint.finish(&cancel).unwrap()],
        [(); 2].map(|()| results(&setup))
    );
}

#[test]
fn a_delay_can_be_fitted() {
    let rows: String = (1..9)
        .map(|row| 0.53 * f64::from(row))
        .map(|time| format!("{time},{}\n", exact(0.737, time)))
        .collect();
    let mut data = crate::Data::from_bytes(format!("t,x\n{rows}").as_bytes()).unwrap();
    let fit = scenario("par a=1 / x'=-delay(x,a) / x(0)=1 / @ total=5,dt=0.1")
        .fit(data.free("a", 0.2, 1.5).unwrap())
        .unwrap();
    assert_close(fit.value("a").unwrap(), 0.737, 1e-4);
}

#[test]
fn the_short_branch_wins_only_by_being_shorter() {
    let share = |ratio: f64| {
        Scenario::open("equations/double-bridge")
            .unwrap()
            .set("ratio", ratio)
            .unwrap()
            .results()
            .unwrap()
            .get("share")
            .unwrap()
    };
    assert!(share(2.0) > 0.9 && (share(1.0) - 0.5).abs() < 1e-9);
}
