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

use crate::error::Result;
use crate::sim::Model;
use crate::sim::claim::Claim;
use crate::text::find_name;
use decision::{DecisionModel, Variant};
use std::sync::{Arc, LazyLock};

/// A model, with what its paper reports and our own checks beside that.
struct Entry {
    model: Arc<dyn Model>,
    claims: Vec<Claim>,
}

fn entry(model: impl Model + 'static, claims: Vec<Claim>) -> Entry {
    Entry { model: Arc::new(model), claims }
}

static MODELS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let decision =
        |variant: Variant| entry(DecisionModel::new(variant), decision::claims::of(variant));
    vec![
        decision(Variant::UsherMcClelland),
        decision(Variant::Pratt),
        decision(Variant::BrittonIndirect),
        decision(Variant::BrittonDirect),
        decision(Variant::Gaze),
        entry(termite::Termites::new(), termite::claims::all()),
        entry(termite::mean_field::MeanField::new(), termite::mean_field::claims::all()),
        entry(cricket::fight::Fight::new(), cricket::fight::claims::all()),
        entry(cricket::society::Society::new(), cricket::society::claims::all()),
        entry(moth::network::MothNetwork::new(), moth::network::claims::all()),
        entry(moth::plume::Plume::new(), moth::plume::claims::all()),
        entry(bee::Bee::new(), bee::claims::all()),
        entry(bee::hive::Hive::new(), bee::hive::claims::all()),
        #[cfg(feature = "example-model")]
        entry(firefly::Fireflies::new(), Vec::new()),
    ]
});

/// What the window shows at its first launch.
pub const FIRST_SHOWN: &str = "termite";

pub fn all() -> impl Iterator<Item = &'static Arc<dyn Model>> + Clone {
    MODELS.iter().map(|entry| &entry.model)
}

pub fn claims(model: &str) -> &'static [Claim] {
    MODELS.iter().find(|entry| entry.model.info().id == model).map_or(&[], |entry| &entry.claims)
}

/// The claim that a figure names.
pub fn claim(model: &str, id: Option<&str>) -> Option<Claim> {
    claims(model).iter().find(|claim| Some(claim.id) == id).copied()
}

pub fn find(typed: &str) -> Result<&'static Arc<dyn Model>> {
    Ok(&MODELS[find_name("model", typed, all().map(|model| model.info().id))?].model)
}
