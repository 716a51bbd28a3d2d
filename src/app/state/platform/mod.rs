//! Where the desktops and the browser differ.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
mod shell;

#[cfg(target_family = "wasm")]
pub use browser::*;
#[cfg(not(target_family = "wasm"))]
pub use desktop::*;
pub use shell::quoted_for_shell;

pub const IS_BROWSER: bool = cfg!(target_family = "wasm");
