//! The library's public interface.

mod error;
mod fitting;
mod scenario;

pub use error::Error;
pub use fitting::{Data, Fit};
pub use scenario::{Results, Scenario, Series};
