//! Nothing that a user made is lost to a slip of the hand.

use super::*;
use crate::app::intents::TalkIntent;
use eframe::egui::{Event, PointerButton, Pos2};
use egui_kittest::kittest::NodeT;

/// Presses and releases within one frame.
fn click_at(window: &mut Window, pos: Pos2) {
    let button = |pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    window.input_mut().events.extend([button(true), button(false)]);
    window.step();
}

/// The clicks are half a second apart, and any file is written between them.
fn double_click(window: &mut Window, label: &str) {
    window.get_by_label(label).scroll_to_me();
    window.run_steps(8);
    let pos = window.get_by_label(label).rect().center();
    window.input_mut().events.push(Event::PointerMoved(pos));
    window.step();
    click_at(window, pos);
    let ctx = window.ctx.clone();
    while !window.state().state.file_tasks.is_idle() {
        window.state_mut().receive(&ctx);
        std::thread::yield_now();
    }
    window.step();
    click_at(window, pos);
    settle(window);
}

/// Presses Ctrl+Z in a field, a few times over.
fn undo_in(window: &mut Window, role: Role, label: &str) {
    window.get_by_role_and_label(role, label).focus();
    window.run_steps(8);
    for _ in 0..3 {
        window.key_press_modifiers(Modifiers::COMMAND, Key::Z);
        settle(window);
    }
}

fn type_in_editor(window: &mut Window, text: &str) {
    window.get_by_role_and_label(Role::MultilineTextInput, "Equations").focus();
    window.run_steps(8);
    window.get_by_role_and_label(Role::MultilineTextInput, "Equations").type_text(text);
    window.run_steps(8);
    settle(window);
}

fn text(window: &Window) -> &str {
    window.state().state.document.now.text().unwrap()
}

#[test]
fn the_editors_undo_stays_within_one_document_and_outlasts_a_save() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("mine.ode");
    std::fs::write(&path, "y'=-y\n").unwrap();
    let mut window = launch(home.path(), Some("equations"));
    type_in_editor(&mut window, "\n# first");
    let first = text(&window).to_owned();

    ask(&mut window, Intent::Open(path.clone()));
    undo_in(&mut window, Role::MultilineTextInput, "Equations");
    assert_eq!(text(&window), "y'=-y\n");

    ask(&mut window, Intent::Undo);
    undo_in(&mut window, Role::MultilineTextInput, "Equations");
    assert_eq!(text(&window), first);

    ask(&mut window, Intent::Open(path));
    type_in_editor(&mut window, "# more");
    ask(&mut window, Intent::Save);
    undo_in(&mut window, Role::MultilineTextInput, "Equations");
    assert_eq!(text(&window), "y'=-y\n");
}

#[test]
fn a_fields_undo_does_not_bring_back_another_presets_value() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("pratt"));
    type_into(&mut window, "Seed", "77");
    undo_in(&mut window, Role::TextInput, "Seed");
    press(&mut window, Key::Escape);
    ask(&mut window, Intent::Seed(5));
    undo_in(&mut window, Role::TextInput, "Seed");
    press(&mut window, Key::Enter);
    assert_eq!(window.state().state.document.setup().seed, 5);
}

#[test]
fn a_double_click_removes_one_timed_edit() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    for (time, set_point) in [(1.0, "0.4"), (2.0, "0.5")] {
        ask(&mut window, Intent::Run(Command::Seek(time)));
        type_into(&mut window, "Set point value", set_point);
    }
    click(&mut window, "Guide");
    click(&mut window, "Inspector page");
    let first = window.state().state.document.setup().edits[0].in_words();
    double_click(&mut window, &format!("Remove {first} at t = 1"));
    assert_eq!(window.state().state.document.setup().edits.len(), 1);
}

fn talk_of(home: &Path, titles: &[&str]) -> Window {
    let mut window = launch(home, Some("gaze"));
    for title in titles {
        let slide =
            Preset { title: (*title).to_owned(), ..library::built_in("gaze/default").unwrap() };
        ask(&mut window, Intent::Talk(TalkIntent::Add(Box::new(slide))));
    }
    ask(&mut window, Intent::Talk(TalkIntent::TogglePanel));
    window
}

fn titles(window: &Window) -> Vec<&str> {
    window.state().state.lecture.talk.slides.iter().map(Preset::heading).collect()
}

#[test]
fn a_double_click_removes_one_slide_and_every_removed_slide_can_be_put_back_in_its_place() {
    let home = tempfile::tempdir().unwrap();
    let mut window = talk_of(home.path(), &["a", "b", "c", "d"]);
    double_click(&mut window, "Remove slide 2");
    assert_eq!(titles(&window), ["a", "c", "d"]);
    for label in ["Remove slide 1", "Remove slide 1"] {
        click(&mut window, label);
    }
    assert_eq!(titles(&window), ["d"]);
    for (position, expected) in
        [(2, &["c", "d"][..]), (0, &["a", "c", "d"]), (0, &["a", "b", "c", "d"])]
    {
        window.get_all_by_label("Put it back").nth(position).unwrap().click();
        settle(&mut window);
        assert_eq!(titles(&window), expected);
    }
}

