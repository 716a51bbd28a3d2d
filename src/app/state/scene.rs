//! What is on screen as a [`Framing`], and back. Links, slides, saved scenes, figures and the
//! stored state all use this.

use super::State;
use super::changes::has_a_now;
use super::layouts::Pane;
use super::overlays::Pinned;
use super::workspace::{EQUATIONS_VIEW, RUN_VIEW};
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::{ARENA, Framing, Panes};
use crate::figure::lens::{Camera, Ranges};
use crate::figure::plot::worth_showing;
use crate::run::settings::{Replicates, RunSettings};
use crate::runner::Command;

impl State {
    /// The keys of the sliders that a presentation shows.
    pub fn starred(&self) -> &[String] {
        match &self.viewing.starred {
            Some(starred) => starred,
            None if self.viewing.ignores_layout => &[],
            None => &self.layout().starred,
        }
    }

    /// Those of them that the document has. Typing may have taken a parameter away.
    pub fn starred_in_document(&self) -> Vec<String> {
        let values = &self.document.setup().values;
        self.starred().iter().filter(|key| values.find(key).is_some()).cloned().collect()
    }

    /// The ids of the plots that the model puts beside the arena.
    pub fn usual_plots(&self) -> Vec<String> {
        match self.document.info().staging.story {
            [] => {
                // Beside an arena, no plot is better than one of a constant.
                let has_arena = self.document.info().has_written_arena();
                let telling =
                    worth_showing(&self.plots).filter(|plot| !(has_arena && plot.is_redundant));
                telling.take(3).map(|plot| plot.id.clone()).collect()
            }
            story => story.iter().map(|&id| id.to_owned()).collect(),
        }
    }

    /// The ids of the plots beside the arena, if they are not the usual ones.
    pub fn kept(&self) -> Option<&[String]> {
        let of_layout = self.layout().plots.as_deref().filter(|_| !self.viewing.ignores_layout);
        let ids = self.viewing.kept.as_deref().or(of_layout)?;
        // Written equations may have been replaced by others, with other plots.
        let is_outdated = self.document.info().script.is_some()
            && !ids.is_empty()
            && !self.plots.iter().any(|plot| ids.contains(&plot.id));
        (!is_outdated && ids != self.usual_plots()).then_some(ids)
    }

    /// A presentation is of the stage, unless it was opened on a scene of all plots.
    pub fn shows_all_plots(&self) -> bool {
        let is_opened_so =
            self.viewing.framing.as_ref().is_some_and(|opened| opened.panes == Panes::AllPlots);
        self.viewing.shows_all_plots && (!self.is_presenting || is_opened_so)
    }

    /// Whether the plots on screen are the run's, as they are beside the equations and on a
    /// presentation's stage.
    pub fn shows_run(&self) -> bool {
        [RUN_VIEW, EQUATIONS_VIEW].contains(&self.workspace.tab.as_str())
            || (self.is_presenting && !self.presents_view)
    }

    /// The id of the view whose plots are on screen.
    pub fn plotted_view(&self) -> &str {
        if self.shows_run() { RUN_VIEW } else { &self.workspace.tab }
    }

    pub fn ranges(&self) -> Ranges {
        self.viewing.ranges.get(self.plotted_view()).cloned().unwrap_or_default()
    }

    /// Whether the user has arranged something that a preset keeps only with its scene.
    pub fn has_scene(&self) -> bool {
        let has_kept_plots = self.viewing.kept.is_some() && self.kept().is_some();
        has_kept_plots
            || self.viewing.shows_all_plots
            || self.viewing.starred.is_some()
            || self.has_more_than_panes()
    }

    /// Whether that is more than a choice of panes and sliders, which goes as well with a run that plays as
    /// with one moment.
    pub fn has_more_than_panes(&self) -> bool {
        let is_arranged = self.viewing.camera != Camera::default()
            || self.ranges() != Ranges::default()
            || self.playback.snapshot.selected.is_some()
            || self.playback.speed != 1.0
            || self.overlays.pinned.is_some();
        is_arranged || self.viewing.framing.is_some() || !self.document.preset().framing.is_plain()
    }

    pub fn run_picture(&self) -> Picture {
        if self.enlarged == Some(Pane::Arena) { Picture::Arena } else { Picture::Run }
    }

    /// The run's moment and what is laid over it, with the ensemble that was asked for.
    pub fn run_framing(&self, view: Picture) -> Framing {
        let snapshot = &self.playback.snapshot;
        let is_plotted = self.ensemble.wanted.is_some_and(|wanted| wanted.is_plotted);
        let mut framing =
            Framing { view: Some(view), time: Some(snapshot.time), ..Framing::default() };
        framing.settings.run = RunSettings {
            between: snapshot.between,
            until: Some(snapshot.reached),
            ensemble: is_plotted
                .then_some(Replicates { runs: self.runs, seed: Some(self.ensemble.setup.seed) }),
            selected: snapshot.selected,
            look: snapshot.look,
            pinned: self.overlays.pinned.as_ref().map(|pinned| pinned.pin.clone()),
            claim: self.overlays.claim.map(|claim| claim.id.to_owned()),
        };
        framing
    }

