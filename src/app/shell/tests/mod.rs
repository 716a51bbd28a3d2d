//! The window, driven without a display. The harness fails on a missing glyph or a control with no
//! name.

mod changes;
mod controls;
mod data;
mod diagrams;
mod editor;
mod equations;
mod figures;
mod frame;
mod lectures;
mod links;
mod lost_work;
mod monkey;
mod raster;
mod recovery;
mod restoring;
mod snapshots;
mod stage;
mod storage;
mod tours;
mod tracks;

use super::app::App;
use crate::app::intents::{Intent, Part, Question};
use crate::app::state::State;
use crate::app::state::home::{Home, presets_in};
use crate::app::state::store::Restored;
use crate::app::state::workspace::SidePanel;
use crate::app::views;
use crate::document::experiments::Known;
use crate::document::{Preset, library};
use crate::experiment::Foreground;
use crate::export::drawing::Drawing;
use crate::models;
use crate::runner::Command;
use eframe::egui::accesskit::Role;
use eframe::egui::{Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use std::path::Path;
use std::time::{Duration, Instant};

type Window = Harness<'static, App>;

fn launch(home: &Path, source: Option<&str>) -> Window {
    launch_at([1280.0, 720.0], home, source)
}

fn launch_at(size: [f32; 2], home: &Path, source: Option<&str>) -> Window {
    launch_with(size, Restored::read(Home(home.to_owned())), source)
}

fn launch_with(size: [f32; 2], restored: Restored, source: Option<&str>) -> Window {
    let create = |creation: &mut eframe::CreationContext| {
        App::new(&creation.egui_ctx, restored, source.map(Path::new)).unwrap()
    };
    let mut window = Harness::builder().with_size(size).build_eframe(create);
    settle(&mut window);
    window
}

/// Draws frames until `is_ready`. Only a hang should reach the limit.
fn wait_for_app(window: &mut Window, is_ready: impl Fn(&App) -> bool) {
    let started = Instant::now();
    window.run_steps(2);
    while !is_ready(window.state()) {
        assert!(started.elapsed() < Duration::from_secs(300), "the window never became ready");
        std::thread::sleep(Duration::from_millis(2));
        window.step();
    }
    window.run_steps(2);
}

fn wait(window: &mut Window, is_ready: impl Fn(&State) -> bool) {
    wait_for_app(window, |app| is_ready(&app.state));
}

fn wait_for_label(window: &mut Window, label: &str) {
    let started = Instant::now();
    while window.query_by_label(label).is_none() {
        assert!(started.elapsed() < Duration::from_secs(300), "`{label}` never appeared");
        window.step();
    }
    window.run_steps(2);
}

/// Waits for any file, pauses, and waits for the picture.
fn settle(window: &mut Window) {
    window.step();
    while !window.state().state.file_tasks.is_idle() || !window.state().intents.is_empty() {
        wait(window, |state| state.file_tasks.is_idle());
    }
    window.state_mut().state.playback.send(Command::Play(false));
    wait(window, |state| state.playback.is_up_to_date());
}

fn ask(window: &mut Window, intent: Intent) {
    window.state_mut().intents.push(intent);
    settle(window);
}

fn press(window: &mut Window, key: Key) {
    window.key_press(key);
    settle(window);
}

fn click(window: &mut Window, label: &str) {
    window.get_by_label(label).click();
    settle(window);
}

fn begin_typing(window: &mut Window, label: &str, text: &str) {
    window.get_by_role_and_label(Role::TextInput, label).focus();
    window.run_steps(2);
    window.key_press_modifiers(Modifiers::COMMAND, Key::A);
    window.get_by_role_and_label(Role::TextInput, label).type_text(text);
    window.run_steps(2);
}

fn type_into(window: &mut Window, label: &str, text: &str) {
    begin_typing(window, label, text);
    window.key_press(Key::Enter);
    window.run_steps(2);
    settle(window);
}

fn set_text(window: &mut Window, text: &str) {
    ask(window, Intent::Rewrite(text.to_owned()));
}

fn error_says(window: &Window, words: &str) -> bool {
    let error = &window.state().state.messages.error;
    error.as_ref().is_some_and(|error| error.text.contains(words))
}

fn value(window: &Window, key: &str) -> f64 {
    window.state().state.slider_values().get(key)
}
