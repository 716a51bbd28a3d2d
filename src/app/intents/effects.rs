//! Carries out an intent.

use super::intent::{Intent, Message, Question};
use super::opening::{
    Sequel, begin_afresh, edit_equations, enlarge, open, open_files, open_rescued, open_table,
    show_own_scene, take_at_once, take_table, take_up,
};
use super::{files, talks, tracks};
use crate::app::state::file_tasks::{Done, FileTask};
use crate::app::state::fitting::Finished;
use crate::app::state::messages::{Notice, Remedy};
use crate::app::state::opening::Opening;
use crate::app::state::version::Version;
use crate::app::state::workspace::{EQUATIONS_VIEW, RUN_VIEW, SidePanel};
use crate::app::state::{State, wording};
use crate::document::link::{ShowOptions, Site};
use crate::document::{Preset, answers, library};
use crate::error::{Error, Result};
use crate::figure::Point;
use crate::host::clock;
use crate::numerics::random::replicate_seed;
use crate::runner::requests::CheckStep;
use crate::runner::{Command, Job};
use crate::sim::{Action, Pace, Setup};
use std::sync::Arc;

/// A refusal in the window's words, with its mend if there is an obvious one.
fn explain(state: &State, intent: &Intent, error: &Error) -> Notice {
    match intent {
        Intent::Open(_) | Intent::OpenFiles(_) => wording::quoted(error).into(),
        Intent::Set(settings) => {
            let remedy = state.document.setup().mend(settings).map(|(parameter, value)| {
                let label =
                    format!("Also set {} to {}", parameter.label, parameter.in_words(value));
                (label, Remedy::Set([&settings[..], &[(parameter, value)]].concat()))
            });
            Notice { text: state.plain(error), remedy }
        }
        _ => state.plain(error).into(),
    }
}

pub fn carry_out(state: &mut State, intent: Intent) -> std::result::Result<Sequel, Notice> {
    let is_new_gesture = !state.document.is_in_gesture();
    let sequel = apply(state, intent.clone()).map_err(|error| explain(state, &intent, &error))?;
    Ok(follow_document(state, sequel, is_new_gesture))
}

/// Takes up one reply of the background work that changes the document, if one has come.
pub fn receive(state: &mut State) -> Option<std::result::Result<Sequel, Notice>> {
    let sequel = if let Some(text) = state.changed_text() {
        files::reload(state, text);
        Ok(Sequel::Nothing)
    } else if let Some(version) = state.with_awaited_table() {
        state.document.now = version;
        Ok(Sequel::Nothing)
    } else if let Some(done) = state.file_tasks.take_done() {
        done.and_then(|done| conclude(state, done)).map_err(wording::quoted)
    } else if let Some(fitted) = state.measuring.take_fitted() {
        fitted
            .and_then(|(asked, fitted)| tracks::end_fit(state, &asked, fitted))
            .map(|()| Sequel::Nothing)
            .map_err(|error| state.plain(error))
    } else {
        let finished = state.fitting.take_finished()?;
        finished
            .and_then(|finished| end_fit(state, finished))
            .map(|()| Sequel::Nothing)
            .map_err(|error| state.plain(error))
    };
    Some(sequel.map(|sequel| follow_document(state, sequel, true)).map_err(Notice::from))
}

fn conclude(state: &mut State, done: Done) -> Result<Sequel> {
    match done {
        Done::Opened(opening) => return Ok(take_up(state, *opening)),
        Done::Table(table, path) => take_table(state, table, path)?,
        Done::Tracks(files) => return tracks::take_files(state, files),
        Done::Saved { asked, saved } => files::saved(state, &asked, &saved),
        Done::Draft(is_new) => files::drafted(state, is_new),
        Done::Talk(talk, path) => return Ok(talks::opened(state, talk, path)),
        Done::Class(class) => state.lecture.class = Some(class),
        Done::Written(path) if answers::is_answers(&path) => {
            state.lecture.handed_in = state.answers().cloned()
        }
        Done::Written(path) => state.messages.notice = format!("Saved {}", path.display()),
        Done::TalkKept(copy) => talks::kept(state, copy),
        Done::TalkMoved(talk, path) => talks::moved(state, &talk, path),
        Done::LibraryChanged(change, outcome) => files::library_changed(state, &change, outcome),
    }
    Ok(Sequel::Nothing)
}

fn follow_document(state: &mut State, sequel: Sequel, is_new_gesture: bool) -> Sequel {
    if !state.playback.is_of_model(state.document.setup()) {
        // Undo has gone back to another model.
        begin_afresh(state);
        return Sequel::Opened(None, ShowOptions::default());
    }
    state.follow_setup(is_new_gesture);
    sequel
}

