//! One cricket through one fight (sections V and VI of the paper).

use super::lobe::Lobe;
use super::parameters::Params;
use crate::models::cricket::cascade::Cascade;
use crate::sim::Tick;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage {
    Waiting,
    Fighting { since: f64 },
    Won { since: f64, until: f64 },
    Lost { since: f64, until: f64, recovered: Option<f64> },
}

#[derive(Clone)]
pub struct Cricket {
    pub lobe: Lobe,
    pub cgmp: f64,
    pub octopamine: f64,
    pub lowest_octopamine: f64,
    pub stage: Stage,
}

impl Cricket {
    pub fn at_rest(params: &Params, cascade: &Cascade) -> Self {
        let lobe = Lobe::at_rest(params, cascade);
        let [cgmp, octopamine] = cascade.rest(lobe.profile[params.sink_cell - 1]);
        Self { lobe, cgmp, octopamine, lowest_octopamine: octopamine, stage: Stage::Waiting }
    }

    pub fn nitric_oxide(&self, params: &Params) -> f64 {
        self.lobe.profile[params.sink_cell - 1]
    }

    /// The opponent gives up after `limit`, or never if that is 0.
    #[inline]
    pub fn step(&mut self, params: &Params, cascade: &Cascade, limit: f64, tick: Tick) {
        if self.stage == Stage::Waiting && tick.has_reached(params.fight_time) {
            self.stage = Stage::Fighting { since: tick.start };
        }
        let fighting = f64::from(matches!(self.stage, Stage::Fighting { .. }));
        let inhibited = params.inhibitor && tick.has_reached(params.inhibitor_time);
        let source =
            if inhibited { 0.0 } else { params.no_source * (1.0 + cascade.fight_boost * fighting) };
        let production = self.lobe.step(params, cascade, source, tick.length);
        let usage = cascade.usage(self.cgmp);
        self.cgmp += tick.length * cascade.cgmp_change(self.cgmp, production, usage);
        self.octopamine += tick.length
            * (cascade.octopamine_change(self.octopamine, usage) - fighting * params.drain);

        let aggressive = self.octopamine > cascade.aggression_threshold;
        match self.stage {
            Stage::Fighting { since } if !aggressive => {
                self.octopamine -= params.penalty;
                self.stage = Stage::Lost { since, until: tick.end, recovered: None };
            }
            Stage::Fighting { since }
                if limit > 0.0 && tick.end + 1e-6 * tick.length >= since + limit =>
            {
                self.stage = Stage::Won { since, until: tick.end };
            }
            Stage::Lost { ref mut recovered, .. } if aggressive && recovered.is_none() => {
                *recovered = Some(tick.end)
            }
            _ => {}
        }
        self.lowest_octopamine = self.lowest_octopamine.min(self.octopamine);
    }

    /// When the fight began and ended, once it is over.
    pub fn fight(&self) -> Option<[f64; 2]> {
        match self.stage {
            Stage::Won { since, until } | Stage::Lost { since, until, .. } => Some([since, until]),
            Stage::Waiting | Stage::Fighting { .. } => None,
        }
    }

    /// From defeat until aggression returns. A winner needs none.
    pub fn recovery_time(&self) -> Option<f64> {
        match self.stage {
            Stage::Lost { until, recovered, .. } => recovered.map(|time| time - until),
            Stage::Won { .. } => Some(0.0),
            Stage::Waiting | Stage::Fighting { .. } => None,
        }
    }
}
