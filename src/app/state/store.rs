//! What comes back on the next launch.

use super::answer_book::AnswerBook;
use super::crashes::{self, Start};
use super::home::{Home, unused};
use super::layouts::Layouts;
use super::state_file::{StateFile, StoredViews};
use super::version::Version;
use super::workspace::LEAST_WINDOW;
use super::workspace::Workspace;
use crate::document::talk::Talk;
use crate::encoding;
use crate::error::{Error, Result};
use crate::host::clock::Instant;
use crate::host::{disk, threads};
use crate::run::settings::Pin;
use crate::runner::{Job, Link, Needs, Request, Task, Waker};
use serde::{Deserialize, Serialize};
use std::time::Duration;

const STATE: &str = "state";
const LAYOUTS: &str = "layouts";
const ANSWERS: &str = "answers";
/// Changes are gathered for this long before they are written.
const GATHER: Duration = Duration::from_millis(300);

pub struct Restored {
    pub document: Option<Version>,
    pub pinned: Option<Pin>,
    pub talk: Talk,
    pub workspace: Workspace,
    pub views: StoredViews,
    pub layouts: Layouts,
    pub answer_book: AnswerBook,
    pub trouble: Option<String>,
    pub autosave: Autosave,
    /// How the program is starting, if that is being recorded.
    pub start: Option<Start>,
}

/// Reads one of the files, if it is there. One that cannot be read is set aside, and `trouble` says
/// so.
fn restore<T>(
    home: &Home,
    stem: &str,
    trouble: &mut Option<String>,
    read: impl FnOnce(&str) -> Result<T>,
) -> Result<Option<T>> {
    let path = home.0.join(format!("{stem}.json"));
    if !disk::exists(&path) {
        return Ok(None);
    }
    let error = match disk::read(&path, |_| Ok(2048))
        .and_then(|bytes| read(&encoding::decode(&bytes).text))
    {
        Ok(restored) => return Ok(Some(restored)),
        Err(error) => error,
    };
    let aside = unused(&home.0, &format!("{stem}-set-aside"), "json");
    disk::move_file(&path, &aside).map_err(|cause| {
        Error::failed(format!(
            "{} can be neither read ({error}) nor set aside ({cause})",
            path.display()
        ))
    })?;
    let what = match stem {
        STATE => "The last work",
        ANSWERS => "Your answers",
        _ => "The layout",
    };
    *trouble = Some(format!(
        "{what} could not be restored ({error}). Its file is kept as {}.",
        aside.display()
    ));
    Ok(None)
}

fn write(home: &Home, stem: &str, contents: &impl Serialize) -> Result<()> {
    disk::create_folder(&home.0)?;
    disk::write(
        &home.0.join(format!("{stem}.json")),
        &serde_json::to_vec_pretty(contents).map_err(Error::failed)?,
    )
}

impl Restored {
    pub fn read(home: Home) -> Self {
        let mut trouble = None;
        let layouts = restore(&home, LAYOUTS, &mut trouble, Layouts::from_json);
        let answer_book = restore(&home, ANSWERS, &mut trouble, AnswerBook::from_json);
        let state = restore(&home, STATE, &mut trouble, |text| {
            let file = StateFile::parse(text)?;
            Ok(((file.document(&home)?, file.pinned()?), file))
        });
        let failure =
            state.as_ref().err().or(layouts.as_ref().err()).or(answer_book.as_ref().err());
        let mut trouble = failure.map(Error::to_string).or(trouble);
        let answer_book = answer_book.ok().flatten().unwrap_or_default();
        let layouts = layouts.ok().flatten().unwrap_or_default();
        let (work, file) = state.ok().flatten().unzip();
        let (document, pinned) = work.unzip();
        let autosave = Autosave {
            home,
            work: file.as_ref().map(StateFile::work),
            layouts: layouts.clone(),
            answer_book: answer_book.clone(),
            lost_drafts: 0,
        };
        let (mut workspace, views) =
            file.map(|file| (file.workspace, file.views)).unwrap_or_default();
        workspace.zoom = workspace.zoom.clamp(0.5, 4.0);
        workspace.window_size =
            workspace.window_size.map(|side| side.clamp(LEAST_WINDOW[0], 8000.0));
        let talk = workspace.talk.as_deref().map(Talk::open).transpose().unwrap_or_else(|error| {
            trouble.get_or_insert(format!("The last talk could not be opened: {error}"));
            workspace.talk = None;
            None
        });
        Self {
            document,
            pinned: pinned.flatten(),
            talk: talk.unwrap_or_default(),
            workspace,
            views,
            layouts,
            answer_book,
            trouble,
            autosave,
            start: None,
        }
    }

    /// Reads as much as is safe after the way in which the last launch ended.
    pub fn at_launch(home: Home, has_source: bool) -> Self {
        let start = crashes::begin(&home, has_source);
        let mut trouble = None;
        let unread: &[&str] = match start {
            Start::Normal | Start::Safe => &[],
            Start::WithoutWork => &[STATE],
            Start::WithoutLayouts => &[LAYOUTS, STATE],
        };
        let refuse = |_: &str| {
            Err::<(), _>(Error::failed("Insectarium stopped again while it was starting"))
        };
        for stem in unread {
            if let Err(error) = restore(&home, stem, &mut trouble, refuse) {
                trouble = Some(error.to_string());
            }
        }
        let mut restored = Self::read(home);
        if start != Start::Normal {
            restored.views = StoredViews::default();
            restored.workspace = restored.workspace.with_usual_view();
        }
        Self { start: Some(start), trouble: trouble.or(restored.trouble), ..restored }
    }

