//! The bar that plays the run: play, step, reset, speed, timeline and seed.

use crate::app::design::{self, field, named, slider};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::runner::Command;
use crate::text::{brief, parse_whole};
use eframe::egui::{self, Align, FontId, Layout, Slider, Ui, vec2};

const SPEEDS: [f64; 12] =
    [0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 50.0, f64::INFINITY];

fn speed_name(speed: f64) -> String {
    match speed {
        ..1.0 => format!("1/{}×", (1.0 / speed).round()),
        f64::INFINITY => "fastest".to_owned(),
        _ => format!("{speed}×"),
    }
}

pub fn play_button(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let playing = state.playback.playing;
    let button = egui::Button::new(if playing { "Pause" } else { "▶ Play" })
        .min_size(vec2(66.0, 0.0))
        .selected(!playing);
    if ui.add(button).on_hover_text("Play or pause (Space)").clicked() {
        intents.push(Intent::TogglePlay);
    }
}

pub fn reset_button(ui: &mut Ui, intents: &mut Vec<Intent>) {
    if ui.button("Reset").on_hover_text("Back to the start, with the same seed (R)").clicked() {
        intents.push(Intent::Reset);
    }
}

pub fn speed_menu(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let menu = egui::ComboBox::from_id_salt("speed").width(74.0).height(400.0);
    let menu = menu.selected_text(speed_name(state.playback.speed)).show_ui(ui, |ui| {
        for speed in SPEEDS {
            if ui.selectable_label(speed == state.playback.speed, speed_name(speed)).clicked() {
                intents.push(Intent::Run(Command::Speed(speed)));
            }
        }
    });
    named(menu.response, "Playback speed").on_hover_text("Playback speed, which changes no number");
}

pub fn clock(ui: &mut Ui, state: &State) {
    const WIDTH: f32 = 150.0;
    let (unit, scale) = state.document.info().time_axis;
    let [time, duration] =
        [state.playback.snapshot.depiction.time, state.document.setup().span()[1]];
    // In slow motion the usual four digits would seem to stand still.
    let now = if state.playback.speed < 0.2 {
        format!("{:.3}", time / scale)
    } else {
        brief(time / scale)
    };
    ui.allocate_ui_with_layout(vec2(WIDTH, 20.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(WIDTH);
        ui.add(
            egui::Label::new(format!("t = {now} of {} {unit}", brief(duration / scale))).truncate(),
        );
    });
}

fn seed(ui: &mut Ui, seed: u64, intents: &mut Vec<Intent>) {
    if ui.button("New seed").on_hover_text("Another draw of everything random (N)").clicked() {
        intents.push(Intent::NewSeed);
    }
    let digits = seed.to_string();
    let width = ui
        .painter()
        .layout_no_wrap(digits.clone(), FontId::proportional(design::BODY), egui::Color32::WHITE)
        .size()
        .x;
    if let Some(typed) = field(ui, "Seed", &digits, (width + 14.0).max(60.0)) {
        intents.push(
            parse_whole(&typed)
                .map_or_else(|error| Intent::Complain(error.at("seed")), Intent::Seed),
        );
    }
    ui.label("Seed");
}

pub fn timeline(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let mut time = state.playback.snapshot.time;
    let [start, end] = state.document.setup().span();
    ui.spacing_mut().slider_width = (ui.available_width() - 8.0).max(20.0);
    let track = slider(ui, Slider::new(&mut time, start..=end).smart_aim(false), "Timeline");
    if track.on_hover_text("Drag to rewind, or to skip ahead").changed() {
        intents.push(Intent::Run(Command::Play(false)));
        intents.push(Intent::Run(Command::Seek(time)));
    }
}

pub fn show(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    ui.horizontal(|ui| {
        play_button(ui, state, intents);
        if ui.button("Step").on_hover_text("One step forwards (.); a comma goes back").clicked() {
            intents.push(Intent::Step(1));
        }
        reset_button(ui, intents);
        speed_menu(ui, state, intents);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            seed(ui, state.document.setup().seed, intents);
            ui.separator();
            clock(ui, state);
            timeline(ui, state, intents);
        });
    });
}
