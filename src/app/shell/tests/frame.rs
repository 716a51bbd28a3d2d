//! The top bar, the gallery and the notices, at every size and by every hand.

use super::*;
use eframe::egui::{Event, PointerButton, Pos2, Rect, TouchDeviceId, TouchId, TouchPhase, vec2};
use egui_kittest::kittest::NodeT;

const SIZES: [[f32; 2]; 9] = [
    [390.0, 760.0],
    [560.0, 800.0],
    [700.0, 500.0],
    [800.0, 500.0],
    [844.0, 390.0],
    [820.0, 1180.0],
    [1024.0, 768.0],
    [1280.0, 720.0],
    [3840.0, 2160.0],
];

/// The named controls whose middles lie within `band`.
fn controls_in(window: &Window, band: Rect) -> Vec<(String, Rect)> {
    let control = |node: egui_kittest::Node| {
        let inner = node.accesskit_node();
        inner.bounding_box()?;
        let is_control = matches!(inner.role(), Role::Button | Role::Slider | Role::TextInput);
        (is_control && band.y_range().contains(node.rect().center().y))
            .then(|| (inner.label().unwrap_or_default(), node.rect()))
    };
    window.root().children_recursive().filter_map(control).collect()
}

#[test]
fn the_top_bar_never_overlaps_or_leaves_the_window_at_any_width() {
    let home = tempfile::tempdir().unwrap();
    for source in ["britton-direct", "cricket-society", "equations/swarm"] {
        let mut window = launch(home.path(), Some(source));
        ask(&mut window, Intent::NewSeed);
        for width in (390..1500).step_by(37).chain([3840]) {
            window.set_size(vec2(width as f32, 720.0)).run_steps(3);
            let bar = Rect::from_min_size(Pos2::ZERO, vec2(width as f32, 48.0));
            let controls = controls_in(&window, bar);
            assert!(controls.len() >= 5, "{source} at {width}: {controls:?}");
            for (index, (name, rect)) in controls.iter().enumerate() {
                assert!(bar.contains_rect(*rect), "{source} at {width}: {name} is at {rect}");
                for (other, beside) in &controls[..index] {
                    assert!(
                        !rect.shrink(0.5).intersects(*beside),
                        "{source} at {width}: {name}, {other}"
                    );
                }
            }
        }
    }
}

#[test]
fn every_size_has_a_timeline_the_results_and_an_arena() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    for size in SIZES {
        window.set_size(size.into()).run_steps(3);
        let timeline = window.get_by_role_and_label(Role::Slider, "Timeline").rect();
        assert!(timeline.width() > 100.0, "{size:?}: {timeline}");
        let arena = window.get_by_label("Arena view").rect();
        assert!(arena.size().min_elem() > 130.0, "{size:?}: {arena}");
        let result = window.get_all_by_label("share of soldiers").next().unwrap().rect();
        assert!(result.bottom() < timeline.top(), "{size:?}: {result}");
    }
}

#[test]
fn the_editor_has_its_width_back_when_the_guide_closes() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations/foragers"));
    click(&mut window, "Equations");
    let width = |window: &Window| {
        window.get_by_role_and_label(Role::MultilineTextInput, "Equations").rect().width()
    };
    let before = width(&window);
    click(&mut window, "Guide");
    assert!(width(&window) < before);
    assert!(window.query_all_by_label_contains("Plot: ").any(|plot| plot.rect().width() > 130.0));
    click(&mut window, "Close the panel");
    assert_eq!(width(&window), before);
}

#[test]
fn only_the_views_that_suit_a_model_have_tabs() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations/budworm"));
    assert!(window.query_by_label("Claims").is_none());
    window.get_by_label("Bifurcations");
    ask(&mut window, Intent::Open("pratt".into()));
    window.get_by_label("Claims");
    window.get_by_label("Phase & bifurcations");
}

#[test]
fn the_first_slider_is_a_few_keys_away() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    for _ in 0..5 {
        press(&mut window, Key::Tab);
    }
    assert!(window.get_by_role_and_label(Role::Slider, "Termites").is_focused());
}

