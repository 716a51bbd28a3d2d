//! A saved run.

use super::framing::{Framing, Picture, Pin, Replicates};
use crate::error::Result;
use crate::evolution::Winner;
use crate::fit::Fitted;
use crate::fit::problem::Problem;
use crate::language::compiler::table::{self, Supply};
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
        }
    }

    pub fn picture(&self) -> Picture {
        self.framing.view.unwrap_or(match (&self.sweep, &self.data) {
            (Some(_), _) => Picture::Sweep,
            (_, Some(_)) => Picture::Data,
            _ => Picture::Run,
        })
    }

    /// Drops whatever has no bearing on the picture or on how the window shows it, so that one
    /// picture has one description, in the oldest format.
    pub fn for_its_picture(mut self) -> Self {
        let (view, framing) = (self.picture(), std::mem::take(&mut self.framing));
        let before_end =
            |time: Option<f64>, setup: &Setup| time.filter(|&time| time < setup.span()[1]);
        let (time, until) =
            (before_end(framing.time, &self.setup), before_end(framing.until, &self.setup));
        let until = until.filter(|&until| time.is_some_and(|time| time <= until));
        let common = Framing {
            dark: framing.dark,
            plots: framing.plots,
            camera: framing.camera,
            ranges: framing.ranges,
            page: framing.page,
            speed: framing.speed,
            starred: framing.starred,
            shows_editor: framing.shows_editor,
            kept: framing.kept,
            panes: framing.panes,
            ..Framing::default()
        };
        let between = if time.is_some() { framing.between } else { 0.0 };
        if view != Picture::Sweep {
            self.sweep = None;
        }
        if !matches!(view, Picture::Data | Picture::Profiles | Picture::Run) {
            self.data = None;
        }
        self.framing = match view {
            Picture::Run => {
                let own_seed = |seed: &u64| *seed != self.setup.seed;
                Framing {
                    view: self.data.is_some().then_some(view),
                    time,
                    until,
                    between,
                    ensemble: framing
                        .ensemble
                        .map(|of| Replicates { seed: of.seed.filter(own_seed), ..of }),
                    pinned: framing
                        .pinned
                        .map(|pin| Pin { until: before_end(pin.until, &pin.setup), ..pin }),
                    selected: framing.selected,
                    look: framing.look,
                    claim: framing.claim,
                    ..common
                }
            }
            Picture::Arena => Framing {
                view: Some(view),
                time,
                until,
                between,
                selected: framing.selected,
                look: framing.look,
                ..common
            },
            Picture::Sweep => Framing { done: framing.done, ..common },
            Picture::Phase => {
                let Framing { bifurcation, regimes, laid_over, axes, .. } = framing;
                Framing { view: Some(view), time, bifurcation, regimes, laid_over, axes, ..common }
            }
            Picture::Data => Framing { axes: framing.axes, ..common },
            Picture::Profiles => Framing { view: Some(view), ..common },
            Picture::Evolution => Framing { view: Some(view), done: framing.done, ..common },
        };
        self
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
        Ok(Self::new(
            &crate::language::read(text, supply).map_err(|mistake| mistake.into_error(text))?,
        ))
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
