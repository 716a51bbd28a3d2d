//! Walking, walls and fields.

use super::*;
use proptest::prelude::*;

#[test]
fn a_walker_spreads_as_its_closed_form_says() {
    let text = "arena 200, 200, walls / each a, 4000 / wiener w / init x=100, y=100, speed=2 / heading'=sqrt(2*0.5)*w / end \
                / aux spread=mean(a)of((x-100)^2+(y-100)^2) / @ total=10, dt=0.05";
    assert_near(last(text, "spread"), 2.0 * 4.0 / 0.25 * (5.0 - 1.0 + (-5f64).exp()), 6.0);
}

#[test]
fn a_point_of_scent_spreads_by_two_d_t_at_a_step_that_would_be_unstable() {
    let text = "arena 41, 41, walls / field f, 0.5 / f(0)=4*(abs(x-20.25)<0.1 & abs(y-20.25)<0.1) / f'=0.7*laplace(f) \
                / aux all=sum(arena)of(f) / aux variance=sum(arena)of(f*(x-20.25)^2) / @ total=5, dt=1";
    assert_near(last(text, "all"), 1.0, 1e-12);
    assert_near(last(text, "variance"), 2.0 * 0.7 * 5.0, 1e-6);
}

#[test]
fn what_is_added_does_not_depend_on_the_cells() {
    for cell in [0.3, 1.0, 7.0] {
        let text = format!(
            "arena 20, 10, wrap / field f, {cell} / each a, 7 / init speed=1 / add f : 3 / end / aux all=sum(arena)of(f) / @ total=2"
        );
        assert_near(last(&text, "all"), 42.0, 1e-10);
    }
}

#[test]
fn a_field_is_sensed_ahead_and_to_the_left() {
    let text = "arena 20, 20, walls / wall x>15 / field f, 1 / f(0)=x+100*y / field g=x*y / each a, 1 / init x=10.2, y=5.3, heading=pi/2 \
                / here=f / left=f(pi/2,3) / ahead=g(0,2) / right=wall(-pi/2,9) / short=wall(-pi/2,4) / back=wall(pi,6) / end / @ total=0.05";
    let row = &everyone(&finished(&scenario(text)))[0];
    for (key, known) in [
        ("here", 540.2),
        ("left", 537.2),
        ("ahead", 10.2 * 7.3),
        ("right", 1.0),
        ("short", 0.0),
        ("back", 1.0),
    ] {
        assert_near(row[key], known, 1e-9);
    }
}

#[test]
fn a_round_dish_reflects_as_a_mirror_does() {
    let text = "arena 10, 10, walls / wall (x-5)^2+(y-5)^2>16 / each a, 30 / init speed=3 / end \
                / aux spin=sum(a)of(abs((x-5)*sin(heading)-(y-5)*cos(heading))) / aux out=sum(a)of((x-5)^2+(y-5)^2>16) / @ total=30, dt=0.5";
    let spins = series(text, "spin");
    assert_near(spins[spins.len() - 1], spins[0], 0.01);
    assert!(series(text, "out").iter().all(|out| *out == 0.0));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn nothing_passes_a_thin_wall_and_nothing_is_lost(
        slope in -0.7..0.7f64,
        thickness in 0.0001..0.6f64,
        speed in 0.1..40.0f64,
        cell in 0.3..1.2f64,
    ) {
        let text = format!(
            "arena 10, 10, walls / side(a,b)=a-5-({slope})*(b-5) / wall abs(side(x,y))<{thickness} / field f, {cell} / f'=laplace(f) \
             / each ant, 20 / states empty, laden / wiener w / init x=ran(0.5), speed={speed}, laden=id<15 / heading'=w \
             / rule laden -> empty : 2 {{drop f, 1}} / when empty {{take f, 1; become laden}} / end \
             / aux beyond=sum(ant)of(side(x,y)>0)+sum(arena)of(f*(side(x,y)>0)) / aux all=sum(ant)of(laden)+sum(arena)of(f) / @ total=4, dt=0.1"
        );
        prop_assert!(series(&text, "beyond").iter().all(|beyond| *beyond == 0.0));
        prop_assert!(series(&text, "all").iter().all(|all| (all - 14.0).abs() < 1e-8));
    }
}

#[test]
fn a_wall_that_moves_pushes_everyone_and_everything_aside() {
    let scenario = scenario(
        "arena 10, 10, wrap / wall x<t / field f, 1 / f(0)=1 / each a, 50 / end / aux inside=sum(a)of(x<t) / aux all=sum(arena)of(f) / @ total=6, dt=0.5",
    );
    let results = scenario.results().unwrap();
    assert_eq!([results.get("inside"), results.get("all")], [Some(0.0), Some(100.0)]);
    assert!(scenario.warnings()[0].contains("A wall came over"));
}

