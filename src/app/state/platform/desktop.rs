//! Linux, macOS and Windows.

use crate::document::link::Site;
use crate::error::Result;
use directories::{ProjectDirs, UserDirs};
use eframe::egui::{Context, Key, ViewportCommand};
use std::path::{Path, PathBuf};

pub const PRESENTATION_KEY: Key = Key::F5;

/// The platform's folder for this program's settings, unless `INSECTARIUM_HOME` names another.
pub fn settings_folder() -> PathBuf {
    let usual =
        || ProjectDirs::from("", "", "Insectarium").map(|folders| folders.config_dir().to_owned());
    std::env::var_os("INSECTARIUM_HOME")
        .map(PathBuf::from)
        .or_else(usual)
        .unwrap_or_else(|| ".insectarium".into())
}

pub fn user_folder() -> Option<PathBuf> {
    UserDirs::new().map(|user| user.home_dir().to_owned())
}

pub fn documents_folder() -> Option<PathBuf> {
    UserDirs::new()?.document_dir().map(Path::to_owned).or_else(user_folder)
}

pub fn own_site() -> Result<Option<Site>> {
    Site::usual()
}

pub fn copy(ctx: &Context, text: String) {
    ctx.copy_text(text);
}

pub fn set_title(ctx: &Context, title: String) {
    ctx.send_viewport_cmd(ViewportCommand::Title(title));
}

pub fn fill_screen(ctx: &Context, fills: bool) {
    ctx.send_viewport_cmd(ViewportCommand::Fullscreen(fills));
}

/// Shows the system's chooser, and waits for it.
pub fn choose_files(path: &Path, opens: bool, endings: &[String]) -> Vec<PathBuf> {
    let chooser = rfd::FileDialog::new()
        .add_filter("Insectarium", endings)
        .set_directory(path.parent().unwrap_or(Path::new(".")));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if opens {
        chooser.pick_files().unwrap_or_default()
    } else {
        chooser.set_file_name(name).save_file().into_iter().collect()
    }
}

/// The windowing library delivers no dropped files on Wayland, which it prefers wherever one of
/// these is set.
pub fn takes_dropped_files() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || !(is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET"))
}

/// Closes the console that Windows opens on a double-click, and says whether the program is now
/// without one.
#[cfg(windows)]
pub fn leave_own_console() -> bool {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(processes: *mut u32, room: u32) -> u32;
        fn FreeConsole() -> i32;
    }
    let mut processes = [0u32; 2];
    // SAFETY: the list has the room that is stated. A console with one process was made for this
    // one alone.
    unsafe {
        let sharers = GetConsoleProcessList(processes.as_mut_ptr(), 2);
        sharers == 0 || (sharers == 1 && FreeConsole() != 0)
    }
}

#[cfg(not(windows))]
pub fn leave_own_console() -> bool {
    false
}
