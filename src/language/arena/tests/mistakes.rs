//! Bad input names its line and its cause.

use super::*;

#[track_caller]
fn assert_says(message: &str, line: usize, words: &str) {
    assert!(message.contains(&format!("line {line}")) && message.contains(words), "{message}");
}

#[test]
fn a_mistake_says_whose_variable_a_name_is() {
    for (lines, line, words) in [
        ("v'=w", 8, "each `bee`"),
        ("v'=sum(bee,1)of(w)", 8, "write `other.w`"),
        ("v'=sum(bee,1)of(other.v)", 8, "each `ant`, and `bee` has none"),
        ("v'=other.v", 8, "only in `meet`"),
        ("v'=distance", 8, "leads to another"),
        ("end / aux a=x / each c, 1", 9, "write `mean(bee)of(x)`"),
        ("link foe : bee / when 1 {foe.w=1}", 9, "only itself"),
        ("when 1 {other.w=1}", 8, "only in `meet`"),
        ("when 1 {k=k+1}", 8, "of the whole run"),
        ("v=1 / when 1 {v=2}", 9, "cannot be set"),
        ("speed=1 / touch ant, 1 {bounce}", 9, "write `init speed=`"),
        ("when 1 {become calm}", 8, "unknown state"),
        ("when x>1 and y>1 {die}", 8, "`&` for and"),
        ("when 1 {die", 8, "never closed"),
        ("each c, 1", 8, "is an `end` missing?"),
        ("init k=1", 8, "needs another name"),
        ("init a=b, b=a", 8, "in terms of themselves"),
        ("a=sum(ant,1)of(other.a)", 8, "in terms of itself"),
        ("states s / v=count(s,1)", 9, "is a state"),
        ("meets bee, 1 {die}", 8, "the nearest is `meet`"),
    ] {
        let text = format!(
            "par k=1 / arena 9, 9, wrap / each bee, 1 / w'=1 / end / # / each ant, 1 / {lines} / end"
        );
        let refusal = Scenario::from_equations(&text.replace(" / ", "\n")).err().unwrap();
        assert_says(&refusal.to_string(), line, words);
    }
}

#[test]
fn a_likely_slip_is_questioned() {
    for (line, words) in [
        ("v=sum(a,1)of(x)", "nothing of the neighbours"),
        ("v=1<id<3", "for a range"),
        ("v=f(x+1,y)", "an angle and a distance"),
        ("when t==0 {die}", "use `init`"),
        ("when 1 {die; bear a}", "never reached"),
    ] {
        assert_says(
            &scenario(&format!("arena 9, 9, wrap / field f=x / each a, 2 / {line} / end"))
                .warnings()[0],
            4,
            words,
        );
    }
}

#[test]
fn what_is_too_much_is_refused_at_a_limit() {
    for (lines, line, words) in [
        ("each a, 30000 / v'=count(a,99) / end", 3, "limit is 20000"),
        ("each a, 8000 / v'=count(a,99) / end", 3, "pairs"),
        ("each a, 3000 / touch a, 99 {} / end", 3, "contacts"),
        ("each a, 1e9 / end", 2, "from 0 to 2000000"),
        (
            "each a, 3000 / when 1 {bear a; bear a; bear a; bear a; bear a; bear a; bear a; bear a; bear a} / end",
            3,
            "limit",
        ),
        ("field f, 1e-6", 2, "cells"),
        ("field f, 0.1 / f'=1e9*laplace(f)", 3, "sub-steps"),
        ("field f, 1 / f'=-laplace(f)", 3, "below 0"),
        ("wall x>-1 / each a, 1000 / end", 3, "no room"),
        ("each a, 1 / init x=10 / end", 2, "beyond the edge"),
        ("wall sqrt(x-5)>1 / each a, 1 / end", 2, "not a number"),
    ] {
        assert_says(&failure(&format!("arena 9, 9, walls / {lines}")), line, words);
    }
}

#[test]
fn nobody_becomes_nan_in_silence() {
    for (lines, words) in [
        ("heading'=sqrt(-1-x)", "`sqrt` of a negative"),
        ("pull=sum(a,1)of(dx/distance) / x'=pull", "0/0"),
        ("when 1 {heading=1/0}", "infinite"),
        ("rule : -1 {die}", "must be 0 or more"),
        ("when ln(-x)>1 {die}", "`ln` of a negative"),
        ("v'=count(a,-1)", "a radius must be"),
    ] {
        assert_says(
            &failure(&format!("arena 9, 9, walls / each a, 2 / init x=1, y=1 / {lines} / end")),
            4,
            words,
        );
    }
    assert!(
        failure("arena 9, 9, walls / each a, 2 / end / aux r=sqrt(-count(a))")
            .contains("`sqrt` of a negative")
    );
}

proptest::proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn an_example_with_pieces_moved_about_runs_or_is_refused(
        name in proptest::sample::select(&["foragers", "termite-colony", "gregarious", "wood-chips"][..]),
        swaps in proptest::collection::vec([0.0..1.0f64, 0.0..1.0f64], 1..3),
    ) {
        let example = Scenario::open(format!("equations/{name}")).unwrap();
        let text = example.0.setup.model.info().text().unwrap();
        let tokens = crate::language::compiler::tokens::tokens(text).into_iter();
        let mut pieces = Vec::from_iter(tokens.map(|(range, _)| &text[range]).filter(|piece| !piece.starts_with('#')));
        let words = Vec::from_iter((0..pieces.len()).filter(|&piece| !pieces[piece].trim().is_empty()));
        for places in swaps {
            let [to, from] = places.map(|place| words[(place * words.len() as f64) as usize]);
            pieces[to] = pieces[from];
        }
        if let Ok(mut scenario) = Scenario::from_equations(&pieces.concat()) {
            let run = Run::start(&scenario.set("duration", 0.1).unwrap().0.setup);
            let _ = run.and_then(|mut run| run.finish(&Cancel::default()));
        }
    }
}
