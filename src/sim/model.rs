//! The traits that a model implements.

use super::claim::{Claim, Paper};
use super::evolver::Evolver;
use super::parameter::Schema;
use super::staging::{Landmark, Staging};
use super::values::Setting;
use super::{Census, Parameter, Quantity, Results, Tick, Values, View};
use crate::equations::Remark;
use crate::error::{Result, refuse};
use crate::figure::{Plot, Point, Scene};
use crate::host::threads::Cancel;
use crate::text::Words;
use std::any::Any;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// Recomputed whole whenever a slider moves.
    Short,
    /// Takes changes as it goes, and logs them as timed edits.
    Long,
}

/// Something a user can do to a run that is not a change of parameter.
#[derive(Debug, PartialEq, Eq)]
pub struct Action {
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// Whether it happens at a point of the arena.
    pub placed: bool,
}

/// What a model that is written as equations has besides.
pub struct Script {
    pub text: String,
    pub has_title: bool,
    /// What is accepted in the text, but may surprise.
    pub doubts: Vec<Remark>,
    pub seed: Option<u64>,
    /// The text's named sets of values.
    pub sets: Vec<(String, Vec<Setting>)>,
}

pub struct Info {
    pub id: &'static str,
    pub title: Words,
    pub insect: &'static str,
    pub paper: Option<Paper>,
    /// Markdown.
    pub guide: Words,
    pub parameters: Schema,
    pub results: Arc<[Quantity]>,
    pub actions: &'static [Action],
    pub pace: Pace,
    /// The unit of the time axis, and how many of the model's time units make one.
    pub time_axis: (&'static str, f64),
    /// Model time played in one second at normal speed.
    pub playback: f64,
    /// A sensible size for an ensemble; 1 if nothing in the model is random.
    pub replicates: u64,
    /// The preset that the window opens the model on.
    pub opens_on: &'static str,
    /// Whether every run is repeated at a smaller step, because the model is known to mislead otherwise.
    pub always_check_step: bool,
    pub staging: Staging,
    /// The first preset format that knows it.
    pub format: u64,
    pub script: Option<Script>,
    /// Whether it is a map, which has no state between two steps.
    pub steps_are_whole: bool,
}

impl Info {
    pub fn text(&self) -> Option<&str> {
        self.script.as_ref().map(|script| script.text.as_str())
    }

    /// A deterministic, short model with no parameters yet; fill in the rest with struct update syntax.
    pub fn new(id: &'static str, title: &'static str, insect: &'static str, guide: &'static str) -> Self {
        Self {
            id,
            title: title.into(),
            insect,
            paper: None,
            guide: guide.into(),
            parameters: Schema::default(),
            results: Arc::default(),
            actions: &[],
            pace: Pace::Short,
            time_axis: ("", 1.0),
            playback: 1.0,
            replicates: 1,
            opens_on: "default",
            always_check_step: false,
            staging: Staging::PLAIN,
            format: 1,
            script: None,
            steps_are_whole: false,
        }
    }
}

pub trait Model: Send + Sync {
    fn info(&self) -> &Info;

    /// The columns that [`Simulation::observe`] fills.
    fn series(&self, values: &Values) -> Vec<Quantity>;

    /// A sensible size for an ensemble at these values; 1 if nothing is random.
    fn replicates(&self, _values: &Values) -> u64 {
        self.info().replicates
    }

    /// The columns that [`Simulation::individuals`] fills, or why there are no individuals.
    fn individual_columns(&self, _values: &Values) -> Result<Vec<&'static str>> {
        refuse!("`{}` has no individuals to list", self.info().id)
    }

    /// Refuses combinations of values that are each valid alone.
    fn check(&self, _values: &Values) -> Result<()> {
        Ok(())
    }

    /// The key and value that would obviously mend a combination that is refused.
    fn mend(&self, _values: &Values) -> Option<(&'static str, f64)> {
        None
    }

    /// Whether a result says anything at these values. One that does not is still reported, but not displayed.
    fn is_worth_showing(&self, _values: &Values, _result: &str) -> bool {
        true
    }

