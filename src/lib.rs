//! Published models of insect behaviour.

mod error;
mod figure;
mod numerics;
mod text;

pub use error::Error;
