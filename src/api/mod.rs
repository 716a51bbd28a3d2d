//! The library's public interface.

mod error;
mod fitting;
mod listing;
mod scenario;

pub use error::Error;
pub use fitting::{Data, Fit};
pub use listing::{Parameter, Quantity};
pub use scenario::{Results, Scenario, Series};
