//! A version of the document with other equations. A text with a mistake waits beside the last one that ran.

use super::document::Version;
use crate::document::Preset;
use crate::document::plan::{Plan, Variation};
use crate::equations::{Remark, Span};
use crate::models::written;
use crate::sim::Setup;
use crate::sim::quantity::Measure;
use std::sync::Arc;

#[derive(Debug, PartialEq)]
pub struct Unfinished {
    pub text: String,
    pub mistake: Remark,
}

/// The plan under new equations, if they still have what it varies.
fn carried_over(plan: &Plan, setup: &Setup) -> Option<Plan> {
    let variation = |old: &Variation| Variation::parse_stored(&setup.values, &old.to_string()).ok();
    let measure = |old: &Measure| Measure::find(&setup.model.info().results, &old.key()).ok();
    Some(Plan {
        vary: plan.vary.iter().map(variation).collect::<Option<_>>()?,
        runs: plan.runs,
        hold: Vec::new(),
        show: plan.show.iter().filter_map(measure).collect(),
        against: plan.against.as_ref().and_then(measure),
    })
}

fn rewritten(preset: &Preset, text: &str) -> Result<Preset, Remark> {
    let setup = preset.setup.under(&written::read(text)?);
    setup.check().map_err(|refusal| Span::default().remark(refusal.to_string()))?;
    let sweep = preset.sweep.as_ref().and_then(|plan| carried_over(plan, &setup));
    Ok(Preset { setup, sweep, ..preset.clone() })
}

impl Version {
    /// The equations as they were last typed.
    pub fn text(&self) -> Option<&str> {
        self.unfinished.as_ref().map(|unfinished| unfinished.text.as_str()).or(self
            .preset
            .setup
            .model
            .info()
            .text())
    }

    pub fn with_text(&self, text: String) -> Self {
        match rewritten(&self.preset, &text) {
            Ok(preset) => Self { preset: Arc::new(preset), unfinished: None, ..self.clone() },
            Err(mistake) => Self { unfinished: Some(Arc::new(Unfinished { text, mistake })), ..self.clone() },
        }
    }

    /// Notes that the file now holds these equations, which is all that such a file can hold.
    pub fn mark_text_saved(&mut self) {
        self.saved = Arc::new(Preset { title: self.preset.title.clone(), ..Preset::new(&self.preset.setup.model) });
    }
}
