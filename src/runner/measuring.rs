//! What the window can ask of tracks, and of the measuring of a run.

use super::job::{Link, Request};
use super::plain::Needs;
use super::requests::A_MOMENT;
use super::task::Task;
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::measure::bands::{Bands, Simulate};
use crate::measure::contacts;
use crate::measure::fit::{Problem, Stage};
use crate::measure::gauge::Gauge;
use crate::measure::histogram::Histogram;
use crate::measure::observation::{Observation, Protocol};
use crate::measure::simulator::Simulator;
use crate::measure::subject::Subject;
use crate::sim::Setup;
use crate::tables::Free;
use crate::tracks::reading::Import;
use crate::tracks::recording::{Recording, Sampling};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadTracks(pub Import);

#[derive(Serialize, Deserialize)]
pub struct ReadOutcome {
    /// They are wanted most when the file could not be read by them.
    pub headings: Vec<String>,
    pub recording: Result<Arc<Recording>>,
}

impl Request for ReadTracks {
    type Reply = ReadOutcome;
    const TASK: Task = Task::ReadTracks;

    fn needs(&self) -> Needs {
        Needs::Files
    }

    async fn run(self, link: &Link<ReadOutcome>) -> Result<ReadOutcome> {
        let recording = self.0.read(&link.cancel).map(Arc::new);
        link.cancel.check()?;
        Ok(ReadOutcome { headings: self.0.headings().unwrap_or_default(), recording })
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Observe(pub Subject, pub Gauge);

impl Request for Observe {
    type Reply = Arc<Observation>;
    const TASK: Task = Task::Observe;
    const PATIENCE: Duration = A_MOMENT;

    async fn run(self, link: &Link<Self::Reply>) -> Result<Self::Reply> {
        let Self(subject, gauge) = &self;
        Observation::of(&subject.sample(gauge, &link.cancel)?, gauge, &link.cancel).map(Arc::new)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SimulateBands {
    pub setup: Setup,
    pub protocol: Arc<Protocol>,
    pub experiments: Option<u64>,
}

impl PartialEq for SimulateBands {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.protocol, &other.protocol)
            && self.setup == other.setup
            && self.experiments == other.experiments
    }
}

impl Request for SimulateBands {
    type Reply = Bands;
    const TASK: Task = Task::SimulateBands;
    const PATIENCE: Duration = A_MOMENT;

    async fn run(self, link: &Link<Bands>) -> Result<Bands> {
        let simulator = Simulator::new(&self.setup, self.protocol)?;
        Simulate { simulator, experiments: self.experiments }
            .run(link, |so_far| link.offer(|| so_far.clone()))
            .await
    }
}

/// Of the variable with this name.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct CountValues(pub Setup, pub String, pub Sampling);

impl Request for CountValues {
    type Reply = Histogram;
    const TASK: Task = Task::CountValues;
    const PATIENCE: Duration = A_MOMENT;

    async fn run(self, link: &Link<Histogram>) -> Result<Histogram> {
        Histogram::of(&self.0, &self.1, &self.2, &link.cancel)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct LogContacts(pub Observe);

#[derive(Serialize, Deserialize)]
pub struct ContactLog {
    /// The first so many of all.
    pub rows: Vec<[String; 6]>,
    pub all: u64,
}

impl Request for LogContacts {
    type Reply = ContactLog;
    const TASK: Task = Task::LogContacts;

    async fn run(self, link: &Link<ContactLog>) -> Result<ContactLog> {
        const MOST_ROWS: usize = 100_000;
        let Observe(subject, gauge) = &self.0;
        let mut log = ContactLog { rows: Vec::new(), all: 0 };
        contacts::log(&subject.sample(gauge, &link.cancel)?, gauge, &link.cancel, |row| {
            log.all += 1;
            log.rows.extend((log.rows.len() < MOST_ROWS).then_some(row));
            Ok::<_, Error>(())
        })?;
        Ok(log)
    }
}

#[derive(Serialize, Deserialize)]
pub struct FitTracks {
    pub setup: Setup,
    pub tracks: Observe,
    pub free: Vec<Free>,
    pub measures: Vec<String>,
    pub is_rival: bool,
}

impl Request for FitTracks {
    type Reply = Stage;
    const TASK: Task = Task::FitTracks;

    async fn run(self, link: &Link<Stage>) -> Result<Stage> {
        let Observe(subject, gauge) = &self.tracks;
        let sample = subject.sample(gauge, &link.cancel)?;
        let problem =
            Problem::new(&self.setup, &sample, gauge, &self.free, &self.measures, &link.cancel)?;
        let problem = if self.is_rival { problem.rival()? } else { problem };
        problem.run(link, |stage| link.reply(stage.clone())).await
    }
}
