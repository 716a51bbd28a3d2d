//! States, rules, births, counts and the ordinary variables.

use super::*;
use crate::run::step_check::StepCheck;

#[test]
fn competing_rules_share_one_chance_by_their_rates() {
    let text = "arena 1, 1, wrap / each a, 40000 / states s, u, v / rule s -> u : 1 / rule s -> v : 3 / rule u -> v : 100 / end / @ total=0.5, dt=0.5";
    let results = scenario(text).results().unwrap();
    let left = 1.0 - (-2f64).exp();
    assert_near(results.get("u").unwrap() / 40000.0, 0.25 * left, 0.008);
    assert_near(results.get("v").unwrap() / 40000.0, 0.75 * left, 0.008);
}

#[test]
fn conditions_are_read_once_and_lines_stop_at_a_change_of_state() {
    let text = "arena 1, 1, wrap / each a, 1 / states s, u / init n=0 / when n==0 {n=1} / when n==0 {n=n+10; become u; n=n+100} \
                / when 1 {n=n+1000} / end / aux m=sum(a)of(n) / @ total=2, dt=1";
    assert_eq!(series(text, "m"), [0.0, 111.0, 1111.0]);
}

#[test]
fn by_id_the_lower_wins_a_contested_take() {
    let text = "arena 1, 1, wrap / field f, 1 / f(0)=2.5 / each a, 4 / states empty, laden / rule empty -> laden : 1e9 {take f, 1} / end \
                / aux ids=sum(a)of(id*laden) / @ order=id";
    assert_eq!(last(text, "ids"), 3.0);
}

#[test]
fn births_and_deaths_give_exponential_growth() {
    let text = "arena 1, 1, wrap / each a, 2000 / rule : 0.2 {die} / rule : 0.7 {bear a} / end / @ total=2, dt=0.01";
    assert_near(moments(&scenario(text), 8, "a").mean / 2000.0, 1f64.exp(), 0.08);
}

#[test]
fn a_child_starts_at_its_parents_place_and_can_inherit() {
    let text = "arena 9, 9, wrap / each a, 1 / link parent : a / init x=2, home=x, generation=parent.generation+1 / x'=1 / when 1 {bear a; die} / end / @ total=3, dt=1";
    let rows = everyone(&finished(&scenario(text)));
    assert_eq!(
        [rows.len() as f64, rows[0]["id"], rows[0]["home"], rows[0]["generation"]],
        [1.0, 4.0, 5.0, 4.0]
    );
}

#[test]
fn a_count_that_changes_brings_new_ids_and_takes_the_newest() {
    let text = "par n=2 / arena 1, 1, wrap / each a, n+2*(t>=1 & t<3) / end / each b, 1 / end / @ total=5, dt=1";
    let rows = everyone(&finished(&edited(text, &["4:n=3"])));
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row["id"])), [1.0, 2.0, 6.0, 3.0]);
}

#[test]
fn one_individuals_noise_does_not_depend_on_the_others() {
    let place = |count: u32, more: &str| {
        let text =
            format!("arena 9, 9, wrap / each a, {count} / wiener w / x'=w+ran(1) / end {more}");
        everyone(&finished(&scenario(&text)))[0]["x"]
    };
    assert_eq!(place(1, ""), place(70, "/ aux r=mean(a)of(ran(1))"));
}

#[test]
fn ordinary_variables_and_choices_work_beside_the_individuals() {
    let text = "arena 9, 9, wrap / init store=1/2 / store'=count(a) / k(t+1)=k+1 / each a, 3 / u'=store>3 / end / each b, 0 / end \
                / aux level=mean(a)of(u) / aux empty=mean(b)of(x) / aux rank=2^3^2-(3-1>1) / choose store>6 / @ total=3, dt=0.5";
    let results = scenario(text).results().unwrap();
    let keys = ["store", "k", "level", "empty", "rank", "decision_time"];
    assert_eq!(
        keys.map(|key| results.get(key)),
        [Some(9.5), Some(6.0), Some(2.0), None, Some(511.0), Some(2.0)]
    );
}

