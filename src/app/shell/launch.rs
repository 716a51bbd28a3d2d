//! Opens the real window.

use super::app::App;
use crate::app::state::home::Home;
use crate::app::state::platform;
use crate::app::state::store::Restored;
use crate::app::widgets::style;
use crate::error::{Error, Result, contain_panic};
use crate::models::FIRST_SHOWN;
use eframe::egui;
use eframe::egui_wgpu::WgpuSetup;
use eframe::wgpu::Backends;
use std::path::Path;

/// Each is tried alone if the usual choice among them fails, as it can with one bad driver.
const FALLBACKS: [Backends; 4] = [Backends::VULKAN, Backends::DX12, Backends::METAL, Backends::GL];

/// `restored` is taken once there is a window.
fn run(restored: &mut Option<Restored>, source: Option<&Path>, backends: Option<Backends>) -> Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("insectarium")
        .with_inner_size(restored.as_ref().map(|restored| restored.workspace.window_size).unwrap_or_default())
        .with_min_inner_size([800.0, 500.0])
        .with_icon(style::icon());
    let mut options = eframe::NativeOptions { viewport, ..Default::default() };
    if let (WgpuSetup::CreateNew(setup), Some(backends)) = (&mut options.wgpu_options.wgpu_setup, backends) {
        setup.instance_descriptor.backends = backends;
    }
    let create: eframe::AppCreator = Box::new(|creation| {
        let restored = restored.take().ok_or("the window has been open already")?;
        Ok(Box::new(App::new(&creation.egui_ctx, restored, source)?))
    });
    contain_panic(|| eframe::run_native("Insectarium", options, create).map_err(Error::failed))
}

fn explained(error: &Error) -> Error {
    // The windowing library puts the place in its own source before the cause.
    let cause = error.to_string();
    Error::Failed(format!(
        "cannot open a window: {}\nIt needs a display and a graphics driver; on Linux without a GPU, install mesa-vulkan-drivers.\n\
         The commands need neither: try `insectarium plot {FIRST_SHOWN} --out figure.png`, or see `insectarium --help`.",
        cause
            .rsplit_once(".rs:")
            .and_then(|(_, rest)| rest.split_once(": "))
            .map_or(cause.as_str(), |(_, cause)| cause)
    ))
}

pub fn open_window(source: Option<&Path>) -> Result<()> {
    let has_no_console = platform::leave_own_console();
    let mut restored = Some(Restored::read(Home::usual()));
    let Err(mut error) = run(&mut restored, source, None) else { return Ok(()) };
    for backends in FALLBACKS {
        if restored.is_none() || !eframe::wgpu::Instance::enabled_backend_features().contains(backends) {
            continue;
        }
        match run(&mut restored, source, Some(backends)) {
            Ok(()) => return Ok(()),
            Err(later) if restored.is_none() => error = later,
            Err(_) => {}
        }
    }
    let error = explained(&error);
    if has_no_console {
        rfd::MessageDialog::new().set_title("Insectarium").set_description(error.to_string()).show();
    }
    Err(error)
}
