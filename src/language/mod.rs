//! The language in which users write their own models: its compiler, and the two engines that run
//! what that gives.

pub mod compiler;

pub mod editing;

mod families;
mod plots;
mod schema;
mod sliders;

mod arena;
mod ode;

#[cfg(test)]
mod tests;

use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::sim::Model;
use compiler::System;
use compiler::table::Supply;
use schema::Schema;
use std::cell::RefCell;
use std::sync::Arc;

pub use schema::ID;

fn build(text: &str, supply: Supply) -> Result<Arc<dyn Model>, Diagnostic> {
    let system = System::read(text, supply)?;
    let schema = Schema::new(&system, text)?;
    if system.space.is_some() {
        return arena::model(system, schema, text);
    }
    Ok(ode::model(system, schema, text, |_| {}))
}

pub fn read(text: &str, supply: Supply) -> Result<Arc<dyn Model>, Diagnostic> {
    if !cfg!(target_family = "wasm") {
        return build(text, supply);
    }
    // In a browser every message brings its model as text, so the latest few are kept compiled.
    const KEPT: usize = 4;
    thread_local! {
    static LATEST: RefCell<Vec<Arc<dyn Model>>> = const { RefCell::new(Vec::new()) };
    }
    let mut latest = LATEST.take();
    let is_it = |model: &Arc<dyn Model>| {
        model.info().text() == Some(text)
            && model.info().tables().iter().all(|(file, own)| supply(file).as_ref() == Ok(own))
    };
    let model = match latest.iter().position(is_it) {
        Some(place) => Ok(latest.remove(place)),
        None => build(text, supply),
    };
    latest.splice(..0, model.clone());
    latest.truncate(KEPT);
    LATEST.set(latest);
    model
}

/// `first` is what [`read`] found.
pub fn all_mistakes(text: &str, first: Diagnostic, supply: Supply) -> Vec<Diagnostic> {
    editing::mistakes::all(text, first, |patched| {
        System::read(patched, supply).and_then(|system| Schema::new(&system, patched)).err()
    })
}

/// As [`read`], with a line of the error for each mistake.
pub fn read_or_list(text: &str, supply: Supply) -> crate::error::Result<Arc<dyn Model>> {
    read(text, supply).map_err(|first| {
        let mistakes = all_mistakes(text, first, supply);
        Error::input(Vec::from_iter(mistakes.iter().map(|own| own.describe(text))).join("\n"))
    })
}
