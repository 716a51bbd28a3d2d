//! Solid bodies.

use super::*;

#[test]
fn solid_bodies_never_overlap_nor_enter_a_wall() {
    let text = "arena 30, dish / each ant, 100 / solid 0.5 / speed=2 / end / each bee, 10 / solid 1.5 / speed=1 / end / \
        aux ants=min(ant)of(nearest(ant,9)of(distance)) / aux mixed=min(ant)of(nearest(bee,9)of(distance)) / \
        aux out=max(ant)of(hypot(x-15,y-15)) / @ total=20, dt=0.1";
    assert!(series(text, "ants").iter().all(|&gap| gap >= 1.0));
    assert!(series(text, "mixed").iter().all(|&gap| gap >= 2.0));
    assert!(series(text, "out").iter().all(|&distance| distance <= 15.0));
    assert_eq!(warnings(text), "");
}

#[test]
fn a_heap_spreads_about_its_centre() {
    let text = "arena 40, 40, open / each ant, 30 / solid 0.5 / init x=20, y=20 / end / \
        aux gap=min(ant)of(nearest(ant,9)of(distance)) / aux centre=mean(ant)of(x) / @ total=1, dt=1";
    assert!(last(text, "gap") >= 1.0);
    assert_near(last(text, "centre"), 20.0, 1e-9);
}

#[test]
fn two_that_collide_meet_at_the_distance_of_touching() {
    let text = "arena 20, 20, walls / each ant, 2 / solid 0.5 / init x=5*id, y=5, heading=pi*(id-1), speed=1, n=0 / \
        meet ant, 1 {n=n+1; speed=0} / end / aux met=sum(ant)of(n) / @ total=5, dt=0.03";
    assert_eq!(last(text, "met"), 2.0);
}

#[test]
fn bodies_with_no_room_say_so() {
    let told = warnings("arena 4, 4, wrap / each ant, 40 / solid 0.5 / end / @ total=1, dt=1");
    assert!(told.contains("line 3 found no room"), "{told}");
}

#[test]
fn bodies_that_step_through_each_other_say_so() {
    let text = |dt: f64| {
        format!(
            "arena 20, 20, wrap / each a, 2 / init x=4*id, y=5, heading=pi*(id-1) / solid 0.2 / speed=5 / end / @ total=1, dt={dt}"
        )
    };
    assert!(warnings(&text(0.07)).contains("pass through each other"));
    assert_eq!(warnings(&text(0.01)), "");
}
