//! A model's flow without noise, for its phase plane and its bifurcation diagram.

use super::Values;
use crate::diagnostic::Sink;

pub trait Dynamics: Sync {
    fn field(&self, values: &Values, time: f64) -> Field;

    /// What is constant in its rates, which hints at how large its variables can be.
    fn numbers(&self, _: &Values) -> Vec<f64> {
        Vec::new()
    }

    /// The field's velocity and start alone, which a diagram needs at thousands of values.
    fn flow(&self, values: &Values, time: f64, _sink: &Sink) -> (Velocity, Vec<f64>) {
        let field = self.field(values, time);
        (field.velocity, field.variables.iter().map(|variable| variable.start).collect())
    }
}

/// Given a state, it fills in the rates.
pub type Velocity = Box<dyn Fn(&[f64], &mut [f64])>;

pub struct Variable {
    /// Its place among the model's series.
    pub series: usize,
    pub symbol: String,
    /// What to call it, if its series' label would not do.
    pub label: Option<&'static str>,
    pub start: f64,
    /// The parameter that holds its start, if one does.
    pub start_key: Option<String>,
    /// Whether it cannot be negative.
    pub is_counted: bool,
    /// What the model asks its axis to show.
    pub limits: Option<[f64; 2]>,
}

/// The part of the space that a plane shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    AroundTheRun,
    AboutTheOrigin,
    FromZeroTo(f64),
}

pub struct Field {
    /// Of a map, the change in one step.
    pub velocity: Velocity,
    pub variables: Vec<Variable>,
    /// The directions in which the state can move, if they are known. Otherwise they are found from
    /// the velocity.
    pub directions: Option<Vec<Vec<f64>>>,
    /// The parameters that shape it. A bifurcation diagram starts on the first.
    pub shaping_keys: Vec<String>,
    /// The range of that one, if its slider's is too narrow.
    pub usual_range: Option<[f64; 2]>,
    /// The variables that its plane opens on.
    pub axes: [usize; 2],
    /// What the lead of the first of those over the second is called, if a bifurcation diagram is
    /// to show that.
    pub lead: Option<&'static str>,
    pub extent: Extent,
    pub is_map: bool,
    pub has_events: bool,
    /// Whether a rate has a switch in it, such as `heav`.
    pub can_jump: bool,
    pub changes_with_time: bool,
    /// If so, the state does not decide the flow.
    pub has_delays: bool,
}
