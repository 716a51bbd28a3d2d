//! Puts another preset, or another table, in the document.

use super::files;
use super::intent::Question;
use crate::app::state::file_tasks::FileTask;
use crate::app::state::layouts::Pane;
use crate::app::state::opening::Opening;
use crate::app::state::overlays::Pinned;
use crate::app::state::version::Version;
use crate::app::state::workspace::{DATA_VIEW, EQUATIONS_VIEW, MEASURE_VIEW};
use crate::app::state::{Rescued, State};
use crate::document::answers::is_answers;
use crate::document::experiments::Picture;
use crate::document::framing::Framing;
use crate::document::link::ShowOptions;
use crate::document::page::Page;
use crate::document::{Preset, library};
use crate::error::Result;
use crate::export::subject::Subject;
use crate::fit::binding::matching;
use crate::host::disk;
use crate::measure::study::Study;
use crate::run::settings::Pin;
use crate::runner::Command;
use crate::sim::Setup;
use crate::tables::{self, Data, ErrorModel, Table, Wanted};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What is left for the shell, which holds the views and the dialogs.
pub enum Sequel {
    Nothing,
    Ask(Question),
    CopyCommand,
    CopyTalkLink,
    /// Of the view in front.
    CopyMethods,
    /// To the file that the document came from.
    Save(PathBuf),
    /// What is on screen, as the last slide or in place of this one.
    CaptureSlide(Option<usize>),
    /// A link to the view in front, or the code that embeds it.
    CopyLink {
        embeds: bool,
    },
    /// Another preset has taken the document's place. It may want a picture shown.
    Opened(Option<Box<Framing>>, ShowOptions),
}

/// A class's answers are the only thing that is opened by the folder.
fn holds_answers(source: &Path) -> bool {
    is_answers(source) || (library::is_file(source) && disk::is_folder(source))
}

pub fn open(state: &mut State, source: PathBuf) -> Result<Sequel> {
    let is_table = tables::is_table(&source) && library::is_file(&source);
    if is_table && (state.workspace.tab == MEASURE_VIEW || state.has_no_model()) {
        state.file_tasks.add(FileTask::OpenTracks(vec![source]));
    } else if is_table {
        open_table(state, source, None);
    } else if holds_answers(&source) {
        state.file_tasks.add(FileTask::OpenAnswers(vec![source]));
    } else if library::is_talk(&source) {
        state.file_tasks.stop_reading();
        state.file_tasks.add(FileTask::OpenTalk(source));
    } else if !library::is_built_in(&source) {
        state.file_tasks.stop_reading();
        state.file_tasks.add(FileTask::Open(source));
    } else {
        return Ok(take_at_once(state, Opening::read(&source)?));
    }
    Ok(Sequel::Nothing)
}

pub fn open_files(state: &mut State, mut paths: Vec<PathBuf>) -> Result<Sequel> {
    if paths.iter().any(|path| holds_answers(path)) {
        paths.sort();
        state.file_tasks.add(FileTask::OpenAnswers(paths));
        return Ok(Sequel::Nothing);
    }
    if paths.len() > 1 && paths.iter().all(|path| tables::is_table(path)) {
        paths.sort();
        state.file_tasks.add(FileTask::OpenTracks(paths));
        return Ok(Sequel::Nothing);
    }
    paths.into_iter().next().map_or(Ok(Sequel::Nothing), |first| open(state, first))
}

pub fn open_rescued(state: &mut State) -> Sequel {
    let Some(Rescued { version, pinned }) = state.rescued.take() else { return Sequel::Nothing };
    state.messages.done = None;
    // If this work crashes again, the safe start is not to blame.
    state.store.end_probation();
    let figure = (!version.preset.framing.is_plain()).then(|| Preset::clone(&version.preset));
    let sequel = take_at_once(state, Opening { figure, ..Opening::of(version) });
    state.overlays.pinned = pinned.map(|pin| Pinned::computed(&pin, &state.waker));
    sequel
}

