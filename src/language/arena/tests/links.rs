//! Links: what they read, and when two are the same.

use super::*;

#[test]
fn a_link_sees_its_target_alive_until_that_part_of_the_step_is_over() {
    let hunter = "each hunter, 1 / link foe : prey / init x=1, y=1, seen=0, foe=nearest(prey,9)of(other) / \
                  when 1 {seen=seen+foe+foe.u} / end";
    let prey = "each prey, 1 / init x=2, y=1, u=10 / when t>=2 {die} / end";
    for [first, second] in [[hunter, prey], [prey, hunter]] {
        let text = format!(
            "arena 9, 9, walls / {first} / {second} / aux s=sum(hunter)of(seen) / @ total=5, dt=1"
        );
        assert_eq!(last(&text, "s"), 22.0);
    }
}

#[test]
fn two_links_are_equal_only_if_they_lead_to_the_same_one() {
    // Scouts 3 and 4 belong to the first site, 5 to the second, and 6 to none.
    let scouts = |formula: &str| {
        let text = format!(
            "arena 40, 9, walls / each site, 2 / init x=10*id, y=1 / end / each scout, 4 / \
             link home : site / link mate : scout / init x=if(id<5)then(7+id)else(10*(id-3)), y=1 / \
             init home=nearest(site,3)of(other), mate=nearest(scout,99)of(other) / v={formula} / end / \
             @ total=1, dt=1"
        );
        Vec::from_iter(everyone(&finished(&scenario(&text)))[2..].iter().map(|row| row["v"]))
    };
    assert_eq!(scouts("sum(scout,99)of(other.home==home)"), [1.0, 1.0, 0.0, 0.0]);
    assert_eq!(scouts("sum(scout,99)of(home!=other.home)"), [2.0, 2.0, 3.0, 3.0]);
    assert_eq!(scouts("mate.home==home"), [1.0, 1.0, 0.0, 0.0]);
    assert_eq!(scouts("home==nobody"), [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(scouts("sum(scout,99)of((other==mate)*other.id)"), [4.0, 3.0, 4.0, 5.0]);
    assert_eq!(scouts("home==1"), [1.0, 1.0, 1.0, 0.0]);
}
