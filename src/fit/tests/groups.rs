//! Treatments: picking their rows, and giving each a value of its own.

use super::*;

const LINE: &str = "par b=1\nx'=b";
const TABLE: &str =
    "treatment,t,x\n0.5 M sucrose,1,2\n0.5 M sucrose,2,4\n1 M sucrose,1,3\n1 M sucrose,2,6\n";

#[test]
fn each_group_gets_a_value_under_its_own_spelling() {
    let found = fitted(&written(LINE, TABLE, "b=0:10 by=b=treatment"));
    assert_eq!(
        Vec::from_iter(found.values.iter().map(|(name, _)| name)),
        ["b[0.5 M sucrose]", "b[1 M sucrose]"]
    );
    assert_near(found.values[0].1, 2.0, 1e-6);
    assert_near(found.values[1].1, 3.0, 1e-6);
}

#[test]
fn a_word_in_quotes_picks_its_rows() {
    assert_near(
        fitted(&written(LINE, TABLE, "b=0:10 where=treatment==\"1~M~sucrose\"")).values[0].1,
        3.0,
        1e-6,
    );
    assert_says(
        &refusal(&written(LINE, TABLE, "b=0:10 where=treatment==\"2~M~sucrose\"")),
        "unknown word",
    );
}

#[test]
fn a_rank_still_picks_rows_and_names_its_word() {
    let preset = written(LINE, TABLE, "b=0:10 where=treatment==1");
    assert_near(fitted(&preset).values[0].1, 2.0, 1e-6);
    assert_says(&account(&preset), "is `0.5 M sucrose`");
}

#[test]
fn a_control_may_stand_among_doses() {
    let table = "dose,t,x\n0.5,1,2\n0.5,2,4\n1,1,3\n1,2,6\ncontrol,1,1\ncontrol,2,2\n";
    let found = fitted(&written(LINE, table, "b=0:10 by=b=dose"));
    assert_near(found.values.iter().find(|(name, _)| name == "b[control]").unwrap().1, 1.0, 1e-6);
}

#[test]
fn the_frozen_fit_of_groups_opens_whole_and_is_current() {
    let preset = Preset::from_ron(include_str!("../../../tests/frozen/preset-4.ron")).unwrap();
    assert_eq!(Preset::from_ron(&preset.to_ron()).unwrap(), preset);
    let stored = preset.data.as_ref().unwrap().record.as_ref().unwrap();
    assert_eq!(stored.estimates.len(), 2);
    for (stored, again) in stored.estimates.iter().zip(record(&preset).estimates) {
        assert_eq!(stored.name, again.name);
        assert_near(stored.value, again.value, 1e-6);
        assert_near(stored.interval.unwrap()[1], again.interval.unwrap()[1], 1e-4);
    }
}
