//! Copying a link, and opening one.

use super::*;
use crate::document::link::{self, Link, ShowOptions};
use crate::sim::parameter::Kind;
use crate::text::round_to_digits;
use eframe::egui::{Event, OutputCommand};

pub fn copied(window: &mut Window, intent: Intent) -> String {
    window.state_mut().intents.push(intent);
    window.step();
    let text = |command: &OutputCommand| {
        if let OutputCommand::CopyText(text) = command { Some(text.clone()) } else { None }
    };
    window.output().platform_output.commands.iter().find_map(text).unwrap()
}

fn paste(window: &mut Window, text: &str) {
    window.input_mut().events.push(Event::Paste(text.to_owned()));
    window.step();
    wait(window, |state| state.file_tasks.is_idle());
}

fn code_of(name: &str) -> String {
    Link::to(&library::built_in(name).unwrap(), ShowOptions::default(), None).unwrap().text
}

#[test]
fn a_pasted_link_shows_a_paused_run_at_its_moment_and_plays_one_that_was_playing() {
    let homes = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let mut sender = launch(homes[0].path(), Some("termite"));
    let mut reader = launch(homes[1].path(), Some("pratt"));
    ask(&mut sender, Intent::Run(Command::Seek(30.0)));
    type_into(&mut sender, "Set point value", "0.45");
    type_into(&mut reader, "Noise value", "0.31");

    paste(&mut reader, &copied(&mut sender, Intent::CopyLink));
    wait(&mut reader, |state| state.playback.is_up_to_date());
    let state = &reader.state().state;
    assert_eq!(*state.document.preset(), sender.state().state.document.for_export());
    assert_eq!((state.playback.snapshot.time, state.playback.playing), (30.0, false));
    let draft = library::open(&presets_in(&homes[1].path().join("drafts"))[0]).unwrap();
    assert_eq!(draft.preset.setup.values.get("noise"), 0.31);

    sender.state_mut().state.playback.play();
    let link = copied(&mut sender, Intent::CopyLink);
    assert_eq!(link::read(&link).unwrap().0.framing.time, Some(0.0));
    paste(&mut reader, &link);
    assert!(reader.state().state.playback.playing);
}

#[test]
fn a_link_that_is_cut_short_changes_nothing() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("pratt"));
    type_into(&mut window, "Noise value", "0.31");
    paste(&mut window, &code_of("gaze/figure-4")[..100]);
    assert!(error_says(&window, "cut short"));
    assert_eq!(value(&window, "noise"), 0.31);
}

#[test]
fn unsaved_work_stays_stored_if_a_link_replaces_it_and_no_draft_can_be_kept() {
    let home = tempfile::tempdir().unwrap();
    type_into(&mut launch(home.path(), Some("pratt")), "Noise value", "0.31");
    std::fs::write(home.path().join("drafts"), "in the folder's way").unwrap();
    assert_eq!(
        launch(home.path(), Some(&code_of("gaze/figure-4"))).state().state.document.info().id,
        "gaze"
    );
    assert_eq!(value(&launch(home.path(), None), "noise"), 0.31);
}

#[test]
fn embed_code_leads_to_the_address_that_was_typed_and_opens_presenting() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    ask(&mut window, Intent::Ask(Question::Site));
    type_into(&mut window, "Address", "https://example.org/course/");
    let frame = copied(&mut window, Intent::CopyEmbedCode);
    let link = frame.split('"').nth(1).unwrap();
    assert!(link.starts_with("https://example.org/course/#"));
    paste(&mut window, link);
    assert!(window.state().state.is_presenting);
}

#[test]
fn an_embedded_sweep_presents_the_sweep() {
    let home = tempfile::tempdir().unwrap();
    let options = ShowOptions { presents: true, ..ShowOptions::default() };
    let link =
        Link::to(&library::built_in("termite/sweep-predators").unwrap(), options, None).unwrap();
    let mut window = launch(home.path(), Some(&link.text));
    wait_for_label(&mut window, "Run sweep");
    assert!(
        window.query_by_label("Leave").is_some() && window.query_by_label("Add a second").is_none()
    );
}

#[test]
fn the_link_to_any_model_as_it_opens_with_two_changes_fits_a_hyperlink_in_word() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), None);
    let mut too_long = Vec::new();
    for model in models::all() {
        ask(&mut window, Intent::Open(model.info().id.into()));
        ask(&mut window, Intent::Reset);
        let values = window.state().state.document.setup().values.clone();
        let reals = values
            .iter()
            .filter(|(parameter, value)| parameter.kind == Kind::Real && *value != 0.0);
        for (parameter, value) in reals.take(2) {
            ask(
                &mut window,
                Intent::Set(vec![(parameter.clone(), round_to_digits(0.9 * value, 3))]),
            );
        }
        ask(&mut window, Intent::Step(3));
        let length = copied(&mut window, Intent::CopyLink).len();
        if length > 255 {
            too_long.push((model.info().id, length));
        }
    }
    assert_eq!(too_long, []);
}
