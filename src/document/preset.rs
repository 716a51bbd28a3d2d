//! A saved run.

use super::experiments::{Inputs, Known, Picture};
use super::framing::Framing;
use super::lesson::Lesson;
use crate::error::Result;
use crate::evolution::Winner;
use crate::experiment::Figure;
use crate::fit::Fitted;
use crate::fit::problem::Problem;
use crate::language::compiler::table::{self, Supply};
use crate::measure::study::Study;
use crate::phase::Analysis;
use crate::sim::{Model, Setup};
use crate::sweep::plan::Plan;
use crate::tables::Data;
use std::sync::Arc;

pub const MEGABYTES_WITHOUT_DATA: u64 = 8;
pub const MEGABYTES_WITH_DATA: u64 = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub title: String,
    pub description: String,
    pub setup: Setup,
    pub sweep: Option<Plan>,
    pub framing: Framing,
    pub data: Option<Data>,
    pub study: Option<Study>,
    /// Only a talk's slides show theirs.
    pub lesson: Lesson,
}

impl Preset {
    pub fn new(model: &Arc<dyn Model>) -> Self {
        Self::of(Setup::new(model))
    }

    pub fn of(setup: Setup) -> Self {
        Self {
            title: String::new(),
            description: String::new(),
            setup,
            sweep: None,
            framing: Framing::default(),
            data: None,
            study: None,
            lesson: Lesson::default(),
        }
    }

    /// What it shows if its framing does not say.
    pub fn usual_picture(&self) -> Picture {
        match (&self.sweep, &self.data) {
            (Some(plan), _) if plan.is_sensitivity() => Picture::Sensitivity,
            (Some(_), _) => Picture::Sweep,
            (_, Some(_)) => Picture::Data,
            _ if self.has_tracks() => Picture::Measures,
            _ => Picture::Run,
        }
    }

    pub fn has_tracks(&self) -> bool {
        self.study.as_ref().is_some_and(Study::has_tracks)
    }

    pub fn picture(&self) -> Picture {
        self.framing.view.unwrap_or(self.usual_picture())
    }

    /// Drops whatever has no bearing on the picture or on how the window shows it, so that one
    /// picture has one description, in the oldest format.
    pub fn for_its_picture(mut self) -> Self {
        let picture = self.picture();
        let info = picture.info();
        self.sweep = self.sweep.filter(|_| info.uses_plan);
        self.data = self.data.filter(|_| info.uses_data);
        self.study.take_if(|study| !info.uses_tracks || (info.shows_run && !study.has_tracks()));
        if let Some(data) = self.data.as_mut().filter(|_| picture != Picture::Rivals) {
            data.rivals.clear();
        }
        self.framing.view = Some(picture).filter(|&picture| picture != self.usual_picture());

        self.lesson = Lesson::default();
        let framing = &mut self.framing;
        framing.time = self.setup.before_end(framing.time).filter(|_| info.has_moment);
        framing.done = framing.done.filter(|_| info.may_be_unfinished);
        framing.axes.take_if(|_| !info.has_axes);
        framing.plays = false;
        framing.applies = None;
        framing.page.hides_fit_notes &=
            self.data.as_ref().is_some_and(|data| data.record.is_some());
        for settings in framing.settings.each_mut() {
            settings.trim(info, &self.setup, framing.time);
        }
        self
    }

    /// The experiment that draws its picture.
    pub fn figure(&self, known: Known) -> Box<dyn Figure + '_> {
        let inputs = Inputs {
            setup: &self.setup,
            plan: self.sweep.as_ref(),
            data: self.data.as_ref(),
            study: self.study.as_ref(),
            settings: &self.framing.settings,
            time: self.framing.time,
            done: self.framing.done,
            axes: self.framing.axes.as_ref(),
            plots: &self.framing.plots,
        };
        self.picture().figure(inputs, known)
    }

    pub fn phase_analysis(&self) -> Analysis<'_> {
        Analysis {
            setup: &self.setup,
            time: self.framing.time,
            axes: self.framing.axes.as_ref(),
            settings: &self.framing.settings.phase,
        }
    }

    /// Its model matched to its data.
    pub fn problem(&self) -> Result<Problem> {
        Problem::new(&self.setup, self.data.as_ref())
    }

    pub fn take_fit(&mut self, fitted: &Fitted) -> Result<()> {
        match &mut self.data {
            Some(data) => fitted.apply_to(&mut self.setup, data),
            None => Ok(()),
        }
    }

    /// `setup` with an evolution's best values, and words that say so.
    pub fn of_winner(winner: &Winner, setup: Setup) -> Result<Self> {
        Ok(Self {
            title: winner.title(),
            description: winner.description(),
            ..Self::of(winner.within(setup)?)
        })
    }

    pub fn from_equations(text: &str) -> Result<Self> {
        Self::from_equations_with(text, &mut |file| table::carried(&[], file))
    }

    pub fn from_equations_with(text: &str, supply: Supply) -> Result<Self> {
        Ok(Self::new(&crate::language::read_or_list(text, supply)?))
    }

    /// What may surprise in its equations.
    pub fn warnings(&self) -> Vec<String> {
        let scripts = self.setup.model.info().script.iter();
        scripts
            .flat_map(|script| script.warnings.iter().map(|doubt| doubt.describe(&script.text)))
            .collect()
    }

    /// The title, or the model's if there is none.
    pub fn heading(&self) -> &str {
        if self.title.trim().is_empty() { &self.setup.model.info().title } else { &self.title }
    }

    /// Marks a built-in preset as no longer the run that its words describe.
    pub fn disown_words(&mut self) {
        const MARK: &str = " (changed)";
        if !self.title.is_empty() && !self.title.ends_with(MARK) {
            (self.title, self.description) = (self.title.clone() + MARK, String::new());
        }
        self.framing.page.note.clear();
    }
}
