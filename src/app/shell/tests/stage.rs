//! The arena and its plots.

use super::*;
use crate::app::design::{GAP, GUTTER};
use eframe::egui::{Rect, vec2};

fn arena(window: &Window) -> Rect {
    window.get_by_label("Arena view").rect()
}

fn plot_frames(window: &Window) -> Vec<Rect> {
    window.query_all_by_label_contains("Plot: ").map(|plot| plot.rect()).collect()
}

fn drag(window: &mut Window, from: eframe::egui::Pos2, by: eframe::egui::Vec2) {
    window.hover_at(from);
    window.run_steps(2);
    window.drag_at(from);
    for share in [0.5, 1.0] {
        window.hover_at(from + share * by);
        window.run_steps(2);
    }
    window.drop_at(from + by);
    settle(window);
}

#[test]
fn a_place_opens_at_a_third_to_a_half_of_the_window_beside_two_or_three_plots() {
    for size in [[1280.0, 720.0], [1440.0, 900.0]] {
        for model in ["termite", "moth-plume", "cricket-fight", "cricket-society", "gaze"] {
            let home = tempfile::tempdir().unwrap();
            let window = launch_at(size, home.path(), Some(model));
            let share = arena(&window).area() / (size[0] * size[1]);
            assert!((0.29..0.5).contains(&share), "{model} at {size:?}: {share}");
            assert!((2..=3).contains(&plot_frames(&window).len()), "{model} at {size:?}");
        }
    }
}

#[test]
fn in_a_small_window_plots_give_way_and_none_is_a_sliver() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch_at([800.0, 500.0], home.path(), None);
    for panel in [SidePanel::Closed, SidePanel::Guide] {
        window.state_mut().state.workspace.side_panel = panel;
        for model in models::all() {
            ask(&mut window, Intent::Open(model.info().id.into()));
            let frames = plot_frames(&window);
            assert!(
                frames.iter().all(|frame| frame.width() > 150.0 && frame.height() > 60.0),
                "{frames:?}"
            );
            assert!(
                arena(&window).size().min_elem() > 130.0,
                "{}: {:?}",
                model.info().id,
                arena(&window)
            );
        }
    }
}

#[test]
fn a_dragged_split_and_a_kept_plot_are_remembered_for_that_model_alone() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    let of_gaze = arena(&window);
    ask(&mut window, Intent::Open("termite".into()));
    let before = arena(&window);
    drag(&mut window, before.right_center() + vec2(GAP + 0.5 * GUTTER, 0.0), vec2(-120.0, 0.0));
    click(&mut window, "All plots");
    click(&mut window, "Keep Global feedback beside the arena");
    click(&mut window, "All plots");
    drop(window);
    let mut window = launch(home.path(), None);
    assert!(
        (arena(&window).width() - (before.width() - 120.0)).abs() < 8.0,
        "{:?}",
        arena(&window)
    );
    window.get_by_label("Plot: Global feedback");
    ask(&mut window, Intent::Open("gaze".into()));
    assert_eq!(arena(&window), of_gaze);
}

#[test]
fn a_pane_fills_the_window_and_escape_first_leaves_a_tool() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    click(&mut window, "Fill the window with the arena");
    click(&mut window, "Add a predator");
    press(&mut window, Key::Escape);
    click(&mut window, "Arena view");
    assert!(arena(&window).width() > 1200.0 && !window.state().state.document.is_edited());
    press(&mut window, Key::Escape);
    assert!(arena(&window).width() < 700.0);
}

#[test]
fn plots_over_time_line_up_and_pan_together() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch_at([1440.0, 900.0], home.path(), Some("gaze"));
    let frames = plot_frames(&window);
    assert!(
        frames.len() == 2 && frames.iter().all(|frame| frame.x_range() == frames[0].x_range()),
        "{frames:?}"
    );
    // A quarter of the run's 40 units goes off to the left, and a click on another plot shows where
    // its middle is.
    drag(&mut window, frames[0].center(), vec2(-0.25 * frames[0].width(), 0.0));
    click(&mut window, "Plot: Which option is winning");
    assert!((window.state().state.playback.snapshot.time - 30.0).abs() < 0.5);
}

#[test]
fn a_jump_goes_to_just_before_the_predators_and_the_time_axis_grows() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    let axis_end = |window: &Window| window.state().state.plots[0].x.range.unwrap()[1];
    assert!(axis_end(&window) < 50.0);
    window.get_by_label("Jump to the predators").click();
    wait(&mut window, |state| state.playback.snapshot.time >= 198.0);
    settle(&mut window);
    assert!((198.0..400.0).contains(&axis_end(&window)));
}

#[test]
fn slow_motion_shows_moments_between_ticks() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    window.state_mut().intents.extend([Intent::Run(Command::Speed(0.02)), Intent::TogglePlay]);
    wait(&mut window, |state| {
        state.playback.snapshot.depiction.time > state.playback.snapshot.time
    });
    let snapshot = &window.state().state.playback.snapshot;
    assert!(snapshot.depiction.time - snapshot.time < 0.05);
}

#[test]
fn a_presentation_shows_the_starred_sliders_and_leaves_the_workspace_as_it_was() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    click(&mut window, "Star Gain per contact");
    let zoom = window.ctx.zoom_factor();
    press(&mut window, Key::F5);
    assert!(
        window.query_by_label("Gain per contact value").is_some()
            && window.query_by_label("Speed value").is_none()
    );
    assert!(window.ctx.zoom_factor() > zoom && window.state().state.workspace.zoom == zoom);
    press(&mut window, Key::F5);
    assert!(
        window.query_by_label("Speed value").is_some()
            && window.state().state.workspace.zoom == zoom
    );
}

#[test]
fn a_pinned_runs_probabilities_stand_beside_the_new_ones_with_no_idle_decision_time() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    let is_whole = |state: &State| {
        state.ensemble.current().is_some_and(|summary| summary.done == summary.wanted)
    };
    let first_estimate = |window: &Window| {
        window.state().state.ensemble.current().unwrap().estimates[0].1.to_string()
    };
    wait(&mut window, is_whole);
    let pinned = first_estimate(&window);
    click(&mut window, "Pin");
    type_into(&mut window, "Attention to gaze value", "0.05");
    wait(&mut window, is_whole);
    assert!(
        window.query_by_label(&pinned).is_some()
            && window.query_by_label(&first_estimate(&window)).is_some()
    );
    assert!(pinned != first_estimate(&window) && window.query_by_label("decision time").is_none());
}
