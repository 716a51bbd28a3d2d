//! What an editor needs to know of a text, apart from any window.
//!
//! The `vocabulary` describes the language. An `outline` has what one text declares, and a `place`
//! what may be written at one point of it. Every change is made to a `draft`.

pub mod draft;
pub mod mistakes;
pub mod outline;
pub mod place;
pub mod vocabulary;

pub mod completion;
pub mod explanation;
pub mod numbers;
pub mod renaming;

pub mod examples;

#[cfg(test)]
mod tests;
