//! The figure of a sweep.

use super::Sweep;
use super::plan::Plan;
use super::tally::Tally;
use crate::diagnostic::Diagnostic;
use crate::error::{Result, refuse};
use crate::experiment::{Figure, Foreground, Outcome};
use crate::sim::Setup;
use crate::text::counted;

pub struct SweepFigure<'a> {
    pub setup: &'a Setup,
    pub plan: Option<&'a Plan>,
    /// How many runs were done, if it was unfinished.
    pub done: Option<u64>,
    /// Those runs, if they need not be done again.
    pub tally: Option<Tally>,
}

impl Figure for SweepFigure<'_> {
    fn axes(&self) -> Vec<String> {
        self.plan.map(Plan::axes).unwrap_or_default()
    }

    fn outcome(self: Box<Self>, context: &Foreground) -> Result<Outcome> {
        let Some(plan) = self.plan else {
            refuse!("there is no sweep to draw; name a parameter to vary")
        };
        let sweep = Sweep::new(self.setup, plan)?;
        let tally = match self.tally {
            Some(known) => known,
            None => {
                sweep.check()?;
                let mut tally = Tally::new(&sweep)?.limited_to(self.done);
                context.perform(&mut tally)?;
                tally
            }
        };

        let mut diagnostics = Vec::from_iter(sweep.warnings().into_iter().map(Diagnostic::note));
        // The plots of a grid say this themselves.
        let of_gaps = if plan.is_sensitivity() { Diagnostic::warning } else { Diagnostic::note };
        diagnostics.extend(tally.gaps(&plan.show, plan.against.as_ref()).into_iter().map(of_gaps));
        if let Some(done) = self.done.filter(|&done| done < plan.rows()) {
            let total = counted(plan.rows(), "run");
            diagnostics.push(Diagnostic::warning(format!("Unfinished: {done} of {total}.")));
        }
        let plots = tally.plots(&plan.show, plan.against.as_ref());
        diagnostics.extend(tally.diagnostics);
        let subtitle = if plan.is_sensitivity() {
            format!("Sobol's indices, from {}.", counted(tally.rows_done, "run"))
        } else {
            String::new()
        };
        Ok(Outcome { plots, subtitle, diagnostics, ..Outcome::default() })
    }
}
