//! The silkmoth's search circuit (Chiba et al.), the genetic algorithm that finds it, and our plume
//! for it.

mod circuit;
mod constants;
mod evolution;
mod evolver;
mod fitness;
pub mod network;
mod pack;
mod plots;
pub mod plume;
#[cfg(test)]
mod tests;
mod weights;
