//! `verify`, and the searches that its remarks report.

use super::{Folder, json, output};

/// The arguments of the command that a claim's remark offers.
fn search_of(id: &str) -> String {
    let record: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../src/verify/record.json")).unwrap();
    let search = record
        .iter()
        .filter(|finding| finding["claim"] == id)
        .find_map(|finding| finding["search"].as_str());
    search.unwrap().trim_start_matches("insectarium ").to_owned()
}

#[test]
fn each_counted_claim_has_a_control_in_the_json() {
    for finding in json("verify bee --json").as_array().unwrap() {
        let control = &finding["control"];
        assert_eq!(
            control["holds"] == false && control["measured"].is_string(),
            finding["kind"] == "paper"
        );
    }
}

#[test]
fn the_quick_searches_give_what_their_remarks_say() {
    for (id, ending) in [
        ("figure-7", "holds at 2 of 2 points."),
        ("printed-constants", "with all those above at 1."),
        ("delays-shorten-turns", "with all those above at 10."),
        ("critical-onset", "with all those above at 0."),
        ("interneuron-silent", "holds at 0 of 201 points."),
        ("longer-as-printed", "holds at 0 of 201 points."),
    ] {
        assert!(output(&search_of(id)).trim_end().ends_with(ending), "{id}");
    }
}

#[test]
fn a_wrong_claim_or_setting_is_refused() {
    let folder = Folder::new();
    assert!(folder.ends(2, "verify bee --claim sense").contains("the nearest is `senses`"));
    assert!(folder.ends(2, "verify bee --set noise=1").contains("--set"));
    assert!(folder.ends(2, "verify bee --vary quality=1:2").contains("--vary"));
}
