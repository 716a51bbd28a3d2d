//! What comes back on the next launch, and the drafts that keep unsaved work.

use super::document::{Document, Version};
use super::layouts::Layouts;
use super::workspace::Workspace;
use crate::document::{Preset, library};
use crate::encoding;
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const STATE_VERSION: u64 = 1;
const DRAFTS: &str = "drafts";
const STATE_FILE: &str = "state.json";
const LAYOUTS_FILE: &str = "layouts.json";
/// Changes are gathered for this long before they are written.
const GATHER: Duration = Duration::from_millis(300);

#[derive(Serialize, Deserialize)]
struct StateFile {
    version: u64,
    /// Each in the preset format.
    preset: String,
    saved: String,
    path: Option<String>,
    /// Equations that were typed but have a mistake.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unfinished: Option<String>,
    workspace: Workspace,
}

#[derive(Default)]
pub struct Restored {
    pub document: Option<Document>,
    pub workspace: Workspace,
    pub layouts: Layouts,
    pub trouble: Option<String>,
}

#[derive(Clone)]
struct State {
    version: Version,
    workspace: Workspace,
    layouts: Layouts,
}

pub struct Store {
    home: PathBuf,
    last: Option<State>,
    writer: Option<(Sender<State>, JoinHandle<()>)>,
    outcomes: Receiver<Result<()>>,
    failure: Option<Error>,
}

/// The platform's folder for this program's settings, unless `INSECTARIUM_HOME` names another.
pub fn home() -> PathBuf {
    let usual =
        || directories::ProjectDirs::from("", "", "Insectarium").map(|folders| folders.config_dir().to_owned());
    std::env::var_os("INSECTARIUM_HOME")
        .map(PathBuf::from)
        .or_else(usual)
        .unwrap_or_else(|| PathBuf::from(".insectarium"))
}

fn read_text(path: &Path) -> Result<String> {
    Ok(encoding::decode(&disk::read(path, |_| Ok(2048))?).text)
}

fn read_state(path: &Path) -> Result<Restored> {
    let state: StateFile = serde_json::from_str(&read_text(path)?).map_err(Error::failed)?;
    if state.version != STATE_VERSION {
        refuse!("it has format version {}, not {STATE_VERSION}", state.version);
    }
    let [preset, saved] = [&state.preset, &state.saved].map(|text| Preset::from_ron(text).map(Arc::new));
    let version = Version { preset: preset?, saved: saved?, path: state.path.map(PathBuf::from), unfinished: None };
    let document = Document::new(state.unfinished.map_or_else(|| version.clone(), |text| version.with_text(text)));
    let mut workspace = state.workspace;
    workspace.zoom = workspace.zoom.clamp(0.5, 4.0);
    workspace.window_size = workspace.window_size.map(|side| side.clamp(500.0, 8000.0));
    Ok(Restored { document: Some(document), workspace, ..Restored::default() })
}

/// Renames a file that cannot be read, and says where to. It is an error if even that fails.
fn set_aside(path: &Path, error: &Error) -> Result<PathBuf> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let aside = unused(path.parent().unwrap_or(path), &format!("{stem}-set-aside"), "json");
    match disk::move_file(path, &aside) {
        Ok(()) => Ok(aside),
        Err(cause) => {
            Err(Error::Failed(format!("{} can be neither read ({error}) nor set aside ({cause})", path.display())))
        }
    }
}

/// Reads one of the files. One that cannot be read is set aside, and the trouble is told as about `what`.
fn restore<T: Default>(path: &Path, what: &str, read: fn(&Path) -> Result<T>) -> Result<(T, Option<String>)> {
    match if disk::exists(path) { read(path) } else { Ok(T::default()) } {
        Ok(restored) => Ok((restored, None)),
        Err(error) => {
            let aside = set_aside(path, &error)?;
            let trouble =
                format!("{what} could not be restored ({error}). Its file is kept as {}.", aside.display());
            Ok((T::default(), Some(trouble)))
        }
    }
}

fn restore_state(home: &Path) -> Result<(Restored, Option<String>)> {
    restore(&home.join(STATE_FILE), "The last work", read_state)
}

fn restore_layouts(home: &Path) -> Result<(Layouts, Option<String>)> {
    restore(&home.join(LAYOUTS_FILE), "The layout", |path| Layouts::from_json(&read_text(path)?))
}

fn write_layouts(home: &Path, layouts: &Layouts) -> Result<()> {
    restore_layouts(home)?;
    disk::write(&home.join(LAYOUTS_FILE), &serde_json::to_vec_pretty(layouts).map_err(Error::failed)?)
}

fn keep_draft(home: &Path, Version { preset, unfinished, .. }: &Version) -> Result<()> {
    let (folder, id) = (home.join(DRAFTS), preset.setup.model.info().id);
    disk::create_folder(&folder)?;
    preset.save(&unused(&folder, id, "ron"))?;
    unfinished
        .as_ref()
        .map_or(Ok(()), |unfinished| disk::write(&unused(&folder, id, "ode"), unfinished.text.as_bytes()))
}

