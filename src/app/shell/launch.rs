//! Opens the real window.

use super::app::App;
use crate::app::state::home::Home;
use crate::app::state::platform;
use crate::app::state::store::Restored;
use crate::app::widgets::style;
use crate::error::{Error, Result, contain_panic};
use crate::models::FIRST_SHOWN;
use eframe::{NativeOptions, egui};
use std::path::Path;

/// What to try, in order. OpenGL chooses among its own drivers.
#[cfg(target_os = "linux")]
fn ways_to_draw() -> Vec<NativeOptions> {
    vec![NativeOptions::default()]
}

/// What to try, in order. Each back end is tried alone if the usual choice among them fails, as it can with one bad driver.
#[cfg(not(target_os = "linux"))]
fn ways_to_draw() -> Vec<NativeOptions> {
    use eframe::wgpu::{Backends, Instance};
    let mut ways = vec![NativeOptions::default()];
    for backends in [Backends::VULKAN, Backends::DX12, Backends::METAL, Backends::GL] {
        let mut options = NativeOptions::default();
        if let eframe::egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup
            && Instance::enabled_backend_features().contains(backends)
        {
            setup.instance_descriptor.backends = backends;
            ways.push(options);
        }
    }
    ways
}

/// `restored` is taken once there is a window.
fn run(restored: &mut Option<Restored>, source: Option<&Path>, way: NativeOptions) -> Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("insectarium")
        .with_inner_size(restored.as_ref().map(|restored| restored.workspace.window_size).unwrap_or_default())
        .with_min_inner_size([800.0, 500.0])
        .with_icon(style::icon());
    let options = NativeOptions { viewport, ..way };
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
        "cannot open a window: {}\nIt needs a display and a graphics driver; on Linux without a GPU, install libgl1 and libgl1-mesa-dri.\n\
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
    let mut first_error = None;
    for way in ways_to_draw() {
        let Err(error) = run(&mut restored, source, way) else { return Ok(()) };
        if restored.is_none() {
            // This way had a window, so its failure is the one to tell.
            first_error = Some(error);
            break;
        }
        first_error.get_or_insert(error);
    }
    let error = explained(&first_error.expect("there is a way to draw"));
    if has_no_console {
        rfd::MessageDialog::new().set_title("Insectarium").set_description(error.to_string()).show();
    }
    Err(error)
}
