//! `verify`, and the searches that its remarks report.

use super::{Folder, json, output};

/// Each command that the report offers, with the claim's id.
fn searches() -> Vec<(&'static str, &'static str)> {
    let search = |row: &'static str| {
        let id = row.strip_prefix("| [")?.split(']').next()?;
        let command = row.split("To repeat that: `insectarium ").nth(1)?;
        Some((id, command.split('`').next()?))
    };
    include_str!("../../docs/replication.md").lines().filter_map(search).collect()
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
    let searches = searches();
    for (id, ending) in [
        ("figure-7", "holds at 2 of 2 points."),
        ("printed-constants", "with all those above at 1."),
        ("delays-shorten-turns", "with all those above at 10."),
        ("interneuron-silent", "holds at 0 of 201 points."),
        ("longer-as-printed", "holds at 0 of 201 points."),
    ] {
        let (_, command) = searches.iter().find(|(own, _)| *own == id).unwrap();
        assert!(output(command).trim_end().ends_with(ending), "{id}");
    }
}

#[test]
fn a_wrong_claim_or_setting_is_refused() {
    let folder = Folder::new();
    assert!(folder.ends(2, "verify bee --claim sense").contains("the nearest is `senses`"));
    assert!(folder.ends(2, "verify bee --set noise=1").contains("--set"));
    assert!(folder.ends(2, "verify bee --vary quality=1:2").contains("--vary"));
}