pub fn open_table(state: &mut State, path: PathBuf, sheet: Option<String>) {
    let preset = state.document.preset();
    let wanted = Wanted { sheet, ..matching::wanted(&preset.setup, preset.data.as_ref()) };
    state.file_tasks.add(FileTask::OpenTable(path, wanted));
}

/// The maps and bounds stay if the new table has the columns of the old.
pub fn take_table(state: &mut State, table: Arc<Table>, path: PathBuf) -> Result<()> {
    state.document.end_gesture();
    let is_alike =
        |old: &Data| old.table.columns.iter().all(|column| table.position(&column.key).is_some());
    let new = || Data { errors: ErrorModel::Each, ..Data::default() };
    let old = state.document.preset().data.clone().filter(is_alike).unwrap_or_else(new);
    let name = table.name.clone();
    state.document.change(|preset| {
        // The tick is shown only for a table that hides rows.
        let skips_hidden = old.skips_hidden && !table.hidden.is_empty();
        preset.data =
            Some(Data { record: None, rivals: Vec::new(), skips_hidden, ..old }.with_table(table));
        Ok(())
    })?;
    let mut files = std::mem::take(&mut state.fitting).files;
    files.insert(name, path);
    state.fitting.files = files;
    state.workspace.tab = DATA_VIEW.to_owned();
    enlarge(state, None);
    Ok(())
}

/// The same run of a built-in model's text.
fn as_written(setup: &Setup) -> Result<Option<Setup>> {
    let Some(as_text) = setup.model.capabilities().as_text else { return Ok(None) };
    let model = Preset::from_equations(&as_text.equations(&setup.values))?.setup.model;
    let mut written =
        Setup { seed: setup.seed, values: Setup::new(&model).values, ..setup.under(&model) };
    if setup.individual_columns().is_ok() && written.values.find("individuals").is_some() {
        written.values.set("individuals", 1.0)?;
    }
    Ok(Some(written))
}

pub fn edit_equations(state: &mut State) -> Result<Sequel> {
    let mut sequel = Sequel::Nothing;
    if let Some(written) = as_written(state.document.setup())? {
        let pin = match &state.overlays.pinned {
            Some(Pinned { pin, .. }) => {
                as_written(&pin.setup)?.map(|setup| Pin { setup, until: pin.until })
            }
            None => None,
        };
        let lost = state.document.setup().edits.len() - written.edits.len();
        let Preset { data, study, .. } = state.document.preset().clone();
        let preset = Preset { data, study, ..Preset::of(written) };
        let options = ShowOptions { shows_editor: true, ..ShowOptions::default() };
        sequel =
            take_at_once(state, Opening { options, ..Opening::of(Version::clean(preset, None)) });
        if lost > 0 {
            state.messages.warning = Some(format!(
                "The text has no counterpart for {}",
                crate::text::counted(lost as u64, "timed edit")
            ));
        }
        state.overlays.pinned = pin.map(|pin| Pinned::computed(&pin, &state.waker));
    }
    state.workspace.tab = EQUATIONS_VIEW.to_owned();
    Ok(sequel)
}

pub fn enlarge(state: &mut State, pane: Option<Pane>) {
    state.sides_are_hidden = pane.is_some();
    state.enlarged = pane;
}

pub fn begin_afresh(state: &mut State) {
    state.fitting = Default::default();
    state.measuring.fit = None;
    state.measuring.awaits_confirmation = false;
    // The user's own speed and pinned run carry over to another preset, but those of a scene do
    // not.
    if let Some(framing) = &state.viewing.framing {
        if framing.speed == Some(state.playback.speed) {
            state.playback.send(Command::Speed(1.0));
        }
        state.overlays.pinned = state
            .overlays
            .pinned
            .take()
            .filter(|own| framing.settings.run.pinned.as_ref() != Some(&own.pin));
    }
    state.restart_run();
    state.viewing = Default::default();
    state.messages.invites = false;
    state.export.page = state.export.page.without_words();
    state.openings += 1;
    state.presents_view = false;
    state.uncover_view();
    enlarge(state, None);
}