    /// For a page that a link opened presenting, to which the stored work is that of another
    /// window. The talk stays, since the page becomes an ordinary window once it leaves that
    /// layout.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn without_work(self) -> Self {
        Self {
            document: None,
            pinned: None,
            views: StoredViews::default(),
            autosave: Autosave { work: None, ..self.autosave },
            ..self
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    pub version: Version,
    pub pinned: Option<Pin>,
    pub workspace: Workspace,
    pub views: StoredViews,
    pub layouts: Layouts,
    pub answer_book: AnswerBook,
    /// Counts the drafts that could not be kept. After one, the stored state may be the only copy
    /// of that work.
    pub lost_drafts: u64,
}

/// Writes each [`Memory`] that it is sent, and replies with why it could not, if it could not.
#[derive(Serialize, Deserialize)]
pub struct Autosave {
    home: Home,
    /// What this window last read or wrote.
    work: Option<[Option<String>; 3]>,
    layouts: Layouts,
    answer_book: AnswerBook,
    lost_drafts: u64,
}

impl Autosave {
    /// Another window's unsaved work becomes a draft.
    fn write(
        &mut self,
        Memory { version, pinned, workspace, views, layouts, answer_book, lost_drafts }: Memory,
    ) -> Result<()> {
        if answer_book != self.answer_book {
            let stored = restore(&self.home, ANSWERS, &mut None, AnswerBook::from_json)?;
            let mut merged = stored.unwrap_or_else(|| self.answer_book.clone());
            merged.take_changes(&self.answer_book, &answer_book);
            write(&self.home, ANSWERS, &merged)?;
            self.answer_book = answer_book;
        }
        if std::mem::replace(&mut self.lost_drafts, lost_drafts) != lost_drafts {
            self.work = None;
        }
        let home = &self.home;
        let replaced = restore(home, STATE, &mut None, |text| {
            let file = StateFile::parse(text)?;
            let is_ours = Some(file.work()) == self.work;
            Ok((file.tables(home), if is_ours { None } else { Some(file.document(home)?) }))
        })?;
        let (old_tables, of_another_window) = replaced.unwrap_or_default();
        if let Some(unsaved) = of_another_window.filter(Version::is_edited) {
            super::drafts::keep(home, &unsaved)?;
        }
        let file = StateFile::new(home, &version, pinned, workspace, views)?;
        write(home, STATE, &file)?;
        self.work = Some(file.work());
        for table in old_tables.iter().filter(|table| !file.tables(home).contains(table)) {
            // One that stays costs only room.
            let _ = disk::remove(table);
        }
        if layouts != self.layouts {
            restore(home, LAYOUTS, &mut None, Layouts::from_json)?;
            write(home, LAYOUTS, &layouts)?;
            self.layouts = layouts;
        }
        Ok(())
    }
}

impl Request<Memory> for Autosave {
    type Reply = Option<String>;
    const TASK: Task = Task::Autosave;

    fn needs(&self) -> Needs {
        Needs::Storage
    }

    async fn run(mut self, link: &Link<Self::Reply, Memory>) -> Result<Self::Reply> {
        while let Some(mut memory) = link.receive(Duration::MAX).await? {
            let due = Instant::now() + GATHER;
            while let Some(left) = due.checked_duration_since(Instant::now())
                && let Ok(Some(newer)) = link.receive(left).await
            {
                memory = newer;
            }
            link.reply(self.write(memory).err().map(|error| error.to_string()));
        }
        Ok(None)
    }
}

pub struct Store {
    pub home: Home,
    pub lost_drafts: u64,
    last: Option<Memory>,
    job: Job<Autosave, Memory>,
    /// When the start, which counts as failed until then, will have succeeded.
    probation_ends: Option<Instant>,
}

impl Store {
    pub fn new(autosave: Autosave, start: Option<Start>, waker: &Waker) -> Self {
        Self {
            home: autosave.home.clone(),
            lost_drafts: 0,
            last: None,
            job: Job::start(autosave, waker),
            probation_ends: start.map(|_| Instant::now() + crashes::PROBATION),
        }
    }

    /// To be called in every frame. It asks for another when the start will have succeeded.
    pub fn follow_probation(&mut self, waker: &Waker) {
        let Some(end) = self.probation_ends else { return };
        match end.checked_duration_since(Instant::now()) {
            Some(left) => waker(left),
            None => self.end_probation(),
        }
    }

    pub fn end_probation(&mut self) {
        if self.probation_ends.take().is_some() {
            crashes::clear(&self.home);
        }
    }

    pub fn remember(&mut self, memory: Memory) {
        self.job.poll();
        if self.last.as_ref() != Some(&memory) {
            self.job.send(memory.clone());
            self.last = Some(memory);
        }
    }

    /// Why the state cannot be written, for as long as that lasts.
    pub fn failure(&self) -> Option<String> {
        self.job.failure().map(Error::to_string).or_else(|| self.job.reply.clone()?)
    }
}

/// Waits for the last state to be written.
impl Drop for Store {
    fn drop(&mut self) {
        self.job.finish();
        if !threads::panicking() {
            self.end_probation();
        }
    }
}