#[test]
fn the_step_check_judges_an_arena_and_declines_a_plain_map() {
    let check = |line: &str| {
        let text = format!(
            "arena 9, 9, wrap / each a, 5 / init u=1 / {line} / end / aux m=mean(a)of(u) / @ total=1, dt=0.1"
        );
        StepCheck::run(&scenario(&text).0.setup, &Cancel::default())
    };
    assert!(check("u'=-0.1*u").unwrap().holds() && !check("u'=5*u").unwrap().holds());
    let of_map = StepCheck::run(&scenario("u(t+1)=u/2").0.setup, &Cancel::default());
    assert!(of_map.unwrap_err().to_string().contains("a map"));
}

#[test]
fn a_text_without_an_arena_reads_as_before() {
    assert_eq!(last("arena = 2^3^2 / arena size in cm / x'=arena / @ total=1, dt=1", "x"), 64.0);
}

#[test]
fn a_start_can_ask_about_all_who_arrive_with_it() {
    let text = "arena 9, 9, wrap / each a, 30 / link f : b / init n=count(a,20), twice=2*n, f=nearest(b,20)of(other) / end / each b, 1 / end \
                / aux m=min(a)of(twice) / aux linked=sum(a)of(f)";
    assert_eq!([last(text, "m"), last(text, "linked")], [58.0, 30.0]);
}

#[test]
fn a_step_that_is_too_long_is_noticed_unasked() {
    let alarm = |lines: &str, dt: f64| {
        let text = format!("arena 9, 9, wrap / {lines} / @ total=10, dt={dt}");
        crate::run::step_watch::alarm(&scenario(&text).0.setup, &Cancel::default()).unwrap()
    };
    for lines in ["field f, 1 / f'=-3*f", "each a, 2 / u'=-3*u / end", "n'=3*n"] {
        assert!(alarm(lines, alarm(lines, 1.0).unwrap().mend.unwrap()).is_none(), "{lines}");
    }
}

#[test]
fn the_frozen_preset_with_an_arena_keeps_its_result() {
    let preset = crate::document::Preset::from_ron(include_str!(
        "../../../../tests/frozen/preset-4-arena.ron"
    ))
    .unwrap();
    assert_eq!(Scenario::of(preset).results().unwrap().get("east"), Some(7.296083580740559));
}

#[test]
fn a_radius_that_grows_over_a_still_pair_makes_one_meeting() {
    let meetings = |radius: &str, edits: &[&str]| {
        let text = format!(
            "par r=1 / arena 20, 20, walls / each ant, 2 / init x=5*id, y=5, n=0, reach=0 / reach'=1 / \
             meet ant, {radius} {{n=n+1}} / end / aux each=mean(ant)of(n) / @ total=20, dt=0.1"
        );
        edited(&text, edits).results().unwrap().get("each").unwrap()
    };
    assert_eq!(meetings("t", &[]), 1.0);
    assert_eq!(meetings("reach", &[]), 1.0);
    assert_eq!(meetings("9*(t>0)", &[]), 1.0);
    assert_eq!(meetings("r", &["3:r=6"]), 1.0);
    // It passes 5 upwards at t = 0.52 and once in each further turn.
    assert_eq!(meetings("4+2*sin(t)", &[]), 4.0);
    assert_eq!(meetings("30-t", &[]), 0.0);
}

