//! Choosing among the neighbours.

use super::*;

/// Everyone of a text of ants in a wrapped arena of 10 by 10, each with a mark from 0 to 1.
fn ants(count: usize, lines: &str) -> Vec<Row> {
    let text = format!(
        "arena 10, 10, wrap / each ant, {count} / init mark=ran(1) / {lines} / end / @ total=1, dt=1"
    );
    everyone(&finished(&scenario(&text)))
}

fn way(from: &Row, to: &Row) -> [f64; 2] {
    ["x", "y"].map(|axis| (to[axis] - from[axis] + 15.0) % 10.0 - 5.0)
}

fn gap(from: &Row, to: &Row) -> f64 {
    let [dx, dy] = way(from, to);
    dx.hypot(dy)
}

/// The others, the nearest first.
fn by_distance<'a>(all: &'a [Row], own: &Row) -> Vec<&'a Row> {
    let mut others = Vec::from_iter(all.iter().filter(|other| other["id"] != own["id"]));
    others.sort_by(|a, b| gap(own, a).total_cmp(&gap(own, b)));
    others
}

#[test]
fn the_k_nearest_are_those_of_a_search_through_everyone() {
    for (count, k, least) in [(200, 6, 0.0), (200, 3, 0.9), (5, 7, 0.0), (40, 0, 0.0)] {
        let lines = format!(
            "neighbours near : ant, nearest {k}, other.mark>={least} / ids=sum(near)of(other.id) / \
             high=count(near, other.mark>0.95)"
        );
        let all = ants(count, &lines);
        for ant in &all {
            let mut near = by_distance(&all, ant);
            near.retain(|other| other["mark"] >= least);
            near.truncate(k);
            assert_eq!(near.iter().map(|other| other["id"]).sum::<f64>(), ant["ids"]);
            assert_eq!(
                near.iter().filter(|other| other["mark"] > 0.95).count() as f64,
                ant["high"]
            );
        }
    }
}

#[test]
fn the_nearest_that_meets_a_condition_passes_over_those_that_do_not() {
    let all = ants(100, "link rival : ant / init rival=nearest(ant,1.5,other.mark>mark)of(other)");
    for ant in &all {
        let is_fit = |other: &&Row| other["mark"] > ant["mark"] && gap(ant, other) <= 1.5;
        let rival = by_distance(&all, ant).into_iter().find(is_fit);
        assert_eq!(rival.map_or(0.0, |rival| rival["id"]), ant["rival"]);
    }
}

#[test]
fn a_cone_of_sight_serves_several_queries() {
    let all = ants(
        150,
        "neighbours seen : ant, 2, abs(bearing)<pi/4 / n=count(seen) / m=mean(seen)of(other.mark) / v=var(seen)of(other.mark)",
    );
    for ant in &all {
        let is_seen = |other: &&Row| {
            let [dx, dy] = way(ant, other);
            gap(ant, other) <= 2.0 && (dy.atan2(dx) - ant["heading"]).cos() > 0.5f64.sqrt()
        };
        let marks = Vec::from_iter(
            by_distance(&all, ant).into_iter().filter(is_seen).map(|other| other["mark"]),
        );
        let mean = |power: i32| {
            marks.iter().map(|mark| mark.powi(power)).sum::<f64>() / marks.len().max(1) as f64
        };
        assert_eq!(marks.len() as f64, ant["n"]);
        assert_near(ant["m"], mean(1), 1e-12);
        assert_near(ant["v"], mean(2) - mean(1).powi(2), 1e-12);
    }
}

#[test]
fn any_picks_evenly_among_those_that_qualify_and_afresh_in_each_query() {
    let text = "arena 9, 2, walls / each ant, 5 / init x=id, y=1 / a=any(ant,3,other.id!=3)of(other.id) / b=any(ant)of(other.id) / \
                twos'=a==2 / fours'=a==4 / alike'=a==b / end / @ total=4000, dt=1";
    let first = &everyone(&finished(&scenario(text)))[0];
    assert_eq!(first["twos"] + first["fours"], 4000.0);
    assert_near(first["twos"], 2000.0, 130.0);
    assert_near(first["alike"], 1000.0, 110.0);
}

#[test]
fn a_link_can_be_set_by_id_and_leads_nowhere_if_there_is_no_such_one() {
    let all = ants(4, "link ahead : ant / init ahead=ant(id-1)");
    assert_eq!(Vec::from_iter(all.iter().map(|ant| ant["ahead"])), [0.0, 1.0, 2.0, 3.0]);
}

#[test]
fn the_variance_over_a_kind_loses_no_digits_to_a_large_mean() {
    let text = "arena 1, 1, wrap / each ant, 9 / end / aux v=var(ant)of(1e9+id) / @ total=1";
    assert_near(last(text, "v"), 80.0 / 12.0, 1e-9);
}

#[test]
fn the_new_words_are_still_free_as_names() {
    let text = "par stop=2, solid=3 / any(a,b)=a+b / var(a)=2*a / round(a)=a / sample(a)=-a / zone=4 / list'=1 / \
                arena 1, 1, wrap / each ant, 1 / neighbours=5 / init self=6 / end / \
                aux all=stop+solid+any(zone,zone)+var(zone)+round(0.5)+sample(zone)+list+sum(ant)of(neighbours+self) / @ total=1, dt=1";
    assert_eq!(last(text, "all"), 2.0 + 3.0 + 8.0 + 8.0 + 0.5 - 4.0 + 1.0 + 11.0);
    assert!(scenario(text).0.to_ron().contains("version: 4"));
}
