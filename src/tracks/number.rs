//! The single numbers that describe tracks, and the thresholds on which they rest.

use serde::{Deserialize, Serialize};

pub const PIXELS: &str = "pixels";

/// All that decides a measure, apart from the tracks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    /// The time between samples.
    pub interval: f64,
    /// A step that is shorter than this is paused.
    pub still: Option<f64>,
    /// Two animals that are no further apart than this are in contact.
    pub within: Option<f64>,
    /// A first passage is to this distance from where the animal was first seen.
    pub reach: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Units {
    /// Each is empty if it is not known.
    pub length: String,
    pub time: String,
}

impl Units {
    pub fn speed(&self) -> String {
        if self.length.is_empty() || self.time.is_empty() {
            return String::new();
        }
        format!("{}/{}", self.length, self.per_time())
    }

    fn per_time(&self) -> &str {
        if self.time == "frames" { "frame" } else { &self.time }
    }

    pub fn area(&self) -> String {
        if self.length.is_empty() { String::new() } else { format!("{}²", self.length) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Number {
    MeanSpeed,
    SdSpeed,
    MovingSpeed,
    Paused,
    MeanPause,
    MeanCosTurn,
    MeanNearest,
    Polarisation,
    MeanGroupSize,
    ContactRate,
    Contacted,
    Reached,
}

impl Number {
    pub const ALL: [Self; 12] = [
        Self::MeanSpeed,
        Self::SdSpeed,
        Self::MovingSpeed,
        Self::Paused,
        Self::MeanPause,
        Self::MeanCosTurn,
        Self::MeanNearest,
        Self::Polarisation,
        Self::MeanGroupSize,
        Self::ContactRate,
        Self::Contacted,
        Self::Reached,
    ];

    fn names(self) -> [&'static str; 2] {
        match self {
            Self::MeanSpeed => ["mean_speed", "mean speed"],
            Self::SdSpeed => ["sd_speed", "spread of speed"],
            Self::MovingSpeed => ["moving_speed", "speed while moving"],
            Self::Paused => ["paused", "share paused"],
            Self::MeanPause => ["mean_pause", "mean pause"],
            Self::MeanCosTurn => ["mean_cos_turn", "mean cosine of turns"],
            Self::MeanNearest => ["mean_nearest", "nearest neighbour"],
            Self::Polarisation => ["polarisation", "polarisation"],
            Self::MeanGroupSize => ["mean_group_size", "group size"],
            Self::ContactRate => ["contact_rate", "rate of contacts"],
            Self::Contacted => ["contacted", "share with a contact"],
            Self::Reached => ["reached", "share that got away"],
        }
    }

    pub fn key(self) -> &'static str {
        self.names()[0]
    }

    pub fn label(self) -> &'static str {
        self.names()[1]
    }

    pub fn unit(self, units: &Units) -> String {
        match self {
            Self::MeanSpeed | Self::SdSpeed | Self::MovingSpeed => units.speed(),
            Self::MeanPause => units.time.clone(),
            Self::MeanNearest => units.length.clone(),
            Self::ContactRate if !units.time.is_empty() => format!("per {}", units.per_time()),
            _ => String::new(),
        }
    }

    /// The name of the threshold without which it has no value.
    pub fn threshold(self) -> Option<&'static str> {
        match self {
            Self::MovingSpeed | Self::Paused | Self::MeanPause => Some("still"),
            Self::MeanGroupSize | Self::ContactRate | Self::Contacted => Some("within"),
            Self::Reached => Some("reach"),
            _ => None,
        }
    }

    /// Whether it depends on who else is in the arena.
    pub fn is_social(self) -> bool {
        matches!(self, Self::MeanNearest | Self::Polarisation) || self.threshold() == Some("within")
    }
}
