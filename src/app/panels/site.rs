//! Asks where links are to lead.

use crate::app::design::{self, Button, banner, is_dismissed, note};
use crate::app::intents::Intent;
use crate::app::state::wording;
use crate::document::link::Site;
use crate::figure::Colour;
use crate::text::trimmed;
use eframe::egui::{Context, Key, TextEdit};

const EXPLANATION: &str = "The address at which you, or someone you know, host Insectarium's site. \
                           With none, Copy link gives a code that any copy opens.";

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
        let modal = design::dialog(ctx, "Site for links", 440.0, |ui| {
            note(ui, EXPLANATION);
            let editor = TextEdit::singleline(&mut self.address).hint_text("https://");
            let field =
                design::text_input(ui, "Address", editor, ui.available_width()).response.response;
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            if let Some(error) = &self.error {
                banner(ui, error, Colour::RED);
            }
            design::button_row(ui, |ui| {
                let is_taken = (Button::primary("Use it").show(ui).clicked() || entered)
                    && self.submit(intents);
                if Button::new("Cancel").show(ui).clicked() || is_taken {
                    ui.close();
                }
            });
        });
        !is_dismissed(&modal)
    }
}
