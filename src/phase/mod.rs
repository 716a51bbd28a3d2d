//! The phase plane, the bifurcation diagram and the map of regimes of any model that has dynamics.

pub mod continuation;
mod diagram_plots;
pub mod figure;
mod fixed_points;
mod flow;
mod path;
mod portrait;
pub mod regimes;
mod run_ends;
pub mod settings;
#[cfg(test)]
mod tests;

use crate::error::{Result, refuse};
use crate::experiment::variation::{Levels, Variation};
use crate::experiment::{Context, Experiment};
use crate::figure::Plot;
use crate::host::threads::Cancel;
use crate::models;
use crate::sim::Setup;
use continuation::diagram::Diagram;
use continuation::{Depth, Span, survey};
use diagram_plots::Drawer;
use portrait::Portrait;
pub use portrait::{axes, series_of};
use regimes::Regimes;
use settings::PhaseSettings;

pub const BRANCH_POINTS: u64 = 241;

pub fn default_variation(setup: &Setup) -> Option<Variation> {
    let field = setup.model.capabilities().dynamics?.field(&setup.values, 0.0);
    let parameter = setup.values.parameter(field.shaping_keys.first()?).ok()?;
    Some(match field.usual_range {
        Some([from, to]) => Variation::new(
            parameter,
            Levels::Spaced { from, to, count: BRANCH_POINTS, logarithmic: false },
        ),
        None => Variation::across(parameter, BRANCH_POINTS),
    })
}

/// The numbers behind the diagrams.
pub struct Bifurcations {
    pub span: Span,
    /// The variables' keys.
    pub keys: Vec<String>,
    pub diagram: Diagram,
    pub regimes: Option<Regimes>,
}

/// A model's dynamics with its values at one moment of a run.
pub struct Analysis<'a> {
    pub setup: &'a Setup,
    /// `None` is the end.
    pub time: Option<f64>,
    /// The variables on the plane, where they are not the model's own.
    pub axes: Option<&'a [String; 2]>,
    pub settings: &'a PhaseSettings,
}

impl<'a> Analysis<'a> {
    /// The range of the bifurcation diagram, if any parameter shapes the equations.
    pub fn variation(&self) -> Option<Variation> {
        self.settings.bifurcation.clone().or_else(|| default_variation(self.setup))
    }

    fn portrait(&self, cancel: &Cancel) -> Result<Portrait<'a>> {
        let setup = self.setup;
        let Some(dynamics) = setup.model.capabilities().dynamics else {
            let able = models::all().filter(|model| model.capabilities().dynamics.is_some());
            let able: Vec<&str> = able.map(|model| model.info().id).collect();
            refuse!(
                "`{}` has no phase plane; these do: {}",
                setup.model.info().id,
                able.join(", ")
            );
        };
        let time = self.time.unwrap_or(setup.span()[1]);
        Portrait::new(setup, dynamics, time, self.axes, cancel)
    }

    pub fn plane(&self, cancel: &Cancel) -> Result<Plot> {
        Ok(self.portrait(cancel)?.plane(cancel))
    }

    pub fn bifurcations(&self, cancel: &Cancel) -> Result<Bifurcations> {
        let portrait = self.portrait(cancel)?;
        let Some(variation) = self.variation() else {
            refuse!("no parameter shapes these equations, so there is nothing to vary");
        };
        let span = Span::of(&variation)?;
        let (height, _) = portrait.height();
        let question = portrait.question(&span, &height, cancel);
        let map = |across: &Variation| Regimes::map(&question, &Span::of(across)?, |_| {});
        Ok(Bifurcations {
            keys: series_of(self.setup, &portrait.field)
                .into_iter()
                .map(|series| series.key)
                .collect(),
            diagram: survey(&question, Depth::Table, |_| {})?,
            regimes: self.settings.regimes.as_ref().map(map).transpose()?,
            span: span.clone(),
        })
    }
}

/// It finds the plots other than the plane, if there is a parameter to draw them over.
impl Experiment for &Analysis<'_> {
    type Findings = Vec<Plot>;

    async fn run(
        self,
        context: &impl Context,
        mut observe: impl FnMut(&Vec<Plot>),
    ) -> Result<Vec<Plot>> {
        let cancel = context.cancel();
        let portrait = self.portrait(cancel)?;
        let Some(variation) = self.variation() else { return Ok(Vec::new()) };
        let span = Span::of(&variation)?;
        let (height, label) = portrait.height();
        let question = portrait.question(&span, &height, cancel);
        let drawer = Drawer {
            question: &question,
            field: &portrait.field,
            label: &label,
            totals: portrait.totals(),
        };
        let draw = |diagram: &Diagram, ends| {
            Vec::from_iter(
                [drawer.bifurcation(diagram, ends)].into_iter().chain(drawer.periods(diagram)),
            )
        };

        let mut diagram = survey(&question, Depth::Picture, |early| observe(&draw(early, &[])))?;
        let mut plots = draw(&diagram, &[]);
        let ends;
        if let Some(runs) = self.settings.laid_over {
            observe(&plots);
            let note;
            (ends, note) = run_ends::run_ends(self.setup, &question, &portrait.field, runs)?;
            diagram.note(note);
            plots = draw(&diagram, &ends);
        }
        if let Some(across) = self.settings.regimes.as_ref().map(Span::of).transpose()? {
            observe(&plots);
            let with = |map: &Regimes| [&plots[..], &[map.plot(&question, &across)]].concat();
            return Ok(with(&Regimes::map(&question, &across, |so_far| observe(&with(so_far)))?));
        }
        Ok(plots)
    }
}
