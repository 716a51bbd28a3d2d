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
    assert_told(
        &text("states p, q / rule p -> q : 100 / rule q -> p : 100 {bear puff}", 0.01),
        &["line 6"],
    );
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

fn with_field(lines: &str) -> String {
    format!("arena 20, 10, walls / field f, 1 / {lines} / @ total=20, dt=0.1")
}

#[test]
fn a_source_that_is_smaller_than_a_cell_is_told() {
    for lines in [
        "f(0)=100*((x-5)^2+(y-5)^2<0.25)",
        "f(0)=100*((x-5.5)^2+(y-5.5)^2<0.01)",
        "f(0)=1+(x>15)-((x-5)^2+(y-5)^2<0.1)",
        "f'=0.1*laplace(f)+(abs(x-5)<0.2)*(1-f)",
        "f'=(t>5)*exp(-((x-5)^2+(y-5)^2)/0.05)-f",
    ] {
        assert_told(&with_field(lines), &["Line 3", "smaller than the cells of `f`"]);
    }
    for lines in [
        "f(0)=(x-5)^2+(y-5)^2<4",
        "f(0)=(x-5.3)^2+(y-4.9)^2<1.7",
        "f(0)=exp(-((x-5)^2+(y-5)^2)/2)",
        "f(0)=(x>5)*(x<6)*(y>5)*(y<6)",
        "f(0)=sin(x)*y+ran(1)",
        "f'=(x<3)-f",
    ] {
        assert_quiet(&with_field(lines));
    }
}

#[test]
fn a_door_that_is_smaller_than_a_cell_is_told() {
    let text = |wall: &str| with_field(&format!("f'=laplace(f) / wall {wall}"));
    assert_told(&text("abs(x-10)<1 & abs(y-5)>0.3"), &["gap in the wall near (9.9", "line 2"]);
    assert_told(&text("abs(x-10)<0.1 & abs(y-8)>0.3 & y>2"), &["gap in the wall"]);
    for wall in
        ["abs(x-10)<1 & abs(y-5)>1", "abs(x-10)<0.1", "(x-10)^2+(y-5)^2>21", "abs(x-y-4.2)<0.3"]
    {
        assert_quiet(&text(wall));
    }
}

#[test]
fn a_field_that_grows_without_bound_is_told() {
    let blown = |rate: &str| with_field(&format!("f(0)=exp(-(x-10)^2/8) / f'={rate}"));
    assert_told(&blown("2*(f-f(pi,1))/1"), &["`f` (line 4) grows without bound", "advect(f,"]);
    assert_told(&blown("0.5*f"), &["grows without bound", "ceiling"]);
    assert_told(&blown("g / field g, 1 / g'=f"), &["grows without bound"]);
    assert_told(
        &with_field("f(0)=1 / each a, 1 / add f : cell(f) / end"),
        &["grows without bound"],
    );
    for rate in [
        "advect(f,-2,0)",
        "-2*(f-f(pi,1))",
        "f*(1-f/1e4)",
        "t^2",
        "10+laplace(f)",
        "2*sin(t)*f",
        "f*(t<5)",
    ] {
        assert_quiet(&blown(rate));
    }
}

#[test]
fn a_distance_to_nobody_is_told_unless_it_is_guarded() {
    let text = |line: &str| {
        format!(
            "arena 50, 50, walls / each a, 2 / states calm, angry / link foe : a / init x=20*id, y=5, foe=a(3-id), n=0 / \
             {line} / when id==2 & t>1 {{die}} / end / @ total=3, dt=0.5"
        )
    };
    for line in ["when foe.distance<1 {n=n+1}", "when 1 {n=foe.distance}", "u'=1/(1+foe.distance)"]
    {
        assert_told(&text(line), &["Line 6", "`foe` led to nobody", "foe & foe.distance"]);
    }
    for line in ["when min(a,5)of(distance)<1 {n=1}", "speed=min(1,mean(a,5)of(distance))"] {
        assert_told(&text(line), &["Line 6", "nobody within the radius"]);
    }
    for line in [
        "when foe & foe.distance<1 {n=n+1}",
        "when foe {n=foe.distance}",
        "when foe.distance>0 {n=1}",
        "rule angry -> calm : foe.distance<1",
        "when count(a,5)>0 & min(a,5)of(distance)<1 {n=1}",
        "when nearest(a,5)of(distance)<1 {n=1}",
    ] {
        assert_quiet(&text(line));
    }
}

#[test]
fn a_difference_of_places_across_a_wrapped_edge_is_told() {
    let text = |edges: &str, formula: &str| {
        format!("arena 9, 9, {edges} / each a, 5 / link foe : a / u'={formula} / end / @ total=1")
    };
    for formula in [
        "mean(a,2)of(other.x-x)",
        "x-foe.x",
        "-x+foe.x",
        "sin(atan2(foe.y-y,foe.x-x))",
        "nearest(a,2)of(other.x)-x",
        "mean(a,2)of(other.x)",
    ] {
        assert_told(
            &text("wrap", formula),
            &["edge that wraps", if formula.contains("foe.y") { "dy" } else { "dx" }],
        );
        assert_quiet(&text("walls", formula));
    }
    assert_quiet(&text("wrap", "mean(a,2)of(mod(other.x-x+4.5,9)-4.5)"));
    assert_quiet(&text("wrap", "sum(a,2)of(other.x>5)"));
}

#[test]
fn a_place_that_a_newborn_ignores_is_told() {
    assert_told(
        "arena 9, 9, wrap / each queen, 1 / rule : 0.1 {bear egg} / end / each egg, 0 / init x=3 / end",
        &["newborn `egg`", "ignores `init x`"],
    );
    assert_told(
        "arena 9, 9, wrap / each aphid, 1 / init x=3 / rule : 0.1 {bear aphid} / end",
        &["newborn"],
    );
    assert_quiet("arena 9, 9, wrap / each aphid, 1 / rule : 0.1 {bear aphid} / end");
}

#[test]
fn an_exchange_with_two_coins_is_told() {
    let text = |lines: &str| {
        format!("arena 9, 9, wrap / each bee, 20 / init food=id / {lines} / end / @ total=1")
    };
    for lines in [
        "touch bee, 1 {need ran(1)<0.5; food=(food+other.food)/2}",
        "init c=0 / touch bee, 1 {c=normal(0,1)<0; food=food+c*(other.food-food)/2}",
        "touch bee, 1 {need id<other.id & ran(1)<0.5; food=food-1} / touch bee, 1 {need id>other.id & ran(1)<0.5; food=food+1}",
    ] {
        assert_told(&text(lines), &["its own random number", "`other.food=…`"]);
    }
    for lines in [
        "touch bee, 1 {food=(food+other.food)/2}",
        "touch bee, 1 {food=food+0.1*(other.food-food)+0.01*ran(1)}",
        "touch bee, 1 {need ran(1)<0.5; food=food+1}",
        "touch bee, 1 {need ran(1)<0.5; food=(food+other.food)/2; other.food=food}",
    ] {
        assert_quiet(&text(lines));
    }
}
