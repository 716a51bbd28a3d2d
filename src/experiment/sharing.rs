//! Work whose parts can go to the workers of a browser, which share no memory.

use crate::host::threads::Divisible;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// What can be sent to a worker.
pub trait Plain: Serialize + DeserializeOwned + Send + 'static {}

impl<T: Serialize + DeserializeOwned + Send + 'static> Plain for T {}

/// Tells a worker how to read the parts that it is sent.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum PartsOf {
    Ensemble,
    Sweep,
    FitComparisons,
    FitDescents,
    FitProfiles,
    Generation,
    TrackedExperiments,
}

pub trait Shared: Divisible<Done: Plain> + Plain {
    const KIND: PartsOf;
}

/// Cuts so many items into at most so many parts, as evenly as it can.
pub fn evenly(items: usize, parts: usize) -> impl Iterator<Item = Range<u64>> + Send {
    let parts = parts.min(items);
    let edge = move |part: usize| (items * part / parts) as u64;
    (0..parts).map(move |part| edge(part)..edge(part + 1))
}