/// `ours` is the document that this window last read or wrote. Another window's unsaved work becomes a draft.
fn write_state(home: &Path, State { version, workspace, .. }: State, ours: &mut Option<Version>) -> Result<()> {
    let on_disk = restore_state(home)?.0.document;
    let is_ours = |other: &Version| {
        ours.as_ref().is_some_and(|ours| ours.preset == other.preset && ours.text() == other.text())
    };
    if let Some(other) = on_disk.filter(|other| other.is_edited() && !is_ours(&other.now)) {
        keep_draft(home, &other.now)?;
    }

    let path = version.path.as_ref().and_then(|path| path.to_str().map(str::to_owned));
    let state = StateFile {
        version: STATE_VERSION,
        preset: version.preset.to_ron(),
        saved: version.saved.to_ron(),
        path,
        unfinished: version.unfinished.as_ref().map(|unfinished| unfinished.text.clone()),
        workspace,
    };
    disk::create_folder(home)?;
    disk::write(&home.join(STATE_FILE), &serde_json::to_vec_pretty(&state).map_err(Error::failed)?)?;
    *ours = Some(version);
    Ok(())
}

/// The first of `stem-1.ending`, `stem-2.ending` and so on that is free.
pub fn unused(folder: &Path, stem: &str, ending: &str) -> PathBuf {
    disk::first_unused(|number| folder.join(format!("{stem}-{number}.{ending}")))
}

/// What is already on disk.
struct Written {
    document: Option<Version>,
    layouts: Layouts,
}

fn keep_writing(home: &Path, mut written: Written, states: &Receiver<State>, outcomes: &Sender<Result<()>>) {
    while let Ok(mut state) = states.recv() {
        let due = Instant::now() + GATHER;
        while let Some(left) = due.checked_duration_since(Instant::now())
            && let Ok(newer) = states.recv_timeout(left)
        {
            state = newer;
        }
        let layouts = state.layouts.clone();
        let mut outcome = write_state(home, state, &mut written.document);
        if outcome.is_ok() && layouts != written.layouts {
            outcome = write_layouts(home, &layouts).map(|()| written.layouts = layouts);
        }
        let _ = outcomes.send(outcome);
    }
}

impl Store {
    pub fn open(home: PathBuf) -> (Self, Restored) {
        let (state, state_trouble) =
            restore_state(&home).unwrap_or_else(|error| (Restored::default(), Some(error.to_string())));
        let (layouts, layout_trouble) =
            restore_layouts(&home).unwrap_or_else(|error| (Layouts::default(), Some(error.to_string())));
        let restored = Restored { layouts, trouble: state_trouble.or(layout_trouble), ..state };
        let written = Written {
            document: restored.document.as_ref().map(|document| document.now.clone()),
            layouts: restored.layouts.clone(),
        };
        let ((states, inbox), (report, outcomes), folder) = (mpsc::channel(), mpsc::channel(), home.clone());
        let thread = std::thread::Builder::new()
            .name("autosave".to_owned())
            .spawn(move || keep_writing(&folder, written, &inbox, &report));
        let writer = thread.ok().map(|thread| (states, thread));
        (Self { home, last: None, writer, outcomes, failure: None }, restored)
    }

    pub fn remember(&mut self, document: &Document, workspace: &Workspace, layouts: &Layouts) {
        let is_same =
            |last: &State| last.version == document.now && last.workspace == *workspace && last.layouts == *layouts;
        if self.last.as_ref().is_some_and(is_same) {
            return;
        }
        let state = State { version: document.now.clone(), workspace: workspace.clone(), layouts: layouts.clone() };
        if let Some((states, _)) = &self.writer {
            let _ = states.send(state.clone());
        }
        self.last = Some(state);
    }

    pub fn poll(&mut self) {
        if let Some(outcome) = self.outcomes.try_iter().last() {
            self.failure = outcome.err();
        }
    }

    /// Why the state cannot be written, for as long as that lasts.
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    pub fn presets_folder(&self) -> PathBuf {
        self.home.join("presets")
    }

    pub fn drafts_folder(&self) -> PathBuf {
        self.home.join(DRAFTS)
    }

    pub fn deleted_folder(&self) -> PathBuf {
        self.home.join("deleted")
    }

    pub fn keep_draft(&self, version: &Version) -> Result<()> {
        keep_draft(&self.home, version)
    }
}

/// The presets in a folder, newest first.
pub fn presets_in(folder: &Path) -> Vec<PathBuf> {
    disk::list(folder).into_iter().filter(|path| library::is_editable(path)).collect()
}

/// Waits for the last state to be written.
impl Drop for Store {
    fn drop(&mut self) {
        if let Some((states, thread)) = self.writer.take() {
            drop(states);
            let _ = thread.join();
        }
    }
}
