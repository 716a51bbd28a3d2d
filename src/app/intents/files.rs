//! The intents that write the user's presets and drafts.

use crate::app::state::messages::{Remedy, Told};
use crate::app::state::shelf::Change;
use crate::app::state::{State, platform};
use crate::document::{Preset, library};
use crate::error::{Result, refuse};
use crate::host::disk;
use std::path::Path;
use std::sync::Arc;

pub fn keep_unsaved_work(state: &mut State) {
    if !state.document.is_edited() {
        return;
    }
    state.messages.notice = match state.store.keep_draft(&state.document.now) {
        Ok(()) => {
            "Your unsaved changes are kept under Drafts in the preset menu, and Undo brings them back.".to_owned()
        }
        Err(error) => format!("Undo brings your unsaved changes back. They could not be kept as a draft: {error}"),
    };
}

pub fn save(state: &mut State, preset: Preset, path: &Path) -> Result<()> {
    if path.starts_with(state.store.presets_folder()) {
        disk::create_folder(&state.store.presets_folder())?;
    }
    state.document.save_as(preset, path)?;
    state.workspace.note_recent(state.document.now.path.as_deref());
    state.document.now.text().unwrap_or_default().clone_into(&mut state.watcher.known);
    let left_out = match (library::is_equations(path), state.document.now.unfinished.is_some()) {
        (true, false) if state.document.is_edited() => {
            ". It holds the text alone; Save as… keeps the sliders too, in a preset."
        }
        (false, true) => ", with the last equations that ran.",
        _ => "",
    };
    state.messages.notice = format!("Saved {}{left_out}", path.display());
    Ok(())
}

/// Takes up the text that another program has written to the open file.
pub fn reload(state: &mut State, text: String) {
    let now = &state.document.now;
    if now.text() == Some(&text) {
        return;
    }
    let has_typing = now.text() != now.saved.setup.model.info().text();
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
    let (now, info) = (&state.document.now, state.document.info());
    let Some(text) = info.text() else { return Ok(now.preset.command(info.id, is_sweep)) };
    let source = |path: &Path| platform::quoted_for_shell(&path.to_string_lossy());
    match &now.path {
        Some(path) if library::is_equations(path) && now.saved.setup.model.info().text() == Some(text) => {
            Ok(now.preset.command(&source(path), is_sweep))
        }
        Some(path) if !state.document.is_edited() => {
            Ok(format!("insectarium {} {}", if is_sweep { "sweep" } else { "run" }, source(path)))
        }
        _ => refuse!("save first, so that the command has a file of these equations to name"),
    }
}

pub fn shelve(state: &mut State, change: &Change) -> Result<()> {
    let outcome = change.apply(&state.store)?;
    match change {
        Change::Rename { path, title } => state.document.follow_file(path, |version| {
            for preset in [&mut version.preset, &mut version.saved] {
                Arc::make_mut(preset).title.clone_from(title);
            }
        }),
        // Saving must not quietly bring the file back.
        Change::Delete(path) => state.document.follow_file(path, |version| version.path = None),
        Change::Copy { .. } | Change::Restore { .. } => {}
    }
    state.shelvings += 1;
    state.messages.done =
        Some(Told { text: outcome.told, remedy: Some(("Undo".to_owned(), Remedy::Shelve(outcome.reversal))) });
    Ok(())
}
