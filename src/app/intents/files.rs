//! The intents that write the user's presets and drafts.

use crate::app::state::file_tasks::FileTask;
use crate::app::state::messages::{Notice, Remedy};
use crate::app::state::user_library::{Change, Outcome};
use crate::app::state::version::Version;
use crate::app::state::workspace::MEASURE_VIEW;
use crate::app::state::{State, platform};
use crate::document::{Preset, library};
use crate::error::{Result, refuse};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub fn keep_unsaved_work(state: &mut State) {
    if state.document.is_edited() {
        state.file_tasks.add(FileTask::KeepDraft(state.document.now.clone()));
    }
}

pub fn drafted(state: &mut State, is_new: Result<bool>) {
    state.library_changes += 1;
    state.store.lost_drafts += u64::from(is_new.is_err());
    state.messages.notice = match is_new {
        Ok(false) => return,
        Ok(true) => {
            "Your unsaved changes are kept under Drafts in the preset menu, and Undo brings them back.".to_owned()
        }
        Err(error) => format!("Undo brings your unsaved changes back. They could not be kept as a draft: {error}"),
    };
}

/// Just after a preset is deleted, that is what there is to undo.
pub fn undo(state: &mut State) {
    match state.deletion.take().filter(|(_, then)| *then == state.document.now) {
        Some((restore, _)) => state.file_tasks.add(FileTask::ChangeLibrary(restore)),
        None => state.document.undo(),
    }
}

pub fn save(state: &mut State, preset: Box<Preset>, path: PathBuf) {
    state.messages.notice = format!("Saving {}…", path.display());
    state.file_tasks.add(FileTask::Save { version: state.document.now.clone(), preset, path });
}

pub fn saved(state: &mut State, asked: &Version, saved: &Version) {
    let path = saved.path.clone().unwrap_or_default();
    // A written model's layout follows it into its file.
    let layout = state.layout().clone();
    state.document.mark_saved(asked, saved);
    if layout != *state.layout() {
        *state.layout_mut() = layout;
    }
    state.workspace.note_recent(Some(&path));
    state.library_changes += 1;
    let left_out = match (library::is_equations(&path), saved.unfinished.is_some()) {
        (true, false) if saved.is_edited() => {
            ". It holds the text alone; Save as… keeps the sliders too, in a preset."
        }
        (false, true) => ", with the last equations that ran.",
        (false, false) if !saved.preset.framing.is_plain() => ", with the scene as it is now.",
        _ => "",
    };
    state.messages.notice = format!("Saved {}{left_out}", path.display());
}

/// Takes up the text that another program has written to the open file.
pub fn reload(state: &mut State, text: String) {
    let has_typing = state.document.now.text() != state.document.now.file_text.as_deref();
    // Every version learns of it, or undoing would only have the file read again.
    let path = state.document.now.path.clone().unwrap_or_default();
    let known = Arc::<str>::from(text.as_str());
    state.document.follow_file(&path, |version| version.file_text = Some(Arc::clone(&known)));
    let now = &state.document.now;
    if now.text() == Some(&text) {
        return;
    }
    let mut version = now.with_text(text);
    version.mark_text_saved();
    state.messages.notice = "The file has changed, and was read again.".to_owned();
    if has_typing {
        keep_unsaved_work(state);
    }
    state.document.end_gesture();
    state.document.replace(version);
}

/// A command that repeats the run. Written equations can only be named by a file that holds them.
pub fn command(state: &State, is_sweep: bool) -> Result<String> {
    let now = &state.document.now;
    let info = state.document.info();
    let source = |path: &Path| platform::quoted_for_shell(&path.to_string_lossy());
    if state.workspace.tab == MEASURE_VIEW || state.has_no_model() {
        return match now.path.as_ref().filter(|_| !state.document.is_edited()) {
            Some(path) => Ok(format!("insectarium measure {}", source(path))),
            None => refuse!("save a preset first, so that the command has these settings to name"),
        };
    }
    let Some(text) = info.text() else { return Ok(now.preset.command(info.id, is_sweep)) };
    match &now.path {
        Some(path) if library::is_equations(path) && now.file_text.as_deref() == Some(text) => {
            Ok(now.preset.command(&source(path), is_sweep))
        }
        Some(path) if !state.document.is_edited() => {
            let verb =
                now.preset.sweep.as_ref().filter(|_| is_sweep).map_or("run", |plan| plan.verb());
            Ok(format!("insectarium {verb} {}", source(path)))
        }
        _ => refuse!("save first, so that the command has a file of these equations to name"),
    }
}

pub fn library_changed(state: &mut State, change: &Change, outcome: Outcome) {
    state.deletion = None;
    match (change, &outcome.reversal) {
        (Change::Rename { path, title }, _) => state.document.follow_file(path, |version| {
            for preset in [&mut version.preset, &mut version.saved] {
                Arc::make_mut(preset).title.clone_from(title);
            }
        }),
        // Saving must not quietly bring the file back, and what is left of it must not look saved.
        (Change::Delete(path), Some(restore @ Change::Restore { path: kept, .. })) => {
            state.document.follow_file(path, |version| {
                version.path = version.path.take().filter(|own| own != path);
                version.stray = Some(kept.clone());
            });
            state.deletion = Some((restore.clone(), state.document.now.clone()));
        }
        // A draft that is open goes on as the preset that was made of it.
        (Change::Copy { source, title }, Some(Change::Delete(made)))
            if source.starts_with(state.store.home.drafts()) =>
        {
            state.document.follow_file(source, |version| {
                Arc::make_mut(&mut version.preset).title.clone_from(title);
                *version = Version {
                    path: Some(made.clone()),
                    stray: None,
                    file_text: None,
                    ..version.clone()
                };
            });
        }
        (Change::Restore { path, .. }, Some(Change::Delete(back))) => {
            let is_draft = back.starts_with(state.store.home.drafts());
            state.document.follow_file(path, |version| {
                version.stray = is_draft.then(|| back.clone());
                if !is_draft {
                    version.path = Some(back.clone());
                }
            });
        }
        _ => {}
    }
    state.library_changes += 1;
    state.messages.done = Some(Notice {
        text: outcome.told,
        remedy: outcome.reversal.map(|change| ("Undo".to_owned(), Remedy::ChangeLibrary(change))),
    });
}
