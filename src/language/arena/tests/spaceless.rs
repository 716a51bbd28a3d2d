//! Individuals with no arena.

use super::*;

#[test]
fn individuals_need_no_arena() {
    let text = "each ant, 2000 / states idle, busy / rule idle -> busy : 1 / rule busy -> idle : 3 / end / @ total=10, dt=0.01";
    assert_near(last(text, "busy") / 2000.0, 0.25, 0.04);
    assert_eq!(scenario(text).0.setup.model.info().format, 5);
}

#[test]
fn with_no_arena_everyone_is_a_neighbour_and_x_is_a_plain_variable() {
    let text = "each ant, 5 / near=count(ant,1) / x'=2 / end / aux n=mean(ant)of(near) / aux far=mean(ant)of(x) / @ total=10, dt=0.5";
    assert_eq!([last(text, "n"), last(text, "far")], [4.0, 20.0]);
}

#[test]
fn what_needs_a_floor_asks_for_one() {
    for text in ["each ant, 5\nspeed=1\nend", "field f, 1\neach ant, 5\nend"] {
        let message = Scenario::from_equations(text).err().unwrap().to_string();
        assert!(message.contains("`arena 60, 40, walls`"), "{message}");
    }
}

#[test]
fn each_is_picked_where_it_is_shown() {
    let run = finished(&scenario("each ant, 30 / end / each bee, 7 / end / @ total=1"));
    let world: &crate::language::arena::world::World = run.state();
    for id in 1..=37 {
        let at = world.shown_place(world.find(id).unwrap());
        assert_eq!(run.simulation().pick(at), Some(id - 1));
    }
}
