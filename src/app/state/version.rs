//! The document at one moment. A text with a mistake waits beside the last one that ran.

use crate::document::Preset;
use crate::document::plan::{Plan, Variation};
use crate::equations::{Remark, Span};
use crate::models::written;
use crate::sim::Setup;
use crate::sim::quantity::Measure;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Unfinished {
    pub text: String,
    pub mistake: Remark,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Version {
    pub preset: Arc<Preset>,
    /// As it was when opened or last saved.
    pub saved: Arc<Preset>,
    /// Where Save writes.
    pub path: Option<PathBuf>,
    /// What that file held when it was last read or written, if it is one of equations. It may have had a mistake.
    pub file_text: Option<Arc<str>>,
    /// Equations that were typed but have a mistake.
    pub unfinished: Option<Arc<Unfinished>>,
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
    pub fn clean(preset: Preset, path: Option<PathBuf>) -> Self {
        let preset = Arc::new(preset);
        Self { saved: Arc::clone(&preset), preset, path, file_text: None, unfinished: None }
    }

    pub fn is_edited(&self) -> bool {
        self.preset != self.saved || self.unfinished.is_some()
    }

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
        self.file_text = self.text().map(Arc::from);
        self.saved = Arc::new(Preset { title: self.preset.title.clone(), ..Preset::new(&self.preset.setup.model) });
    }
}
