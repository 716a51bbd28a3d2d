//! The seed of the run, and the dice that draw another.

use crate::app::design::{Button, Icon, inline_field};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::text::parse_whole;
use eframe::egui::Ui;

fn dice(ui: &mut Ui, has_word: bool, intents: &mut Vec<Intent>) {
    let button = Button::quiet("Seed")
        .with_icon(Icon::Dices)
        .name("New seed")
        .hint("Draw a new one, and with it everything random (N)");
    if button.text_if(has_word).show(ui).clicked() {
        intents.push(Intent::NewSeed);
    }
}

fn number(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    if let Some(typed) = inline_field(ui, "Seed", &state.document.setup().seed.to_string()) {
        intents.push(
            parse_whole(&typed)
                .map_or_else(|error| Intent::Complain(error.at("seed")), Intent::Seed),
        );
    }
}

pub fn show(ui: &mut Ui, state: &State, has_word: bool, intents: &mut Vec<Intent>) {
    let is_from_right = ui.layout().prefer_right_to_left();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        if is_from_right {
            number(ui, state, intents);
            dice(ui, has_word, intents);
        } else {
            dice(ui, has_word, intents);
            number(ui, state, intents);
        }
    });
}
