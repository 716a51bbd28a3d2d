//! What the program needs of the machine that it runs on. No other folder reaches threads, the
//! clock or the disk.

#[cfg(target_family = "wasm")]
pub mod browser;
pub mod clock;
pub mod disk;
pub mod memory;
pub mod threads;
