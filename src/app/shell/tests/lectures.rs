//! Scenes, talks and presenting.

use super::*;
use crate::app::intents::TalkIntent;
use crate::document::talk::Talk;
use crate::figure::lens::{Camera, Ranges};

const CLOSE_UP: Camera = Camera { zoom: 4.0, pan: [0.25, -0.5] };

fn arrange_a_scene(window: &mut Window) {
    for command in [Command::Seek(12.0), Command::Select(Some(3)), Command::Speed(0.05)] {
        ask(window, Intent::Run(command));
    }
    ask(window, Intent::Camera(CLOSE_UP));
    ask(window, Intent::Ranges(Ranges { time: Some([2.0, 9.0]), ..Ranges::default() }));
    click(window, "Star Gain per contact");
    click(window, "Pin");
}

#[track_caller]
fn assert_shows_the_scene(window: &Window) {
    let state = &window.state().state;
    assert_eq!((state.playback.snapshot.time, state.playback.snapshot.selected), (12.0, Some(3)));
    assert_eq!(
        (state.viewing.camera, state.ranges().time, state.playback.speed),
        (CLOSE_UP, Some([2.0, 9.0]), 0.05)
    );
    assert!(state.starred() == ["contact_gain"] && state.overlays.pinned.is_some());
}

#[test]
fn a_saved_preset_opens_on_its_scene_on_another_machine_and_presents_it() {
    let home = tempfile::tempdir().unwrap();
    let elsewhere = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    arrange_a_scene(&mut window);
    ask(&mut window, Intent::Save);
    type_into(&mut window, "Name", "Close up");
    drop(window);
    assert_shows_the_scene(&launch(home.path(), None));
    let mut window = launch(elsewhere.path(), home.path().join("presets/close-up.ron").to_str());
    assert_shows_the_scene(&window);
    press(&mut window, Key::F5);
    assert_shows_the_scene(&window);
    click(&mut window, "Reset");
    assert_eq!(window.state().state.playback.snapshot.time, 0.0);
    click(&mut window, "Timeline");
    assert!((window.state().state.playback.snapshot.time - 200.0).abs() < 20.0);
}

#[test]
fn a_scene_comes_back_with_undo_and_does_not_leak_into_the_next_preset() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    let path = home.path().join("presets/close-up.ron");
    arrange_a_scene(&mut window);
    ask(&mut window, Intent::Save);
    type_into(&mut window, "Name", "Close up");
    let saved = std::fs::read_to_string(&path).unwrap();
    ask(&mut window, Intent::Open(path.clone()));
    for other in ["termite/faster", "bee"] {
        ask(&mut window, Intent::Open(other.into()));
        assert!(!window.state().state.has_scene());
        ask(&mut window, Intent::Undo);
        assert_shows_the_scene(&window);
    }
    click(&mut window, "Claims");
    ask(&mut window, Intent::Save);
    assert_eq!(std::fs::read_to_string(path).unwrap(), saved);
}

#[test]
fn a_preset_that_is_saved_without_its_scene_stays_in_the_first_format() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    arrange_a_scene(&mut window);
    ask(&mut window, Intent::Save);
    click(&mut window, "Keep the scene");
    type_into(&mut window, "Name", "Plain");
    ask(&mut window, Intent::Save);
    assert!(
        std::fs::read_to_string(home.path().join("presets/plain.ron"))
            .unwrap()
            .contains("version: 1,")
    );
}

#[test]
fn a_talk_comes_back_in_its_order_and_a_clicker_goes_through_it() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    arrange_a_scene(&mut window);
    press(&mut window, Key::T);
    ask(&mut window, Intent::Open("termite/figure-7".into()));
    press(&mut window, Key::T);
    ask(&mut window, Intent::Open("bee".into()));
    ask(&mut window, Intent::Talk(TalkIntent::TogglePanel));
    click(&mut window, "Add this scene");
    click(&mut window, "Move slide 3 up");
    click(&mut window, "Remove slide 1");
    click(&mut window, "Put it back");
    drop(window);

    let mut window = launch(home.path(), None);
    click(&mut window, "Give it");
    assert_shows_the_scene(&window);
    press(&mut window, Key::PageDown);
    assert_eq!(window.state().state.document.info().id, "bee");
    for _ in 0..2 {
        press(&mut window, Key::PageDown);
    }
    let state = &window.state().state;
    assert!(
        state.lecture.current == Some(2)
            && state.overlays.pinned.is_none()
            && state.playback.speed == 1.0
    );
    assert!(
        window.query_by_label("Plot: Hormone over time").is_some()
            && window.query_by_label("Arena view").is_none()
    );
    for _ in 0..2 {
        press(&mut window, Key::PageUp);
    }
    assert_shows_the_scene(&window);
}

#[test]
fn the_frozen_talk_opens_whole_and_a_wrong_slide_is_named() {
    const FROZEN: &str = include_str!("../../../../tests/frozen/talk-4.talk");
    let talk = Talk::from_ron(FROZEN).unwrap();
    assert_eq!(talk.slides[0], library::built_in("termite/figure-5").unwrap());
    assert!(talk.slides[1].title == "Noise" && talk.slides[1].framing.speed == Some(0.5));
    assert_eq!(Talk::from_ron(&talk.to_ron()), Ok(talk));
    let refusal =
        Talk::from_ron(&FROZEN.replace("\"noise\": 0.3", "\"noise\": -1")).unwrap_err().to_string();
    assert!(refusal.starts_with("slide 2: line 10"), "{refusal}");

    let home = tempfile::tempdir().unwrap();
    let [path, copy] = ["a.talk", "b.talk"].map(|name| home.path().join(name));
    std::fs::write(&path, FROZEN).unwrap();
    let mut window = launch(home.path(), path.to_str());
    assert_eq!(window.state().state.playback.snapshot.time, 205.0);
    ask(&mut window, Intent::Talk(TalkIntent::SaveAs(copy.clone())));
    click(&mut window, "Remove slide 1");
    assert!(
        Talk::open(&copy).unwrap().slides.len() == 1
            && std::fs::read_to_string(path).unwrap() == FROZEN
    );

    std::fs::write(&copy, FROZEN).unwrap();
    click(&mut window, "Add this scene");
    assert_eq!(
        std::fs::read_to_string(home.path().join("talks/b-earlier-1.talk")).unwrap(),
        FROZEN
    );
}

#[test]
fn no_notice_covers_the_sliders_of_a_presentation() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    press(&mut window, Key::F5);
    ask(&mut window, Intent::Complain(crate::error::Error::input("Something is wrong.")));
    let notice = window.get_by_label("Something is wrong.").rect();
    assert!(notice.bottom() < window.get_by_label("Speed value").rect().top() - 20.0);
}

#[test]
fn a_control_with_no_effect_says_why() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("pratt/whole-ants"));
    assert_eq!(window.query_all_by_label("No effect: whole ants move by chance alone.").count(), 2);
    ask(&mut window, Intent::Open("pratt/default".into()));
    assert!(window.query_by_label_contains("No effect").is_none());
}