    fn landmark(&self, _values: &Values) -> Option<Landmark> {
        None
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>>;

    /// The results of many seeds at once, where that is faster. They must equal those of single runs; a seed
    /// that gets `None` is run singly.
    fn batch(&self, _values: &Values, seeds: &[u64], _cancel: &Cancel) -> Result<Vec<Option<Results>>> {
        Ok(vec![None; seeds.len()])
    }

    /// As [`Self::batch`], where only the first two results, the choice and its time, are wanted.
    fn decisions(&self, values: &Values, seeds: &[u64], cancel: &Cancel) -> Result<Vec<Option<Results>>> {
        self.batch(values, seeds, cancel)
    }

    /// The noise-free dynamics at `time`, for a model of two variables.
    fn flow(&self, _values: &Values, _time: f64) -> Option<Flow> {
        None
    }

    /// The noise-free dynamics at `time`, for a model of any number of variables.
    fn field(&self, _values: &Values, _time: f64) -> Option<Field> {
        None
    }

    /// Whether it has a [`Flow`] or a [`Field`].
    fn has_phase_plane(&self) -> bool {
        false
    }

    /// The model at these values as a text that a user can change, if it can be written so.
    fn as_equations(&self, _values: &Values) -> Option<String> {
        None
    }

    /// The expected value of a measure, named by its key, where a closed form applies, with its name.
    fn theory(&self, _values: &Values, _measure: &str) -> Option<(&'static str, f64)> {
        None
    }

    fn evolver(&self) -> Option<&'static Evolver> {
        None
    }

    /// What the paper reports, and our own checks beside it.
    fn claims(&self) -> Vec<Claim>;
}

/// The whole state of one run. A clone is a checkpoint, and nothing here may depend on `duration`.
pub trait Simulation: Any + Send + Depict + CloneSimulation {
    fn step(&mut self, tick: Tick) -> Result<()>;

    /// The state `share` of the way through `tick`, for slow motion. It is only drawn, and never stepped on from.
    fn partway(&self, _tick: Tick, _share: f64) -> Option<Box<dyn Simulation>> {
        None
    }

    /// Takes up new values of the live parameters.
    fn retune(&mut self, values: &Values) -> Result<()>;

    fn act(&mut self, _action: &str, _at: Point) -> Result<()> {
        Ok(())
    }

    /// Appends the value of each series.
    fn observe(&self, row: &mut Vec<f64>);

    fn results(&self) -> Results;

    fn individuals(&self, _census: Census) -> Result<()> {
        Ok(())
    }

    /// Whether the results can no longer change, so that a run wanted only for them may stop.
    fn is_settled(&self) -> bool {
        false
    }

    /// The individual at a point of the arena, where there are too many for a handle each.
    fn pick(&self, _at: Point) -> Option<usize> {
        None
    }

    /// A value to trace over time for the selected individual, where there are too many for a series each.
    fn trace(&self, _individual: usize) -> Option<f64> {
        None
    }

    /// Roughly what a clone allocates, for the checkpoint budget.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// How a simulation looks. It is a trait of its own so that a model's dynamics need not import its view.
pub trait Depict {
    fn scene(&self, view: &View) -> Scene;

    fn plots(&self, view: &View) -> Vec<Plot>;
}

pub trait CloneSimulation {
    fn clone_boxed(&self) -> Box<dyn Simulation>;
}

impl<S: Simulation + Clone> CloneSimulation for S {
    fn clone_boxed(&self) -> Box<dyn Simulation> {
        Box::new(self.clone())
    }
}

/// A vector field over the model's first two series.
pub struct Flow {
    pub velocity: Box<dyn Fn(Point) -> Point>,
    /// Both variables are at least 0 and their sum is at most this, if given.
    pub total: Option<f64>,
    /// The parameters that hold the starting point.
    pub start_keys: [&'static str; 2],
    /// The parameters that shape the flow, and the one that a bifurcation diagram starts on.
    pub is_shaped_by: fn(&Parameter) -> bool,
    pub bifurcation_key: &'static str,
}

/// Given a state, it fills in the rates.
pub type Velocity = Box<dyn Fn(&[f64], &mut [f64])>;

/// A vector field over the model's first series, however many.
pub struct Field {
    /// Of a map, the change in one step.
    pub velocity: Velocity,
    pub start: Vec<f64>,
    /// The parameter that holds each variable's start, if one does.
    pub start_keys: Vec<Option<String>>,
    /// The parameters that shape the field.
    pub shaping_keys: Vec<String>,
    /// Which variables cannot be negative.
    pub is_counted: Vec<bool>,
    /// The variables that its plane opens on.
    pub axes: [usize; 2],
    pub is_map: bool,
    pub has_events: bool,
}
