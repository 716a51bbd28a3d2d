use super::brain::Brain;
use super::workforce::{Activity, Workforce};
use crate::models::bee::parameters::Wiring;
use crate::models::testing::{assert_near, recorded, results, setup};
use crate::numerics::statistics::Moments;
use crate::sim::Run;

/// The means and SDs are of 40 days of a separate program without receivers. Its last digit is
/// rounded.
#[test]
fn with_receivers_to_spare_the_hive_matches_a_simpler_program() {
    const DAYS: u64 = 60;
    for (settings, expected) in [
        ("", [[122.0, 2.0], [0.5, 0.7], [3.4, 1.6], [70.0, 26.0]]),
        ("dancing=off", [[18.0, 3.0], [2.0, 1.4], [1.9, 1.4], [8.1, 2.6]]),
        ("quality_2=16", [[63.0, 11.0], [61.0, 10.0], [63.0, 11.0], [62.0, 11.0]]),
        ("gain_spread=0.2", [[106.0, 4.0], [3.5, 2.2], [28.0, 6.0], [51.0, 15.0]]),
    ] {
        let days = recorded(&format!("hive/default {settings}"), DAYS);
        let places = [
            ("foragers_1", 240.0),
            ("foragers_2", 240.0),
            ("foragers_1", 480.0),
            ("foragers_2", 480.0),
        ];
        for ((key, time), [mean, sd]) in places.into_iter().zip(expected) {
            let found: Moments = days.at(key, time).into_iter().collect();
            let error = found.standard_error().hypot(sd / 40f64.sqrt());
            let rounding = if mean > 10.0 { 0.5 } else { 0.05 };
            assert!(
                (found.mean - mean).abs() < 3.5 * error + rounding,
                "{settings} {key} at {time}: {}",
                found.mean
            );
        }
    }
}

#[test]
fn a_foragers_waggle_runs_are_the_single_bees_motor_spikes() {
    for (wiring, name) in
        [(Wiring::Stable, "stable"), (Wiring::Listing, "listing"), (Wiring::Text, "text")]
    {
        let alone =
            results(&format!("bee/criterion-6 wiring={name} stimulus_start=0 duration=700"), 1)
                .only("motor_spikes");
        assert_eq!(
            f64::from(Brain::new(wiring).unwrap().motor_spikes([14.0, 16.0]).unwrap()),
            alone,
            "{name}"
        );
    }
}

/// With every bee at a rich patch, loads come at bees over trip time, or at receivers over storing
/// time if that is less.
#[test]
fn intake_is_set_by_the_distance_or_by_the_receivers() {
    const ALL_AT_WORK: &str =
        "hive/default foragers=100 first_foragers=50 quality_2=16 giving_up=0 trembling=off";
    for (settings, loads_a_minute) in [
        ("", 100.0 / 6.0),
        ("east_1=0 east_2=0 north_1=1000 north_2=1000", 100.0 / 10.0),
        ("receivers=6", 6.0 / 3.0),
    ] {
        let days = recorded(&format!("{ALL_AT_WORK} {settings}"), 4);
        let [early, late] =
            [80.0, 480.0].map(|time| days.at("nectar", time).iter().sum::<f64>() / 4.0);
        assert_near((late - early) / 400.0 / 16.0 / loads_a_minute, 1.0, 0.03);
    }
}

#[test]
fn every_bee_is_accounted_for_even_with_no_receivers_at_first() {
    let mut run = Run::start(&setup("hive/default receivers=0 reserves=20")).unwrap();
    while !run.is_finished() {
        run.advance().unwrap();
        let hive: &Workforce = run.state();
        let count = |is: fn(&Activity) -> bool| {
            hive.foragers.iter().filter(|bee| is(&bee.activity)).count()
        };
        assert_eq!(count(|activity| *activity == Activity::Idle), hive.idle());
        assert_eq!(
            count(|activity| matches!(activity, Activity::Waiting { .. })),
            hive.queue.len()
        );
        assert!(
            hive.busy_receivers <= hive.receivers
                && (hive.queue.is_empty() || hive.busy_receivers == hive.receivers)
        );
    }
    assert_eq!(run.state::<Workforce>().receivers, 20);
}

#[test]
fn the_step_changes_no_result_and_an_endless_day_is_refused() {
    assert_eq!(
        results("hive/few-receivers", 2).results,
        results("hive/few-receivers dt=7.3", 2).results
    );
    let refusal = setup("hive/default foragers=1e6").check().unwrap_err();
    assert!(refusal.to_string().contains("`foragers`"), "{refusal}");
}