/// A fit of settings that have since changed is shown, and taken only on request.
fn end_fit(state: &mut State, finished: Finished) -> Result<()> {
    let is_of_document = state.fitting.finished.insert(finished).is_of(state.document.preset());
    if is_of_document {
        return take_fit(state);
    }
    state.messages.notice =
        "The settings changed during the fit, so its values were not taken.".to_owned();
    Ok(())
}

fn take_fit(state: &mut State) -> Result<()> {
    let Some(finished) = &state.fitting.finished else { return Ok(()) };
    state.document.end_gesture();
    state.document.change(|preset| preset.take_fit(&finished.fitted))?;
    // The document now keeps the result, unless it was cancelled.
    if let Some(assessment) = &finished.fitted.assessment {
        state.fitting.closest_pair.clone_from(&assessment.closest_pair);
        state.fitting.finished = None;
    }
    Ok(())
}

fn apply(state: &mut State, intent: Intent) -> Result<Sequel> {
    match intent {
        Intent::Set(settings) => state.set(&settings)?,
        Intent::SetFromStart(settings) => state.document.set_from_start(&settings)?,
        Intent::StartAt(settings) => state.start_at(&settings)?,
        Intent::Applies(applies) => {
            state.viewing.applies =
                Some(applies).filter(|&own| own != state.document.info().usual_applies());
        }
        Intent::Act(action, at) => act(state, action, at)?,
        Intent::Seed(seed) => change_setup(state, |setup| setup.seed = seed)?,
        Intent::NewSeed => change_setup(state, |setup| {
            setup.seed = replicate_seed(setup.seed, clock::entropy()) % 1_000_000
        })?,
        Intent::RemoveEdits(indices) => change_setup(state, |setup| {
            setup.edits.drain(indices);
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
            state.document.replace(Version {
                preset: Arc::clone(&now.saved),
                unfinished: None,
                ..now.clone()
            });
        }
        // Before the first change to a lesson's slide lies another slide.
        Intent::Undo if state.workspace.lesson.is_some() && !state.document.is_edited() => {}
        Intent::Undo => return Ok(travel(state, files::undo)),
        Intent::Redo => return Ok(travel(state, |state| state.document.redo())),

        Intent::Data(data) => state.document.change(|preset| {
            preset.data = data;
            Ok(())
        })?,
        Intent::Fit => state.fitting.start(&state.document.now.preset, &state.waker),
        Intent::CancelFit => {
            if let Some((job, _)) = &mut state.fitting.fit {
                job.cancel();
            }
        }
        Intent::TakeFit => take_fit(state)?,
        Intent::Study(study) => tracks::change(state, *study)?,
        Intent::ConfirmTracks => state.measuring.awaits_confirmation = false,
        Intent::MeasureResults(is_wanted) => tracks::measure_results(state, is_wanted)?,
        Intent::FitTracks { is_rival } => {
            state.measuring.start_fit(&state.document.now.preset, is_rival, &state.waker)?
        }
        Intent::CancelTrackFit => state.measuring.fit = None,
        Intent::OpenFiles(paths) => return open_files(state, paths),
        Intent::Open(source) => return open(state, source),
        Intent::OpenSheet(path, sheet) => open_table(state, path, Some(sheet)),
        Intent::StopReading => state.file_tasks.stop_reading(),
        Intent::OpenClaim(claim) => {
            let sequel = take_at_once(state, Opening::read(claim.preset.as_ref())?);
            state.overlays.claim = Some(claim);
            state.playback.seek(f64::INFINITY);
            return Ok(sequel);
        }
        Intent::OpenRescued => return Ok(open_rescued(state)),
        Intent::Adopt(preset) => {
            let saved = Arc::new(Preset::new(&preset.setup.model));
            return Ok(take_at_once(
                state,
                Opening::of(Version { saved, ..Version::clean(*preset, None) }),
            ));
        }
        Intent::EditEquations => return edit_equations(state),
        Intent::Rewrite(text) => state.document.type_text(text),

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
            state.presents_view = false;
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
        Intent::CheckStep => {
            state.checks.requested = Some(Job::start(CheckStep(state.shown_setup()), &state.waker));
        }

        Intent::Ask(question) => return Ok(Sequel::Ask(question)),
        Intent::Save => match state.document.now.path.clone() {
            Some(path) => return Ok(Sequel::Save(path)),
            None => return Ok(Sequel::Ask(Question::SaveAs)),
        },
        Intent::SaveAs(preset, path) => {
            state.viewing.declines_scene =
                state.has_scene() && preset.framing.is_plain() && !library::is_equations(&path);
            files::save(state, preset, path);
        }
        Intent::WriteText(text, path) => state.file_tasks.add(FileTask::WriteText(text, path)),
        Intent::Talk(intent) => return Ok(talks::apply(state, intent)),
        Intent::Export(order, path) => state.export.start(*order, path, &state.waker)?,
        Intent::ChangeLibrary(change) => state.file_tasks.add(FileTask::ChangeLibrary(change)),
        Intent::CancelExport(path) => state.export.cancel(&path),
        Intent::AbandonExports => state.export.pending.clear(),
        Intent::KeepOpen => state.export.is_closing = false,
        Intent::CopyCommand => return Ok(Sequel::CopyCommand),
        Intent::CopyMethods => return Ok(Sequel::CopyMethods),
        Intent::CopyLink => return Ok(Sequel::CopyLink { embeds: false }),
        Intent::CopyEmbedCode => return Ok(Sequel::CopyLink { embeds: true }),
        Intent::Site(address) => {
            if !address.is_empty() {
                Site::parse(&address)?;
            }
            state.workspace.site = address;
        }

        Intent::Show(view) => {
            state.workspace.tab = view.to_owned();
            state.uncover_view();
            enlarge(state, None);
        }
        Intent::Enlarge(pane) => enlarge(state, pane),
        Intent::Camera(camera) => state.viewing.camera = camera,
        Intent::Ranges(ranges) => {
            state.viewing.ranges.insert(state.plotted_view().to_owned(), ranges);
        }
        Intent::AllPlots(are_shown) => {
            state.viewing.shows_all_plots = are_shown;
            state.viewing.chosen.clear();
        }
        Intent::Resize(shares) => state.layout_mut().shares.extend(shares),
        Intent::Stage(plots) => {
            if !state.viewing.ignores_layout {
                state.layout_mut().plots = Some(plots.clone());
            }
            state.viewing.kept = Some(plots);
        }
        Intent::ResetLayout => {
            state.layout_mut().shares.clear();
            state.layout_mut().plots = None;
            state.viewing.kept = None;
            enlarge(state, None);
        }
        Intent::ToggleStar(key) => {
            let mut starred = state.starred().to_vec();
            match starred.iter().position(|known| *known == key) {
                Some(index) => drop(starred.remove(index)),
                None => starred.push(key),
            }
            if !state.viewing.ignores_layout {
                state.layout_mut().starred.clone_from(&starred);
            }
            state.viewing.starred = Some(starred);
        }
        Intent::TogglePresentation => {
            state.is_presenting = !state.is_presenting;
            // A slide is presented as it is, whatever its view.
            state.presents_view = state.lecture.current.is_some()
                && ![RUN_VIEW, EQUATIONS_VIEW].contains(&state.workspace.tab.as_str());
        }
        Intent::ToggleSidebar => state.toggle_sidebar(),
        Intent::CloseSidePanel => state.close_side_page(),
        Intent::ToggleSidePanel(panel) => {
            let is_open = state.workspace.side_panel == panel
                && !state.sides_are_hidden
                && !state.lecture.shows_panel;
            state.lecture.shows_panel = false;
            state.workspace.side_panel = if is_open { SidePanel::Closed } else { panel };
            state.sides_are_hidden = false;
        }
        Intent::Theme(theme) => state.workspace.theme = theme,
        Intent::Complain(error) => return Err(error),
        Intent::Dismiss(Message::Error) => state.messages.error = None,
        Intent::Dismiss(Message::Warning) => state.messages.warning = None,
        Intent::Dismiss(Message::Done) => state.messages.done = None,
        Intent::Introduce => state.messages.invites = !state.layout().is_introduced,
        Intent::Dismiss(Message::Invitation) => {
            state.messages.invites = false;
            state.layout_mut().is_introduced = true;
        }
        Intent::Dismiss(Message::Claim) => state.dismiss_claim(),
        Intent::Dismiss(Message::StepCheck) => state.checks.requested = None,
    }
    Ok(Sequel::Nothing)
}

/// Goes to another version of the document, which may be of another preset altogether.
fn travel(state: &mut State, go: impl FnOnce(&mut State)) -> Sequel {
    let left = Arc::clone(&state.document.now.saved);
    go(state);
    let saved = &state.document.now.saved;
    let viewed = &state.viewing.framing;
    if *saved == left || (saved.framing.is_plain() && viewed.is_none()) {
        return Sequel::Nothing;
    }
    begin_afresh(state);
    show_own_scene(state)
}

fn change_setup(state: &mut State, change: impl FnOnce(&mut Setup)) -> Result<()> {
    state.document.change(|preset| {
        change(&mut preset.setup);
        Ok(())
    })
}

fn act(state: &mut State, action: Arc<Action>, at: Point) -> Result<()> {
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

fn jump(state: &mut State) {
    let setup = state.document.setup();
    let Some(landmark) = setup.landmark() else { return };
    if let Some(speed) = landmark.speed {
        state.playback.send(Command::Speed(speed));
    }
    state.playback.seek(landmark.time);
    state.playback.play();
}
