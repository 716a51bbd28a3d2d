//! The preset being worked on: where it came from, whether it is saved, and its undo history.

use super::rewriting::Unfinished;
use crate::document::framing::Framing;
use crate::document::{Preset, library};
use crate::error::Result;
use crate::figure::Point;
use crate::host::disk;
use crate::sim::values::Setting;
use crate::sim::{Action, Change, Edit, Info, Pace, Setup, Values};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_UNDO: usize = 200;

#[derive(Clone, PartialEq)]
pub struct Version {
    pub preset: Arc<Preset>,
    /// As it was when opened or last saved.
    pub saved: Arc<Preset>,
    /// Where Save writes.
    pub path: Option<PathBuf>,
    /// Equations that were typed but have a mistake.
    pub unfinished: Option<Arc<Unfinished>>,
}

pub struct Document {
    pub now: Version,
    undo: Vec<Version>,
    redo: Vec<Version>,
    /// Set from a gesture's first change until the pointer is let go, so that a whole drag is one step of undo.
    in_gesture: bool,
    /// Whether the last change was typing, which further typing joins as one step of undo.
    is_typing: bool,
}

impl Version {
    pub fn clean(preset: Preset, path: Option<PathBuf>) -> Self {
        let preset = Arc::new(preset);
        Self { saved: Arc::clone(&preset), preset, path, unfinished: None }
    }
}

/// A source, read and checked.
pub struct Opening {
    pub version: Version,
    pub framing: Option<Framing>,
    pub warnings: Vec<String>,
}

impl Opening {
    pub fn read(source: &Path) -> Result<Self> {
        let path = std::path::absolute(source)
            .ok()
            .filter(|path| ["ron", "ode"].contains(&disk::extension(path).as_str()));
        // Equations with a mistake open too, since the editor is the place to mend it.
        if library::is_equations(source) && library::open(source).is_err() {
            let text = library::read_equations(source).map_err(|error| error.at(source.display()))?.text;
            let blank = Preset {
                title: source.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                ..Preset::from_equations("x'=0")?
            };
            return Ok(Self {
                version: Version::clean(blank, path).with_text(text),
                framing: None,
                warnings: Vec::new(),
            });
        }
        // A bare model opens on the preset that shows it best.
        let library::Opened { preset, framing, warnings } = match crate::models::find(&source.to_string_lossy()) {
            Ok(model) => library::open(format!("{}/{}", model.info().id, model.info().opens_on).as_ref())?,
            Err(_) => library::open(source)?,
        };
        preset.setup.check().map_err(|error| error.at(source.display()))?;

        Ok(Self { version: Version::clean(preset, path), framing, warnings })
    }
}

impl Document {
    pub fn new(now: Version) -> Self {
        Self { now, undo: Vec::new(), redo: Vec::new(), in_gesture: false, is_typing: false }
    }

    pub fn open(source: &Path) -> Result<Self> {
        Opening::read(source).map(|opening| Self::new(opening.version))
    }

    pub fn preset(&self) -> &Preset {
        &self.now.preset
    }

    pub fn setup(&self) -> &Setup {
        &self.now.preset.setup
    }

    pub fn info(&self) -> &Info {
        self.preset().setup.model.info()
    }

    pub fn is_edited(&self) -> bool {
        self.now.preset != self.now.saved || self.now.unfinished.is_some()
    }

    /// The preset to put in a file or a figure, where a built-in one's title must not speak for a changed run.
    pub fn for_export(&self) -> Preset {
        let (mut preset, saved) = (self.preset().clone(), &self.now.saved);
        let is_built_in = library::names(self.info().id).any(|name| library::built_in(name).as_ref() == Ok(saved));
        if is_built_in && preset.setup != saved.setup {
            preset.disown_words();
        }
        preset
    }

