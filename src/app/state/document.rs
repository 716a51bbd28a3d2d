//! The preset being worked on: where it came from, whether it is saved, and its undo history.

use super::version::Version;
use crate::document::{Preset, library};
use crate::error::Result;
use crate::figure::Point;
use crate::sim::values::Setting;
use crate::sim::{Action, Change, Edit, Info, Setup, Values};
use std::path::Path;
use std::sync::Arc;

const MOST_UNDO: usize = 200;

pub struct Document {
    pub now: Version,
    undo: Vec<Version>,
    redo: Vec<Version>,
    /// Set from a gesture's first change until the pointer is let go, so that a whole drag is one
    /// step of undo.
    in_gesture: bool,
    /// Whether the last change was typing, which further typing joins as one step of undo.
    is_typing: bool,
    /// Counts the times that another document has taken this one's place, by opening or by Undo.
    pub switches: u64,
}

impl Document {
    pub fn new(now: Version) -> Self {
        Self {
            now,
            undo: Vec::new(),
            redo: Vec::new(),
            in_gesture: false,
            is_typing: false,
            switches: 0,
        }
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
        self.now.is_edited()
    }

    /// Whether it was opened as one of the built-in presets.
    fn is_built_in(&self) -> bool {
        library::names(self.info().id)
            .any(|name| library::built_in(name).as_ref() == Ok(&self.now.saved))
    }

    pub fn has_built_in_scene(&self) -> bool {
        !self.preset().framing.is_plain() && self.is_built_in()
    }

    /// Whether it is a built-in preset whose words no longer describe its run.
    pub fn has_outdated_words(&self) -> bool {
        self.preset().setup != self.now.saved.setup && self.is_built_in()
    }

    /// The preset to put in a file or a figure, where a built-in one's title must not speak for a
    /// changed run.
    pub fn for_export(&self) -> Preset {
        let mut preset = self.preset().clone();
        if self.has_outdated_words() {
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

    /// The values of the preset as it was opened or last saved: at a moment, or else before any
    /// timed edit.
    pub fn opened_values(&self, moment: Option<f64>) -> Values {
        let opened = &self.now.saved.setup;
        let now = self.setup();
        if !opened.is_same_model(now) {
            return opened.under(&now.model).values;
        }
        moment.map_or_else(|| opened.values.clone(), |time| opened.values_at(time))
    }

    /// Follows a change that was made to a file, in every version that came from it.
    pub fn follow_file(&mut self, path: &Path, change: impl Fn(&mut Version)) {
        let versions = self.undo.iter_mut().chain(&mut self.redo).chain([&mut self.now]);
        for version in versions.filter(|version| {
            version.path.as_deref() == Some(path) || version.stray.as_deref() == Some(path)
        }) {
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

    /// Puts another document in this one's place, as a step of undo of its own.
    pub fn open(&mut self, version: Version) {
        self.end_gesture();
        self.replace(version);
        self.switches += 1;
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

    /// Changes the values from the start, and leaves the timed edits as they are.
    pub fn set_from_start(&mut self, settings: &[Setting]) -> Result<()> {
        self.change(|Preset { setup, .. }| {
            settings
                .iter()
                .try_for_each(|(parameter, value)| setup.values.set(&parameter.key, *value))
        })
    }

    /// Changes the values from `time` on, in place of their later edits. A parameter that is not
    /// live changes from the start.
    pub fn set_from(&mut self, time: f64, settings: &[Setting]) -> Result<()> {
        let start = self.setup().span()[0];
        self.change(|Preset { setup, .. }| {
            for (parameter, value) in settings.iter().cloned() {
                setup.edits.retain(|edit| !(edit.time >= time && edit.sets(&parameter.key)));
                if !parameter.live || time <= start.max(0.0) {
                    setup.values.set(&parameter.key, value)?;
                } else if setup.values_at(time).get(&parameter.key) != value {
                    add_live_edit(setup, Edit { time, change: Change::Set(parameter, value) })?;
                }
            }
            Ok(())
        })
    }

    pub fn act(&mut self, action: Arc<Action>, at: Point, time: f64) -> Result<()> {
        self.change(|preset| {
            add_live_edit(&mut preset.setup, Edit { time, change: Change::Act(action, at) })
        })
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
            let left = self.go_to(earlier);
            self.redo.push(left);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.redo.pop() {
            let left = self.go_to(later);
            self.undo.push(left);
        }
    }

    /// Returns the version that is left. All versions of one document share what was saved.
    fn go_to(&mut self, version: Version) -> Version {
        if !Arc::ptr_eq(&version.saved, &self.now.saved) {
            self.switches += 1;
        }
        std::mem::replace(&mut self.now, version)
    }

    /// Notes that `asked` was written as `saved`. The document may have changed since.
    pub fn mark_saved(&mut self, asked: &Version, saved: &Version) {
        if self.now == *asked {
            self.now.preset = Arc::clone(&saved.preset);
            self.is_typing = false;
        }
        // Its other versions are now edits of the file, so undoing to one marks it unsaved.
        for version in self.undo.iter_mut().chain(&mut self.redo).chain([&mut self.now]) {
            if version.path == saved.path
                || (version.saved == asked.saved && version.path == asked.path)
            {
                *version = Version {
                    preset: Arc::clone(&version.preset),
                    unfinished: version.unfinished.take(),
                    ..saved.clone()
                };
            }
        }
    }
}

/// An edit at the very end lengthens the run by half, or it would show nothing.
fn add_live_edit(setup: &mut Setup, edit: Edit) -> Result<()> {
    let duration = setup.values.get("duration");
    if edit.time >= setup.span()[1] {
        setup.values.set("duration", 1.5 * duration)?;
    }
    setup.add_edit(edit)
}
