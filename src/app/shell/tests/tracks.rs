//! From a tracker's file to a fit, in the window.

use super::*;
use crate::app::state::workspace::{MEASURE_VIEW, RUN_VIEW};
use crate::runner::Command;
use crate::tracks::number::Number;

/// One animal that goes round a circle at 2 pixels a frame.
fn circling(home: &Path, name: &str, radius: f64) -> std::path::PathBuf {
    let row = |frame: i32| {
        let angle = 2.0 * f64::from(frame) / radius;
        format!("{frame},{},{}\n", 100.0 + radius * angle.cos(), 100.0 + radius * angle.sin())
    };
    let path = home.join(name);
    std::fs::write(&path, String::from("frame,x,y\n") + &String::from_iter((0..101).map(row)))
        .unwrap();
    path
}

fn speed(state: &State) -> Option<f64> {
    state.measuring.observation()?.summaries[0].number(Number::MeanSpeed)
}

fn is_near(found: Option<f64>, expected: f64) -> bool {
    found.is_some_and(|found| (found / expected - 1.0).abs() < 0.01)
}

#[test]
fn dropped_tracks_are_confirmed_played_and_fitted() {
    let home = tempfile::tempdir().unwrap();
    let files = vec![
        circling(home.path(), "dish_id0.csv", 40.0),
        circling(home.path(), "dish_id1.csv", 30.0),
    ];
    let mut window = launch(home.path(), None);
    ask(&mut window, Intent::OpenFiles(files));
    wait(&mut window, |state| is_near(speed(state), 2.0));
    assert!(window.state().state.has_no_model() && !window.state().state.document.is_edited());

    type_into(&mut window, "Frames a second", "10");
    type_into(&mut window, "Length of a pixel", "1/4");
    click(&mut window, "Confirm");
    wait(&mut window, |state| is_near(speed(state), 5.0));
    assert_eq!(window.state().state.document.setup().span(), [0.0, 10.0]);

    ask(&mut window, Intent::Show(RUN_VIEW));
    ask(&mut window, Intent::Reset);
    ask(&mut window, Intent::Run(Command::Select(Some(1))));
    wait(&mut window, |state| {
        state.depiction().scene.follow.is_some_and(|[x, _]| (x - 32.5).abs() < 1e-4)
    });

    ask(&mut window, Intent::Show(MEASURE_VIEW));
    wait(&mut window, |state| speed(state).is_some());
    click(&mut window, "Start a walk");
    wait(&mut window, |state| state.measuring.report.bands.is_some() && !state.measuring.is_busy());
    click(&mut window, "Fit");
    wait(&mut window, |state| state.measuring.fit.is_none());
    let preset = window.state().state.document.preset();
    assert!(preset.study.as_ref().unwrap().current_fit(&preset.setup).is_some());
    click(&mut window, "Result");
    wait_for_label(&mut window, "Fit a rival with no interactions");
}

#[test]
fn a_table_of_a_models_own_x_and_y_is_not_taken_for_tracks() {
    let home = tempfile::tempdir().unwrap();
    let model = home.path().join("cycle.ode");
    let table = home.path().join("counts.csv");
    std::fs::write(&model, "x'=y\ny'=-x").unwrap();
    std::fs::write(&table, "subject,t,x,y\na,0,1,2\na,1,2,3\n").unwrap();
    let mut window = launch(home.path(), model.to_str());
    ask(&mut window, Intent::Open(table));
    let preset = window.state().state.document.preset();
    assert!(preset.data.is_some() && preset.study.is_none());
}

#[test]
fn a_run_is_measured_only_while_that_is_on_screen_and_keeps_its_measures_as_it_is_rewritten() {
    let home = tempfile::tempdir().unwrap();
    let model = home.path().join("walk.ode");
    let text = "arena 9, 9, wrap\neach ant, 4\nspeed=2\nend\n@ total=5";
    std::fs::write(&model, text).unwrap();
    let mut window = launch(home.path(), model.to_str());
    settle(&mut window);
    assert!(!window.state().state.measuring.is_busy() && speed(&window.state().state).is_none());

    ask(&mut window, Intent::Show(MEASURE_VIEW));
    wait(&mut window, |state| is_near(speed(state), 2.0));
    click(&mut window, "Add the numbers to the results");
    set_text(&mut window, &text.replace("speed=2", "speed=3"));
    wait(&mut window, |state| is_near(speed(state), 3.0));
    assert!(window.state().state.document.setup().is_measured());
}
