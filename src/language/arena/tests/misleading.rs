//! Texts that keep their numbers, but are told why those mislead; and their like that are sound.

use super::*;

#[track_caller]
fn assert_told(text: &str, parts: &[&str]) {
    let told = warnings(text);
    assert!(parts.iter().all(|part| told.contains(part)), "{text}\n{told}");
}

#[track_caller]
fn assert_quiet(text: &str) {
    assert_eq!(warnings(text), "", "{text}");
}

#[test]
fn a_rule_that_is_too_fast_for_the_step_says_so() {
    let text = |line: &str, dt: f64| {
        format!(
            "arena 9, 9, wrap / each source, 1 / init n=0 / {line} / end / each puff, 0 / end / @ total=10, dt={dt}"
        )
    };
    assert_told(
        &text("rule : 100 {bear puff}", 0.01),
        &["line 4", "37%", "0.0002", "bear puff, RATE*dt"],
    );
    assert_told(&text("rule : 50 {n=n+1}", 0.01), &["line 4"]);
    assert_quiet(&text("rule : 100 {bear puff}", 0.0005));
    assert_quiet(&text("rule : 100 {heading=ran(6)}", 0.01));
    assert_quiet(&text("rule : 900*(n==0) {bear puff; n=1}", 0.01));
    assert_eq!(last(&text("when 1 {bear puff, 100*dt}", 0.01), "puff"), 1000.0);
}

#[test]
fn meetings_that_a_long_step_misses_are_told() {
    let crowd = |dt: f64| {
        format!(
            "arena 50, 50, wrap / each ant, 50 / speed=1 / init n=0 / meet ant, 0.5 {{n=n+1}} / end / @ total=100, dt={dt}"
        )
    };
    assert_told(&crowd(1.0), &["Line 5 misses meetings", "Lower `dt`"]);
    assert_quiet(&crowd(0.2));
    let pair = |apart: f64| {
        format!(
            "arena 50, 50, walls / each ant, 2 / init x=10+3*(id-1), y=9+{apart}*id, heading=pi*(id-1), n=0 / speed=3 / \
             meet ant, 1 {{n=1}} / end / @ total=2, dt=1"
        )
    };
    assert_told(&pair(0.5), &["misses meetings", "6 times"]);
    assert_quiet(&pair(1.5));
}
