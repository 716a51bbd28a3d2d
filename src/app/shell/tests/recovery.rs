//! Nothing locks the user out.

use super::*;
use crate::app::state::crashes;

/// As the real program does, which keeps a record of its starts.
fn start(home: &Path) -> Window {
    launch_with([1280.0, 720.0], Restored::at_launch(Home(home.to_owned()), false), None)
}

/// Leaves unsaved equations in the Sweep view, and the record of a panic.
fn crash_with_work(home: &Path) {
    let mut window = launch(home, Some("equations"));
    set_text(&mut window, "x'=-x # mine");
    click(&mut window, "Sweep");
    drop(window);
    crashes::record(&Home(home.to_owned()));
}

#[test]
fn a_text_with_no_series_shows_its_arena_and_has_nothing_to_sweep() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations"));
    set_text(&mut window, "arena 60, 60, wrap");
    ask(&mut window, Intent::Show("run"));
    window.get_by_label("Arena view");
    press(&mut window, Key::F5);
    window.get_by_label("Arena view");
    press(&mut window, Key::F5);
    click(&mut window, "Sweep");
    drop(window);
    launch(home.path(), None).get_by_label_contains("no results to sweep");
}

#[test]
fn the_launch_after_a_crash_shows_the_first_model_and_offers_the_work_as_a_draft() {
    let home = tempfile::tempdir().unwrap();
    crash_with_work(home.path());
    let mut window = start(home.path());
    assert_eq!(window.state().state.document.info().id, models::FIRST_SHOWN);
    window.get_by_label("Arena view");
    let drafts = presets_in(&home.path().join("drafts"));
    assert!(drafts.len() == 1 && std::fs::read_to_string(&drafts[0]).unwrap().contains("# mine"));

    click(&mut window, "Open it");
    assert_eq!(window.state().state.document.now.text(), Some("x'=-x # mine"));
    drop(window);
    assert_eq!(start(home.path()).state().state.document.now.text(), Some("x'=-x # mine"));
}

#[test]
fn a_safe_start_that_fails_too_sets_the_stored_work_aside_unread() {
    let home = tempfile::tempdir().unwrap();
    crash_with_work(home.path());
    drop(Restored::at_launch(Home(home.path().to_owned()), false));
    start(home.path()).get_by_label_contains("state-set-aside-1.json");
    assert!(
        std::fs::read_to_string(home.path().join("state-set-aside-1.json"))
            .unwrap()
            .contains("# mine")
    );
}

#[test]
fn two_launches_that_never_got_going_count_as_a_crash_and_one_does_not() {
    for (failures, model) in [(1, "bee"), (2, models::FIRST_SHOWN)] {
        let home = tempfile::tempdir().unwrap();
        drop(launch(home.path(), Some("bee")));
        for _ in 0..failures {
            drop(Restored::at_launch(Home(home.path().to_owned()), false));
        }
        assert_eq!(start(home.path()).state().state.document.info().id, model);
    }
}

#[test]
fn work_that_crashes_again_once_it_is_opened_gets_another_safe_start() {
    let home = tempfile::tempdir().unwrap();
    crash_with_work(home.path());
    let mut window = start(home.path());
    click(&mut window, "Open it");
    crashes::record(&Home(home.path().to_owned()));
    drop(window);
    start(home.path()).get_by_label("Open it");
}

#[test]
fn several_files_that_are_opened_at_once_are_no_crash() {
    let home = tempfile::tempdir().unwrap();
    for _ in 0..5 {
        assert_eq!(
            Restored::at_launch(Home(home.path().to_owned()), true).start,
            Some(crashes::Start::Normal)
        );
    }
}
