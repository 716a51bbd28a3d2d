//! Notices when another program changes the file of the equations.

use crate::document::library;
use crate::error::Result;
use crate::host::disk;
use crate::runner::{Link, Needs, Request, Task};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

const LOOK_EVERY: Duration = Duration::from_millis(200);

/// Ends with the file's text once that is not the `known` one. So a reply is never news of what the
/// window wrote or read.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Watch {
    pub path: PathBuf,
    pub known: Arc<str>,
}

impl Request for Watch {
    type Reply = String;
    const TASK: Task = Task::Watch;

    fn needs(&self) -> Needs {
        Needs::Storage
    }

    async fn run(self, link: &Link<String>) -> Result<String> {
        let mut read = None;
        let mut earlier = disk::stamp(&self.path);
        loop {
            link.receive(LOOK_EVERY).await?;
            // A file that is still being written is left until it has stood still for a moment.
            let now = disk::stamp(&self.path);
            if now == earlier
                && now != read
                && let Ok(decoded) = library::read_equations(&self.path)
                && disk::stamp(&self.path) == now
            {
                if decoded.text != *self.known {
                    return Ok(decoded.text);
                }
                read = now;
            }
            earlier = now;
        }
    }
}
