//! The time in the world, which never feeds a result.

#[cfg(not(target_family = "wasm"))]
pub use std::time::{Instant, SystemTime};
#[cfg(target_family = "wasm")]
pub use web_time::{Instant, SystemTime};

/// A number that is different each time.
pub fn entropy() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(1, |since| since.as_nanos() as u64)
}

/// Such as `3 May 14:05:09`, in the user's time zone.
#[cfg(feature = "gui")]
pub fn in_words(time: SystemTime) -> String {
    let utc = chrono::DateTime::UNIX_EPOCH
        + time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    utc.with_timezone(&chrono::Local).format("%-d %b %H:%M:%S").to_string()
}
