//! Says that timed edits are at work, in a view that has no timeline to show them.

use crate::app::design::{self, Button, FirstClick};
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::figure::Colour;
use crate::text::counted;
use eframe::egui::Ui;

const MOST_NAMED: usize = 3;

pub fn banner(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let edits = &state.document.setup().edits;
    if edits.is_empty() || state.is_presenting {
        return;
    }
    let named =
        edits.iter().take(MOST_NAMED).map(|edit| wording::edit(edit, state.document.info()));
    let more = if edits.len() > MOST_NAMED { ", and more" } else { "" };
    let text = format!(
        "Every run here has {}: {}{more}.",
        counted(edits.len() as u64, "timed edit"),
        Vec::from_iter(named).join("; ")
    );
    design::banner_with(ui, &text, Colour::BLUE, |ui| {
        let drop = Button::new(if edits.len() == 1 { "Drop it" } else { "Drop them" });
        if drop.name("Drop the timed edits").small().show(ui).first_clicked() {
            intents.push(Intent::RemoveAllEdits);
        }
    });
}
