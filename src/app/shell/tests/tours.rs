//! A student's way through a tour.

use super::*;
use crate::app::intents::TalkIntent;
use crate::document::lesson::Prompt;

#[test]
fn a_prediction_comes_first_and_it_and_a_goal_survive_a_restart() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch_at([390.0, 800.0], home.path(), Some("tours/gaze"));
    wait_for_label(&mut window, "Next slide");
    click(&mut window, "Next slide");
    assert!(window.query_by_label("Arena view").is_none());
    click(&mut window, "It stays undecided");
    wait_for_label(&mut window, "Your answer: It stays undecided");
    window.get_by_label("Arena view");

    ask(&mut window, Intent::Talk(TalkIntent::Show(3)));
    wait(&mut window, |state| state.lesson_result().is_some());
    window.get_by_label_contains("Not yet.");
    let priming = window.state().state.document.setup().values.parameter("start_2").unwrap();
    ask(&mut window, Intent::Set(vec![(priming, 0.5)]));
    wait(&mut window, |state| state.answers().is_some_and(|own| own.given() == 2));
    settle(&mut window);
    drop(window);

    let window = launch(home.path(), None);
    let state = &window.state().state;
    assert!(state.is_presenting && state.lecture.current == Some(3));
    assert!(state.answer_to(Prompt::Goal).unwrap().starts_with("reached"));
}

fn answer(window: &mut Window, slide: usize, answer: &str) {
    ask(window, Intent::Talk(TalkIntent::Show(slide)));
    assert!(window.state().state.awaits_a_prediction());
    ask(window, Intent::Talk(TalkIntent::Answer(Some(answer.to_owned()))));
    settle(window);
}

fn tour(home: &Path, name: &str) -> Window {
    let mut window = launch(home, Some(name));
    wait(&mut window, |state| state.lesson().is_some());
    window
}

#[test]
fn two_windows_keep_each_others_answers() {
    let home = tempfile::tempdir().unwrap();
    let mut first = tour(home.path(), "tours/gaze");
    let mut second = tour(home.path(), "tours/gaze");
    answer(&mut first, 1, "It stays undecided");
    drop(first);
    answer(&mut second, 2, "70");
    drop(second);

    let window = tour(home.path(), "tours/gaze");
    assert_eq!(window.state().state.answers().unwrap().given(), 2);
}

#[test]
fn a_goal_counts_only_with_its_own_sliders_and_undo_stays_on_its_slide() {
    let home = tempfile::tempdir().unwrap();
    let mut window = tour(home.path(), "tours/gaze");
    ask(&mut window, Intent::Talk(TalkIntent::Show(3)));
    let input = window.state().state.document.setup().values.parameter("input_2").unwrap();
    ask(&mut window, Intent::Set(vec![(input, 1.0)]));
    wait(&mut window, |state| state.lesson_result().is_some_and(|(_, own)| own.value > 0.75));
    wait_for_label(&mut window, "Reset the slide");
    assert_eq!(window.state().state.answer_to(Prompt::Goal), None);

    ask(&mut window, Intent::Undo);
    ask(&mut window, Intent::Undo);
    assert!(window.state().state.keeps_to_the_slide());
}

#[test]
fn the_frozen_answers_come_back_and_can_be_handed_in_on_a_plain_last_slide() {
    let home = tempfile::tempdir().unwrap();
    let frozen = include_str!("../../../../tests/frozen/answer-book-1.json");
    std::fs::write(home.path().join("answers.json"), frozen).unwrap();
    let talk = home.path().join("bees.talk");
    let slide = r#"(model: "bee", title: "Bees", lesson: (question: "How many?"))"#;
    std::fs::write(&talk, format!(r#"(version: 5, slides: [{slide}, {slide}, "bee/default"])"#))
        .unwrap();

    let mut window = tour(home.path(), talk.to_str().unwrap());
    assert_eq!(window.state().state.answer_to(Prompt::Question), Some("4"));
    ask(&mut window, Intent::TogglePresentation);
    answer(&mut window, 1, "5");
    ask(&mut window, Intent::Talk(TalkIntent::Show(2)));
    wait_for_label(&mut window, "Save my answers…");
}

#[test]
fn the_frozen_state_of_a_lesson_comes_back_to_its_question() {
    let home = tempfile::tempdir().unwrap();
    let talk = home.path().join("lesson.talk");
    std::fs::write(&talk, include_str!("../../../../tests/frozen/talk-5-lesson.talk")).unwrap();
    let frozen = include_str!("../../../../tests/frozen/state-1-lesson.json");
    let moved = frozen.replace("\"lesson.talk\"", &serde_json::to_string(&talk).unwrap());
    std::fs::write(home.path().join("state.json"), moved).unwrap();

    let mut window = launch(home.path(), None);
    wait_for_label(&mut window, "Which wins?");
    let state = &window.state().state;
    assert!(state.is_presenting && state.awaits_a_prediction());
}

#[test]
fn a_lesson_has_the_arenas_tools_only_for_a_goal_without_sliders() {
    let home = tempfile::tempdir().unwrap();
    let talk = home.path().join("tools.talk");
    let slides = [
        r#"(model: "termite", lesson: (words: "Watch."))"#,
        r#"(model: "termite", lesson: (goal: "raise soldiers."), figure: (starred: ["speed"]))"#,
        r#"(model: "termite", lesson: (goal: "raise soldiers."))"#,
        r#"(model: "termite")"#,
    ];
    std::fs::write(&talk, format!("(version: 5, slides: [{}])", slides.join(","))).unwrap();
    let mut window = tour(home.path(), talk.to_str().unwrap());
    ask(&mut window, Intent::TogglePresentation);

    for (slide, has_tools) in [false, false, true, true].into_iter().enumerate() {
        ask(&mut window, Intent::Talk(TalkIntent::Show(slide)));
        wait_for_label(&mut window, "Arena view");
        assert_eq!(window.query_by_label("Follow and pan").is_some(), has_tools, "slide {slide}");
    }
}
