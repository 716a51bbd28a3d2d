//! One trial, to watch.

use super::parameters::{Params, Variant};
use super::trials::{Outcome, Trials};
use crate::error::{Error, Result};
use crate::sim::{Results, Simulation, Tick, Values};

#[derive(Clone)]
pub struct Trial {
    pub variant: Variant,
    pub params: Params,
    pub trials: Trials<1>,
    pub time: f64,
    pub decided: Option<Outcome>,
}

impl Simulation for Trial {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.trials.step(self.variant, &self.params, tick);
        self.time = tick.end;
        self.decided = self.decided.or_else(|| self.trials.crossing(&self.params, 0, tick));
        if self.trials.state(0).iter().all(|y| y.is_finite()) {
            Ok(())
        } else {
            Err(Error::failed(
                "the run diverged: with inhibition above leak the lead grows without limit; shorten `duration`",
            ))
        }
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.params = Params::read(values);
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        let y = self.trials.state(0);
        row.extend([y[0], y[1], y[0] - y[1]]);
        match self.variant {
            Variant::UsherMcClelland => {}
            Variant::Gaze => row.push(self.params.gaze_is_on(self.time).into()),
            _ => row.push(self.params.mean_rates(self.variant, self.time).source(y)),
        }
    }

    fn results(&self) -> Results {
        self.decided
            .unwrap_or_else(|| Outcome::at_end(&self.params, self.trials.state(0), self.time))
            .results(&self.params)
    }

    fn is_settled(&self) -> bool {
        self.decided.is_some()
    }
}
