//! The editor's help, through the window's own keys and pointer.

use super::*;
use crate::sim::commentary::Reach;
use eframe::egui::{Event, Pos2, vec2};

const ALARM: &str = "arena 20, 20, wrap\neach ant, 30\n  states calm, alarmed\n  init u=7, speed=1\n  when id==1 {u=u}\n  \
    meet ant, 2 {need other.alarmed; become alarmed}\nend\n@ total=5, dt=0.1";

fn editing(home: &Path, text: &str) -> Window {
    let mut window = launch(home, Some("equations"));
    set_text(&mut window, text);
    window.get_by_role_and_label(Role::MultilineTextInput, "Equations").focus();
    window.run_steps(2);
    window
}

fn text(window: &Window) -> &str {
    window.state().state.document.now.text().unwrap()
}

fn type_keys(window: &mut Window, typed: &str) {
    for key in typed.chars() {
        match key {
            '\n' => window.key_press(Key::Enter),
            '\t' => window.key_press(Key::Tab),
            _ => window.event(Event::Text(key.to_string())),
        }
        window.run_steps(2);
    }
}

fn with_ctrl(window: &mut Window, key: Key) {
    window.key_press_modifiers(Modifiers::COMMAND, key);
    window.run_steps(3);
}

/// The middle of a character, counted from 0.
fn place_of(window: &Window, line: usize, column: usize) -> Pos2 {
    let corner = window.get_by_role_and_label(Role::MultilineTextInput, "Equations").rect().min;
    corner + vec2(34.0 + 7.53 * (column as f32 + 0.5), 5.0 + 17.0 * (line as f32 + 0.5))
}

#[test]
fn a_completion_goes_in_only_when_it_is_accepted_and_one_undo_takes_it_back() {
    let home = tempfile::tempdir().unwrap();
    let mut window = editing(home.path(), "par rate=1\nn'=");
    type_keys(&mut window, "ra");
    window.get_by_label("Write rate");
    type_keys(&mut window, "\n");
    assert_eq!(text(&window), "par rate=1\nn'=ra\n");

    type_keys(&mut window, "m'=hyp\t\t");
    assert_eq!(text(&window), "par rate=1\nn'=ra\nm'=hypot(a,b)");
    with_ctrl(&mut window, Key::Z);
    assert_eq!(text(&window), "par rate=1\nn'=ra\nm'=hyp");
}

#[test]
fn every_mistake_has_its_fix_and_a_name_can_be_renamed() {
    let home = tempfile::tempdir().unwrap();
    let mut window = editing(home.path(), "par social=1\nn'=socail*gain+social");
    click(&mut window, "Write social");
    click(&mut window, "Add par gain=1");
    assert_eq!(text(&window), "par gain=1\npar social=1\nn'=social*gain+social");

    press(&mut window, Key::ArrowDown);
    press(&mut window, Key::End);
    press(&mut window, Key::F2);
    type_keys(&mut window, "gain\n");
    window.get_by_label_contains("already has a meaning");
    type_keys(&mut window, "s\n");
    assert_eq!(text(&window), "par gain=1\npar gains=1\nn'=gains*gain+gains");
}

#[test]
fn the_text_shows_the_run() {
    let home = tempfile::tempdir().unwrap();
    let mut window = editing(home.path(), ALARM);
    ask(&mut window, Intent::Run(Command::Play(false)));
    ask(&mut window, Intent::Run(Command::Seek(5.0)));
    wait_for_label(&mut window, "Fired 50 times so far");
    window.get_by_label("Fired 0 times so far");

    ask(&mut window, Intent::Run(Command::Select(Some(3))));
    for column in [6, 7] {
        window.hover_at(place_of(&window, 3, column));
        window.run_steps(3);
    }
    window.get_by_label("For ant 4, it is now 7.");
    let reaches = &window.state().state.playback.snapshot.commentary.specimens[0].reaches;
    assert!(matches!(reaches[..], [(span, Reach::Radius(2.0))] if &ALARM[span.range()] == "meet"));
}

#[test]
fn the_reference_inserts_an_example_that_runs() {
    let home = tempfile::tempdir().unwrap();
    let mut window = editing(home.path(), ALARM);
    click(&mut window, "Reference");
    type_keys(&mut window, "lays");
    click(&mut window, "Insert add FIELD : RATE");
    assert!(text(&window).contains("  add scent : 1\nend\nfield scent, 1\n"));
    assert!(window.state().state.document.now.unfinished.is_none());
}

#[test]
fn matches_are_replaced_one_at_a_time_or_all_at_once() {
    let home = tempfile::tempdir().unwrap();
    let mut window = editing(home.path(), "n'=1+1+1");
    with_ctrl(&mut window, Key::F);
    type_keys(&mut window, "1");
    window.get_by_label("1 of 3");
    window.get_by_role_and_label(Role::TextInput, "Replace with").focus();
    window.run_steps(2);
    type_keys(&mut window, "21\n");
    assert_eq!(text(&window), "n'=21+1+1");
    click(&mut window, "Replace all");
    assert_eq!(text(&window), "n'=221+21+21");
}
