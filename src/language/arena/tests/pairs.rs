//! Lines that change both of a pair, and births of several.

use super::*;

#[test]
fn an_exchange_with_one_coin_conserves_what_is_exchanged() {
    let text = "arena 8, 8, wrap / each bee, 60 / init food=ran(1), gift=0 / speed=1 / \
                touch bee, 1 {need ran(1)<0.3; gift=ran(food); food=food-gift; other.food=other.food+gift} / end / \
                aux all=sum(bee)of(food) / aux spread=var(bee)of(food) / @ total=30, dt=0.1";
    let [all, spread] = ["all", "spread"].map(|key| series(text, key));
    assert!(all.iter().all(|total| (total - all[0]).abs() < 1e-10));
    assert!(spread[300] > 1.5 * spread[0]);
}

#[test]
fn a_joint_line_happens_once_for_the_pair_with_its_coins_own_chance() {
    let events = |need: &str| {
        let text = format!(
            "arena 1, 1, wrap / each ant, 2 / init led=0, followed=0 / \
             touch ant, 2 {{need {need}; led=led+1; other.followed=other.followed+1}} / end / @ total=4000, dt=1"
        );
        let ants = everyone(&finished(&scenario(&text)));
        assert_eq!(ants[0]["led"], ants[1]["followed"]);
        [ants[0]["led"], ants[1]["led"]]
    };
    let [first, second] = events("1");
    assert_eq!(first + second, 4000.0);
    assert_near(first, 2000.0, 130.0);
    assert_near(events("ran(1)<0.25").iter().sum(), 1000.0, 110.0);
    assert_eq!(events("id>other.id"), [0.0, 4000.0]);
}

#[test]
fn mates_choose_each_other_and_a_prey_is_eaten_once() {
    let text = "arena 1, 1, wrap / each ant, 9 / states single, wed / link mate : ant / \
                touch ant, 2 {need single & other.single; mate=other; other.mate=self; become wed; other.become wed} / end / \
                aux mutual=sum(ant)of(mate.mate.id==id) / @ total=1, dt=1";
    assert_eq!([last(text, "wed"), last(text, "mutual")], [8.0, 8.0]);

    let text = "arena 1, 1, wrap / each wasp, 5 / init meals=0 / touch fly, 2 {other.die; meals=meals+1} / end / \
                each fly, 3 / end / aux eaten=sum(wasp)of(meals) / @ total=2, dt=1";
    assert_eq!([last(text, "eaten"), last(text, "fly")], [3.0, 0.0]);
}

#[test]
fn a_fraction_of_a_birth_is_the_chance_of_one_more() {
    let born = |count: &str| {
        format!(
            "arena 1, 1, wrap / each queen, 1 / when 1 {{bear egg, {count}}} / end / each egg, 0 / end / @ total=2000, dt=1"
        )
    };
    assert_eq!(last(&born("3"), "egg"), 6000.0);
    assert_near(last(&born("1.25"), "egg"), 2500.0, 80.0);
    assert!(failure(&born("-1")).contains("must be 0 or more"));
    assert!(failure(&born("1e30")).contains("pass the limit"));
}

#[test]
fn a_pair_whose_event_fails_has_tried_it_once() {
    let text = "arena 20, 20, wrap / each a, 2 / init x=3*id, y=5, tries=0, got=0 / \
        touch a, 6 {tries=tries+1; need ran(1)<0.5; other.got=other.got+1} / end / aux all=sum(a)of(tries) / @ total=200, dt=1";
    assert_eq!(last(text, "all"), 200.0);
}

/// A `need` that comes second is not screened, so that text shows what the first must give.
#[test]
fn screening_the_pairs_changes_nothing() {
    for actions in [
        "need u>other.u+0.3; u=u-0.3",
        "need other.u>0.8 & ran(1)<0.5; u=other.u",
        "need u>0.5 & other.u<0.5; u=u-0.2; other.u=other.u+0.2",
    ] {
        let [screened, plain] = ["", "need 1; "].map(|first| {
            let text = format!("arena 9, 9, wrap / each a, 200 / init u=ran(1) / touch a, 1 {{{first}{actions}}} / end / @ total=0.2");
            everyone(&finished(&scenario(&text)))
        });
        assert_eq!(screened, plain, "{actions}");
    }
}
