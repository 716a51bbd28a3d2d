//! Reading within a limit, and writing without ever leaving half a file.

mod common;
#[cfg(not(target_family = "wasm"))]
pub mod journal;
#[cfg(target_family = "wasm")]
mod page;
#[cfg(not(target_family = "wasm"))]
pub mod place;
#[cfg(not(target_family = "wasm"))]
mod system;

pub use common::{distinct_name, extension, file_name};
#[cfg(target_family = "wasm")]
pub use page::*;
#[cfg(not(target_family = "wasm"))]
pub use system::*;
