//! Measuring a run or some tracks, comparing the two, and fitting the one to the other.
//!
//! An `observation` is of one subject. The `simulator` repeats its design with a model, and
//! `bands` and `fit` are made of many such experiments.

pub mod bands;
pub mod contacts;
pub mod figure;
pub mod fit;
pub mod gauge;
pub mod histogram;
mod maps;
pub mod methods;
pub mod observation;
pub mod plots;
pub mod simulator;
pub mod starter;
pub mod study;
pub mod subject;
pub mod table;
