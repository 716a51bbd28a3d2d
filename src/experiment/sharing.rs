//! Work whose parts can go to the workers of a browser, which share no memory.

use crate::host::threads::Divisible;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// What can be sent to a worker.
pub trait Plain: Serialize + DeserializeOwned + Send + 'static {}

impl<T: Serialize + DeserializeOwned + Send + 'static> Plain for T {}

/// Tells a worker how to read the parts that it is sent.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum PartsOf {
    Ensemble,
    Sweep,
}

pub trait Shared: Divisible<Done: Plain> + Plain {
    const KIND: PartsOf;
}
