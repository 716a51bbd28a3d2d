//! A student's way through a tour.

use super::*;
use crate::app::intents::TalkIntent;

#[test]
fn a_prediction_comes_first_and_it_and_a_goal_survive_a_restart() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch_at([390.0, 800.0], home.path(), Some("tours/gaze"));
    wait_for_label(&mut window, "Next slide");
    click(&mut window, "Next slide");
    assert!(window.query_by_label("Arena view").is_none());
    click(&mut window, "It stays undecided");
    wait_for_label(&mut window, "You predicted: It stays undecided");
    window.get_by_label("Arena view");

    ask(&mut window, Intent::Talk(TalkIntent::Show(3)));
    wait(&mut window, |state| state.lesson_result().is_some());
    window.get_by_label_contains("Not yet.");
    let priming = window.state().state.document.setup().values.parameter("start_2").unwrap();
    ask(&mut window, Intent::Set(vec![(priming, 0.5)]));
    wait(&mut window, |state| state.answers().is_some_and(|own| own.answers.len() == 2));
    settle(&mut window);
    drop(window);

    let window = launch(home.path(), None);
    let state = &window.state().state;
    assert!(state.is_presenting && state.lecture.current == Some(3));
    assert!(state.answer_to(&state.lesson().unwrap().goal).unwrap().starts_with("reached"));
}