    pub fn is_in_gesture(&self) -> bool {
        self.in_gesture
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// What the sidebar shows at `time`.
    pub fn values_at(&self, time: f64) -> Values {
        self.setup().values_at(if self.info().pace == Pace::Long { time } else { -1.0 })
    }

    /// What it showed at `time` when the preset was opened or last saved.
    pub fn opened_values_at(&self, time: f64) -> Values {
        let (opened, now) = (&self.now.saved.setup, self.setup());
        if !opened.is_same_model(now) {
            return opened.under(&now.model).values;
        }
        opened.values_at(if self.info().pace == Pace::Long { time } else { -1.0 })
    }

    /// Follows a change that was made to a file, in every version that came from it.
    pub fn follow_file(&mut self, path: &Path, change: impl Fn(&mut Version)) {
        let versions = self.undo.iter_mut().chain(&mut self.redo).chain([&mut self.now]);
        for version in versions.filter(|version| version.path.as_deref() == Some(path)) {
            change(version);
        }
    }

    pub fn replace(&mut self, version: Version) {
        let old = std::mem::replace(&mut self.now, version);
        if !std::mem::replace(&mut self.in_gesture, true) {
            self.undo.drain(..self.undo.len().saturating_sub(MOST_UNDO));
            self.undo.push(old);
        }
        self.redo.clear();
        self.is_typing = false;
    }

    pub fn type_text(&mut self, text: String) {
        self.in_gesture = self.is_typing;
        self.replace(self.now.with_text(text));
        self.is_typing = true;
    }

    /// Makes a change, unless it fails or leaves a setup that cannot run.
    pub fn change(&mut self, change: impl FnOnce(&mut Preset) -> Result<()>) -> Result<()> {
        let mut preset = self.preset().clone();
        change(&mut preset)?;
        preset.setup.check()?;
        if preset != *self.preset() {
            self.replace(Version { preset: Arc::new(preset), ..self.now.clone() });
        }
        Ok(())
    }

    /// In a long run under way, a live parameter changes from `time` on. Anything else changes from the start.
    pub fn set(&mut self, settings: &[Setting], time: f64) -> Result<()> {
        let is_long = self.info().pace == Pace::Long;
        self.change(|Preset { setup, .. }| {
            for (parameter, value) in settings.iter().cloned() {
                let is_superseded = |edit: &Edit| {
                    edit.time >= time
                        && matches!(&edit.change, Change::Set(earlier, _) if earlier.key == parameter.key)
                };
                setup.edits.retain(|edit| !(is_long && is_superseded(edit)));
                if !(is_long && parameter.live && time > 0.0) {
                    setup.values.set(&parameter.key, value)?;
                } else if setup.values_at(time).get(&parameter.key) != value {
                    add_live_edit(setup, Edit { time, change: Change::Set(parameter, value) })?;
                }
            }
            Ok(())
        })
    }

    pub fn act(&mut self, action: &'static Action, at: Point, time: f64) -> Result<()> {
        self.change(|preset| add_live_edit(&mut preset.setup, Edit { time, change: Change::Act(action, at) }))
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.is_typing = false;
        if let Some(earlier) = self.undo.pop() {
            self.redo.push(std::mem::replace(&mut self.now, earlier));
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.redo.pop() {
            self.undo.push(std::mem::replace(&mut self.now, later));
        }
    }

    pub fn save_as(&mut self, preset: Preset, path: &Path) -> Result<()> {
        let clean = Version::clean(preset, Some(std::path::absolute(path).unwrap_or_else(|_| path.to_owned())));
        let mut saved = Version { unfinished: self.now.unfinished.clone(), ..clean };
        match saved.text().filter(|_| library::is_equations(path)) {
            Some(text) => {
                disk::write(path, text.as_bytes())?;
                saved.mark_text_saved();
            }
            None => saved.preset.save(path)?,
        }
        self.is_typing = false;

        // Earlier versions of this document are now edits of the file, so undoing to one marks it unsaved.
        for version in self
            .undo
            .iter_mut()
            .chain(&mut self.redo)
            .filter(|version| version.saved == self.now.saved && version.path == self.now.path)
        {
            (version.saved, version.path) = (Arc::clone(&saved.saved), saved.path.clone());
        }
        self.now = saved;
        Ok(())
    }
}

/// An edit at the very end lengthens the run by half, or it would show nothing.
fn add_live_edit(setup: &mut Setup, edit: Edit) -> Result<()> {
    let duration = setup.values.get("duration");
    if edit.time >= duration {
        setup.values.set("duration", 1.5 * duration)?;
    }
    setup.add_edit(edit)
}
