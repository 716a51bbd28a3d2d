//! Carries out an intent.

use super::files;
use super::intent::{Intent, Message, Question};
use crate::app::state::document::{Opening, Version};
use crate::app::state::layouts::{Layout, Pane};
use crate::app::state::messages::{Remedy, Told};
use crate::app::state::workspace::{DATA_VIEW, EQUATIONS_VIEW, RUN_VIEW, SidePanel};
use crate::app::state::{State, wording};
use crate::document::Preset;
use crate::document::framing::{Framing, Picture};
use crate::error::{Error, Result};
use crate::figure::Point;
use crate::host::clock;
use crate::numerics::random::replicate_seed;
use crate::runner::Command;
use crate::sim::{Action, Pace, Setup};
use crate::tables::{self, Data, Table};
use std::path::Path;
use std::sync::Arc;

/// What is left for the shell, which holds the views and the dialogs.
pub enum Sequel {
    Nothing,
    Ask(Question),
    CopyCommand,
    /// Another preset has taken the document's place. It may want a picture shown.
    Opened(Option<Box<Framing>>),
}

/// A refusal in the window's words, with its mend if there is an obvious one.
fn explain(state: &State, intent: &Intent, error: &Error) -> Told {
    match intent {
        Intent::Open(_) | Intent::Save | Intent::SaveAs(..) | Intent::Shelve(_) => {
            wording::quoted(&error.to_string()).into()
        }
        Intent::Set(settings) => {
            let remedy = state.document.setup().mend(settings).map(|(parameter, value)| {
                let label = format!("Also set {} to {}", parameter.label, parameter.in_words(value));
                (label, Remedy::Set([&settings[..], &[(parameter, value)]].concat()))
            });
            Told { text: state.plain(error), remedy }
        }
        _ => state.plain(error).into(),
    }
}

pub fn carry_out(state: &mut State, intent: Intent) -> std::result::Result<Sequel, Told> {
    let is_new_gesture = !state.document.is_in_gesture();
    let sequel = apply(state, intent.clone()).map_err(|error| explain(state, &intent, &error))?;
    if !state.playback.is_of_model(state.document.setup()) {
        // Undo has gone back to another model.
        begin_afresh(state);
        return Ok(Sequel::Opened(None));
    }
    if *state.document.setup() != state.playback.setup {
        state.update_run(is_new_gesture);
        state.ensemble.follow(state.document.setup());
    }
    Ok(sequel)
}

