//! What a browser's worker does with a job.

use crate::app::panels::dialog::Choose;
use crate::app::panels::gallery::portraits::{DrawCards, DrawOwnCards};
use crate::app::state::export::Write;
use crate::app::state::file_tasks::AtHome;
use crate::app::state::lecture::ListTalks;
use crate::app::state::preview::Preview;
use crate::app::state::store::Autosave;
use crate::app::state::user_library::List;
use crate::app::state::version::ReadTable;
use crate::app::state::watcher::Watch;
use crate::ensemble::Recipe;
use crate::evolution::Brood;
use crate::experiment::sharing::PartsOf;
use crate::fit::solving::pieces::{Parcel, Score};
use crate::fit::solving::profile::Walk;
use crate::fit::solving::search::Descent;
use crate::host::browser::Port;
use crate::measure::simulator::Experiments;
use crate::runner::Play;
use crate::runner::measuring::{
    CountValues, FitTracks, LogContacts, Observe, ReadTracks, SimulateBands,
};
use crate::runner::requests::{
    CheckStep, Compare, DrawDiagrams, DrawPlane, Evolve, Fit, LiveSweep, MapMisfit, Remeasure,
    RunEnsemble, RunSweep, RunUntil, WatchStep,
};
use crate::runner::worker::{read_task, serve_parts};
use crate::runner::{Task, serve};
use crate::sweep::Sweep;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub async fn work(job: Vec<u8>, port: Port) -> Result<Vec<u8>, JsError> {
    let (task, request) = read_task(&job)?;
    Ok(match task {
        Task::AtHome => serve::<AtHome, _>(request, port).await,
        Task::Autosave => serve::<Autosave, _>(request, port).await,
        Task::CheckStep => serve::<CheckStep, _>(request, port).await,
        Task::Choose => serve::<Choose, _>(request, port).await,
        Task::Compare => serve::<Compare, _>(request, port).await,
        Task::CountValues => serve::<CountValues, _>(request, port).await,
        Task::DrawCards => serve::<DrawCards, _>(request, port).await,
        Task::DrawDiagrams => serve::<DrawDiagrams, _>(request, port).await,
        Task::DrawOwnCards => serve::<DrawOwnCards, _>(request, port).await,
        Task::DrawPlane => serve::<DrawPlane, _>(request, port).await,
        Task::Evolve => serve::<Evolve, _>(request, port).await,
        Task::Fit => serve::<Fit, _>(request, port).await,
        Task::FitTracks => serve::<FitTracks, _>(request, port).await,
        Task::List => serve::<List, _>(request, port).await,
        Task::ListTalks => serve::<ListTalks, _>(request, port).await,
        Task::LiveSweep => serve::<LiveSweep, _>(request, port).await,
        Task::LogContacts => serve::<LogContacts, _>(request, port).await,
        Task::MapMisfit => serve::<MapMisfit, _>(request, port).await,
        Task::Observe => serve::<Observe, _>(request, port).await,
        Task::Play => serve::<Play, _>(request, port).await,
        Task::Preview => serve::<Preview, _>(request, port).await,
        Task::ReadTable => serve::<ReadTable, _>(request, port).await,
        Task::ReadTracks => serve::<ReadTracks, _>(request, port).await,
        Task::Remeasure => serve::<Remeasure, _>(request, port).await,
        Task::RunEnsemble => serve::<RunEnsemble, _>(request, port).await,
        Task::RunSweep => serve::<RunSweep, _>(request, port).await,
        Task::RunUntil => serve::<RunUntil, _>(request, port).await,
        Task::SimulateBands => serve::<SimulateBands, _>(request, port).await,
        Task::Watch => serve::<Watch, _>(request, port).await,
        Task::WatchStep => serve::<WatchStep, _>(request, port).await,
        Task::Write => serve::<Write, _>(request, port).await,
        Task::Parts(PartsOf::Ensemble) => serve_parts::<Recipe>(request),
        Task::Parts(PartsOf::Sweep) => serve_parts::<Sweep>(request),
        Task::Parts(PartsOf::TrackedExperiments) => serve_parts::<Experiments>(request),
        Task::Parts(PartsOf::Generation) => serve_parts::<Brood>(request),
        Task::Parts(PartsOf::FitComparisons) => serve_parts::<Parcel<Score>>(request),
        Task::Parts(PartsOf::FitDescents) => serve_parts::<Parcel<Descent>>(request),
        Task::Parts(PartsOf::FitProfiles) => serve_parts::<Parcel<Walk>>(request),
    })
}
