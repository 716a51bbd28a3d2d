//! From when a change to a parameter applies.

use super::State;
use super::workspace::{DATA_VIEW, EVOLUTION_VIEW, MEASURE_VIEW, SWEEP_VIEW};
use crate::error::Result;
use crate::sim::Values;
use crate::sim::staging::Applies;
use crate::sim::values::Setting;
use crate::text::counted;

/// Sweeps, evolutions, fits and measures make many runs, which have no "now". `view` is an id.
pub fn has_a_now(view: &str) -> bool {
    ![SWEEP_VIEW, EVOLUTION_VIEW, DATA_VIEW, MEASURE_VIEW].contains(&view)
}

impl State {
    /// Whether the user may choose.
    pub fn offers_from_now(&self) -> bool {
        let parameters = &self.document.info().parameters;
        has_a_now(self.plotted_view()) && parameters.iter().any(|parameter| parameter.live)
    }

    pub fn applies(&self) -> Applies {
        if !self.offers_from_now() {
            return Applies::FromStart;
        }
        self.viewing.applies.unwrap_or_else(|| self.document.info().usual_applies())
    }

    /// The moment whose values the sliders show and change, unless those are the starting ones.
    pub fn sliders_moment(&self) -> Option<f64> {
        (self.applies() == Applies::FromNow).then_some(self.playback.snapshot.time)
    }

    pub fn slider_values(&self) -> Values {
        let setup = self.document.setup();
        self.sliders_moment().map_or_else(|| setup.values.clone(), |time| setup.values_at(time))
    }

    /// Starts the run at these values, which no timed edit is then left to override.
    pub fn start_at(&mut self, settings: &[Setting]) -> Result<()> {
        let before = self.document.setup().edits.len();
        self.document.set_from(f64::NEG_INFINITY, settings)?;
        let dropped = before - self.document.setup().edits.len();
        if dropped > 0 {
            let edits = counted(dropped as u64, "timed edit");
            self.messages.notice = format!("The run now starts there, without {edits}.");
        }
        Ok(())
    }

    pub fn set(&mut self, settings: &[Setting]) -> Result<()> {
        match self.sliders_moment() {
            Some(time) => self.document.set_from(time, settings),
            None => self.document.set_from_start(settings),
        }
    }
}
