//! The rows of a fit's set-up, whose controls line up.

use crate::app::design::{Dropdown, form_row};
use eframe::egui::Ui;

pub const KEY_WIDTH: f32 = 104.0;

pub fn labelled_menu(
    ui: &mut Ui,
    [label, name]: [&str; 2],
    shown: &str,
    options: &[impl AsRef<str>],
) -> Option<usize> {
    form_row(ui, label, KEY_WIDTH, |ui, width| Dropdown::new(name, shown, width).pick(ui, options))
}
