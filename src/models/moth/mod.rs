//! The silkmoth's search circuit (Chiba et al.), the genetic algorithm that finds it, and our plume for it.

mod circuit;
mod constants;
mod evolution;
mod evolver;
mod fitness;
mod network;
mod pack;
mod plots;
mod plume;
#[cfg(test)]
mod tests;
mod weights;

pub use network::MothNetwork;
pub use plume::Plume;