    /// The run on screen as a figure stores it, with its ensemble as far as that has come.
    pub fn figure(&self, view: Picture) -> (Preset, Known) {
        let mut framing = self.run_framing(view);
        let summary = framing.settings.run.ensemble.and(self.ensemble.current());
        if let (Some(ensemble), Some(summary)) = (&mut framing.settings.run.ensemble, summary) {
            ensemble.runs = summary.done;
        }
        (
            Preset { framing, ..self.document.for_export() },
            Known {
                summary: summary.cloned(),
                recording: self.measuring.recording.clone(),
                ..Known::default()
            },
        )
    }

    /// Adds how the view of this id is zoomed and laid out to what that view says of itself.
    pub fn add_viewing(&self, framing: &mut Framing, view: &str) {
        let is_on_screen = view == self.plotted_view();
        framing.ranges = self.viewing.ranges.get(view).cloned().unwrap_or_default();
        framing.speed = Some(self.playback.speed).filter(|&speed| speed != 1.0);
        framing.starred = self.starred_in_document();
        framing.applies = self.viewing.applies.filter(|_| has_a_now(view));
        framing.shows_editor = self.workspace.tab == EQUATIONS_VIEW;

        let opened_on = self
            .viewing
            .framing
            .as_ref()
            .map(|opened| opened.view.unwrap_or(self.document.preset().picture()));
        let is_as_opened = opened_on == framing.view;
        match &self.enlarged {
            Some(Pane::Plot(id)) if is_on_screen => framing.plots = vec![id.clone()],
            Some(Pane::Arena) if is_on_screen => {}
            _ if is_as_opened => framing.plots.clone_from(&self.viewing.chosen),
            _ => {}
        }

        if view == RUN_VIEW {
            framing.camera = self.viewing.camera;
            framing.kept = self.kept().map(<[String]>::to_vec);
            framing.panes = match self.enlarged {
                Some(Pane::Results) => Panes::Results,
                _ if self.shows_all_plots() => Panes::AllPlots,
                _ => Panes::Usual,
            };
        }
    }

    /// Makes a framing of a run that is playing start again and play, since such a run is there to
    /// be watched.
    pub fn rewind_if_playing(&self, framing: &mut Framing) {
        if self.playback.playing && framing.view.is_some_and(|view| view.info().shows_run) {
            let start = Some(self.document.setup().span()[0]);
            framing.time = start;
            framing.settings.run.until = start;
            framing.settings.run.between = 0.0;
            framing.plays = true;
        }
    }

    /// Takes up what [`Self::add_viewing`] wrote for the view of this id, which is to be on screen.
    pub fn take_viewing(&mut self, framing: &Framing, view: &str) {
        self.viewing.camera = framing.camera;
        self.viewing.applies = framing.applies;
        self.viewing.ranges.insert(view.to_owned(), framing.ranges.clone());
        self.viewing.starred = Some(framing.starred.clone()).filter(|starred| !starred.is_empty());
        self.viewing.kept.clone_from(&framing.kept);
        self.viewing.shows_all_plots = framing.panes == Panes::AllPlots;
        self.take_panes(framing);
    }

    /// Fills the view with the panes that a framing names.
    pub fn take_panes(&mut self, framing: &Framing) {
        self.enlarged = match &framing.plots[..] {
            _ if framing.panes == Panes::Results => Some(Pane::Results),
            [] if framing.view == Some(Picture::Arena) => Some(Pane::Arena),
            [only] if only == ARENA => Some(Pane::Arena),
            [only] => Some(Pane::Plot(only.clone())),
            _ => None,
        };
        if framing.plots.len() > 1 {
            self.viewing.chosen.clone_from(&framing.plots);
        }
    }

    /// Shows the run that was just loaded as [`Self::run_framing`] had it.
    pub fn frame_run(&mut self, framing: &Framing) {
        let run = &framing.settings.run;
        self.playback.pause();
        self.playback.send(Command::Speed(framing.speed.unwrap_or(1.0)));
        self.playback.send(Command::Select(run.selected));
        self.playback.send(Command::Look(run.look));
        self.playback.seek(framing.time.unwrap_or(f64::INFINITY));
        self.playback.send(Command::Between(run.between));
        self.playback.send(Command::Reach(run.until.unwrap_or(f64::INFINITY)));
        self.workspace.ensemble = run.ensemble.is_some();
        if let Some(ensemble) = run.ensemble {
            self.runs = ensemble.runs;
            self.ensemble.setup.seed = ensemble.seed.unwrap_or(self.document.setup().seed);
        }
        self.overlays.claim = crate::models::claim(self.document.info().id, run.claim.as_deref());
        self.overlays.pinned = run.pinned.as_ref().map(|pin| Pinned::computed(pin, &self.waker));
    }
}