#[test]
fn a_title_that_is_being_typed_goes_to_its_own_slide_when_another_is_removed() {
    let home = tempfile::tempdir().unwrap();
    let mut window = talk_of(home.path(), &["a", "b", "c"]);
    click(&mut window, "2. b");
    begin_typing(&mut window, "Slide title", "new");
    click(&mut window, "Remove slide 1");
    assert_eq!(titles(&window), ["new", "c"]);
}

/// A window whose preset menu is open on a preset or a draft called "Mine", once that has been
/// listed, which `label` shows.
fn with_menu_open(home: &Path, folder: &str, label: &str) -> Window {
    std::fs::create_dir(home.join(folder)).unwrap();
    std::fs::write(home.join(folder).join("mine.ron"), "(model: \"bee\", title: \"Mine\")")
        .unwrap();
    let mut window = launch(home, Some("bee"));
    click(&mut window, "Preset");
    wait_for_label(&mut window, label);
    window
}

#[test]
fn a_double_click_on_a_drafts_delete_leaves_it_among_the_deleted() {
    let home = tempfile::tempdir().unwrap();
    let mut window = with_menu_open(home.path(), "drafts", "DRAFTS, NEWEST FIRST");
    let label = window.get_by_label_contains("Delete ").accesskit_node().label().unwrap();
    double_click(&mut window, &label);
    assert_eq!(presets_in(&home.path().join("deleted")).len(), 1);
}

#[test]
fn erasing_needs_a_second_button() {
    let home = tempfile::tempdir().unwrap();
    let mut window = with_menu_open(home.path(), "deleted", "DELETED");
    double_click(&mut window, "Erase Mine for good");
    assert_eq!(presets_in(&home.path().join("deleted")).len(), 1);
    click(&mut window, "Erase for good");
    assert!(presets_in(&home.path().join("deleted")).is_empty());
}

#[test]
fn a_rename_is_taken_on_a_click_elsewhere_and_dropped_on_escape() {
    let home = tempfile::tempdir().unwrap();
    let title = || library::open(&home.path().join("presets/mine.ron")).unwrap().preset.title;
    let mut window = with_menu_open(home.path(), "presets", "Mine");
    click(&mut window, "Rename Mine");
    begin_typing(&mut window, "New name", "Ours");
    click(&mut window, "Guide");
    assert_eq!(title(), "Ours");

    click(&mut window, "Preset");
    wait_for_label(&mut window, "Rename Ours");
    click(&mut window, "Rename Ours");
    begin_typing(&mut window, "New name", "Theirs");
    press(&mut window, Key::Escape);
    assert_eq!(title(), "Ours");
}

#[test]
fn a_click_beside_the_save_dialog_keeps_what_was_typed() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("bee"));
    ask(&mut window, Intent::Ask(Question::SaveAs));
    begin_typing(&mut window, "Name", "A long name");
    click_at(&mut window, Pos2::new(20.0, 400.0));
    click(&mut window, "Save");
    assert!(home.path().join("presets/a-long-name.ron").exists());
}

#[test]
fn a_window_that_a_presenting_link_opened_still_has_the_users_talk() {
    let home = tempfile::tempdir().unwrap();
    drop(talk_of(home.path(), &["a", "b"]));
    let restored = Restored::read(Home(home.path().to_owned())).without_work();
    drop(launch_with([1280.0, 720.0], restored, Some("bee")));
    assert_eq!(titles(&launch(home.path(), None)), ["a", "b"]);
}

#[test]
fn saving_keeps_a_figures_words_after_its_text_is_edited_and_a_plot_enlarged() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("mine.ron");
    let text = r#"(version: 4, equations: ["x'=-x"], figure: (page: (title: "Decay", labels: {"x": (y: "Ants")})))"#;
    std::fs::write(&path, text).unwrap();
    let mut window = launch(home.path(), path.to_str());
    set_text(&mut window, "x'=-2*x");
    let first = window.state().state.plots[0].id.clone();
    ask(&mut window, Intent::Enlarge(Some(crate::app::state::layouts::Pane::Plot(first))));
    ask(&mut window, Intent::Save);
    let saved = library::open(&path).unwrap().preset;
    assert_eq!(saved.setup.model.info().text(), Some("x'=-2*x"));
    assert_eq!(saved.framing.page, Preset::from_ron(text).unwrap().framing.page);
}
