//! The reading and writing of the user's files, one at a time and in the order asked.

use super::home::Home;
use super::opening::Opening;
use super::user_library::{Change, Outcome};
use super::version::Version;
use super::{drafts, lecture};
use crate::document::answer_files::AnswerFiles;
use crate::document::answers::Class;
use crate::document::talk::Talk;
use crate::document::{Preset, library};
use crate::error::Result;
use crate::host::disk;
use crate::runner::{Job, Link, Needs, Request, Task, Waker};
use crate::tables::{Table, Wanted};
use crate::tracks::file::TrackFile;
use crate::tracks::reading::key_of_x;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub enum FileTask {
    Open(PathBuf),
    /// Unless a sheet is wanted, the file may turn out to be tracks.
    OpenTable(PathBuf, Wanted),
    OpenTracks(Vec<PathBuf>),
    /// Writes `preset`, which is that of `version`, perhaps under another title.
    Save {
        version: Version,
        preset: Box<Preset>,
        path: PathBuf,
    },
    KeepDraft(Version),
    ChangeLibrary(Change),
    OpenTalk(PathBuf),
    OpenAnswers(Vec<PathBuf>),
    WriteText(String, PathBuf),
    /// Writes a change to the talk's own file, which should hold the `earlier` talk.
    KeepTalk {
        talk: Arc<Talk>,
        earlier: Arc<Talk>,
        path: PathBuf,
    },
    /// Writes it to another, which is then its own.
    MoveTalk(Arc<Talk>, PathBuf),
    /// Gives it a file in the user's folder, since the one that it came from cannot be read again.
    CopyTalkHome(Arc<Talk>, PathBuf),
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Done {
    Opened(Box<Opening>),
    Table(Arc<Table>, PathBuf),
    Tracks(Vec<TrackFile>),
    Saved {
        asked: Version,
        saved: Version,
    },
    /// Whether there is a new draft, or why it could not be kept.
    Draft(Result<bool>),
    LibraryChanged(Change, Outcome),
    Talk(Talk, PathBuf),
    Class(Class),
    Written(PathBuf),
    /// With where the file's old text was put, if that was not what this window wrote.
    TalkKept(Option<PathBuf>),
    TalkMoved(Arc<Talk>, PathBuf),
}

impl FileTask {
    pub fn reads(&self) -> Option<&PathBuf> {
        match self {
            Self::Open(path) | Self::OpenTable(path, _) | Self::OpenTalk(path) => Some(path),
            Self::OpenTracks(paths) | Self::OpenAnswers(paths) => paths.first(),
            _ => None,
        }
    }
}

/// A table whose `x` is one of the model's own series is that model's data.
fn is_tracks(path: &Path, wanted: &Wanted) -> bool {
    wanted.sheet.is_none() && key_of_x(path).is_some_and(|key| !wanted.keys.contains(&key))
}

#[derive(Serialize, Deserialize)]
pub struct AtHome(Home, FileTask);

impl Request for AtHome {
    type Reply = Done;
    const TASK: Task = Task::AtHome;

    fn needs(&self) -> Needs {
        if self.1.reads().is_some() { Needs::Files } else { Needs::Storage }
    }

    async fn run(self, _: &Link<Done>) -> Result<Done> {
        let Self(home, task) = self;
        Ok(match task {
            FileTask::Open(source) => {
                let opening = Opening::read(&source)?;
                Done::Opened(Box::new(Opening {
                    version: drafts::reclaim(&home, opening.version),
                    ..opening
                }))
            }
            FileTask::OpenAnswers(paths) => Done::Class(Class::read(AnswerFiles::find(&paths))?),
            FileTask::WriteText(text, path) => {
                disk::write(&path, text.as_bytes()).map(|()| Done::Written(path))?
            }
            FileTask::OpenTalk(source) if library::is_tour_or_linked_talk(&source) => {
                Done::Talk(Talk::open(&source)?, source)
            }
            FileTask::OpenTalk(path) => Done::Talk(Talk::open(&path)?, disk::absolute(&path)),
            FileTask::KeepTalk { talk, earlier, path } => {
                let copy = lecture::copy_unless_written(&home, &earlier, &path)?;
                lecture::write(&home, &talk, &path).map(|()| Done::TalkKept(copy))?
            }
            FileTask::MoveTalk(talk, path) => lecture::write(&home, &talk, &path)
                .map(|()| Done::TalkMoved(talk, disk::absolute(&path)))?,
            FileTask::CopyTalkHome(talk, source) => {
                let path = lecture::copy_home(&home, &talk, &source)?;
                Done::TalkMoved(talk, path)
            }
            FileTask::OpenTracks(paths) => Done::Tracks(TrackFile::open_all(&paths)?),
            FileTask::OpenTable(path, wanted) if is_tracks(&path, &wanted) => {
                Done::Tracks(TrackFile::open_all(&[path])?)
            }
            FileTask::OpenTable(path, wanted) => {
                Done::Table(Arc::new(Table::open(&path, &wanted)?), path)
            }
            FileTask::Save { version, preset, path } => {
                if path.starts_with(home.presets()) {
                    disk::create_folder(&home.presets())?;
                }
                let mut saved = Version {
                    unfinished: version.unfinished.clone(),
                    ..Version::clean(*preset, Some(disk::absolute(&path)))
                };
                match saved.text().filter(|_| library::is_equations(&path)) {
                    Some(text) => {
                        disk::write(&path, text.as_bytes())?;
                        saved.mark_text_saved();
                    }
                    None => saved.preset.save(&path)?,
                }
                if let Some(draft) = version.stray.as_ref().filter(|stray| {
                    stray.starts_with(home.drafts()) && **stray != path && !saved.is_edited()
                }) {
                    // One that stays costs only a line of the menu.
                    let _ = disk::remove(draft);
                }
                Done::Saved { asked: version, saved }
            }
            FileTask::KeepDraft(version) => Done::Draft(drafts::keep(&home, &version)),
            FileTask::ChangeLibrary(change) => {
                change.apply(&home).map(|outcome| Done::LibraryChanged(change, outcome))?
            }
        })
    }
}

pub struct FileTasks {
    home: Home,
    waker: Waker,
    /// The job is that of the first.
    queue: VecDeque<FileTask>,
    job: Option<Job<AtHome>>,
}

impl FileTasks {
    pub fn new(home: Home, waker: &Waker) -> Self {
        Self { home, waker: Arc::clone(waker), queue: VecDeque::new(), job: None }
    }

    pub fn first(&self) -> Option<&FileTask> {
        self.queue.front()
    }

    pub fn is_idle(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn has_draft_to_keep(&self) -> bool {
        self.queue.iter().any(|task| matches!(task, FileTask::KeepDraft(_)))
    }

    pub fn add(&mut self, task: FileTask) {
        self.queue.push_back(task);
        self.start_first();
    }

    fn start_first(&mut self) {
        if let (None, Some(task)) = (&self.job, self.queue.front()) {
            self.job = Some(Job::start(AtHome(self.home.clone(), task.clone()), &self.waker));
        }
    }

    /// What is still being read would otherwise arrive in place of a newer choice.
    pub fn stop_reading(&mut self) {
        if self.first().and_then(FileTask::reads).is_some() {
            self.job = None;
        }
        self.queue.retain(|task| task.reads().is_none());
        self.start_first();
    }

    fn move_on(&mut self) {
        self.queue.pop_front();
        self.job = None;
        self.start_first();
    }

    pub fn take_done(&mut self) -> Option<Result<Done>> {
        let job = self.job.as_mut()?;
        let done = job.take().map(Ok).or_else(|| job.failure().cloned().map(Err))?;
        self.move_on();
        Some(done)
    }
}

/// Waits for whatever is to be written.
impl Drop for FileTasks {
    fn drop(&mut self) {
        self.stop_reading();
        while let Some(job) = &mut self.job {
            job.finish();
            self.move_on();
        }
    }
}
