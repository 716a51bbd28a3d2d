//! Whether a result can be trusted: at a smaller step, and beside its paper.

pub mod record;
pub mod replication;
pub mod report;
pub mod step_check;
pub mod step_watch;
#[cfg(test)]
mod tests;
