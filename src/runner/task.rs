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
    CountValues,
    DrawCards,
    DrawDiagrams,
    DrawOwnCards,
    DrawPlane,
    Evolve,
    Fit,
    FitTracks,
    List,
    ListTalks,
    LiveSweep,
    LogContacts,
    MapMisfit,
    Observe,
    Play,
    Preview,
    ReadTable,
    ReadTracks,
    Remeasure,
    RunEnsemble,
    RunSweep,
    RunUntil,
    SimulateBands,
    Watch,
    WatchStep,
    Write,
    /// Some replicates of an ensemble, some rows of a sweep, and so on.
    Parts(PartsOf),
}
