//! Everything that the window knows. Nothing here draws.

pub mod answer_book;
mod changes;
mod checks;
pub mod crashes;
pub mod document;
mod drafts;
pub mod ensemble;
pub mod export;
pub mod file_tasks;
pub mod fitting;
pub mod home;
pub mod layouts;
pub mod lecture;
pub mod measuring;
pub mod messages;
pub mod opening;
pub mod overlays;
mod panels;
pub mod platform;
mod playback;
pub mod preview;
mod scene;
pub mod state_file;
pub mod store;
mod teaching;
pub mod user_library;
pub mod version;
pub mod viewing;
pub mod watcher;
pub mod wording;
pub mod workspace;

use crate::diagnostic::{Diagnostic, merge};
use crate::document::Preset;
use crate::error::Result;
use crate::figure::Plot;
use crate::message::Message;
use crate::run::overlay::Overlay;
use crate::run::settings::Pin;
use crate::runner::{Latest, Waker};
use crate::sim::commentary::Commentary;
use crate::sim::staging::Applies;
use crate::sim::{Depiction, Pace, Setup};
use answer_book::AnswerBook;
use checks::Checks;
use crashes::Start;
use document::Document;
use ensemble::{Ensemble, EnsembleRequest};
use export::Export;
use file_tasks::{FileTask, FileTasks};
use layouts::{Layout, Layouts, Pane};
use lecture::Lecture;
use messages::{Messages, Notice, Remedy};
use opening::Opening;
use overlays::{Overlays, Pinned};
use playback::Playback;
use std::sync::Arc;
use store::{Restored, Store};
use version::{ReadTable, Version};
use viewing::Viewing;
use watcher::Watch;
use workspace::{PanelRoom, Workspace};

/// The work that was open when the program crashed.
pub struct Rescued {
    pub version: Version,
    pub pinned: Option<Pin>,
}

pub struct State {
    pub document: Document,
    pub playback: Playback,
    pub overlays: Overlays,
    pub viewing: Viewing,
    pub lecture: Lecture,
    pub answer_book: AnswerBook,
    /// How to restore the preset that was just deleted, and the document then. Undo does that until
    /// the document changes.
    pub deletion: Option<(user_library::Change, Version)>,
    pub rescued: Option<Rescued>,
    pub ensemble: Ensemble,
    /// The size of the ensemble when it is switched on.
    pub runs: u64,
    pub checks: Checks,
    pub fitting: fitting::Fitting,
    pub measuring: measuring::Measuring,
    /// The snapshot's picture with the tracked animals in it, and the preset that it was made for.
    tracked: Option<(Depiction, Arc<Preset>)>,
    /// The table of the last preset that had one, to be set beside another model.
    pub last_data: Option<crate::tables::Data>,
    /// The snapshot's plots with everything else laid over them.
    pub plots: Vec<Plot>,
    plots_are_stale: bool,
    /// Counts the presets opened, so that each can start with its plots unzoomed.
    pub openings: u64,
    /// Counts the changes to the user's presets and drafts, so that their list can be read again.
    pub library_changes: u64,
    /// The pane that fills the view, and whether the side panels have made way for it.
    pub enlarged: Option<Pane>,
    pub sides_are_hidden: bool,
    pub panel_room: PanelRoom,
    pub is_presenting: bool,
    /// Set for a page that a link opened presenting, until it leaves that layout. It stores
    /// nothing.
    pub is_embedded: bool,
    /// Whether the presentation is of the view in front and not of the stage, as a link to a figure
    /// asks.
    pub presents_view: bool,
    pub layouts: Layouts,
    pub workspace: Workspace,
    pub store: Store,
    pub file_tasks: FileTasks,
    watcher: Latest<Watch>,
    table_reader: Latest<ReadTable>,
    pub export: Export,
    pub messages: Messages,
    pub waker: Waker,
}

impl State {
    /// `None` while the run is of another text than the editor's, since its places would be wrong.
    pub fn commentary(&self) -> Option<&Commentary> {
        let is_current = self.document.now.unfinished.is_none() && self.playback.shows_its_setup();
        is_current.then_some(&self.playback.snapshot.commentary)
    }

