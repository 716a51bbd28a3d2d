//! What a thread and a browser's worker have in common.

use crate::error::Result;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

/// Asks the holder of a job to look at it again after a delay.
pub type Waker = Arc<dyn Fn(Duration) + Send + Sync>;

/// Work that ends in a reply. It waits only in a browser, where a worker hears nothing unless it
/// does.
pub type Work<Reply> = Pin<Box<dyn Future<Output = Result<Reply>>>>;

/// What work needs of the user's files, which in a browser decides where it is done.
#[derive(Clone, Copy)]
pub enum Needs {
    Nothing,
    /// The files as they are when it starts.
    Files,
    /// To change or watch what is stored, which only the page itself can. Such work must be brief.
    Storage,
}
