//! How a model is best presented. Nothing here changes a number.

use super::{Parameter, Values};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Somewhere that things happen, which takes the room that its proportions allow.
    Place,
    /// A circuit or a flow chart, which needs less room.
    Diagram,
    /// No more than a diagram of variables, which is drawn only on request.
    Absent,
}

/// From when a moved slider takes effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Applies {
    /// The run is made again with the new value.
    FromStart,
    /// The change is a timed edit at the moment shown.
    FromNow,
}

impl Applies {
    pub const ALL: [Self; 2] = [Self::FromStart, Self::FromNow];

    /// As a preset spells it.
    pub fn name(self) -> &'static str {
        ["from-the-start", "from-now-on"][self as usize]
    }

    pub fn in_words(self) -> &'static str {
        ["from the start", "from now on"][self as usize]
    }
}

/// A shelf of the gallery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    Decisions,
    Castes,
    Trails,
    Swarms,
    Neurons,
    Populations,
}

impl Topic {
    pub const ALL: [Self; 6] = [
        Self::Decisions,
        Self::Castes,
        Self::Trails,
        Self::Swarms,
        Self::Neurons,
        Self::Populations,
    ];

    pub fn name(self) -> &'static str {
        ["Decisions", "Castes and ranks", "Trails and search", "Swarms", "Neurons", "Populations"]
            [self as usize]
    }
}

/// Something that the parameters schedule, for the timeline to mark.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub time: f64,
    pub name: String,
}

impl Event {
    pub fn new(time: f64, name: impl Into<String>) -> Self {
        Self { time, name: name.into() }
    }
}

pub struct Look {
    /// Its name in a preset.
    pub key: &'static str,
    /// What the button that switches to it says.
    pub button: &'static str,
}

/// Parameters that change no number at certain values of others.
pub struct Idle {
    /// Those values, as `KEY=VALUE`.
    pub when: &'static [&'static str],
    /// Keys, or the headings of whole groups.
    pub parameters: &'static [&'static str],
    /// A short sentence, for beneath each control.
    pub why: &'static str,
}

impl Idle {
    pub fn covers(&self, parameter: &Parameter) -> bool {
        self.parameters
            .iter()
            .any(|&name| name == parameter.key || name == parameter.group.heading())
    }
}

#[derive(Clone)]
pub struct Staging {
    /// What the model is about, in a few words. If empty, its title says so.
    pub headline: &'static str,
    /// Whose model it is.
    pub credit: &'static str,
    pub topic: Option<Topic>,
    /// What the model answers, for its card in the gallery.
    pub question: &'static str,
    /// What to watch for and try, in a line or two.
    pub invitation: &'static str,
    pub shape: Shape,
    /// The ids of the plots that tell its story, the most telling first. If empty, its first plots
    /// do.
    pub story: &'static [&'static str],
    /// The keys of the sliders that a presentation shows until the user stars some.
    pub sliders: &'static [&'static str],
    pub idle: &'static [Idle],
    /// The ways that its arena can be drawn, if there is more than one.
    pub looks: &'static [Look],
    /// The moment that its card shows.
    pub portrait_time: f64,
    pub landmark: fn(&Values) -> Option<Landmark>,
    pub events: fn(&Values) -> Vec<Event>,
    /// What a slider means until the user chooses, if that is not what the model's pace suggests.
    pub applies: Option<Applies>,
}

impl Staging {
    pub const PLAIN: Self = Self {
        headline: "",
        credit: "",
        topic: None,
        question: "",
        invitation: "",
        shape: Shape::Place,
        story: &[],
        sliders: &[],
        idle: &[],
        looks: &[],
        portrait_time: 0.0,
        landmark: |_| None,
        events: |_| Vec::new(),
        applies: None,
    };
}

/// The moment of a run that is most worth going to.
#[derive(Clone, Copy)]
pub struct Landmark {
    /// Follows "Jump to".
    pub name: &'static str,
    /// Shortly before it happens.
    pub time: f64,
    /// The playback speed at which it can be seen, if it is too brief for the usual one.
    pub speed: Option<f64>,
}
