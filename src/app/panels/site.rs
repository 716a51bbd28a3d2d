//! Asks where links are to lead.

use crate::app::design::{banner, is_dismissed, named, note};
use crate::app::intents::Intent;
use crate::app::state::wording;
use crate::document::link::Site;
use crate::figure::Colour;
use crate::text::trimmed;
use eframe::egui::{self, Context, Key, TextEdit};

pub struct SiteForm {
    address: String,
    /// What was asked for, and needed an address.
    sequel: Option<Intent>,
    error: Option<String>,
}

impl SiteForm {
    pub fn new(address: &str, sequel: Option<Intent>) -> Self {
        Self { address: address.to_owned(), sequel, error: None }
    }

    fn submit(&mut self, intents: &mut Vec<Intent>) -> bool {
        let address = trimmed(&self.address);
        let may_be_none = address.is_empty() && self.sequel.is_none();
        self.error = Site::parse(address).err().filter(|_| !may_be_none).map(wording::quoted);
        if self.error.is_none() {
            intents.push(Intent::Site(address.to_owned()));
            intents.extend(self.sequel.take());
        }
        self.error.is_none()
    }

    /// Says whether it stays open.
    pub fn show(&mut self, ctx: &Context, intents: &mut Vec<Intent>) -> bool {
        let modal = egui::Modal::new(egui::Id::unique("site")).show(ctx, |ui| {
            ui.set_width(440.0);
            ui.heading("Site for links");
            note(ui, "The address at which you, or someone you know, host Insectarium's site. With none, Copy link gives a code that any copy opens.");
            let field = TextEdit::singleline(&mut self.address).hint_text("https://").desired_width(f32::INFINITY);
            let field = named(ui.add(field), "Address");
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            if let Some(error) = &self.error {
                banner(ui, error, Colour::RED);
            }
            ui.horizontal(|ui| {
                let is_taken = (ui.add(egui::Button::new("Use it").selected(true)).clicked() || entered) && self.submit(intents);
                if ui.button("Cancel").clicked() || is_taken {
                    ui.close();
                }
            });
        });
        !is_dismissed(&modal)
    }
}
