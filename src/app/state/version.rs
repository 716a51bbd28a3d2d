//! The document at one moment. A text with a mistake waits beside the last one that ran.

use crate::diagnostic::{Diagnostic, Span};
use crate::document::Preset;
use crate::experiment::variation::Variation;
use crate::language;
use crate::language::compiler::table::{self, Supply};
use crate::numerics::samples::Samples;
use crate::runner::{Link, Needs, Request, Task};
use crate::sim::Setup;
use crate::sim::table_file::{Carried, TableFile};
use crate::stored::table_files;
use crate::sweep::plan::Plan;
use crate::tracks::measured::with_measures;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Unfinished {
    pub text: String,
    /// At least one, in the order of the text.
    pub mistakes: Vec<Diagnostic>,
    /// The table that is all it lacks so far, and those that were read for it before.
    awaited: Option<TableFile>,
    read: Carried,
}

/// Reads a table for the equations in a file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadTable(PathBuf, TableFile);

impl Request for ReadTable {
    type Reply = Result<Arc<Samples>, String>;
    const TASK: Task = Task::ReadTable;

    fn needs(&self) -> Needs {
        Needs::Files
    }

    async fn run(self, _: &Link<Self::Reply>) -> crate::error::Result<Self::Reply> {
        Ok(table_files::load(&self.0, &self.1))
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Version {
    pub preset: Arc<Preset>,
    /// As it was when opened or last saved.
    pub saved: Arc<Preset>,
    /// Where Save writes.
    pub path: Option<PathBuf>,
    /// What that file held when it was last read or written, if it is one of equations. It may have
    /// had a mistake.
    pub file_text: Option<Arc<str>>,
    /// Equations that were typed but have a mistake.
    pub unfinished: Option<Arc<Unfinished>>,
    /// The draft or the deleted file that holds it. Such a version is unsaved, even if nothing was
    /// changed.
    pub stray: Option<PathBuf>,
}

fn waiting_for(file: &TableFile) -> String {
    format!("reading {}…", file.path)
}

/// The plan under new equations, if they still have what it varies.
fn carried_over(plan: &Plan, setup: &Setup) -> Option<Plan> {
    let variation = |old: &Variation| Variation::parse_stored(&setup.values, &old.to_string()).ok();
    let mut plan = Plan {
        vary: plan.vary.iter().map(variation).collect::<Option<_>>()?,
        hold: Vec::new(),
        ..plan.clone()
    };
    plan.keep_known_results(setup);
    Some(plan)
}

fn rewritten(preset: &Preset, text: &str, supply: Supply) -> Result<Preset, Diagnostic> {
    let mut model = language::read(text, supply)?;
    if preset.setup.is_measured() {
        // A text that has lost its arena has nothing to measure.
        model = with_measures(&Setup::new(&model)).map_or(model, |measured| measured.model);
    }
    let setup = preset.setup.under(&model);
    setup.check().map_err(|refusal| Span::default().error(refusal.to_string()))?;
    let sweep = preset.sweep.as_ref().and_then(|plan| carried_over(plan, &setup));
    Ok(Preset { setup, sweep, ..preset.clone() })
}

impl Version {
    pub fn clean(preset: Preset, path: Option<PathBuf>) -> Self {
        let preset = Arc::new(preset);
        Self {
            saved: Arc::clone(&preset),
            preset,
            path,
            file_text: None,
            unfinished: None,
            stray: None,
        }
    }

    pub fn is_edited(&self) -> bool {
        self.preset != self.saved || self.unfinished.is_some() || self.stray.is_some()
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
        self.with_text_and(
            text,
            self.unfinished.as_ref().map(|unfinished| unfinished.read.clone()).unwrap_or_default(),
        )
    }

    fn with_text_and(&self, text: String, read: Carried) -> Self {
        let mut awaited = None;
        let supply = &mut |file: &TableFile| {
            let found = table::carried(&read, file)
                .or_else(|_| table::carried(self.preset.setup.model.info().tables(), file));
            if found.is_ok() || self.path.is_none() {
                return found;
            }
            Err(waiting_for(awaited.get_or_insert_with(|| file.clone())))
        };
        match rewritten(&self.preset, &text, supply) {
            Ok(preset) => Self { preset: Arc::new(preset), unfinished: None, ..self.clone() },
            Err(first) => {
                let mistakes = language::all_mistakes(&text, first, supply);
                Self {
                    unfinished: Some(Arc::new(Unfinished { text, mistakes, awaited, read })),
                    ..self.clone()
                }
            }
        }
    }

    pub fn table_to_read(&self) -> Option<ReadTable> {
        Some(ReadTable(self.path.clone()?, self.unfinished.as_ref()?.awaited.clone()?))
    }

    /// Goes on with the table that its text waited for, or says why that cannot be read.
    pub fn with_table(&self, table: Result<Arc<Samples>, String>) -> Option<Self> {
        let Unfinished { text, mistakes, awaited, read } = self.unfinished.as_deref()?;
        let text = text.clone();
        let mut read = read.clone();
        match table {
            Ok(samples) => read.push((awaited.clone()?, samples)),
            Err(cause) => {
                let waiting = waiting_for(awaited.as_ref()?);
                let mut mistakes = mistakes.clone();
                if let Some(mistake) = mistakes.iter_mut().find(|own| own.text == waiting) {
                    mistake.text = cause;
                }
                // Later tables were waiting behind this one.
                mistakes.retain(|own| own.text != waiting);
                let unfinished = Unfinished { text, mistakes, awaited: None, read };
                return Some(Self { unfinished: Some(Arc::new(unfinished)), ..self.clone() });
            }
        }
        let mut version = self.with_text_and(text, read);
        if version.unfinished.is_none() && version.text() == self.file_text.as_deref() {
            version.mark_text_saved();
        }
        Some(version)
    }

    /// Notes that the file now holds these equations, which is all that such a file can hold.
    pub fn mark_text_saved(&mut self) {
        self.file_text = self.text().map(Arc::from);
        self.saved = Arc::new(Preset {
            title: self.preset.title.clone(),
            ..Preset::new(&self.preset.setup.model)
        });
    }
}
