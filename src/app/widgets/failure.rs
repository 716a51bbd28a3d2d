//! The banner for work that failed.

use crate::app::design::banner;
use crate::app::state::State;
use crate::error::Error;
use crate::figure::Colour;
use eframe::egui::Ui;

/// Says why some work failed, if it did.
pub fn failure(ui: &mut Ui, failure: Option<&Error>, state: &State) {
    if let Some(failure) = failure {
        banner(ui, &state.plain(failure), Colour::RED);
    }
}
