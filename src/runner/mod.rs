//! All of the window's background work: a request goes in and replies come out, each as plain data.

mod job;
mod latest;
pub mod measuring;
mod plain;
mod player;
pub mod requests;
mod task;
#[cfg(test)]
mod tests;
#[cfg(not(target_family = "wasm"))]
mod thread;
mod timeline;
#[cfg(target_family = "wasm")]
pub mod worker;

#[cfg(target_family = "wasm")]
pub use job::serve;
pub use job::{Job, Link, Pause, Request};
pub use latest::Latest;
pub use plain::{Needs, Waker};
pub use player::{Command, Play, Snapshot};
pub use task::Task;
