//! Whether a model gives the results of its paper.

pub mod record;
pub mod replication;
pub mod report;
#[cfg(test)]
mod tests;