/// Sends what a touch screen does: the touch, and the pointer events that stand for it.
fn touch(window: &mut Window, pos: Pos2, phase: TouchPhase) {
    let events = &mut window.input_mut().events;
    events.push(Event::Touch {
        device_id: TouchDeviceId(0),
        id: TouchId(1),
        phase,
        pos,
        force: None,
    });
    events.push(Event::PointerMoved(pos));
    if phase != TouchPhase::Move {
        let pressed = phase == TouchPhase::Start;
        let button = PointerButton::Primary;
        events.push(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
    }
    window.step();
}

fn swipe(window: &mut Window, from: Pos2, by: eframe::egui::Vec2, resting_frames: usize) {
    touch(window, from, TouchPhase::Start);
    window.run_steps(resting_frames);
    for step in 1..=6 {
        touch(window, from + by * step as f32 / 6.0, TouchPhase::Move);
    }
    touch(window, from + by, TouchPhase::End);
    settle(window);
}

#[test]
fn a_swipe_over_a_slider_scrolls_and_a_finger_may_rest_before_it_drags() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch_at([1024.0, 420.0], home.path(), Some("termite"));
    let track = |window: &Window| window.get_by_role_and_label(Role::Slider, "Speed").rect();
    let before = track(&window);
    swipe(&mut window, before.center(), vec2(4.0, -60.0), 0);
    assert!(!window.state().state.document.is_edited());
    assert!(track(&window).top() < before.top() - 30.0);

    window.run_steps(20);
    let from = track(&window).center();
    swipe(&mut window, from, vec2(80.0, 3.0), 8);
    assert!(value(&window, "speed") > 1.0, "{}", value(&window, "speed"));
}

#[test]
fn the_gallery_finds_an_example_which_opens_on_its_insects() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    click(&mut window, "Model");
    window.event(Event::Text("perna food".to_owned()));
    settle(&mut window);
    assert!(window.query_by_label("Open The ant mill").is_none());
    click(&mut window, "Open Foragers");
    assert!(window.get_by_label("Arena view").rect().width() > 500.0);

    // Its hint has not been read, whatever was read of another text.
    click(&mut window, "Got it");
    for (card, has_hint) in [("Open The ant mill", true), ("Open Foragers", false)] {
        click(&mut window, "Model");
        click(&mut window, "Trails and search");
        click(&mut window, card);
        assert_eq!(window.query_by_label("Got it").is_some(), has_hint, "{card}");
    }
}

#[test]
fn unsaved_work_is_among_the_recent_work_after_a_new_model() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    type_into(&mut window, "Termites value", "77");
    window.key_press_modifiers(Modifiers::COMMAND, Key::N);
    settle(&mut window);
    click(&mut window, "Start from: Equations");
    window.get_by_role_and_label(Role::MultilineTextInput, "Equations");
    click(&mut window, "Model");
    click(&mut window, "Recent");
    wait_for_label(&mut window, "Reopen The colony");
    click(&mut window, "Reopen The colony");
    assert_eq!(value(&window, "termites"), 77.0);
}

#[test]
fn a_warning_fades_comes_back_on_request_and_never_covers_a_slide() {
    const WARNING: &str = "Something is doubtful";
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    window.state_mut().state.messages.warning = Some(WARNING.to_owned());
    window.run_steps(3);
    window.get_by_label(WARNING);
    window.run_steps(40);
    assert!(window.query_by_label(WARNING).is_none());
    window.get_by_label("Messages").click();
    window.run_steps(4);
    window.get_by_label(WARNING);

    ask(&mut window, Intent::TogglePresentation);
    assert!(window.query_by_label(WARNING).is_none());
    click(&mut window, "Messages");
    assert!(
        !window.get_by_label(WARNING).rect().intersects(window.get_by_label("Arena view").rect())
    );
}

#[test]
fn a_phones_presentation_of_a_text_has_sliders_their_meaning_and_the_speed() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch_at(SIZES[0], home.path(), Some("equations/foragers"));
    ask(&mut window, Intent::TogglePresentation);
    for label in ["Trail following value", "from now on", "Playback speed", "Arena view"] {
        let rect = window.get_by_label(label).rect();
        assert!(window.ctx.content_rect().contains_rect(rect), "{label}: {rect}");
    }
}

#[test]
fn a_star_follows_its_text_into_a_file_and_reaches_no_other_new_model() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("mine.ode");
    let starred = |window: &Window| window.state().state.starred().to_vec();
    let mut window = launch(home.path(), Some("equations"));
    click(&mut window, "Star Growth rate");
    set_text(&mut window, "# Mine\npar r=1\nx'=r");
    ask(&mut window, Intent::Ask(Question::SaveEquations));
    type_into(&mut window, "File path", path.to_str().unwrap());

    ask(&mut window, Intent::Open("equations".into()));
    assert!(starred(&window).is_empty());
    ask(&mut window, Intent::Open(path));
    assert_eq!(starred(&window), ["r"]);
}

#[test]
fn on_a_phone_a_view_takes_the_guides_place() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch_at(SIZES[0], home.path(), Some("termite"));
    press(&mut window, Key::F1);
    assert!(window.query_by_label("Arena view").is_none());
    click(&mut window, "Views");
    click(&mut window, "Sweep");
    window.get_by_label("Run sweep");
}
