//! The state of one run.

use super::commentary::Commentary;
use super::{Census, Results, Tick, Values, View};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::figure::{Plot, Point, Scene};
use std::any::Any;

/// The whole state of one run. A clone is a checkpoint, and nothing here may depend on `duration`.
pub trait Simulation: Any + Send + Depict + CloneSimulation {
    fn step(&mut self, tick: Tick) -> Result<()>;

    /// The state `share` of the way through `tick`, for slow motion. It is only drawn, and never
    /// stepped on from.
    fn partway(&self, _tick: Tick, _share: f64) -> Option<Box<dyn Simulation>> {
        None
    }

    /// Takes up new values of the live parameters.
    fn retune(&mut self, values: &Values) -> Result<()>;

    fn act(&mut self, _action: &str, _at: Point) -> Result<()> {
        Ok(())
    }

    /// Gives one of the script's variables a value.
    fn put(&mut self, _variable: usize, _value: f64) -> Result<()> {
        Ok(())
    }

    /// Where a run cannot be repeated without its noise: the variable in which a small change grows
    /// or shrinks by the largest share in one step, and that share.
    fn fastest_change(&self) -> Option<(String, f64)> {
        None
    }

    /// What the run has had to assume so far.
    fn diagnostics(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    fn commentary(&self, _selected: Option<usize>) -> Commentary {
        Commentary::default()
    }

    /// Why a series is not a number, if that is for another reason than divergence.
    fn misuse(&self) -> Option<String> {
        None
    }

    /// Appends the value of each series.
    fn observe(&self, row: &mut Vec<f64>);

    fn results(&self) -> Results;

    fn individuals(&self, _census: Census) -> Result<()> {
        Ok(())
    }

    /// Shows `visit` each individual's id, kind and place. It is only for a model with a floor.
    fn places(&self, visit: &mut dyn FnMut(usize, &str, Point)) -> Result<()> {
        self.individuals(&mut |each| {
            visit(each.id, each.kind, [each.numbers[0], each.numbers[1]]);
            Ok(())
        })
    }

    /// Whether the results can no longer change, so that a run wanted only for them may stop.
    fn is_settled(&self) -> bool {
        false
    }

    /// Whether the model has ended the run before its duration. Further steps change nothing, and
    /// have no rows.
    fn has_stopped(&self) -> bool {
        false
    }

    /// The individual at a point of the arena, where there are too many for a handle each.
    fn pick(&self, _at: Point) -> Option<usize> {
        None
    }

    /// Values to trace over time for the selected individual, where there are too many for a series
    /// each.
    fn trace(&self, _individual: usize) -> Option<Vec<f64>> {
        None
    }

    /// Roughly what a clone allocates, for the checkpoint budget.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// How a simulation looks. It is a trait of its own so that a model's dynamics need not import its
/// view.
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
