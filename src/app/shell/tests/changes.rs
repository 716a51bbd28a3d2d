//! What a slider means: a change from the start, or from now on.

use super::*;

fn last_value(window: &mut Window) -> f64 {
    ask(window, Intent::Run(Command::Seek(f64::INFINITY)));
    window.state().state.playback.snapshot.row[0]
}

/// The budworm's numbers are at rest where r (1 − u/k) = u / (1 + u²).
fn is_at_rest(u: f64, r: f64) -> bool {
    (r * (1.0 - u / 10.0) - u / (1.0 + u * u)).abs() < 0.01
}

#[test]
fn budworms_stay_high_after_the_rate_is_raised_and_lowered_but_not_from_the_start() {
    let home = tempfile::tempdir().unwrap();
    for (meaning, stays_high) in [("from now on", true), ("from the start", false)] {
        let mut window = launch(home.path(), Some("equations/budworm"));
        click(&mut window, meaning);
        let before = last_value(&mut window);
        type_into(&mut window, "Growth rate value", "0.7");
        assert!(last_value(&mut window) > 5.0, "{meaning}");
        type_into(&mut window, "Growth rate value", "0.5");
        let after = last_value(&mut window);
        assert!(before < 1.0 && is_at_rest(after, 0.5), "{meaning}: {before}, {after}");
        assert_eq!(after > 5.0, stays_high, "{meaning}: {after}");
    }
}

#[test]
fn a_timed_edit_is_named_on_the_timeline_and_removed_there() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    ask(&mut window, Intent::Run(Command::Seek(100.0)));
    type_into(&mut window, "Speed value", "0.7");
    click(&mut window, "Timed edit: Speed → 0.7 at t = 100");
    click(&mut window, "Remove");
    assert!(!window.state().state.document.is_edited());
}

#[test]
fn a_sweep_shows_the_timed_edits_and_its_sliders_make_none() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    ask(&mut window, Intent::Run(Command::Seek(100.0)));
    type_into(&mut window, "Set point value", "0.5");
    click(&mut window, "Sweep");
    window.get_by_label("Every run here has 1 timed edit: Set point → 0.5 at t = 100.");
    window.get_by_label_contains("overrides the swept value");

    type_into(&mut window, "Speed value", "0.7");
    let setup = window.state().state.document.setup();
    assert_eq!((setup.edits.len(), setup.values.get("speed")), (1, 0.7));
    click(&mut window, "Drop the timed edits");
    assert!(window.state().state.document.setup().edits.is_empty());
    assert!(window.query_by_label_contains("overrides the swept value").is_none());
}

#[test]
fn a_sliders_meaning_goes_with_a_slide_but_not_into_a_figure() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("gaze.svg");
    let mut window = launch(home.path(), Some("gaze"));
    click(&mut window, "from now on");
    press(&mut window, Key::T);
    assert!(window.state().state.lecture.talk.to_ron().contains("from-now-on"));

    ask(&mut window, Intent::Ask(Question::Export(Part::View)));
    type_into(&mut window, "File path", path.to_str().unwrap());
    wait(&mut window, |state| state.export.pending.is_empty());
    assert!(!std::fs::read_to_string(path).unwrap().contains("from-now-on"));
}

#[test]
fn a_start_from_a_diagram_replaces_the_timed_edits_of_its_parameter() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations/budworm"));
    last_value(&mut window);
    type_into(&mut window, "Growth rate value", "0.7");
    type_into(&mut window, "Room in the forest value", "12");
    let rate = window.state().state.document.setup().values.parameter("r").unwrap();
    ask(&mut window, Intent::StartAt(vec![(rate, 0.2)]));
    last_value(&mut window);
    assert_eq!([value(&window, "r"), value(&window, "k")], [0.2, 12.0]);
}
