//! How a model is best presented. Nothing here changes a number.

use super::{Parameter, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Somewhere that things happen, about as wide as it is tall.
    Place,
    /// A place that is much wider than it is tall.
    Strip,
    /// A circuit or a flow chart, which needs less room.
    Diagram,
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

pub struct Staging {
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
}

impl Staging {
    pub const PLAIN: Self = Self {
        question: "",
        invitation: "",
        shape: Shape::Place,
        story: &[],
        sliders: &[],
        idle: &[],
        looks: &[],
        portrait_time: 0.0,
        landmark: |_| None,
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
