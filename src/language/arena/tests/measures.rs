//! `group` and `average`.

use super::*;

const ROW: &str = "arena 20, 5, EDGE / list places=0.5, 1.5, 2.5, 10, 11, 19.6 / each ant, 6 / \
    init x=places(id), y=1 / size=group(ant,0.5*2) / end / aux typical=mean(ant)of(size) / @ total=1";

#[test]
fn a_group_is_a_chain_which_may_go_round_the_edge() {
    for (edge, sizes) in [("walls", [3, 3, 3, 2, 2, 1]), ("wrap", [4, 4, 4, 2, 2, 4])] {
        let run = finished(&scenario(&ROW.replace("EDGE", edge)));
        let found = Vec::from_iter(everyone(&run).iter().map(|row| row["size"] as i32));
        assert_eq!(found, sizes);
    }
}

#[test]
fn an_average_leaves_out_the_transient_and_is_empty_until_then() {
    let text = "arena 9, 9, walls / each ant, 1 / end / aux m=average(t, 6) / @ total=10, dt=0.5";
    let averages = series(text, "m");
    assert!(averages[..=12].iter().all(|value| value.is_nan()));
    // The mean of 6.5, 7 and so on up to 10.
    assert_eq!(averages.last(), Some(&8.25));
}

#[test]
fn runs_side_by_side_have_the_groups_and_averages_of_single_runs() {
    for aux in ["mean(ant)of(group(ant,2))", "average(mean(ant)of(x), 1)"] {
        let text =
            format!("arena 9, 9, wrap / each ant, 5 / speed=1 / end / aux m={aux} / @ total=3");
        let scenario = scenario(&text);
        assert_eq!(
            scenario.replicates(40).unwrap()[0].get("m"),
            scenario.results().unwrap().get("m")
        );
    }
}

#[test]
fn a_texts_own_functions_of_those_names_keep_their_meaning() {
    let text = "arena 9, 9, walls / group(a,b)=a+b / average(a,b)=a*b / par ant=2 / \
        each bee, 1 / end / aux m=group(ant,3)+average(4,5) / @ total=1";
    assert_eq!(series(text, "m")[0], 25.0);
}

#[test]
fn each_is_refused_where_it_has_no_meaning() {
    const HEAD: &str = "arena 9, 9, walls / each ant, 2";
    for (line, cause) in [
        ("end / aux m=group(ant,1)", "one's own group"),
        ("m=group(ant,x) / end", "the same for everyone"),
        ("m=average(x,1) / end", "outside `each`"),
    ] {
        let text = format!("{HEAD} / {line}").replace(" / ", "\n");
        let told = crate::document::Preset::from_equations(&text).unwrap_err().to_string();
        assert!(told.contains(cause), "{told}");
    }
    assert!(
        failure(&format!("{HEAD} / end / aux m=average(ln(t-5),1)")).contains("what is averaged")
    );
}

#[test]
fn with_its_interactions_off_each_walks_as_in_a_text_that_has_none() {
    let text = |lines: &str| {
        format!(
            "arena 9, 9, wrap / field f, 1 / each ant, 20 / wiener w / heading'=w / {lines} / end / @ total=5"
        )
    };
    let mut social = scenario(&text(
        "speed=1/(1+count(ant,2)+f) / add f : 1 / solid 0.3 / meet ant, 1 {heading=0; drop f, 1}",
    ));
    let places = |scenario: &Scenario| {
        Vec::from_iter(everyone(&finished(scenario)).iter().map(|row| [row["x"], row["y"]]))
    };
    let alone = places(&scenario(&text("speed=1")));
    assert_ne!(places(&social), alone);

    let model = &mut social.0.setup.model;
    *model = model.capabilities().interactions.unwrap().switched_off().unwrap();
    assert_eq!(places(&social), alone);
}
