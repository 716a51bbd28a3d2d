//! Published models of insect behaviour, as the `insectarium` program runs them.
//!
//! A [`Scenario`] is a model with its parameters and seed. It gives the same numbers as the window
//! and the command line do.
//!
//! ```
//! use insectarium::Scenario;
//!
//! let mut scenario = Scenario::open("gaze/figure-4")?;
//! scenario.set("gaze_strength", 0.3)?;
//! let runs = scenario.replicates(1000)?;
//! let chose_first = runs.iter().filter(|results| results.get("choice") == Some(1.0)).count();
//! assert!(chose_first > 900);
//! # Ok::<(), insectarium::Error>(())
//! ```

#![warn(missing_docs)]
#![cfg_attr(
    any(not(feature = "gui"), target_family = "wasm"),
    allow(dead_code, unused_imports, reason = "the default build finds what nothing uses")
)]

// Each imports only from those above it, and tests/layers.rs holds them to that.
mod message;

mod error;

mod text;

mod diagnostic;

mod encoding;

mod host;

mod numerics;

mod figure;

mod sim;

mod walkers;

mod language;

mod models;

mod tables;

mod tracks;

mod stored;

mod experiment;

mod ensemble;

mod sweep;

mod evolution;

mod fit;

mod measure;

mod run;

mod phase;

mod document;

mod verify;

mod export;

#[cfg(feature = "gui")]
mod runner;

#[cfg(feature = "gui")]
mod app;

#[cfg(not(target_family = "wasm"))]
mod cli;

mod api;

pub use api::{Data, Error, Fit, Parameter, Quantity, Results, Scenario, Series};

/// The program's entry point, which is not part of the library's interface.
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    host::memory::keep_what_is_freed();
    #[cfg(feature = "gui")]
    return cli::main(app::open_window);
    #[cfg(not(feature = "gui"))]
    cli::main(|_| {
        Err(error::Error::failed(
            "this build has no window; see `insectarium --help` for the commands, or build with the `gui` feature",
        ))
    })
}

/// In a browser, the page and each worker start here, and the scripts in `site` then call what they
/// need.
#[cfg(target_family = "wasm")]
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    std::panic::set_hook(Box::new(|panic| host::browser::report_panic(&panic.to_string())));
    std::process::ExitCode::SUCCESS
}

/// Timings of the window for the benchmark, which are not part of the library's interface.
#[cfg(all(feature = "gui", not(target_family = "wasm")))]
#[doc(hidden)]
pub use app::measure_window;

/// Reads and measures a tracker's file for the fuzzer. It is not part of the library's interface.
#[doc(hidden)]
pub use measure::figure::measure_bytes;

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
