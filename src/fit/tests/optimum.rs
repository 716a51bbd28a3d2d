//! Finding the least misfit, and the intervals around it.

use super::*;

fn curve(times: impl Iterator<Item = f64>, mut y: impl FnMut(f64) -> f64) -> String {
    times.fold("t,y\n".to_owned(), |table, t| format!("{table}{t},{}\n", y(t)))
}

#[test]
fn a_curve_needs_no_equation_and_takes_negative_times() {
    let table = curve((-5..6).map(f64::from), |t| 2.0 - 0.003 * t * t);
    let found = fitted(&written("par a=1, b=-1\naux y=a+b*t^2", &table, "a=0:10 b=-1000:-1e-6"));
    assert_near(found.values[0].1, 2.0, 1e-8);
    assert_near(found.values[1].1, -0.003, 1e-10);
}

#[test]
fn a_long_curved_valley_is_followed_to_its_end() {
    let table = curve((0..24).map(|row| 0.05 * f64::from(row)), |t| {
        0.1 * (-t).exp() + 0.9 * (-3.0 * t).exp() + 1.5 * (-5.0 * t).exp()
    });
    let model = "par a=1, b=0.3, c=5, d=5.5, e=6, f=7.6\naux y=a*exp(-b*t)+c*exp(-d*t)+e*exp(-f*t)";
    let found =
        fitted(&written(model, &table, "a=0.01:12 b=0.03:7 c=0.3:56 d=0.4:55 e=0.4:65 f=0.6:76"));
    let mut rates = [1, 3, 5].map(|index| found.values[index].1);
    rates.sort_by(f64::total_cmp);
    for (rate, known) in rates.into_iter().zip([1.0, 3.0, 5.0]) {
        assert_near(rate, known, 1e-6);
    }
    assert!(found.assessment.unwrap().has_converged);
}

#[test]
fn a_needle_that_the_user_starts_on_is_not_lost() {
    let table = curve((0..9).map(|row| 700.0 + 1e-5 * f64::from(row)), |t| {
        (-((t - 700.00004) / 2e-5).powi(2)).exp()
    });
    let found = fitted(&written("par m=700.00005\naux y=exp(-((t-m)/2e-5)^2)", &table, "m=0:1000"));
    assert!(found.loss < 1e-6, "{found:?}");
}

#[test]
fn the_winner_is_checked_at_a_smaller_step() {
    let table = (1..8)
        .map(|row| 0.01 * f64::from(row))
        .fold("t,x\n".to_owned(), |table, t| format!("{table}{t},{}\n", (-40.0 * t).exp()));
    let preset = written(DECAY, &table, "k=1:100");
    assert_near(fitted(&preset).values[0].1, 40.0, 0.01);
    assert_says(&notes(&preset), "The time step was too long");
}

#[test]
fn an_interval_follows_the_profile_where_the_curvature_misleads() {
    // The mean of the values is 2 ± 3.182 · 0.5, and a profile does not depend on how that mean is
    // written.
    let spread = 0.75f64.sqrt();
    let table = curve((0..4).map(f64::from), |t| if t < 2.0 { 2.0 - spread } else { 2.0 + spread });
    let estimate = record(&written("par a=1\naux y=1/a", &table, "a=0.01:100")).estimates.remove(0);
    assert_near(1.0 / estimate.interval.unwrap()[0], 2.0 + 1.591, 0.005);
    assert_near(1.0 / estimate.interval.unwrap()[1], 2.0 - 1.591, 0.005);
}

#[test]
fn values_that_trade_off_are_reported_once() {
    let table = curve((1..9).map(f64::from), |t| 2.0 * t + 0.1 * (7.0 * t).sin());
    let notes =
        notes(&written("par a=1, b=1, c=1\naux y=a*b*c*t", &table, "a=0.2:5 b=0.2:5 c=0.2:5"));
    assert_eq!(notes.matches("trade off").count(), 1);
    assert_says(&notes, "`a`, `b` and `c` trade off");
}

#[test]
fn a_trial_with_no_time_counts_for_its_choice() {
    let untimed = |row: &str| match row.split_once(",false,") {
        Some((coh, _)) => format!("{coh},false,NA\n"),
        None => format!("{row}\n"),
    };
    let preset = diffusion(&trials(1, 0).lines().map(untimed).collect::<String>());
    assert_says(&account(&preset), "2400 of 2400 rows");
    assert_near(fitted(&preset).values[0].1, 4.0, 0.4);
}

#[test]
fn a_browsers_workers_give_the_same_fit() {
    let rows = (1..=12).map(|row| {
        let time = 0.4 * f64::from(row);
        format!(
            "{time},{},{}\n",
            ["a", "b"][row as usize % 2],
            2.0 * libm::exp(-time) + 0.01 * libm::sin(9.0 * time)
        )
    });
    let table = format!("t,jar,x\n{}", String::from_iter(rows));
    for (options, parts) in [("dt=0.0005", 3), ("dt=0.01, meth=stiff", 2)] {
        let text = format!("par k=0.5\nx'=-k*x\ninit x=1\n@ total=5, {options}");
        let preset = written(&text, &table, "k=0.1:3 init_x=0:5 by=k=jar");
        let workers = crate::experiment::testing::Workers::default();
        let apart = workers.perform(&preset.problem().unwrap());
        let here = fitted(&preset);
        assert_eq!((apart.record(), apart.evaluations), (here.record(), here.evaluations));
        assert!(workers.kinds.borrow().len() >= parts, "{:?}", workers.kinds);
    }
}
