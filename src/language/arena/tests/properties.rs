//! What holds of any text.

use super::*;
use proptest::prelude::*;

/// Lines in which individuals contend. `RIVAL` is the other kind.
const CONTESTS: [&str; 7] = [
    "when 1 {take food, 1; score=score+1}",
    "touch RIVAL, 9 {take food, 1; score=score+1}",
    "touch RIVAL, 9 {need free & other.free; free=0; other.free=0; score=score+1} / when t>0 {free=1}",
    "touch RIVAL, 9 {score=other.score+1}",
    "touch RIVAL, 9 {need other.score>0 & ran(1)<0.5; other.score=other.score-1; score=score+1}",
    "link foe : RIVAL / when 1 {foe=any(RIVAL)of(other)} / touch RIVAL, 9 {need other.foe.id==id; score=score+1}",
    "solid 0.4 / when nearest(RIVAL,3)of(x>other.x) {score=score+1}",
];

/// Two kinds that differ only in their names and their places in the text.
fn twins(lines: &str, count: u32) -> String {
    let kind = |own: &str, rival: &str| {
        let lines = lines.replace("RIVAL", rival);
        format!("each {own}, {count} / init x=1.5, y=1.5, score=1, free=1 / {lines} / end")
    };
    format!(
        "arena 3, 3, walls / field food, 3 / food'=1/9 / {} / {} / \
         aux by_kind=sum(a)of(score)-sum(b)of(score) / \
         aux by_id=sum(a)of(score*((id==1)-(id=={count}))) / @ total=6, dt=1",
        kind("a", "b"),
        kind("b", "a")
    )
}

const FLOORS: [&str; 6] = [
    "",
    "arena 9, dish",
    "arena 9, 5, open",
    "arena 9, 5, wrap, walls",
    "arena 9, 9, open, wrap / wall abs(x-4)<1 & y>1",
    "arena 9, 9, walls / zone z, 4, 4, 2 / field f, 1 / f(0)=z / f'=advect(f,V,V)",
];
const LINES: [&str; 13] = [
    "solid V",
    "speed=V",
    "neighbours near : a, nearest V / v=var(near)of(other.u)",
    "neighbours cone : a, V, abs(bearing)<V / c=count(cone,other.u>V)",
    "when V {foe=a(V)}",
    "when V {foe=any(a,V)of(other)}",
    "rule : V {bear a, V}",
    "touch a, V {other.u=V; other.die}",
    "meet a, V {need ran(1)<V; other.foe=self; other.x=V}",
    "wiener w / u'=u*w*V",
    "m(t+1)=min(a,V)of(distance)",
    "k=l(V)",
    "when foe.distance<V {die}",
];
const VALUES: [&str; 11] =
    ["0", "1", "-1", "0.3", "1e300", "0/0", "u", "id", "sample(l)", "round(t*2.5)", "hypot(x,y)"];

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn relabelling_individuals_or_reordering_kinds_changes_no_distribution(
        lines in prop::sample::subsequence(&CONTESTS[..], 1..3),
        count in 2..4u32,
    ) {
        let scenario = scenario(&twins(&lines.join(" / "), count));
        for key in ["by_kind", "by_id"] {
            let advantage = moments(&scenario, 400, key);
            prop_assert!(advantage.mean.abs() <= 4.0 * advantage.standard_error(), "{key} {advantage:?}");
        }
    }
}

#[test]
fn by_id_the_same_contests_are_unfair() {
    for lines in &CONTESTS[..3] {
        let scenario = scenario(&format!("{}, order=id", twins(lines, 3)));
        let is_unfair = |key: &str| {
            let advantage = moments(&scenario, 20, key);
            advantage.mean.abs() > 4.0 * advantage.standard_error()
        };
        assert!(is_unfair("by_kind") || is_unfair("by_id"), "{lines}");
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_text_of_the_newer_lines_runs_or_names_a_line(
        floor in prop::sample::select(&FLOORS[..]),
        lines in prop::sample::subsequence(&LINES[..], 1..4),
        values in prop::collection::vec(prop::sample::select(&VALUES[..]), 12),
    ) {
        let mut text = format!(
            "{floor} / list l=1, 2, 3 / each a, 5 / link foe : a / init u=1 / {} / end / \
             stop count(a)>99 / @ total=0.5, dt=0.1, noise=stratonovich",
            lines.join(" / ")
        );
        for value in values {
            text = text.replacen('V', value, 1);
        }
        let outcome = Scenario::from_equations(&text.replace(" / ", "\n")).and_then(|own| own.results());
        if let Err(error) = outcome {
            prop_assert!(error.to_string().contains("line "), "{text}\n{error}");
        }
    }
}
