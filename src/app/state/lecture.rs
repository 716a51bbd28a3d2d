//! The talk that is being put together or given.

use super::home::{Home, unused};
use crate::document::answers::{Answers, Class};
use crate::document::preset::MEGABYTES_WITH_DATA;
use crate::document::talk::Talk;
use crate::document::{Preset, library, link};
use crate::error::Result;
use crate::host::disk;
use crate::runner::Latest;
use crate::runner::requests::RunEnsemble;
use crate::runner::{Link, Needs, Request, Task};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A slide that was taken out of the talk, and can be put back until another talk is opened.
pub struct Removed {
    /// The index of the slide that it stands before.
    pub index: usize,
    pub slide: Preset,
}

#[derive(Default)]
pub struct Lecture {
    pub talk: Arc<Talk>,
    /// The slide that was shown or added last.
    pub current: Option<usize>,
    pub shows_panel: bool,
    /// How many presets had been opened once that slide was, to tell whether it is still on screen.
    pub opening: Option<u64>,
    /// The runs behind its lesson's result.
    pub runs: Latest<RunEnsemble>,
    /// The questions that were passed over with no answer.
    pub skipped: Vec<String>,
    /// The student's answers as they were last saved to be handed in.
    pub handed_in: Option<Answers>,
    /// Students' answers, while they are shown.
    pub class: Option<Class>,
    /// In the order in which they stood.
    pub removed: Vec<Removed>,
}

impl Lecture {
    /// Notes that the slide at `index` is about to be taken out.
    pub fn note_removal(&mut self, index: usize) {
        let position = self.removed.partition_point(|removed| removed.index <= index);
        for later in &mut self.removed[position..] {
            later.index -= 1;
        }
        self.removed.insert(position, Removed { index, slide: self.talk.slides[index].clone() });
    }

    /// Hands over the removed slide at `position`, which is about to be put back.
    pub fn take_removed(&mut self, position: usize) -> Removed {
        let removed = self.removed.remove(position);
        for later in &mut self.removed[position..] {
            later.index += 1;
        }
        removed
    }

    /// The slide that is `by` away from the current one, if there is such a slide.
    pub fn turned(&self, by: isize) -> Option<usize> {
        let wanted = self.current.map_or(Some(0), |current| current.checked_add_signed(by));
        wanted.filter(|&index| index < self.talk.slides.len())
    }
}

/// Lists the talks in the user's own folder, newest first.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListTalks {
    pub home: Home,
    /// As in [`super::user_library::List`].
    pub library_changes: u64,
}

impl Request for ListTalks {
    type Reply = Vec<PathBuf>;
    const TASK: Task = Task::ListTalks;

    fn needs(&self) -> Needs {
        Needs::Files
    }

    async fn run(self, _: &Link<Self::Reply>) -> Result<Self::Reply> {
        Ok(disk::list(&self.home.talks())
            .into_iter()
            .filter(|path| library::is_talk(path))
            .collect())
    }
}

pub fn write(home: &Home, talk: &Talk, path: &Path) -> Result<()> {
    if path.starts_with(home.talks()) {
        disk::create_folder(&home.talks())?;
    }
    talk.save(path).map_err(|error| error.at("the talk is not saved"))
}

/// Keeps a copy of a file that an editor or another window has written, since the next change would
/// replace its text.
pub fn copy_unless_written(home: &Home, as_written: &Talk, path: &Path) -> Result<Option<PathBuf>> {
    if !disk::exists(path) {
        return Ok(None);
    }
    let found =
        disk::read(path, |_| Ok(MEGABYTES_WITH_DATA)).map_err(|error| error.at(path.display()))?;
    if found == as_written.to_ron().as_bytes() {
        return Ok(None);
    }
    let stem = format!("{}-earlier", path.file_stem().unwrap_or_default().display());
    let copy = unused(&home.talks(), &stem, library::TALK_ENDING);
    disk::create_folder(&home.talks())?;
    disk::write(&copy, &found).map(|()| Some(copy))
}

/// Keeps a talk in the user's own folder, under the name of its `source`, unless it is there
/// already.
pub fn copy_home(home: &Home, talk: &Talk, source: &Path) -> Result<PathBuf> {
    let text = talk.to_ron();
    let holds_it = |path: &PathBuf| {
        disk::read(path, |_| Ok(MEGABYTES_WITH_DATA)).is_ok_and(|own| own == text.as_bytes())
    };
    if let Some(path) = disk::list(&home.talks()).into_iter().find(holds_it) {
        return Ok(path);
    }
    let name = if link::is_link(source) { Path::new("talk") } else { source };
    let stem = name.file_stem().unwrap_or_default().to_string_lossy();
    let path = unused(&home.talks(), &stem, library::TALK_ENDING);
    write(home, talk, &path).map(|()| path)
}