fn apply(state: &mut State, intent: Intent) -> Result<Sequel> {
    match intent {
        Intent::Set(settings) => state.document.set(&settings, state.playback.snapshot.time)?,
        Intent::Act(action, at) => act(state, action, at)?,
        Intent::Seed(seed) => change_setup(state, |setup| setup.seed = seed)?,
        Intent::NewSeed => {
            change_setup(state, |setup| setup.seed = replicate_seed(setup.seed, clock::entropy()) % 1_000_000)?
        }
        Intent::RemoveEdit(index) => change_setup(state, |setup| {
            setup.edits.remove(index);
        })?,
        Intent::RemoveAllEdits => change_setup(state, |setup| setup.edits.clear())?,
        Intent::Plan(plan) => state.document.change(|preset| {
            if let Some(plan) = &plan {
                plan.check()?;
            }
            preset.sweep = plan;
            Ok(())
        })?,
        Intent::Revert => {
            let now = &state.document.now;
            state.document.replace(Version { preset: Arc::clone(&now.saved), unfinished: None, ..now.clone() });
        }
        Intent::Undo => state.document.undo(),
        Intent::Redo => state.document.redo(),

        Intent::Open(source) if tables::is_table(&source) => open_table(state, &source)?,
        Intent::Data(data) => change_data(state, data)?,
        Intent::Fit => state.fitting.start(Arc::clone(&state.document.now.preset), &state.waker),
        Intent::TakeFit(fitted) => {
            state.document.end_gesture();
            state.document.change(|preset| fitted.apply_to(preset))?;
            state.fitting.outcome = Some((*fitted, Arc::clone(&state.document.now.preset)));
        }
        Intent::Open(source) => return Ok(take_up(state, Opening::read(&source)?)),
        Intent::OpenClaim(claim) => {
            let sequel = take_up(state, Opening::read(claim.preset.as_ref())?);
            state.overlays.claim = Some(claim);
            state.playback.seek(f64::INFINITY);
            return Ok(sequel);
        }
        Intent::Adopt(preset) => {
            let saved = Arc::new(Preset::new(&preset.setup.model));
            let version = Version { preset: Arc::new(*preset), saved, path: None, unfinished: None };
            return Ok(take_up(state, Opening { version, framing: None, warnings: Vec::new() }));
        }
        Intent::EditEquations => return edit_equations(state),
        Intent::Rewrite(text) => state.document.type_text(text),
        Intent::Reload(text) => files::reload(state, text),
        Intent::VisitReplicate(seed) => {
            change_setup(state, |setup| setup.seed = seed)?;
            state.update_run(true);
            state.messages.notice = format!("This is the replicate with seed {seed}.");
        }
        Intent::VisitSweepPoint { setup, is_of_document } => {
            if !is_of_document {
                files::keep_unsaved_work(state);
            }
            change_setup(state, |own| *own = setup)?;
            state.restart_run();
            state.workspace.tab = RUN_VIEW.to_owned();
            enlarge(state, None);
        }

        Intent::Run(command) => state.playback.send(command),
        Intent::TogglePlay => state.playback.toggle(),
        Intent::Step(rows) => {
            state.playback.pause();
            state.playback.send(Command::Step(rows));
        }
        Intent::Reset => {
            state.playback.pause();
            state.playback.seek(f64::NEG_INFINITY);
        }
        Intent::JumpToLandmark => jump(state),
        Intent::TogglePin => state.toggle_pin(),
        Intent::ToggleEnsemble => state.workspace.ensemble = !state.workspace.ensemble,
        Intent::EnsembleSize(runs) => state.runs = runs,
        Intent::CheckStep => state.checks.request(state.document.setup(), &state.waker),

        Intent::Ask(question) => return Ok(Sequel::Ask(question)),
        Intent::Save => match state.document.now.path.clone() {
            Some(path) => files::save(state, state.document.preset().clone(), &path)?,
            None => return Ok(Sequel::Ask(Question::SaveAs)),
        },
        Intent::SaveAs(preset, path) => files::save(state, *preset, &path)?,
        Intent::Export(order, path) => {
            state.export.start(*order, path, &state.waker)?;
            state.messages.notice = "Exporting…".to_owned();
        }
        Intent::Shelve(change) => files::shelve(state, &change)?,
        Intent::AbandonExport => state.export.job = None,
        Intent::KeepOpen => state.export.is_closing = false,
        Intent::CopyCommand => return Ok(Sequel::CopyCommand),

        Intent::Show(view) => {
            state.workspace.tab = view.to_owned();
            enlarge(state, None);
        }
        Intent::Enlarge(pane) => enlarge(state, pane),
        Intent::Resize(shares) => layout(state).shares.extend(shares),
        Intent::Stage(plots) => layout(state).plots = Some(plots),
        Intent::ResetLayout => {
            layout(state).shares.clear();
            layout(state).plots = None;
            enlarge(state, None);
        }
        Intent::ToggleStar(key) => {
            let starred = &mut layout(state).starred;
            match starred.iter().position(|known| *known == key) {
                Some(index) => drop(starred.remove(index)),
                None => starred.push(key),
            }
        }
        Intent::TogglePresentation => state.is_presenting = !state.is_presenting,
        Intent::ToggleSidebar => {
            state.workspace.sidebar_open = state.sides_are_hidden || !state.workspace.sidebar_open;
            state.sides_are_hidden = false;
        }
        Intent::ToggleSidePanel(panel) => {
            let is_open = state.workspace.side_panel == panel && !state.sides_are_hidden;
            state.workspace.side_panel = if is_open { SidePanel::Closed } else { panel };
            state.sides_are_hidden = false;
        }
        Intent::Theme(theme) => state.workspace.theme = theme,
        Intent::Complain(error) => return Err(error),
        Intent::Dismiss(Message::Error) => state.messages.error = None,
        Intent::Dismiss(Message::Warning) => state.messages.warning = None,
        Intent::Dismiss(Message::Done) => state.messages.done = None,
        Intent::Dismiss(Message::Invitation) => state.messages.invites = false,
        Intent::Dismiss(Message::Claim) => state.dismiss_claim(),
        Intent::Dismiss(Message::StepCheck) => state.checks.requested = None,
    }
    Ok(Sequel::Nothing)
}

fn change_data(state: &mut State, data: Option<Data>) -> Result<()> {
    state.document.change(|preset| {
        preset.data = data;
        Ok(())
    })
}

