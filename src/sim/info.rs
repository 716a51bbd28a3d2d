//! What a model says of itself that no value changes.

use super::parameter::Schema;
use super::quantity::Quantity;
use super::staging::{Applies, Staging};
use super::table_file::{Carried, TableFile};
use super::values::{Setting, Values};
use crate::diagnostic::Diagnostic;
use crate::numerics::samples::Samples;
use crate::text::{Words, brief, same_name};
use std::sync::Arc;

/// A publication that one or more models follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paper {
    pub name: &'static str,
    /// How its claims fare, in a sentence or two.
    pub summary: &'static str,
    /// The one set of constants under which its claims are counted together.
    pub common_constants: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// Recomputed whole after every change.
    Short,
    /// Computed as it plays.
    Long,
}

/// What sort of thing an action does, which gives its button an icon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Add,
    Remove,
    Clear,
    Paint,
    Wipe,
    Wall,
    EraseWall,
    Left,
    Right,
}

/// Something a user can do to a run that is not a change of parameter.
#[derive(Debug, PartialEq, Eq)]
pub struct Action {
    pub sign: Sign,
    pub key: Words,
    pub label: Words,
    pub help: Words,
    /// Whether it happens at a point of the arena, and whether a drag repeats it along the way.
    pub placed: bool,
    pub is_brush: bool,
}

impl Action {
    pub const fn plain(
        sign: Sign,
        key: &'static str,
        label: &'static str,
        help: &'static str,
    ) -> Self {
        Self {
            sign,
            key: Words::Borrowed(key),
            label: Words::Borrowed(label),
            help: Words::Borrowed(help),
            placed: false,
            is_brush: false,
        }
    }

    pub fn placed(
        sign: Sign,
        key: impl Into<Words>,
        label: impl Into<Words>,
        help: impl Into<Words>,
    ) -> Self {
        Self {
            sign,
            key: key.into(),
            label: label.into(),
            help: help.into(),
            placed: true,
            is_brush: false,
        }
    }

    pub fn brush(
        sign: Sign,
        key: impl Into<Words>,
        label: impl Into<Words>,
        help: impl Into<Words>,
    ) -> Self {
        Self { is_brush: true, ..Self::placed(sign, key, label, help) }
    }
}

/// What a model that is written as equations has besides.
#[derive(Clone)]
pub struct Script {
    pub text: String,
    pub has_title: bool,
    pub question: String,
    pub has_arena: bool,
    /// What is accepted in the text, but may surprise.
    pub warnings: Vec<Diagnostic>,
    /// What an editor can offer to improve.
    pub hints: Vec<Diagnostic>,
    pub tables: Carried,
    /// The keys of the series that a timed edit can set.
    pub variables: Vec<String>,
    pub seed: Option<u64>,
    /// Whether a smaller `dt` only makes it more exact. With Euler's method, the step may be meant
    /// as part of the model.
    pub may_refine_step: bool,
    /// The text's named sets of values.
    pub sets: Vec<(String, Vec<Setting>)>,
}

#[derive(Clone)]
pub struct Info {
    pub id: &'static str,
    pub title: Words,
    pub insect: &'static str,
    pub paper: Option<Paper>,
    /// Markdown.
    pub guide: Words,
    pub parameters: Schema,
    pub results: Arc<[Quantity]>,
    pub actions: Vec<Arc<Action>>,
    pub pace: Pace,
    /// The unit of the time axis, and how many of the model's time units make one.
    pub time_axis: (&'static str, f64),
    /// Model time played in one second at normal speed.
    pub playback: f64,
    /// A sensible size for an ensemble; 1 if nothing in the model is random.
    pub replicates: u64,
    /// The preset that the window opens the model on.
    pub opens_on: &'static str,
    /// Whether every run is repeated at a smaller step, because the model is known to mislead
    /// otherwise.
    pub always_check_step: bool,
    /// The key and value that would obviously mend a combination of values that is refused.
    pub mend: fn(&Values) -> Option<(&'static str, f64)>,
    pub staging: Staging,
    /// The first preset format that knows it.
    pub format: u64,
    /// The ids of those of its plots and claims that a figure can name only from format 4 on.
    pub newer_ids: &'static [&'static str],
    pub script: Option<Script>,
    /// Whether it is a map, which has no state between two steps.
    pub steps_are_whole: bool,
}

impl Info {
    pub fn text(&self) -> Option<&str> {
        self.script.as_ref().map(|script| script.text.as_str())
    }

    /// What the model is about.
    pub fn headline(&self) -> &str {
        if self.staging.headline.is_empty() { &self.title } else { self.staging.headline }
    }

    /// What it answers, if it says. A text asks that in the comment at its head.
    pub fn question(&self) -> &str {
        self.script.as_ref().map_or(self.staging.question, |script| &script.question)
    }

    /// A moment of a run, in the unit of its time axis.
    pub fn moment(&self, time: f64) -> String {
        let (unit, scale) = self.time_axis;
        format!("t = {} {unit}", brief(time / scale)).trim_end().to_owned()
    }

    /// What a slider means until the user chooses.
    pub fn usual_applies(&self) -> Applies {
        self.staging.applies.unwrap_or(match self.pace {
            Pace::Short => Applies::FromStart,
            Pace::Long => Applies::FromNow,
        })
    }

    /// Whether a plot or a claim is one that the first formats do not know.
    pub fn is_newer_id(&self, id: &str) -> bool {
        self.newer_ids.iter().any(|newer| same_name(newer, id))
    }

    pub fn has_written_arena(&self) -> bool {
        self.script.as_ref().is_some_and(|script| script.has_arena)
    }

    pub fn tables(&self) -> &[(TableFile, Arc<Samples>)] {
        self.script.as_ref().map_or(&[], |script| &script.tables)
    }

    /// A deterministic, short model with no parameters yet; fill in the rest with struct update
    /// syntax.
    pub fn new(
        id: &'static str,
        title: &'static str,
        insect: &'static str,
        guide: &'static str,
    ) -> Self {
        Self {
            id,
            title: title.into(),
            insect,
            paper: None,
            guide: guide.into(),
            parameters: Schema::default(),
            results: Arc::default(),
            actions: Vec::new(),
            pace: Pace::Short,
            time_axis: ("", 1.0),
            playback: 1.0,
            replicates: 1,
            opens_on: "default",
            always_check_step: false,
            mend: |_| None,
            staging: Staging::PLAIN,
            format: 1,
            newer_ids: &[],
            script: None,
            steps_are_whole: false,
        }
    }
}