#[test]
fn the_pointers_tools_are_edits_that_a_preset_replays() {
    let text = "arena 10, 2, walls / field f, 0.1 / each a, 20 / init x=1, speed=5 / end \
                / aux beyond=sum(a)of(x>5) / aux all=sum(arena)of(f) / @ total=20";
    let wall = Vec::from_iter((0..=20).map(|dab| format!("0:wall:5:{}", 0.1 * f64::from(dab))));
    let mut edits = Vec::from_iter(wall.iter().map(String::as_str));
    edits.extend(["1:add_a:9:1", "1:add_a:5:1.01", "1:remove:5:1", "2:paint_f:3:1"]);
    let scenario = edited(text, &edits);
    let results = scenario.results().unwrap();
    let again = crate::document::Preset::from_ron(&scenario.0.to_ron()).unwrap();
    assert_eq!([results.get("beyond"), results.get("a")], [Some(1.0), Some(21.0)]);
    assert_near(results.get("all").unwrap(), 4.0 * 0.01, 1e-12);
    assert_eq!(again.setup, scenario.0.setup);
}

#[test]
fn a_jump_is_kept_out_of_walls_and_told() {
    let scenario = scenario(
        "arena 10, 10, walls / wall x>5 / each a, 1 / init x=1 / when 1 {x=x+3} / end / aux at=sum(a)of(x) / @ total=5, dt=1",
    );
    assert_eq!(scenario.results().unwrap().get("at"), Some(4.0));
    assert!(scenario.warnings()[0].contains("Line 5 sets a place within a wall"));
}

#[test]
fn what_is_added_and_fades_settles_at_one_level_however_fast_it_spreads() {
    for spread in [0, 5] {
        let text = format!(
            "arena 10, 10, wrap / field g, 1 / g'={spread}*laplace(g)-g / each a, 100 / add g : 1 / end / aux b=mean(arena)of(g) / @ total=30, dt=0.5"
        );
        assert_near(last(&text, "b"), 1.0, 1e-9);
    }
}

#[test]
fn a_grazer_can_empty_its_own_cell() {
    let text = "arena 9, 9, wrap / field g, 3 / g(0)=x / each a, 1 / init x=3.1, y=1, ate=0 / when cell(g)>0 {ate=cell(g); take g, ate} / end \
                / aux meal=sum(a)of(ate) / aux least=min(arena)of(g)";
    assert_eq!([last(text, "meal"), last(text, "least")], [40.5, 0.0]);
}

#[test]
fn a_wind_carries_a_field_at_its_speed_and_keeps_its_total_and_sign() {
    for (wind, dt) in [([3.0, 0.0], 0.05), ([-2.0, 1.0], 0.05), ([-2.5, -2.5], 2.0)] {
        let [east, north] = wind;
        let text = format!(
            "arena 80, 80, wrap / field f, 1 / f(0)=exp(-((x-40)^2+(y-40)^2)/8) / f'=advect(f,{east},{north}) / \
             aux all=sum(arena)of(f) / aux cx=sum(arena)of(x*f)/sum(arena)of(f) / \
             aux cy=sum(arena)of(y*f)/sum(arena)of(f) / aux least=min(arena)of(f) / @ total=4, dt={dt}"
        );
        assert_near(last(&text, "all"), 8.0 * std::f64::consts::PI, 1e-9);
        assert_near(last(&text, "cx"), 40.0 + 4.0 * east, 1e-6);
        assert_near(last(&text, "cy"), 40.0 + 4.0 * north, 1e-6);
        assert!(last(&text, "least") >= 0.0);
    }
}

#[test]
fn a_wind_carries_nothing_through_a_wall_and_everything_over_an_open_edge() {
    let text = |floor: &str| {
        format!(
            "arena 20, 4, {floor} / field f, 1 / f(0)=x<5 / f'=advect(f,1+x/10,0) / aux all=sum(arena)of(f) / \
             aux beyond=sum(arena)of(f*(x>10)) / @ total=80, dt=0.2"
        )
    };
    let walled = text("open, walls / wall abs(x-10)<0.1");
    assert_near(last(&walled, "all"), 20.0, 1e-9);
    assert_eq!(last(&walled, "beyond"), 0.0);
    assert!(last(&text("open, walls"), "all") < 1e-9);
}
