//! All of the window's background work: a request goes in and replies come out, each as plain data.

mod job;
mod latest;
mod player;
pub mod requests;
#[cfg(test)]
mod tests;
mod timeline;

pub use job::{Job, Link, Request, Waker};
pub use latest::Latest;
pub use player::{Command, Play, Snapshot};