pub fn take_at_once(state: &mut State, opening: Opening) -> Sequel {
    state.file_tasks.stop_reading();
    take_up(state, opening)
}

fn is_new_model(version: &Version) -> bool {
    version.path.is_none()
        && version.stray.is_none()
        && version.text().is_some_and(library::is_starting_point)
}

/// A text that the user is working on opens in the editor, and any other on its run.
pub fn is_own_text(version: &Version) -> bool {
    let has_file = version.path.is_some() || version.stray.is_some();
    (version.text().is_some() && has_file) || is_new_model(version)
}

/// Replaces the document.
pub fn take_up(
    state: &mut State,
    Opening { version, figure, warnings, options }: Opening,
) -> Sequel {
    let framing = figure.map(|figure| figure.framing);
    files::keep_unsaved_work(state);
    state.workspace.note_recent(version.path.as_deref());
    if let Some(data) = &state.document.preset().data {
        state.last_data = Some(data.for_another_model());
    }
    if let Some(study) = state.document.preset().study.as_ref().filter(|study| study.has_tracks()) {
        state.measuring.last_study =
            Some(Study { free: Vec::new(), fit: None, variable: String::new(), ..study.clone() });
    }
    state.document.open(version);
    if is_new_model(&state.document.now) {
        // New models share their titles, and one must not find the stars of the last.
        *state.layout_mut() = Default::default();
    }
    begin_afresh(state);
    // The editor lists the doubts about equations, each beside its line.
    let doubts = state.document.preset().warnings();
    let mut warnings = warnings;
    warnings.retain(|warning| !doubts.iter().any(|doubt| warning.ends_with(doubt)));
    state.messages.warning = (!warnings.is_empty()).then(|| warnings.join(". "));

    state.is_presenting |= options.presents;
    let own_view = state.document.preset().picture();
    let is_asked_for = framing.is_some();
    let Some(framing) = framing.or((own_view != Picture::Run).then(Framing::default)) else {
        let shows_editor = options.shows_editor || is_own_text(&state.document.now);
        return Sequel::Opened(None, ShowOptions { shows_editor, ..options });
    };
    state.viewing.framing = is_asked_for.then(|| framing.clone());
    state.viewing.ignores_layout = is_asked_for && !state.document.has_built_in_scene();
    show_framed(state, framing, options)
}

/// Shows the scene of a preset that has come back by Undo or at a launch, since Save would
/// otherwise replace that unseen.
pub fn show_own_scene(state: &mut State) -> Sequel {
    let framing = state.document.preset().framing.clone();
    if framing.is_plain() {
        return Sequel::Opened(None, ShowOptions::default());
    }
    state.viewing.framing = Some(framing.clone());
    state.viewing.ignores_layout = !state.document.has_built_in_scene();
    show_framed(state, framing, ShowOptions::default())
}

fn show_framed(state: &mut State, mut framing: Framing, options: ShowOptions) -> Sequel {
    let view = *framing.view.get_or_insert(state.document.preset().picture());
    state.presents_view = state.is_presenting && !view.info().shows_run;
    if view.info().has_moment {
        state.frame_run(&framing);
    } else if let Some(speed) = framing.speed {
        state.playback.send(Command::Speed(speed));
    }
    state.export.dark = framing.dark;
    state.viewing.subject =
        Subject::of(&Preset { framing: framing.clone(), ..state.document.preset().clone() });
    if framing.page != Page::default() {
        state.export.subject.clone_from(&state.viewing.subject);
        state.export.page.clone_from(&framing.page);
    }
    let options =
        ShowOptions { shows_editor: options.shows_editor || framing.shows_editor, ..options };
    if options.plays || framing.plays {
        state.playback.play();
    }
    Sequel::Opened(Some(Box::new(framing)), options)
}
