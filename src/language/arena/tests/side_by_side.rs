//! Runs that go side by side have the bits, the failures and the warnings of single runs.

use super::*;
use crate::language::tests::assert_sweep_equals_single_runs;
use crate::sim::model::{Launch, Until};
use proptest::prelude::*;

const FLOORS: [&str; 5] = [
    "arena 9, 7, wrap",
    "arena 9, 7, walls",
    "arena 9, 7, open, wrap",
    "arena 9, dish",
    "arena 9, 7, wrap / wall abs(x-4)<0.3 & y>2",
];
const LINES: [&str; 20] = [
    "wiener w / heading'=w+sum(a,3)of(sin(other.heading-heading))",
    "c1'=count(a,k)+count(b,2)*g",
    "c2'=mean(a,4)of(other.u)-max(b,5)of(dx*other.x)",
    "c3'=nearest(a,k)of(distance)+nearest(b,3)of(other.y*dy)",
    "c4(t+1)=min(a,2)of(distance*ran(1))+wall(0.3,2)",
    "c5'=var(a)of(u)+sum(b)of(x)+noise+ran(1)*dt",
    "c6'=sqrt(2.9-k*t)",
    "c7'=foe.u+foe.bearing+tan(u)^2",
    "rule calm -> angry : k*u^2",
    "rule angry -> calm : 2 {need u>0.3; u=u/2}",
    "rule : 3*k {u=u+0.1}",
    "when angry & ran(1)<0.3 {u=ln(1+u^2); become calm}",
    "when calm {u=u+0.01*mean(a)of(u)*count(a,2)}",
    "when ran(1)<0.02 {x=ran(9)}",
    "when ran(1)<0.2 {foe=a(1+flr(ran(7)))}",
    "when foe.distance<1 {u=0.5}",
    "meet a, 0.2*k {bounce}",
    "meet b, 1+u {u=u+other.y/9}",
    "touch a, 1 {need ran(1)<0.5; u=(u+other.u)/2; other.u=u}",
    "x'=0.3*k",
];

fn text(floor: &str, lines: &[&str], ending: &str) -> String {
    format!(
        "par k=1 / wiener noise / g'=mean(a)of(u)-g+noise / {floor} / each b, 2 / speed=1 / end / \
         each a, 6 / states calm, angry / link foe : a / init u=ran(1), speed=k / {} / end / \
         aux all=sum(a)of(x+y*pi+u+heading+{}) / {ending} / @ total=2.03, dt=0.1",
        lines.join(" / "),
        Vec::from_iter(
            (1..=7)
                .map(|own| format!("c{own}"))
                .filter(|own| lines.concat().contains(own))
                .chain(["0".to_owned()])
        )
        .join("+")
    )
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn any_small_text_gives_what_it_gives_alone(
        floor in prop::sample::select(&FLOORS[..]),
        lines in prop::sample::subsequence(&LINES[..], 1..8),
        ending in prop::sample::select(&["#", "stop g>0.6", "choose g>0.5 / choose g<-0.5"][..]),
    ) {
        assert_sweep_equals_single_runs(&scenario(&text(floor, &lines, ending)).0.setup, "k=0.5:2:12", 3);
    }
}

/// Or the test above could pass by leaving every run to the ordinary engine.
#[test]
fn each_line_is_stepped_side_by_side() {
    for line in LINES {
        let setup = scenario(&text(FLOORS[0], &[line], "#")).0.setup;
        let launches = Launch::of_seeds(&setup.values, &Vec::from_iter(0..40));
        let batches = setup.model.capabilities().batches.unwrap();
        let batch = batches.run(&launches, Until::End, &Cancel::default()).unwrap();
        assert!(batch.results.len() == 40 && batch.results.iter().all(Option::is_some), "{line}");
    }
}

#[test]
fn runs_of_different_shapes_are_kept_apart() {
    let text = "par n=3, side=9, r=1 / arena side, side, walls / wall (x-3)^2+(y-3)^2<r / each a, n / speed=2 / end / aux at=sum(a)of(x)";
    for varied in ["n=0:3:4", "side=5:9:3", "r=0.5:2:3"] {
        assert_sweep_equals_single_runs(&scenario(text).0.setup, varied, 5);
    }
}

#[test]
fn what_an_idle_line_or_the_sign_of_a_zero_does_is_the_same_too() {
    for lines in [
        "when 1 {u=u+1} / when k>0.5 {u=mean(a)of(count(a,k-0.5))}",
        "link foe : a / init foe=a(k) / when k>0.5 & k==flr(k) {u=sum(a)of(foe.distance<1)}",
        "u(t+1)=atan2(max(a,4)of((other.x>20)*dx),-1)",
    ] {
        let text = format!(
            "par k=0 / arena 10, 10, wrap / each a, 6 / init u=0 / {lines} / end / aux all=sum(a)of(u) / @ total=1"
        );
        assert_sweep_equals_single_runs(&scenario(&text).0.setup, "k=0,1,2,3,0.1,0.2,0.3", 3);
    }
}
