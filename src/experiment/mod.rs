//! Questions that take many runs: ensembles, sweeps, phase planes, the step check and the papers' claims.

mod branches;
pub mod drawing;
pub mod ensemble;
pub mod ensemble_plots;
pub mod evolution;
pub mod field_plots;
pub mod fit;
pub mod fixed_points;
pub mod overlay;
pub mod phase_plots;
pub mod projection;
pub mod replicates;
pub mod replication;
pub mod report;
pub mod step_check;
pub mod sweep;
pub mod sweep_plots;
pub mod sweep_table;
#[cfg(test)]
mod tests;
