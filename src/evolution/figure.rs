//! The figure of an evolution.

use super::Evolution;
use crate::error::Result;
use crate::experiment::{Figure, Foreground, Outcome};
use crate::figure::Plot;
use crate::sim::Setup;

pub struct EvolutionFigure<'a> {
    pub setup: &'a Setup,
    /// How many generations were done, if it was unfinished.
    pub done: Option<u64>,
    /// Its plots, if it need not be run again.
    pub plots: Option<Vec<Plot>>,
}

impl Figure for EvolutionFigure<'_> {
    fn outcome(self: Box<Self>, context: &Foreground) -> Result<Outcome> {
        let plots = match self.plots {
            Some(known) => known,
            None => {
                let mut evolution = Evolution::new(self.setup)?.limited_to(self.done);
                context.perform(&mut evolution)?.plots(true)
            }
        };
        Ok(Outcome { plots, ..Outcome::default() })
    }
}
