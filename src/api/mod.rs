//! The library's public interface.

mod fitting;
mod scenario;

pub use fitting::{Data, Fit};
pub use scenario::{Results, Scenario, Series};
