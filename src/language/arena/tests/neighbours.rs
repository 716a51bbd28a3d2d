//! Queries and meetings, against all pairs and closed forms.

use super::*;
use crate::host::threads::limited_to;
use proptest::prelude::*;
use std::f64::consts::PI;

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn queries_agree_with_a_look_at_all_pairs(
        [width, height] in [0.5..20.0f64, 0.5..20.0f64],
        radius in 0.0..6.0f64,
        counts in [1..90u32, 0..90u32],
        wraps in any::<bool>(),
    ) {
        let text = format!(
            "arena {width}, {height}, {} / each a, {} / init u=ran(1), speed=3 / r={radius}*(0.5+u) / own=count(a,r) \
             / pull=sum(b,r)of(u*dx*other.v) / level=mean(b,r)of(other.v) / gap=nearest(b,r)of(distance) \
             / top=max(b,r)of(other.v-2*u) / turn=nearest(b,r)of(bearing) / end / each b, {} / init v=ran(1) / end / @ total=1,dt=0.5",
            if wraps { "wrap" } else { "walls" }, counts[0], counts[1]
        );
        let rows = everyone(&finished(&scenario(&text)));
        let (own, others) = rows.split_at(counts[0] as usize);
        for a in own {
            let gap = |b: &Row, axis: &str, size: f64| b[axis] - a[axis] - if wraps { size * ((b[axis] - a[axis]) / size).round() } else { 0.0 };
            let way = |b: &Row| [gap(b, "x", width), gap(b, "y", height)];
            let distance = |b: &Row| way(b)[0].hypot(way(b)[1]);
            let near = Vec::from_iter(others.iter().filter(|b| distance(b) <= a["r"]));
            let nearest = near.iter().min_by(|b, c| distance(b).total_cmp(&distance(c)));
            let turn = nearest.map_or(0.0, |b| (way(b)[1].atan2(way(b)[0]) - a["heading"] + PI).rem_euclid(2.0 * PI) - PI);
            prop_assert_eq!(a["own"] as usize + 1, own.iter().filter(|b| distance(b) <= a["r"]).count());
            assert_near(a["pull"], near.iter().map(|b| a["u"] * way(b)[0] * b["v"]).sum(), 1e-9);
            assert_near(a["level"], near.iter().map(|b| b["v"] / near.len() as f64).sum(), 1e-9);
            assert_near(a["gap"], nearest.map_or(a["r"], |b| distance(b)), 1e-9);
            assert_near(a["turn"], turn, 1e-9);
            assert_near(a["top"], near.iter().map(|b| b["v"] - 2.0 * a["u"]).reduce(f64::max).unwrap_or(0.0), 1e-9);
        }
    }
}

#[test]
fn the_edge_of_a_radius_counts_and_oneself_does_not() {
    let row = "arena 1, 1, wrap / each a, 10 / init x=0.1*id, y=0 / end / aux n=mean(a)of(count(a,0.1)) / @ total=0.05";
    assert_eq!(last(row, "n"), 2.0);
}

#[test]
fn a_gas_has_its_neighbours_and_its_meetings() {
    let text = "arena 40, 25, wrap / each a, 1000 / init speed=1, met=0 / meet a, 0.5 {met=met+1} / end \
                / aux near=mean(a)of(count(a,2)) / aux rate=mean(a)of(met)/20 / @ total=20, dt=0.05";
    let results = scenario(text).results().unwrap();
    assert_near(results.get("near").unwrap(), 999.0 * PI * 4.0 / 1000.0, 0.5);
    assert_near(results.get("rate").unwrap(), 8.0 * 999.0 * 0.5 / (PI * 1000.0), 0.04);
}

#[test]
fn a_pair_that_starts_together_touches_but_has_not_met() {
    let text = "arena 9, 9, walls / each a, 2 / init x=1, y=1, met=0, touched=0 / meet a, 1 {met=met+1} \
                / touch a, 1 {touched=touched+1} / end / aux m=sum(a)of(met) / aux n=sum(a)of(touched) / @ total=5, dt=1";
    assert_eq!([last(text, "m"), last(text, "n")], [0.0, 10.0]);
}

#[test]
fn bounces_keep_momentum_and_energy() {
    let text = "arena 2, 2, wrap / each a, 200 / init speed=ran(1), first=heading / touch a, 0.08 {bounce} / end \
                / aux px=sum(a)of(speed*cos(heading)) / aux energy=sum(a)of(speed^2) / aux turned=mean(a)of(heading!=first) / @ total=5, dt=0.01";
    for key in ["px", "energy"] {
        let values = series(text, key);
        assert_near(values[values.len() - 1], values[0], 1e-10);
    }
    assert!(last(text, "turned") > 0.99);
}

#[test]
fn partners_swap_values_from_before_the_meeting_in_the_order_of_their_ids() {
    let text = "arena 9, 9, walls / each a, 3 / init x=1, y=1, u=id / touch a, 1 {u=other.u} / end / @ total=1, dt=1, order=id";
    assert_eq!(
        Vec::from_iter(everyone(&finished(&scenario(text))).iter().map(|row| row["u"])),
        [3.0, 2.0, 1.0]
    );
}

#[test]
fn prey_feeds_one_hunter_whichever_comes_first_in_the_text() {
    let prey = "each prey, 1 / init x=1, y=1 / touch hunter, 1 {die} / end";
    let hunter = "each hunter, 2 / init x=1, y=1, meals=0 / touch prey, 1 {meals=meals+1} / end";
    for kinds in [[prey, hunter], [hunter, prey]] {
        assert_eq!(
            last(
                &format!("arena 9, 9, walls / {} / aux m=sum(hunter)of(meals)", kinds.join(" / ")),
                "m"
            ),
            1.0
        );
    }
}

#[test]
fn a_link_reads_at_any_range_until_its_partner_dies() {
    let text = "arena 99, 99, walls / each b, 1 / init x=4, y=5, speed=1, heading=0 / when t>=3 {die} / end / each a, 1 / link mate : b \
                / init x=1, y=1, mate=nearest(b,6)of(other) / end / aux far=sum(a)of(mate.distance) / aux has=sum(a)of(mate) / @ total=3, dt=1";
    assert_eq!(series(text, "far"), [5.0, 32f64.sqrt(), 41f64.sqrt(), 0.0]);
    assert_eq!(series(text, "has"), [1.0, 1.0, 1.0, 0.0]);
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let text = "arena 70, 70, wrap / wall (x-9)^2+(y-9)^2<25 / field f, 0.5 / f'=laplace(f)-f / each a, 12000 / wiener w / init speed=1 \
                / heading'=w+f(1,1)+sum(a,1)of(sin(other.heading-heading)*ran(1)) / add f : 1 / meet a, 0.2 {bounce} \
                / rule : 0.3 {bear a} / rule : 0.3 {die} / solid 0.05 / when any(a,1)of(other.x>x) {take f, 0.01; speed=2} \
                / touch a, 0.3 {need ran(1)<0.5; other.speed=speed} / end / @ total=0.4, dt=0.1";
    let [one, three] = [1, 3]
        .map(|threads| limited_to(threads, || Ok(everyone(&finished(&scenario(text))))).unwrap());
    assert!(one == three && one.len() > 11_000);
}
