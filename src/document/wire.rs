//! A model is code, so a setup travels to a worker as the text of a preset. A table goes beside
//! that, as it was read.

use super::Preset;
use crate::sim::Setup;
use crate::sweep::Sweep;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

impl Serialize for Preset {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (Self { data: None, ..self.clone() }.to_ron(), &self.data).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Preset {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (text, data): (String, _) = Deserialize::deserialize(deserializer)?;
        Ok(Self { data, ..Self::from_ron(&text).map_err(D::Error::custom)? })
    }
}

impl Serialize for Setup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Preset::of(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Setup {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Preset::deserialize(deserializer).map(|preset| preset.setup)
    }
}

impl Serialize for Sweep {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Preset { sweep: Some(self.plan.clone()), ..Preset::of(self.setup.clone()) }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Sweep {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let preset = Preset::deserialize(deserializer)?;
        Ok(Self { setup: preset.setup, plan: preset.sweep.unwrap_or_default() })
    }
}
