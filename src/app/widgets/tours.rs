//! The menu of guided tours.

use crate::app::design::{self, Button, Icon};
use crate::app::intents::Intent;
use crate::document::library::TOURS;
use eframe::egui::Ui;

pub fn tour_menu(ui: &mut Ui, intents: &mut Vec<Intent>) {
    let button =
        Button::primary("Take a tour").hint("About ten minutes, with predictions and goals");
    button.small().chevron().menu(ui, |ui| {
        for (source, name) in TOURS {
            if design::menu_entry(ui, Icon::GraduationCap, name, "").clicked() {
                intents.push(Intent::Open(source.into()));
            }
        }
    });
}
