//! Writing equations in the window.

use super::*;

fn rewrite(window: &mut Window, text: &str) {
    window.get_by_role_and_label(Role::MultilineTextInput, "Equations").focus();
    window.run_steps(2);
    window.key_press_modifiers(Modifiers::COMMAND, Key::A);
    window.get_by_role_and_label(Role::MultilineTextInput, "Equations").type_text(text);
    window.run_steps(2);
    settle(window);
}

fn last_value(window: &Window) -> f64 {
    (window.state().state.playback.snapshot.results.as_ref().unwrap()[0].unwrap() * 1e6).round()
        / 1e6
}

#[test]
fn the_run_follows_the_text_and_the_sliders_keep_their_values() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations"));
    rewrite(&mut window, "par a=1\nx'=a");
    type_into(&mut window, "a value", "3");
    rewrite(&mut window, "par a=1\nx'=2*a\ny'=1");
    assert_eq!((value(&window, "a"), last_value(&window)), (3.0, 120.0));
    rewrite(&mut window, "par a=2\nx'=2*a");
    assert_eq!(last_value(&window), 80.0);
    ask(&mut window, Intent::Undo);
    assert_eq!(last_value(&window), 60.0, "the two rewritings are one step");
}

#[test]
fn a_mistake_keeps_the_last_run_and_survives_a_restart() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations"));
    rewrite(&mut window, "x'=2");
    rewrite(&mut window, "x'=2*y");
    drop(window);
    let window = launch(home.path(), None);
    window.get_by_label_contains("Line 1, column 6: unknown name “y”");
    assert_eq!(
        (window.state().state.document.now.text(), last_value(&window)),
        (Some("x'=2*y"), 40.0)
    );
}

#[test]
fn a_file_is_saved_and_reloaded_and_typing_is_kept_as_a_draft() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("model.ode");
    std::fs::write(&file, "x'=1+").unwrap();
    let mut window = launch(home.path(), file.to_str());
    rewrite(&mut window, "x'=1");
    ask(&mut window, Intent::Save);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "x'=1");
    assert!(!window.state().state.document.is_edited());
    rewrite(&mut window, "x'=(");
    std::fs::write(&file, "x'=3").unwrap();
    wait(&mut window, |state| state.document.now.text() == Some("x'=3"));
    settle(&mut window);
    assert_eq!(last_value(&window), 60.0);
    let drafts = presets_in(&window.state().state.store.home.drafts());
    assert!(drafts.iter().any(|draft| std::fs::read_to_string(draft).unwrap() == "x'=("));
}

#[test]
fn a_decision_model_opens_as_text_with_its_present_values() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("pratt"));
    type_into(&mut window, "Discovery of 1 value", "0.77");
    click(&mut window, "Equations");
    click(&mut window, "Edit a copy");
    assert!(window.state().state.document.now.text().unwrap().contains("par discovery_1=0.77"));
    assert_eq!(value(&window, "individuals"), 1.0);
    for view in ["run", "sweep", "phase", "replication", "equations"] {
        ask(&mut window, Intent::Show(view));
    }
}

#[test]
fn the_watcher_never_reports_what_the_window_itself_read_or_wrote() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("a run$1.ode");
    std::fs::write(&file, "x'=1+").unwrap();
    let mut window = launch(home.path(), file.to_str());
    // The watcher has time to look at the file, and no frame is drawn to take its report before the
    // typing.
    for (text, then) in [("x'=1", Intent::Save), ("x'=2", Intent::Run(Command::Play(false)))] {
        std::thread::sleep(Duration::from_millis(700));
        window.state_mut().intents.push(Intent::Rewrite(text.to_owned()));
        ask(&mut window, then);
        assert_eq!(window.state().state.document.now.text(), Some(text));
    }
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "x'=1");
    assert!(presets_in(&window.state().state.store.home.drafts()).is_empty());
}

#[test]
fn a_typed_table_is_read_from_beside_the_file() {
    let home = tempfile::tempdir().unwrap();
    let model = home.path().join("warm.ode");
    std::fs::write(&model, "x'=0").unwrap();
    std::fs::write(home.path().join("log.csv"), "t,air\n0,2\n20,2\n").unwrap();
    let mut window = launch(home.path(), model.to_str());
    ask(&mut window, Intent::Rewrite("table f lost.csv\nx'=f(t)".to_owned()));
    wait(&mut window, |state| {
        state
            .document
            .now
            .unfinished
            .as_ref()
            .is_some_and(|own| own.mistakes[0].text.contains("cannot be read"))
    });
    ask(&mut window, Intent::Rewrite("table f log.csv\nx'=f(t)".to_owned()));
    wait(&mut window, |state| {
        state.playback.snapshot.results.as_ref().is_some_and(|results| results[0] > Some(39.9))
    });
}

#[test]
fn the_ghost_of_an_earlier_text_does_not_set_the_axes() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations"));
    let top = |state: &State| state.plots.first().map_or(0.0, |plot| plot.limits()[1][1]);
    ask(&mut window, Intent::Rewrite("n'=n\ninit n=10".to_owned()));
    wait(&mut window, |state| top(state) > 1e9);
    ask(&mut window, Intent::Rewrite("n'=-n\ninit n=10".to_owned()));
    wait(&mut window, |state| top(state) < 20.0);
}

#[test]
fn editing_the_equations_keeps_the_pinned_run() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("pratt"));
    ask(&mut window, Intent::TogglePin);
    ask(&mut window, Intent::EditEquations);
    wait(&mut window, |state| {
        state.plots.iter().flat_map(|plot| &plot.layers).any(|layer| layer.name == "pinned")
    });
    assert!(window.state().state.document.info().script.is_some());
}

#[test]
fn the_termites_open_as_a_text_whose_arena_takes_a_drawn_wall() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    ask(&mut window, Intent::EditEquations);
    click(&mut window, "Draw a wall");
    let middle = window.get_by_label("Arena view").rect().center();
    window.hover_at(middle);
    window.drag_at(middle);
    window.run_steps(2);
    window.hover_at(middle + eframe::egui::vec2(60.0, 0.0));
    window.run_steps(2);
    window.drop_at(middle + eframe::egui::vec2(60.0, 0.0));
    settle(&mut window);
    assert!(window.state().state.document.setup().edits.len() > 10);
    assert!(
        window
            .state()
            .state
            .playback
            .snapshot
            .depiction
            .scene
            .legend
            .iter()
            .any(|(.., name)| name == "wall")
    );
    ask(&mut window, Intent::Undo);
    assert_eq!(window.state().state.document.setup().edits, []);
}

#[test]
fn a_saved_text_has_a_card_in_the_gallery() {
    let home = tempfile::tempdir().unwrap();
    std::fs::create_dir(home.path().join("presets")).unwrap();
    std::fs::write(
        home.path().join("presets/mine.ode"),
        "# My walkers\narena 9, 9, wrap\neach ant, 3\nend",
    )
    .unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    ask(&mut window, Intent::Ask(Question::Model));
    wait_for_label(&mut window, "Open My walkers");
    window.get_by_label("Open My walkers").click_accesskit();
    wait(&mut window, |state| state.document.info().has_written_arena());
}
