//! Opens the real window.

use super::app::App;
use super::window_icon::window_icon;
use crate::app::state::home::Home;
use crate::app::state::store::Restored;
use crate::app::state::workspace::LEAST_WINDOW;
use crate::app::state::{crashes, platform};
use crate::error::{Error, Result, contain_panic};
use crate::models::FIRST_SHOWN;
use eframe::{NativeOptions, egui};
use std::path::Path;

/// What to try, in order. OpenGL chooses among its own drivers.
#[cfg(target_os = "linux")]
fn ways_to_draw() -> Vec<NativeOptions> {
    vec![NativeOptions::default()]
}

/// What to try, in order. Each back end is tried alone if the usual choice among them fails, as it
/// can with one bad driver.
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

enum Failure {
    NoWindow(Error),
    /// A panic in a window that had opened.
    Crash(Error),
}

/// `restored` is taken once there is a window.
fn run(
    restored: &mut Option<Restored>,
    source: Option<&Path>,
    way: NativeOptions,
) -> std::result::Result<(), Failure> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("insectarium")
        .with_inner_size(
            restored.as_ref().map(|restored| restored.workspace.window_size).unwrap_or_default(),
        )
        .with_min_inner_size(LEAST_WINDOW)
        .with_icon(window_icon());
    let options = NativeOptions { viewport, ..way };
    let create: eframe::AppCreator = Box::new(|creation| {
        let restored = restored.take().ok_or("the window has been open already")?;
        Ok(Box::new(App::new(&creation.egui_ctx, restored, source)?))
    });
    match contain_panic(|| Ok(eframe::run_native("Insectarium", options, create))) {
        Ok(outcome) => outcome.map_err(|error| Failure::NoWindow(Error::failed(error))),
        Err(panic) if restored.is_none() => Err(Failure::Crash(panic)),
        Err(panic) => Err(Failure::NoWindow(panic)),
    }
}

fn explained(error: &Error) -> Error {
    // The windowing library puts the place in its own source before the cause.
    let cause = error.to_string();
    Error::failed(format!(
        "cannot open a window: {}\nIt needs a display and a graphics driver; on Linux without a GPU, install libgl1 and libgl1-mesa-dri.\n\
         The commands need neither: try `insectarium plot {FIRST_SHOWN} --out figure.png`, or see `insectarium --help`.",
        cause
            .rsplit_once(".rs:")
            .and_then(|(_, rest)| rest.split_once(": "))
            .map_or(cause.as_str(), |(_, cause)| cause)
    ))
}

fn run_any_way(home: &Home, source: Option<&Path>) -> Result<()> {
    let mut restored = Some(Restored::at_launch(home.clone(), source.is_some()));
    let mut first_error = None;
    for way in ways_to_draw() {
        match run(&mut restored, source, way) {
            Ok(()) => return Ok(()),
            Err(Failure::Crash(error)) => {
                crashes::record(home);
                let advice = "The next launch starts safely, and offers your work back.";
                return Err(Error::failed(format!("{error}\n{advice}")));
            }
            // This way had a window, so its failure is the one to tell.
            Err(Failure::NoWindow(error)) if restored.is_none() => return Err(explained(&error)),
            Err(Failure::NoWindow(error)) => first_error = first_error.or(Some(error)),
        }
    }
    // A missing display is no fault of the stored work.
    crashes::clear(home);
    Err(explained(&first_error.expect("there is a way to draw")))
}

pub fn open_window(source: Option<&Path>) -> Result<()> {
    let has_no_console = platform::leave_own_console();
    let outcome = run_any_way(&Home::usual(), source);
    if has_no_console && let Err(error) = &outcome {
        rfd::MessageDialog::new()
            .set_title("Insectarium")
            .set_description(error.to_string())
            .show();
    }
    outcome
}
