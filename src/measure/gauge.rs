//! How individuals are sampled, and the thresholds by which they are measured.

use crate::error::{Result, refuse};
use crate::tracks::number::Rules;
use crate::tracks::recording::{Calibration, Sampling, check_positive};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Gauge {
    pub calibration: Calibration,
    pub sampling: Sampling,
    /// As in [`Rules`].
    pub still: Option<f64>,
    pub within: Option<f64>,
    pub reach: Option<f64>,
    /// How long a model runs before a simulated trial starts.
    pub settle: f64,
}

impl Gauge {
    pub fn check(&self) -> Result<()> {
        self.calibration.check()?;
        self.sampling.check()?;
        for (name, value) in [("still", self.still), ("within", self.within), ("reach", self.reach)]
        {
            check_positive(name, value.filter(|&value| value != 0.0))?;
        }
        if !(0.0..=1e12).contains(&self.settle) {
            refuse!("`settle` must be from 0 to 1e12");
        }
        Ok(())
    }

    pub fn rules(&self, interval: f64) -> Rules {
        Rules { interval, still: self.still, within: self.within, reach: self.reach }
    }
}
