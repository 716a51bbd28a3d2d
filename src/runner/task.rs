//! Names every kind of background work, so that a browser's worker can be told which to do.

use crate::experiment::sharing::PartsOf;
use serde::{Deserialize, Serialize};

/// Each is the [`Request`](super::Request) of that name. `app/shell/worker.rs` leads from one to
/// the other.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Task {
    AtHome,
    Autosave,
    CheckStep,
    Choose,
    Compare,
    DrawCards,
    DrawDiagrams,
    DrawOwnCards,
    DrawPlane,
    Evolve,
    Fit,
    List,
    ListTalks,
    LiveSweep,
    MapMisfit,
    Play,
    Preview,
    ReadTable,
    Remeasure,
    RunEnsemble,
    RunSweep,
    RunUntil,
    Watch,
    WatchStep,
    Write,
    /// Some replicates of an ensemble, some rows of a sweep, and so on.
    Parts(PartsOf),
}
