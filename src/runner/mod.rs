//! The background threads: commands in, snapshots out. Whoever holds one of these never waits for it.

mod job;
mod player;
#[cfg(test)]
mod tests;
mod timeline;

pub use job::{Job, Reporter};
pub use player::{Command, Runner, Snapshot};

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Called from a background thread when there is something new to show.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// What these locks guard is replaced whole, so it is sound even after a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
