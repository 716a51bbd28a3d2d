//! The models, and the one list of them.

/// A model's guide, which the window shows from the file that the repository has.
macro_rules! guide {
    ($id:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/models/", $id, ".md"))
    };
}

mod bee;
mod cricket;
mod decision;
#[cfg(feature = "example-model")]
mod firefly;
mod moth;
mod papers;
mod termite;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod written;

use crate::error::Result;
use crate::sim::Model;
use crate::text::find_name;
use decision::{Decision, Variant};
use std::sync::{Arc, LazyLock};

static MODELS: LazyLock<Vec<Arc<dyn Model>>> = LazyLock::new(|| {
    vec![
        Arc::new(Decision::new(Variant::UsherMcClelland)),
        Arc::new(Decision::new(Variant::Pratt)),
        Arc::new(Decision::new(Variant::BrittonIndirect)),
        Arc::new(Decision::new(Variant::BrittonDirect)),
        Arc::new(Decision::new(Variant::Gaze)),
        Arc::new(termite::Termites::new()),
        Arc::new(termite::MeanField::new()),
        Arc::new(cricket::Fight::new()),
        Arc::new(cricket::Society::new()),
        Arc::new(moth::MothNetwork::new()),
        Arc::new(moth::Plume::new()),
        Arc::new(bee::Bee::new()),
        Arc::new(bee::Hive::new()),
        #[cfg(feature = "example-model")]
        Arc::new(firefly::Fireflies::new()),
    ]
});

/// What the window shows at its first launch.
pub const FIRST_SHOWN: &str = "termite";

pub fn all() -> impl Iterator<Item = &'static Arc<dyn Model>> + Clone {
    MODELS.iter()
}

pub fn find(typed: &str) -> Result<&'static Arc<dyn Model>> {
    Ok(&MODELS[find_name("model", typed, all().map(|model| model.info().id))?])
}
