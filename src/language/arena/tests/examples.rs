//! The examples do what they say. The values are those of independent prototypes, within about
//! three standard errors.

use super::*;
use crate::document::Preset;
use crate::export::sheet::Sheet;
use crate::sim::{Depiction, Focus, History};

const IN_AN_ARENA: [&str; 10] = [
    "ant-mill",
    "flock",
    "foragers",
    "gregarious",
    "reunion",
    "shelters",
    "termite-colony",
    "thresholds",
    "warm-bees",
    "wood-chips",
];

fn example(name: &str, settings: &[(&str, f64)]) -> Scenario {
    let mut scenario = Scenario::open(format!("equations/{name}")).unwrap();
    for (key, value) in settings {
        scenario.set(key, value).unwrap();
    }
    scenario
}

/// Over the last part of one run.
fn late_mean(scenario: &Scenario, key: &str, share: f64) -> f64 {
    let series = scenario.series().unwrap();
    let values = series.get(key).unwrap();
    crate::sim::claim::average(&values[((1.0 - share) * values.len() as f64) as usize..])
}

#[test]
fn the_flock_loses_its_order_with_noise() {
    for (noise, order, tolerance) in [(1.0, 0.952, 0.004), (3.0, 0.615, 0.04), (5.0, 0.128, 0.014)]
    {
        let flock = example("flock", &[("noise", noise), ("n", 100.0), ("side", 5.0)]);
        assert_near(late_mean(&flock, "order", 2.0 / 3.0), order, tolerance);
    }
}

#[test]
fn ants_mill_only_if_they_follow() {
    let [plain, following] =
        [0.0, 4.0].map(|follow| example("ant-mill", &[("follow", follow)]).results().unwrap());
    assert_near(plain.get("level").unwrap(), 300.0 / (3600.0 * 0.05), 1e-6);
    assert_near(plain.get("crowding").unwrap(), 1.2, 0.08);
    assert!(following.get("crowding").unwrap() > 10.0);
}

#[test]
fn bees_find_the_warmth_only_together() {
    let warm = |n: f64, runs: u64| {
        moments(&example("warm-bees", &[("n", n), ("duration", 400.0)]), runs, "warm").mean
    };
    assert_near(warm(16.0, 16), 0.71, 0.13);
    assert_near(
        late_mean(
            &example("warm-bees", &[("n", 1.0), ("duration", 20000.0), ("dt", 0.25)]),
            "warm",
            1.0,
        ),
        1.0 / 3.0,
        0.06,
    );
}

#[test]
fn trails_bring_more_food_and_none_is_lost() {
    let [plain, following] =
        [0.0, 3.0].map(|follow| example("foragers", &[("follow", follow)]).results().unwrap());
    let all: f64 =
        ["delivered", "remaining", "carrying"].iter().filter_map(|key| following.get(key)).sum();
    assert_near(all, 1280.0, 1e-9);
    assert!(following.get("delivered").unwrap() > 1.5 * plain.get("delivered").unwrap());
}

#[test]
fn chips_are_gathered_into_piles() {
    let depth = |fussy: f64| {
        example("wood-chips", &[("fussy", fussy)]).results().unwrap().get("depth").unwrap()
    };
    assert!(depth(2.0) > 2.5 && depth(0.0) < 1.01);
}

#[test]
fn crowding_makes_a_swarm_that_outlasts_it_until_dawn() {
    let share = |visitors: f64, duration: f64| {
        example("gregarious", &[("visitors", visitors), ("duration", duration)])
            .results()
            .unwrap()
            .get("gregarious")
            .unwrap()
    };
    assert!(share(0.0, 330.0) < 0.05 && share(500.0, 330.0) > 0.7 && share(500.0, 420.0) < 0.05);
}

#[test]
fn the_colony_as_a_text_has_the_built_in_castes() {
    for duration in [150, 400] {
        let mut built_in = Scenario::open("termite").unwrap();
        let setup = &built_in.set("duration", duration).unwrap().0.setup;
        let text = setup.model.capabilities().as_text.unwrap().equations(&setup.values);
        let [own, known] = [&Scenario::from_equations(&text).unwrap(), &built_in]
            .map(|colony| moments(colony, 12, "soldiers"));
        assert_near(own.mean, known.mean, 3.0);
    }
}

#[test]
fn each_example_is_drawn_with_someone_followed() {
    for name in IN_AN_ARENA {
        let scenario = example(name, &[("duration", 2.0)]);
        let mut run = Run::start(&scenario.0.setup).unwrap();
        let mut trace = History::new(1);
        let history = run.history(&Cancel::default()).unwrap();
        run.trace_into(&mut trace, Some(0));
        let Depiction { scene, plots, .. } = Depiction::new(
            &run,
            &run,
            &history,
            Focus { selected: Some(0), ..Focus::default() },
            &trace,
        );
        assert!(
            scenario.warnings().is_empty() && scene.follow.is_some() && !scene.readouts.is_empty(),
            "{name}"
        );
        roxmltree::Document::parse(
            &Sheet::new(&Preset::new(&scenario.0.setup.model), Some(scene), plots).typeset().svg,
        )
        .unwrap();
    }
}

#[test]
fn no_example_raises_a_warning_as_it_runs() {
    for name in IN_AN_ARENA {
        assert_eq!(finished(&example(name, &[])).diagnostics(), [], "{name}");
    }
}

/// The shares are those of Mizumoto and Dobata's million pairs.
#[test]
fn parted_termites_meet_as_often_as_published() {
    const RUNS: u64 = 1500;
    let runs = example("reunion", &[]).replicates(RUNS).unwrap();
    let times = Vec::from_iter(runs.iter().filter_map(|results| results.get("stop_time")));
    for (time, known) in [(10.0, 0.289), (60.0, 0.431), (180.0, 0.490)] {
        let share = times.iter().filter(|&&met| met <= time).count() as f64 / RUNS as f64;
        assert_near(share, known, 3.0 * (known * (1.0 - known) / RUNS as f64).sqrt());
    }
}

#[test]
fn cockroaches_agree_on_a_shelter_only_if_they_like_company_and_it_holds_them() {
    let fuller =
        |settings: &[(&str, f64)]| moments(&example("shelters", settings), 6, "fuller").mean;
    assert!(fuller(&[]) > 0.85);
    assert!(fuller(&[("room", 15.0)]) < 0.6);
    assert!(fuller(&[("social", 0.0), ("room", 80.0), ("n", 80.0), ("duration", 200.0)]) < 0.75);
}

/// The stimulus stands still only when the demand is met.
#[test]
fn the_workers_meet_the_demand_and_majors_step_in_for_missing_minors() {
    for (minors, by_majors) in [(120.0, 0.0..0.03), (10.0, 0.6..0.75)] {
        let colony = example("thresholds", &[("minors", minors), ("duration", 3000.0)]);
        let [minor, major] = ["minor_busy", "major_busy"].map(|key| late_mean(&colony, key, 0.5));
        assert_near(minor + major, 25.0, 0.5);
        assert!(by_majors.contains(&(major / 25.0)), "{major}");
    }
}