/// The maps and bounds stay if the new table has the columns of the old.
fn open_table(state: &mut State, path: &Path) -> Result<()> {
    let table = Arc::new(Table::open(path)?);
    let is_alike = |old: &Data| old.table.columns.iter().all(|column| table.position(&column.key).is_some());
    let old = state.document.preset().data.clone().filter(is_alike).unwrap_or_default();
    change_data(state, Some(Data { table, ..old }))?;
    state.fitting = Default::default();
    state.workspace.tab = DATA_VIEW.to_owned();
    enlarge(state, None);
    Ok(())
}

fn edit_equations(state: &mut State) -> Result<Sequel> {
    let setup = state.document.setup();
    let mut sequel = Sequel::Nothing;
    if let Some(as_text) = setup.model.capabilities().as_text {
        let model = Preset::from_equations(&as_text.equations(&setup.values))?.setup.model;
        let mut written = Setup { seed: setup.seed, ..setup.under(&model) };
        written.values = Setup::new(&model).values;
        if setup.individual_columns().is_ok() {
            written.values.set("individuals", 1.0)?;
        }
        sequel = take_up(
            state,
            Opening {
                version: Version::clean(
                    Preset { data: state.document.preset().data.clone(), ..Preset::of(written) },
                    None,
                ),
                framing: None,
                warnings: Vec::new(),
            },
        );
    }
    state.workspace.tab = EQUATIONS_VIEW.to_owned();
    Ok(sequel)
}

fn change_setup(state: &mut State, change: impl FnOnce(&mut Setup)) -> Result<()> {
    state.document.change(|preset| {
        change(&mut preset.setup);
        Ok(())
    })
}

fn act(state: &mut State, action: &'static Action, at: Point) -> Result<()> {
    let snapshot = &state.playback.snapshot;
    if state.document.info().pace == Pace::Long {
        return state.document.act(action, at, snapshot.time);
    }
    // A short run is watched from the moment of the action, which is its start if it had ended.
    let time = if snapshot.ended { 0.0 } else { snapshot.time };
    state.document.act(action, at, time)?;
    state.playback.seek(time);
    state.playback.play();
    Ok(())
}

fn layout(state: &mut State) -> &mut Layout {
    state.layouts.of_mut(state.document.info().id)
}

fn enlarge(state: &mut State, pane: Option<Pane>) {
    state.sides_are_hidden = pane.is_some();
    state.enlarged = pane;
}

fn jump(state: &mut State) {
    let setup = state.document.setup();
    let Some(landmark) = setup.landmark() else { return };
    if let Some(speed) = landmark.speed {
        state.playback.send(Command::Speed(speed));
    }
    state.playback.seek(landmark.time);
    state.playback.play();
}

fn begin_afresh(state: &mut State) {
    state.restart_run();
    state.openings += 1;
    state.fitting = Default::default();
    enlarge(state, None);
}

/// Replaces the document.
fn take_up(state: &mut State, Opening { mut version, framing, warnings }: Opening) -> Sequel {
    files::keep_unsaved_work(state);
    if version.path.as_ref().is_some_and(|path| {
        path.starts_with(state.store.drafts_folder()) || path.starts_with(state.store.deleted_folder())
    }) {
        version.path = None;
    }
    state.workspace.note_recent(version.path.as_deref());
    state.document.end_gesture();
    state.document.replace(version);
    begin_afresh(state);
    // The editor lists the doubts about equations, each beside its line.
    let (doubts, mut warnings) = (state.document.preset().doubts(), warnings);
    warnings.retain(|warning| !doubts.iter().any(|doubt| warning.ends_with(doubt)));
    if state.document.info().script.is_some() && framing.is_none() {
        state.workspace.tab = EQUATIONS_VIEW.to_owned();
    }
    state.messages.warning = (!warnings.is_empty()).then(|| warnings.join(". "));

    let own_view = state.document.preset().picture();
    let Some(mut framing) = framing.or((own_view != Picture::Run).then(Framing::default)) else {
        return Sequel::Opened(None);
    };
    let view = *framing.view.get_or_insert(own_view);
    if matches!(view, Picture::Run | Picture::Arena | Picture::Phase) {
        state.frame_run(&framing);
    }
    if let [only] = &framing.plots[..] {
        state.enlarged = Some(Pane::Plot(only.clone()));
    } else if view == Picture::Arena {
        state.enlarged = Some(Pane::Arena);
    }
    state.export.dark = framing.dark;
    Sequel::Opened(Some(Box::new(framing)))
}