    pub fn new(restored: Restored, waker: Waker) -> Result<Self> {
        let invites = restored.document.is_none();
        let first_shown =
            || Opening::read(crate::models::FIRST_SHOWN.as_ref()).map(|opening| opening.version);
        let is_rescued = restored.document.is_some()
            && restored.start.is_some_and(|start| start != Start::Normal);
        let mut document = Document::new(restored.document.map_or_else(first_shown, Ok)?);
        let rescued = is_rescued
            .then(|| Rescued { version: document.now.clone(), pinned: restored.pinned.clone() });
        if is_rescued {
            document.open(first_shown()?);
        }
        let store = Store::new(restored.autosave, restored.start, &waker);
        let mut state = Self {
            playback: Playback::new(&waker, document.setup()),
            overlays: Overlays::default(),
            viewing: Viewing::default(),
            lecture: Lecture { talk: restored.talk.into(), ..Lecture::default() },
            answer_book: restored.answer_book,
            deletion: None,
            rescued: None,
            ensemble: Ensemble::new(document.setup()),
            runs: document.setup().replicates(),
            checks: Checks::default(),
            fitting: fitting::Fitting::default(),
            measuring: measuring::Measuring::default(),
            tracked: None,
            last_data: None,
            plots: Vec::new(),
            plots_are_stale: true,
            openings: 0,
            library_changes: 0,
            enlarged: None,
            sides_are_hidden: false,
            is_presenting: false,
            panel_room: PanelRoom::Both,
            is_embedded: false,
            presents_view: false,
            layouts: restored.layouts,
            workspace: restored.workspace,
            file_tasks: FileTasks::new(store.home.clone(), &waker),
            store,
            watcher: Latest::default(),
            table_reader: Latest::default(),
            export: Export::default(),
            messages: Messages { invites, ..Messages::default() },
            waker,
            document,
        };
        state.restart_run();
        match rescued {
            Some(rescued) => state.offer(rescued),
            None => {
                state.overlays.pinned =
                    restored.pinned.map(|pin| Pinned::computed(&pin, &state.waker))
            }
        }
        Ok(state)
    }

    /// Keeps the work that was open at a crash, and leaves it to the user to open that again.
    fn offer(&mut self, rescued: Rescued) {
        let name = rescued.version.preset.heading();
        let mut text =
            format!("Insectarium stopped unexpectedly last time, so it has not reopened “{name}”.");
        if rescued.version.is_edited() {
            text += " Your unsaved changes are kept under Drafts in the preset menu.";
            self.file_tasks.add(FileTask::KeepDraft(rescued.version.clone()));
        }
        self.messages.done =
            Some(Notice { text, remedy: Some(("Open it".to_owned(), Remedy::OpenRescued)) });
        self.rescued = Some(rescued);
    }

    /// The document's setup, with what its data set in the condition that is shown.
    pub fn shown_setup(&self) -> Setup {
        let shown = self.fitting.shown().filter(|_| self.document.preset().data.is_some());
        shown.map_or_else(
            || self.document.setup().clone(),
            |shown| shown.onto(self.document.setup()),
        )
    }

    /// Brings the run and its ensemble into line with the document.
    pub fn follow_setup(&mut self, is_new_gesture: bool) {
        let setup = self.shown_setup();
        if setup != self.playback.setup {
            self.update_run(is_new_gesture);
            self.ensemble.follow(&setup);
        }
    }

    /// Plays the document from its beginning. Only a pinned run of the same model stays.
    pub fn restart_run(&mut self) {
        let setup = &self.shown_setup();
        let mut pinned = self.overlays.pinned.take();
        if !self.playback.is_of_model(setup) {
            pinned = None;
        }
        if !self.playback.setup.is_same_model(setup) || self.runs == 1 {
            self.runs = setup.replicates();
        }
        self.overlays = Overlays { pinned, ..Overlays::default() };
        self.playback.load(setup);
        self.ensemble = Ensemble::new(setup);
        self.checks = Checks::default();
        self.plots_are_stale = true;
    }

    /// Brings the run into line with the document, and leaves its ensemble alone. A new gesture
    /// leaves a ghost.
    pub fn update_run(&mut self, is_new_gesture: bool) {
        let setup = &self.shown_setup();
        if is_new_gesture && setup.model.info().pace == Pace::Short {
            self.overlays.ghost.clone_from(&self.playback.snapshot.depiction.plots);
        }
        if !self.playback.setup.is_same_model(setup) {
            for layer in self.overlays.ghost.iter_mut().flat_map(|plot| &mut plot.layers) {
                layer.sets_axes = false;
            }
        }
        if self.playback.setup.replicates() != setup.replicates() {
            self.runs = setup.replicates();
        }
        let is_same_model = self.playback.setup.is_same_model(setup);
        if self.playback.update(setup) && is_same_model && self.applies() == Applies::FromNow {
            self.messages.notice =
                "That change applies from the start, so the run began again.".to_owned();
        }
        self.checks.requested = None;
        self.plots_are_stale = true;
    }

    pub fn layout(&self) -> &Layout {
        self.layouts.of(&layouts::key_of(&self.document.now))
    }

    pub fn layout_mut(&mut self) -> &mut Layout {
        self.layouts.of_mut(&layouts::key_of(&self.document.now))
    }

    pub fn can_undo(&self) -> bool {
        self.document.can_undo() || self.deletion.is_some()
    }

    /// A message of the engine's, in the window's words.
    pub fn plain(&self, message: impl Into<Message>) -> String {
        wording::plain(message, self.document.setup())
    }

