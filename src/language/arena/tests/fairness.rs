//! Nobody gains by its id, or by the place of its kind in the text.

use super::*;
use crate::diagnostic::Topic;
use crate::document::Preset;

/// Two kinds of one still eater each, at a cell that gains one meal in each step.
const RIVALS: &str = "arena 1, 1, wrap / field food, 1 / food'=1 / \
    each first, 1 / init meals=0 / when 1 {take food, 1; meals=meals+1} / end / \
    each second, 1 / init meals=0 / when 1 {take food, 1; meals=meals+1} / end / \
    aux a=sum(first)of(meals) / aux b=sum(second)of(meals) / @ total=100, dt=1";

fn told_of_a_contest(preset: Preset) -> bool {
    let run = finished(&Scenario(preset, Default::default()));
    run.diagnostics().iter().any(|told| told.topic == Some(Topic::UnfairOrder))
}

fn as_stored_earlier(text: &str) -> Preset {
    let lines = Vec::from_iter(text.split(" / ").map(|line| format!("{line:?}")));
    Preset::from_ron(&format!("(version: 4, equations: [{}])", lines.join(","))).unwrap()
}

#[test]
fn meals_from_one_cell_are_shared_as_by_a_fair_coin() {
    let meals = moments(&scenario(RIVALS), 400, "a");
    assert_near(meals.mean, 50.0, 1.0);
    // One order for the whole run would give 50, and strict turns 0.
    assert_near(meals.sd(), 5.0, 0.7);
    assert_eq!(last(RIVALS, "a") + last(RIVALS, "b"), 100.0);
    assert_eq!(last(&format!("{RIVALS}, order=id"), "a"), 100.0);
}

#[test]
fn the_two_of_a_pair_take_first_equally_often() {
    let text = "arena 1, 1, wrap / field food, 1 / food'=1 / each ant, 2 / init meals=0 / \
                touch ant, 2 {take food, 1; meals=meals+1} / end / aux a=sum(ant)of(meals*(id==1)) / \
                @ total=4000, dt=1";
    assert_near(last(text, "a"), 2000.0, 130.0);
}

#[test]
fn of_three_who_pair_off_each_is_left_out_a_third_of_the_time() {
    let text = "arena 1, 1, wrap / each ant, 3 / init free=1, alone=0 / \
                touch ant, 2 {need free & other.free; free=0} / when 1 {alone=alone+free; free=1} / end / \
                @ total=3000, dt=1";
    for ant in everyone(&finished(&scenario(text))) {
        assert_near(ant["alone"], 1000.0, 105.0);
    }
}

#[test]
fn an_infection_runs_as_far_from_either_end_of_a_row() {
    // It passes k further links in a step only if those come in order, which has the chance 1/k!.
    for source in [1, 20] {
        let text = format!(
            "arena 30, 2, walls / each ant, 20 / init x=id, y=1, ill=id=={source} / \
             touch ant, 1.1 {{need other.ill; ill=1}} / end / aux cases=sum(ant)of(ill) / @ total=1, dt=1"
        );
        assert_near(moments(&scenario(&text), 4000, "cases").mean, std::f64::consts::E, 0.06);
    }
}

#[test]
fn a_tie_for_the_nearest_goes_to_either() {
    let text = "arena 9, 2, walls / each ant, 3 / init x=id, y=1 / n'=nearest(ant,2)of(other.id==1) / end / \
                aux first=sum(ant)of(n*(id==2)) / @ total=4000, dt=1";
    assert_near(last(text, "first"), 2000.0, 130.0);
}

#[test]
fn a_stored_preset_keeps_its_results_and_its_format_and_is_told_of_a_contest() {
    let stored = as_stored_earlier(RIVALS);
    assert_eq!(
        Scenario(stored.clone(), Default::default()).results().unwrap().get("a"),
        Some(100.0)
    );
    assert!(stored.to_ron().contains("version: 4") && !stored.to_ron().contains("acting_order"));
    assert!(told_of_a_contest(stored));

    let fair = scenario(RIVALS).0;
    assert!(fair.to_ron().contains("version: 5"));
    assert_eq!(Preset::from_ron(&fair.to_ron()).unwrap(), fair);
    assert!(!told_of_a_contest(fair));
    assert!(!told_of_a_contest(as_stored_earlier(&format!("{RIVALS}, order=id"))));
}

#[test]
fn where_the_order_changes_nothing_no_contest_is_told() {
    let plenty = RIVALS.replace("food'=1", "food'=2");
    let counting =
        "arena 5, 5, wrap / each ant, 30 / init n=0 / speed=1 / touch ant, 1 {n=n+0.1} / end";
    for text in [&plenty, counting] {
        assert!(!told_of_a_contest(as_stored_earlier(text)), "{text}");
    }
    assert!(told_of_a_contest(as_stored_earlier(&counting.replace("n=n+0.1", "n=other.id"))));
    assert!(
        scenario("arena 5, 5, wrap / each ant, 3 / speed=1 / end")
            .0
            .to_ron()
            .contains("version: 4")
    );
}
