//! Remembers from one launch to the next that the program crashed, so that restoring the same work
//! cannot lock the user out.
//!
//! The record is a count in a file, which is removed once the window has run for a while. A panic
//! raises it at once. On a desktop every launch that restores the stored work adds one, which also
//! catches a hang or a lack of memory. A browser's launches add nothing, since it may load several
//! tabs that it does not run, and there `site/page.js` writes the count when the program stops.

use super::home::Home;
use super::platform::IS_BROWSER;
use crate::host::disk;
use std::path::PathBuf;
use std::time::Duration;

/// A window that has run for this long has started properly.
pub const PROBATION: Duration = Duration::from_secs(5);
/// The count at which a start is a safe one. One launch that was cut short may have been the user's
/// doing.
pub const CRASHED: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Normal,
    /// Shows the first model, and only offers the stored work.
    Safe,
    /// Does not even read the stored work, since a safe start has failed too.
    WithoutWork,
    /// Nor the stored layouts.
    WithoutLayouts,
}

pub fn path(home: &Home) -> PathBuf {
    home.0.join("failed-starts")
}

fn count(home: &Home) -> u32 {
    let bytes = disk::read(&path(home), |_| Ok(1)).unwrap_or_default();
    String::from_utf8_lossy(&bytes).trim().parse().unwrap_or(0)
}

/// A folder that cannot be written holds no work to crash on, and is reported when the state is
/// stored.
fn set_count(home: &Home, count: u32) {
    let _ = disk::create_folder(&home.0)
        .and_then(|()| disk::write(&path(home), count.to_string().as_bytes()));
}

/// Says how to start, and counts this start as failed until [`clear`] is called.
/// One that `has_source` is not counted, since a user may open several files at once.
pub fn begin(home: &Home, has_source: bool) -> Start {
    let failures = count(home);
    if !has_source && (!IS_BROWSER || failures >= CRASHED) {
        set_count(home, failures.saturating_add(1));
    }
    match failures {
        ..CRASHED => Start::Normal,
        CRASHED => Start::Safe,
        _ if failures == CRASHED + 1 => Start::WithoutWork,
        _ => Start::WithoutLayouts,
    }
}

#[cfg(not(target_family = "wasm"))]
pub fn record(home: &Home) {
    set_count(home, count(home).max(CRASHED));
}

pub fn clear(home: &Home) {
    // There may be nothing to remove.
    let _ = disk::remove(&path(home));
}
