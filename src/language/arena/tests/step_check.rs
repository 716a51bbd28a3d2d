//! The check of the step, for texts with maps.

use super::*;
use crate::run::step_check::StepCheck;

fn check(text: &str) -> StepCheck {
    StepCheck::run(&scenario(text).0.setup, &Cancel::default()).unwrap()
}

#[test]
fn maps_and_lines_of_a_step_keep_it_while_it_is_checked() {
    let checked = check(
        "arena 9, 9, wrap / field f, 3 / f(t+1)=f+1 / steps(t+1)=steps+1 / each a, 2 / init n=0, m=0 / wiener w / \
         age(t+1)=age+dt / walk(t+1)=walk+(w*dt)^2 / u'=1 / when 1 {n=n+1} / touch a, 20 {m=m+1} / end / \
         aux sums=mean(a)of(age+u+n+m+f) / aux spread=mean(a)of(walk) / @ total=10, dt=0.5",
    );
    let values =
        |name: &str| checked.comparisons.iter().find(|own| own.name == name).unwrap().values;
    assert_eq!(values("steps"), [Some(20.0); 2]);
    assert_eq!(values("sums"), [Some(80.0); 2]);
    assert!(
        checked.holds() && checked.verdict().contains("kept their own step"),
        "{}",
        checked.verdict()
    );
}

#[test]
fn a_step_that_is_too_long_is_found_beside_a_map() {
    let text = "each a, 1 / k(t+1)=k+1 / u'=-u / init u=1 / end / aux left=mean(a)of(u) / @ total=1.8, dt=0.6";
    assert!(!check(text).holds());
    let warning = crate::run::step_watch::warning(&scenario(text).0.setup, &Cancel::default());
    assert!(warning.unwrap().contains("too long for `u`"));
}
