//! Published models of insect behaviour.

mod error;
mod experiment;
mod figure;
mod files;
mod models;
mod numerics;
mod runner;
mod sim;
mod text;

pub use error::Error;
