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
