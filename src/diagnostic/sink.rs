//! Collects the warnings of one run, or of all the runs behind one result.

use super::{Diagnostic, Topic};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// For each topic, the warning of the lowest rank, and that rank.
type Entries = BTreeMap<Topic, (u64, Diagnostic)>;

/// Which warning is kept depends on its rank, and never on which thread came first.
#[derive(Debug, Default)]
pub struct Sink(Arc<Mutex<Entries>>);

/// A clone goes its own way, as the checkpoint of a run must.
impl Clone for Sink {
    fn clone(&self) -> Self {
        Self(Arc::new(Mutex::new(self.entries().clone())))
    }
}

impl Sink {
    /// An entry is replaced whole, so the entries are sound even after a panic.
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Another handle on this very sink.
    pub fn shared(&self) -> Self {
        Self(Arc::clone(&self.0))
    }

    pub fn has(&self, topic: Topic) -> bool {
        self.entries().contains_key(&topic)
    }

    /// `warning` is worded only if its rank is the lowest so far. Of equal ranks the first stays,
    /// so callers on several threads must give different warnings different ranks.
    #[cold]
    pub fn report(&self, topic: Topic, rank: u64, warning: impl FnOnce() -> Diagnostic) {
        let mut entries = self.entries();
        if entries.get(&topic).is_none_or(|(known, _)| rank < *known) {
            entries.insert(topic, (rank, Diagnostic { topic: Some(topic), ..warning() }));
        }
    }

    /// Takes in what a run gave. `rank` is its number among the replicates, and a tie goes to the
    /// earlier text.
    pub fn absorb(&self, rank: u64, diagnostics: Vec<Diagnostic>) {
        for diagnostic in diagnostics {
            let Some(topic) = diagnostic.topic else { continue };
            let mut entries = self.entries();
            if entries
                .get(&topic)
                .is_none_or(|(known, own)| (rank, &diagnostic.text) < (*known, &own.text))
            {
                entries.insert(topic, (rank, diagnostic));
            }
        }
    }

    /// In the order of their topics.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.entries().values().map(|(_, diagnostic)| diagnostic.clone()).collect()
    }
}

/// Adds those of `later` whose topics are new.
pub fn merge(diagnostics: &mut Vec<Diagnostic>, later: &[Diagnostic]) {
    for diagnostic in later {
        if diagnostics.iter().all(|known| known.topic != diagnostic.topic) {
            diagnostics.push(diagnostic.clone());
        }
    }
}
