//! The offer of the guided tours.

use crate::app::design::{self, Button, Icon};
use crate::app::intents::Intent;
use crate::document::library::TOURS;
use eframe::egui::{Ui, Vec2};

const HINT: &str = "About ten minutes, with predictions and goals";

pub fn tour_menu(ui: &mut Ui, intents: &mut Vec<Intent>) {
    Button::primary("Take a tour").hint(HINT).small().chevron().menu(ui, |ui| {
        for (source, name) in TOURS {
            if design::menu_entry(ui, Icon::GraduationCap, name, "").clicked() {
                intents.push(Intent::Open(source.into()));
            }
        }
    });
}

pub fn tour_buttons(ui: &mut Ui, intents: &mut Vec<Intent>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(design::TIGHT + 2.0);
        ui.label(design::heading("Guided tours"));
        for (source, name) in TOURS {
            if Button::new(name).hint(HINT).small().show(ui).clicked() {
                intents.push(Intent::Open(source.into()));
            }
        }
    });
}