    /// What the run on screen, its ensemble and its comparison with the data have had to assume.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.playback.snapshot.diagnostics.clone();
        merge(
            &mut diagnostics,
            self.ensemble.current().map_or(&[], |summary| &summary.diagnostics),
        );
        merge(
            &mut diagnostics,
            self.fitting.of_present_values().map_or(&[], |overlaid| &overlaid.diagnostics),
        );
        diagnostics
    }

    pub fn toggle_pin(&mut self) {
        let Playback { setup, snapshot, .. } = &self.playback;
        self.overlays.pinned = match self.overlays.pinned {
            Some(_) => None,
            None if self.playback.shows_its_setup() => {
                Some(Pinned::as_shown(setup, snapshot, &self.ensemble))
            }
            None => {
                let until = (setup.model.info().pace == Pace::Long).then_some(snapshot.time);
                Some(Pinned::computed(&Pin { setup: setup.clone(), until }, &self.waker))
            }
        };
        self.plots_are_stale = true;
    }

    pub fn dismiss_claim(&mut self) {
        self.overlays.claim = None;
        self.plots_are_stale = true;
    }

    /// Takes in what the background threads have sent.
    pub fn poll(&mut self) {
        if self.fitting.follow(&self.document.now.preset, &self.waker) {
            // The condition that the data show is no reason to leave the ensemble of which the run
            // is a replicate.
            let seed = self.ensemble.setup.seed;
            self.follow_setup(false);
            self.ensemble.setup.seed = seed;
            self.plots_are_stale = true;
        }
        let wanted = EnsembleRequest::new(
            &self.playback.setup,
            self.workspace.ensemble.then_some(self.runs),
        );
        self.plots_are_stale |= self.playback.poll();
        self.plots_are_stale |= self.ensemble.poll(wanted, &self.waker);
        if let Some(pinned) = &mut self.overlays.pinned {
            self.plots_are_stale |= pinned.poll(wanted, &self.waker);
        }
        self.follow_lesson();
        self.checks.poll(&self.playback.setup, &self.waker);
        self.export.poll(&mut self.messages);
        self.store.follow_probation(&self.waker);

        self.follow_tracks();
        if self.plots_are_stale {
            self.plots = self.compose_plots();
            self.plots_are_stale = false;
        }
    }

    fn follow_tracks(&mut self) {
        let preset = &self.document.now.preset;
        self.plots_are_stale |= self.measuring.follow_tracks(preset, &self.waker);
        let is_measuring = self.plotted_view() == workspace::MEASURE_VIEW;
        self.measuring.follow_measures(is_measuring.then_some(preset), &self.waker);

        self.plots_are_stale |=
            self.tracked.as_ref().is_some_and(|(_, made_for)| !Arc::ptr_eq(made_for, preset));
        if self.plots_are_stale {
            let snapshot = &self.playback.snapshot;
            let tracks = preset.study.as_ref().zip(self.measuring.recording.as_ref());
            self.tracked = tracks.filter(|_| snapshot.is_depicted).map(|(study, recording)| {
                (
                    study.onto(
                        snapshot.depiction.clone(),
                        recording,
                        &preset.setup,
                        snapshot.selected,
                    ),
                    Arc::clone(preset),
                )
            });
        }
    }

    /// The moment on screen, with any tracked animals.
    pub fn depiction(&self) -> &Depiction {
        self.tracked.as_ref().map_or(&self.playback.snapshot.depiction, |(depiction, _)| depiction)
    }

    /// Whether tracks are being looked at with no model.
    pub fn has_no_model(&self) -> bool {
        crate::tracks::no_model::is_it(self.document.setup())
    }

    /// The text that another program has written to the open file. While this one may be writing
    /// it, nothing is watched.
    pub fn changed_text(&mut self) -> Option<String> {
        let now = &self.document.now;
        let watched =
            now.path.clone().zip(now.file_text.clone()).filter(|_| self.file_tasks.is_idle());
        let watch = watched.map(|(path, known)| Watch { path, known });
        self.watcher.follow(watch.clone(), &self.waker);
        self.watcher.reply_to(&watch?).cloned()
    }

    /// The document once the table that its typed text waits for has been read.
    pub fn with_awaited_table(&mut self) -> Option<Version> {
        let request = self.document.now.table_to_read();
        self.table_reader.follow(request.clone(), &self.waker);
        self.document.now.with_table(self.table_reader.reply_to(&request?)?.clone())
    }

    fn compose_plots(&self) -> Vec<Plot> {
        let summary = self.ensemble.plotted();
        let overlay = Overlay {
            summary,
            pinned: self.overlays.pinned.as_ref().map_or(&[], |pinned| &pinned.plots),
            ghost: if summary.is_none() { &self.overlays.ghost } else { &[] },
            claim: self.overlays.claim.as_ref(),
            data: self.fitting.overlaid().map_or(&[], |overlaid| &overlaid.marks),
        };
        let mut plots: Vec<Plot> =
            self.depiction().plots.iter().map(|plot| overlay.onto(plot)).collect();
        let place = plots.len().min(2);
        plots
            .splice(place..place, summary.iter().flat_map(|summary| summary.plots.iter().cloned()));
        plots
    }
}
