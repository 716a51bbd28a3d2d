//! The figure of a phase view.

use super::Analysis;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::experiment::{Figure, Foreground, Outcome};

pub struct PhaseFigure<'a> {
    pub analysis: Analysis<'a>,
    /// The ids of the only plots that are wanted, if any are named.
    pub wanted: &'a [String],
}

impl Figure for PhaseFigure<'_> {
    fn axes(&self) -> Vec<String> {
        let settings = self.analysis.settings;
        let bifurcation = self.analysis.variation();
        let varied = bifurcation.iter().chain(&settings.regimes);
        let keys = varied.map(|variation| variation.parameter.key.to_string());
        keys.chain(self.analysis.axes.into_iter().flatten().cloned()).collect()
    }

    fn outcome(self: Box<Self>, context: &Foreground) -> Result<Outcome> {
        let plane = self.analysis.plane(context.cancel)?;
        let is_alone = self.wanted == [plane.id.as_str()];
        let mut plots = vec![plane];
        if !is_alone {
            plots.extend(context.perform(&self.analysis)?);
        }
        let diagnostics = Vec::from_iter(self.analysis.setup.late_edits().map(Diagnostic::note));
        Ok(Outcome { plots, diagnostics, ..Outcome::default() })
    }
}
