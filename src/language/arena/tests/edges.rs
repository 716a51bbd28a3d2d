//! Edges that differ by axis, open edges and the dish.

use super::*;

fn end_place(edges: &str) -> [f64; 2] {
    let text = format!(
        "arena 10, 10, {edges} / each ant, 1 / init x=5, y=5 / x'=1 / y'=1 / end / @ total=7, dt=1"
    );
    let ant = &everyone(&finished(&scenario(&text)))[0];
    [ant["x"], ant["y"]]
}

#[test]
fn each_axis_wraps_reflects_or_lets_one_go() {
    assert_eq!(end_place("open"), [12.0, 12.0]);
    assert_eq!(end_place("wrap, open"), [2.0, 12.0]);
    // A velocity of one's own is not mirrored, so this one stays at the wall, in and out by turns.
    assert_eq!(end_place("walls, wrap"), [10.0, 2.0]);
}

#[test]
fn a_walk_beyond_open_edges_spreads_as_in_the_whole_plane() {
    let text = "arena 1, 1, open / each ant, 20000 / wiener u, v / init x=0, y=0 / x'=u / y'=v / end / \
                aux squared=mean(ant)of(x^2+y^2) / @ total=50, dt=1";
    assert_near(last(text, "squared"), 100.0, 3.0);
}

#[test]
fn neighbours_are_found_far_beyond_an_open_edge_and_round_the_other() {
    let text = "arena 20, 20, open, wrap / each ant, 300 / init x=1e6+ran(60) / near=count(ant,4) / end / @ total=1, dt=1";
    let ants = everyone(&finished(&scenario(text)));
    for ant in &ants {
        let is_near = |other: &&Row| {
            let dy = (other["y"] - ant["y"]).abs();
            (other["x"] - ant["x"]).hypot(dy.min(20.0 - dy)) <= 4.0
        };
        assert_eq!(ants.iter().filter(is_near).count() as f64 - 1.0, ant["near"]);
    }
}

#[test]
fn beyond_an_open_edge_there_is_no_field_but_there_can_be_a_wall() {
    let text = "arena 10, 10, open / wall x>20 / field f, 1 / f(0)=1 / each ant, 1 / init x=15, y=5, heading=0, got=0 / \
                speed=1 / smelt=f / add f : 1 / when 1 {take f, 0.5; got=1} / end / aux all=sum(arena)of(f) / @ total=8, dt=1";
    let ant = &everyone(&finished(&scenario(text)))[0];
    assert_eq!([ant["smelt"], ant["got"], last(text, "all")], [0.0, 0.0, 100.0]);
    assert_near(ant["x"], 17.0, 1e-5);
}

#[test]
fn a_field_drains_through_open_edges_at_the_rate_of_its_slowest_mode() {
    // It is 0 at the centres of the cells just outside, which are 21 apart.
    let text = "arena 20, 1, open, wrap / field f, 1 / f(0)=sin(pi*(x+0.5)/21) / f'=laplace(f) / \
                aux all=sum(arena)of(f) / @ total=20, dt=0.01";
    let all = series(text, "all");
    assert_near((all[0] / all[2000]).ln() / 20.0, (std::f64::consts::PI / 21.0).powi(2), 1e-4);
}

#[test]
fn a_dish_is_filled_evenly_to_its_rim() {
    let text = "arena 20, dish / each ant, 4000 / speed=1 / r=sqrt((x-10)^2+(y-10)^2) / end / \
                aux farthest=max(ant)of(r) / aux squared=mean(ant)of(r^2) / @ total=30, dt=0.5";
    assert!((9.9..=10.0).contains(&last(text, "farthest")));
    assert_near(last(text, "squared"), 50.0, 1.6);
}

#[test]
fn the_view_follows_a_band_that_walks_away() {
    let text =
        "arena 10, 5, open / each ant, 9 / init heading=0 / speed=1 / end / @ total=100, dt=1";
    let run = finished(&scenario(text));
    let [x, y] = crate::language::arena::view::frame(run.state());
    assert!(everyone(&run).iter().all(|ant| x[0] <= ant["x"] && ant["x"] <= x[1]));
    assert!(x[1] - x[0] < 12.0);
    assert_near((x[1] - x[0]) / (y[1] - y[0]), 2.0, 1e-9);
}

#[test]
fn a_zone_goes_round_an_edge_that_wraps() {
    let text = "arena 20, 20, wrap / zone z, 0, 10, 3 / aux area=sum(arena)of(z) / @ total=1";
    assert_near(last(text, "area"), 9.0 * std::f64::consts::PI, 0.1);
}
