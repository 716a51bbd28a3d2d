//! Published models of insect behaviour.

mod error;
mod numerics;
mod text;

pub use error::Error;
