//! The views and the controls.

use super::*;

#[test]
fn drawing_any_preset_in_any_view_changes_nothing() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), None);
    for model in models::all() {
        for name in library::names(model.info().id).filter(|name| !name.ends_with("100000")) {
            ask(&mut window, Intent::Open(name.into()));
            for (view, panel) in views::all()
                .iter()
                .zip([SidePanel::Inspector, SidePanel::Guide].into_iter().cycle())
            {
                window.state_mut().state.workspace.side_panel = panel;
                window.state_mut().intents.push(Intent::Show(view.card().id));
                window.run_steps(3);
                let is_in_front = window.state().state.workspace.tab == view.card().id;
                assert_eq!(
                    is_in_front,
                    view.suits(window.state().state.document.setup()),
                    "{name}: {}",
                    view.card().id
                );
            }
            assert_eq!(*window.state().state.document.preset(), library::built_in(name).unwrap());
            assert!(
                window.state().state.messages.error.is_none()
                    && !window.state().state.plots.is_empty(),
                "{name}"
            );
        }
    }
}

#[test]
fn dragging_a_slider_moves_the_curves_and_is_one_step_of_undo() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    let before = window.state().state.playback.snapshot.results.clone();
    let track = window.get_by_role_and_label(Role::Slider, "Attention to gaze").rect();
    window.drag_at(track.center());
    window.run_steps(2);
    window.hover_at(track.right_center());
    window.run_steps(2);
    window.drop_at(track.right_center());
    settle(&mut window);
    assert_eq!(value(&window, "gaze_strength"), 1.0);
    assert!(
        window.state().state.playback.snapshot.results != before
            && window.state().state.document.is_edited()
    );
    window.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    settle(&mut window);
    assert!(
        window.state().state.playback.snapshot.results == before
            && !window.state().state.document.is_edited()
    );
}

#[test]
fn typed_values_may_pass_the_slider_and_bad_ones_change_nothing() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("usher-mcclelland"));
    click(&mut window, "Link Input 1");
    type_into(&mut window, "Input 1 value", "−2,5");
    assert_eq!([value(&window, "input_1"), value(&window, "input_2")], [-2.5, -2.5]);
    type_into(&mut window, "Input 1 value", "1,000");
    assert!(error_says(&window, "ambiguous") && value(&window, "input_1") == -2.5);
    click(&mut window, "Reset Input 1");
    type_into(&mut window, "Seed", "18446744073709551615");
    assert_eq!(
        (value(&window, "input_2"), window.state().state.document.preset().setup.seed),
        (0.4, u64::MAX)
    );
}

#[test]
fn a_sweep_fills_in_and_a_click_opens_its_point() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("bee/sweep-quantity-quality"));
    wait_for_label(&mut window, "676 of 676 runs");
    let corner = window.get_by_label("Plot: Motor spikes").rect().right_bottom()
        - eframe::egui::vec2(3.0, 3.0);
    window.hover_at(corner);
    window.run_steps(2);
    window.drag_at(corner);
    window.drop_at(corner);
    settle(&mut window);
    assert_eq!(
        (
            [value(&window, "quantity"), value(&window, "quality")],
            window.state().state.workspace.tab.as_str()
        ),
        ([25.0, 0.0], "run")
    );
}

#[test]
fn a_paused_window_asks_for_no_repaint() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), None);
    // Background work rightly asks for a frame when it replies, however late a busy machine lets
    // that be.
    let started = Instant::now();
    let mut quiet_frames = 0;
    while quiet_frames < 30 {
        assert!(started.elapsed() < Duration::from_secs(300), "{:?}", window.ctx.repaint_causes());
        window.step();
        quiet_frames = if window.ctx.has_requested_repaint() { 0 } else { quiet_frames + 1 };
    }
}

#[test]
fn changed_and_the_way_back_refer_to_the_opened_preset() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze/figure-4"));
    assert!(window.query_by_label_contains("changed)").is_none());
    type_into(&mut window, "Attention to gaze value", "0.7");
    window.get_by_label("Gaze (1 changed)");
    click(&mut window, "Reset Attention to gaze");
    assert_eq!(value(&window, "gaze_strength"), 0.2);
}

#[test]
fn a_nudge_keeps_a_large_colony_large() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite/colony-10000"));
    window.get_by_role_and_label(Role::Slider, "Termites").focus();
    window.run_steps(2);
    press(&mut window, Key::ArrowLeft);
    assert!(
        (9500.0..10_000.0).contains(&value(&window, "termites")),
        "{}",
        value(&window, "termites")
    );
}

#[test]
fn a_tap_within_one_frame_moves_a_slider_and_the_timeline() {
    use eframe::egui::{Event, PointerButton};
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    for name in ["Attention to gaze", "Timeline"] {
        let pos = window.get_by_role_and_label(Role::Slider, name).rect().center();
        window.hover_at(pos);
        window.run_steps(2);
        let event = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        window.input_mut().events.extend([event(true), event(false)]);
        settle(&mut window);
    }
    assert!(
        value(&window, "gaze_strength") == 0.5
            && (window.state().state.playback.snapshot.time - 20.0).abs() < 0.3
    );
}

#[test]
fn a_refusal_uses_labels_moves_nothing_and_offers_its_mend() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    let arena = window.get_by_label("Arena view").rect();
    type_into(&mut window, "Termites value", "5000");
    let text = &window.state().state.messages.error.as_ref().unwrap().text;
    assert!(text.contains("Arena side must be") && !text.contains(['`', '_']), "{text}");
    assert_eq!(window.get_by_label("Arena view").rect(), arena);
    click(&mut window, "Also set Arena side to 14.1");
    assert_eq!([value(&window, "termites"), value(&window, "arena_side")], [5000.0, 14.1]);
}

#[test]
fn a_search_finds_a_parameter_in_a_folded_group() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    assert!(window.query_by_label("Barrier level value").is_none());
    type_into(&mut window, "Find a parameter", "BARRIER");
    assert!(
        window.query_by_label("Barrier level value").is_some()
            && window.query_by_label("Speed value").is_none()
    );
}
