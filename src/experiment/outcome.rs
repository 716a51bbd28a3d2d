//! What an experiment gives to be drawn or exported.

use super::context::Foreground;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::figure::{Plot, Scene};
use crate::sim::Run;
use crate::tables::Data;

#[derive(Default)]
pub struct Outcome {
    pub scene: Option<Scene>,
    /// Their points are also the table that a CSV file holds.
    pub plots: Vec<Plot>,
    /// The run at the scene's moment, whose individuals are the table if no plot is chosen.
    pub run: Option<Run>,
    pub subtitle: String,
    /// The measurements that are shown, which the figure must carry to be drawn again.
    pub data: Option<Data>,
    pub diagnostics: Vec<Diagnostic>,
}

/// An experiment with all that decides its picture. Making one costs nothing.
pub trait Figure {
    /// What decides which quantity lies along each axis, apart from the model. Words that were
    /// typed for one figure hold for another only if these are equal.
    fn axes(&self) -> Vec<String> {
        Vec::new()
    }

    /// Does whatever work is not yet done.
    fn outcome(self: Box<Self>, context: &Foreground) -> Result<Outcome>;
}
