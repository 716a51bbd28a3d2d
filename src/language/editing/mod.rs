//! What an editor needs to know of a text, apart from any window.

pub mod mistakes;
pub mod outline;

#[cfg(test)]
mod tests;
