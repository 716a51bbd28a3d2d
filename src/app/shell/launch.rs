//! Opens the real window.

use super::app::App;
use crate::app::state::home::Home;
use crate::app::state::platform;
use crate::app::state::store::Restored;
use crate::app::widgets::style;
use crate::error::{Error, Result, contain_panic};
use crate::models::FIRST_SHOWN;
use eframe::egui;
use std::path::Path;

pub fn open_window(source: Option<&Path>) -> Result<()> {
    platform::close_own_console();
    let restored = Restored::read(Home::usual());
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("insectarium")
        .with_inner_size(restored.workspace.window_size)
        .with_min_inner_size([800.0, 500.0])
        .with_icon(style::icon());
    let create: eframe::AppCreator =
        Box::new(|creation| Ok(Box::new(App::new(&creation.egui_ctx, restored, source)?)));
    let run = || {
        eframe::run_native("Insectarium", eframe::NativeOptions { viewport, ..Default::default() }, create)
            .map_err(Error::failed)
    };
    contain_panic(run).map_err(|error| {
        // The windowing library puts the place in its own source before the cause.
        let cause = error.to_string();
        Error::Failed(format!(
            "cannot open a window: {}\nIt needs a display and a graphics driver; on Linux without a GPU, install mesa-vulkan-drivers.\n\
             The commands need neither: try `insectarium plot {FIRST_SHOWN} --out figure.png`, or see `insectarium --help`.",
            cause.rsplit_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(cause.as_str(), |(_, cause)| cause)
        ))
    })
}
