//! A web page.

use crate::document::link::Site;
use crate::error::Result;
use crate::host::browser;
use eframe::egui::{Context, Key};
use std::path::{Path, PathBuf};

/// F5 reloads the page.
pub const PRESENTATION_KEY: Key = Key::F;

pub fn settings_folder() -> PathBuf {
    browser::home().into()
}

pub fn user_folder() -> Option<PathBuf> {
    None
}

pub fn documents_folder() -> Option<PathBuf> {
    None
}

pub fn own_site() -> Result<Option<Site>> {
    Site::parse(&browser::address()).map(Some)
}

pub fn copy(_: &Context, text: String) {
    browser::copy(&text);
}

pub fn set_title(_: &Context, title: String) {
    browser::set_title(&title);
}

pub fn fill_screen(_: &Context, fills: bool) {
    browser::fill_screen(fills);
}

/// Shows the browser's chooser. What is chosen there arrives later, as a dropped file does.
pub fn choose_files(_: &Path, _: bool, endings: &[String]) -> Vec<PathBuf> {
    browser::choose_files(endings.to_vec());
    Vec::new()
}

pub fn takes_dropped_files() -> bool {
    true
}