#[test]
fn a_list_gives_its_elements_by_index_and_at_random_and_names_an_index_that_it_lacks() {
    let text = |formula: &str| {
        format!(
            "par k=7 / list q=100, 2*k, 1 / arena 1, 1, wrap / each ant, 3000 / init v={formula} / end / \
                 aux m=mean(ant)of(v) / aux ones=mean(ant)of(v==1) / @ total=1, dt=1"
        )
    };
    assert_near(last(&text("q(1+mod(id,3))"), "m"), 115.0 / 3.0, 1e-9);
    assert_eq!(last(&text("if(id<=3)then(q(id))else(0)"), "m"), 115.0 / 3000.0);
    assert_near(last(&text("sample(q)"), "ones"), 1.0 / 3.0, 0.035);
    assert!(failure(&text("q(id)")).contains("element 4 of a list whose elements are 1 to 3"));
}

#[test]
fn a_list_from_a_file_is_sampled_by_its_rows_and_travels_in_a_preset() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bouts.csv"), "ant,bout\n1,2\n1,2\n2,\n3,8\n").unwrap();
    let path = folder.path().join("model.ode");
    let text = "list bouts bouts.csv bout\narena 1, 1, wrap\neach ant, 3000\ninit v=sample(bouts)\nend\n\
                aux m=mean(ant)of(v)\naux third=bouts(3)\n@ total=1, dt=1";
    std::fs::write(&path, text).unwrap();
    let scenario = Scenario::open(&path).unwrap();
    assert!(scenario.warnings()[0].contains("Left out: 1 row"));
    let results = scenario.results().unwrap();
    assert_eq!(results.get("third"), Some(8.0));
    assert_near(results.get("m").unwrap(), 4.0, 0.2);
    assert_eq!(crate::document::Preset::from_ron(&scenario.0.to_ron()).unwrap(), scenario.0);
}

#[test]
fn round_takes_a_half_away_from_zero_and_hypot_is_a_length() {
    let of = |formula: &str| last(&format!("x'=0 / aux v={formula}"), "v");
    assert_eq!(
        ["round(x+2.5)", "round(x-2.5)", "round(x+2.49)", "hypot(x-3,4)"].map(of),
        [3.0, -3.0, 2.0, 5.0]
    );
}

#[test]
fn a_stop_line_ends_the_rows_and_holds_the_results_at_that_moment() {
    let text = |goal: f64| {
        format!(
            "arena 50, 1, walls / each ant, 1 / init x=0, heading=0 / speed=2 / end / aux far=max(ant)of(x) / \
                 stop (max(ant)of(x)>={goal}) & 1 / @ total=20, dt=0.5, nout=4"
        )
    };
    assert_eq!(series(&text(7.0), "far"), [0.0, 4.0, 7.0]);
    assert_eq!([last(&text(7.0), "far"), last(&text(7.0), "stop_time")], [7.0, 3.5]);
    assert_eq!(scenario(&text(99.0)).results().unwrap().get("stop_time"), None);
    assert_eq!(last(&text(0.0), "stop_time"), 0.0);
}

#[test]
fn a_zone_has_its_area_and_can_be_steered_for() {
    let text = "arena 20, 20, walls / zone nest, 5, 6, 3 / zone patch, 15, 10, 4, 6 / each ant, 50 / speed=not(nest) / \
                when 1 {heading=heading+nest.bearing} / end / aux disc=sum(arena)of(nest) / aux box=sum(arena)of(patch) / \
                aux home=mean(ant)of(nest) / aux far=max(ant)of(nest.distance) / @ total=30, dt=0.5";
    assert_near(last(text, "disc"), 9.0 * std::f64::consts::PI, 0.2);
    assert_near(last(text, "box"), 24.0, 0.6);
    assert!(last(text, "home") == 1.0 && (2.5..=3.0).contains(&last(text, "far")));
}

#[test]
fn the_frozen_preset_with_the_lines_of_format_5_keeps_its_result() {
    const PRESET: &str = include_str!("../../../../tests/frozen/preset-5-arena.ron");
    let results =
        Scenario::of(crate::document::Preset::from_ron(PRESET).unwrap()).results().unwrap();
    assert_eq!(
        ["spread", "stop_time"].map(|key| results.get(key)),
        [Some(0.0075243769433598374), Some(12.3)]
    );
}
