//! One cricket's chemistry: the cascade, serotonin, two kinases and two receptors.

use super::parameters::Params;
use crate::models::cricket::cascade::{Cascade, sigmoid};
use crate::numerics::{exp, falling_root};
use crate::sim::Values;

/// Indices of what the presynaptic and the postsynaptic side each have one of.
pub const AUTO: usize = 0;
pub const POST: usize = 1;

#[derive(Clone, Copy)]
pub struct Chemistry {
    pub params: Params,
    pub cascade: Cascade,
}

#[derive(Clone, Copy, Debug)]
pub struct Brain {
    pub nitric_oxide: f64,
    pub cgmp: f64,
    pub octopamine: f64,
    pub release: f64,
    pub serotonin: f64,
    pub kinases: [f64; 2],
    pub receptors: [f64; 2],
}

/// What is held fixed through one step.
#[derive(Clone, Copy)]
pub struct Drive {
    pub usage: f64,
    pub octopamine_change: f64,
    pub fighting: bool,
    pub releasing: bool,
}

/// A step's length, and how much of each distance to equilibrium survives it.
#[derive(Clone, Copy)]
pub struct Step {
    pub length: f64,
    pub nitric_oxide_by_half: f64,
    /// While release fades, and while it builds up.
    pub release: [f64; 2],
    pub kinase: f64,
}

#[inline(always)]
fn tanh(z: f64) -> f64 {
    2.0 * sigmoid(z) - 1.0
}

pub fn chemistry(values: &Values) -> Chemistry {
    Chemistry { params: Params::read(values), cascade: Cascade::read(values) }
}

impl Chemistry {
    /// g, the share of release that the autoreceptor lets through.
    #[inline(always)]
    pub fn brake(&self, autoreceptor: f64) -> f64 {
        let p = &self.params;
        1.0 - p.brake_depth * sigmoid(0.5 * p.brake_slope * (autoreceptor - p.brake_threshold))
    }

    #[inline(always)]
    fn shares(&self) -> [f64; 2] {
        [self.params.autoreceptor_share, 1.0 - self.params.autoreceptor_share]
    }

    /// The level that serotonin tends to, and the rate at which it does.
    #[inline(always)]
    pub fn serotonin_goal(&self, usage: f64, release: f64, autoreceptor: f64) -> [f64; 2] {
        let p = &self.params;
        let rate = p.serotonin_decay + p.reuptake * p.autoreceptor_share * release * autoreceptor;
        [(self.cascade.octopamine_rate - p.serotonin_block * usage) / rate, rate]
    }

    #[inline(always)]
    pub fn kinase_goal(&self, side: usize, release: f64, serotonin: f64) -> f64 {
        tanh(self.params.kinase_gain * self.shares()[side] * release * serotonin)
    }

    /// Eq. 19.
    #[inline(always)]
    pub fn receptor_goal(&self, kinase: f64) -> f64 {
        2.0 / (1.0 + exp(self.params.receptor_slope * kinase))
    }

    /// F, the drive to fight. It is positive only in an aggressive cricket.
    #[inline(always)]
    pub fn aggression(&self, brain: &Brain) -> f64 {
        let p = &self.params;
        let signal = self.shares()[POST] * brain.release * brain.serotonin * brain.receptors[POST];
        sigmoid(p.drive_slope * (signal - p.drive_threshold))
            * tanh(p.mood_slope * (brain.octopamine - self.cascade.aggression_threshold))
    }

    /// Eq. 25: each side's signal under full release. The closed form is the autoreceptor's, which
    /// the paper takes to equal the postsynaptic one that is its first form.
    pub fn intensity(&self, resting_usage: f64, receptors: [f64; 2]) -> [f64; 2] {
        let release = self.params.fighting_release * self.brake(receptors[AUTO]);
        let [serotonin, _] = self.serotonin_goal(resting_usage, release, receptors[AUTO]);
        [AUTO, POST].map(|side| self.shares()[side] * release * serotonin * receptors[side])
    }

    pub fn rest(&self) -> Brain {
        let nitric_oxide = self.params.resting_no;
        let [cgmp, octopamine] = self.cascade.rest(nitric_oxide);
        let given = |autoreceptor: f64| {
            let release = self.params.resting_release * self.brake(autoreceptor);
            let [serotonin, _] =
                self.serotonin_goal(self.cascade.usage(cgmp), release, autoreceptor);
            let kinases = [AUTO, POST].map(|side| self.kinase_goal(side, release, serotonin));
            let receptors = kinases.map(|kinase| self.receptor_goal(kinase));
            Brain { nitric_oxide, cgmp, octopamine, release, serotonin, kinases, receptors }
        };
        given(falling_root(0.0, 1.0, |autoreceptor| {
            given(autoreceptor).receptors[AUTO] - autoreceptor
        }))
    }

    #[inline(always)]
    pub fn step_of(&self, length: f64) -> Step {
        let p = &self.params;
        let mut survives = [
            0.5 * self.cascade.no_decay,
            p.release_rate,
            p.release_onset * p.release_rate,
            p.kinase_rate,
        ];
        for rate in &mut survives {
            *rate = exp(-*rate * length);
        }
        let [nitric_oxide_by_half, fading, building, kinase] = survives;
        Step { length, nitric_oxide_by_half, release: [fading, building], kinase }
    }

    /// NO in the middle of a step, and at its end.
    #[inline(always)]
    pub fn nitric_oxide_through(&self, level: f64, drive: Drive, step: &Step) -> [f64; 2] {
        let goal =
            self.params.resting_no * (1.0 + self.cascade.fight_boost * f64::from(drive.fighting));
        let halfway = relax(level, goal, step.nitric_oxide_by_half);
        [halfway, relax(halfway, goal, step.nitric_oxide_by_half)]
    }

    /// `production` is that of cGMP, in the middle of the step.
    #[inline(always)]
    pub fn advance_cascade(&self, brain: &mut Brain, drive: Drive, production: f64, step: &Step) {
        let p = &self.params;
        let cascade = &self.cascade;
        brain.cgmp += step.length * cascade.cgmp_change(brain.cgmp, production, drive.usage);
        brain.octopamine += step.length * drive.octopamine_change;
        let goal = if drive.releasing { p.fighting_release } else { p.resting_release }
            * self.brake(brain.receptors[AUTO]);
        brain.release = relax(
            brain.release,
            goal,
            if drive.releasing { step.release[1] } else { step.release[0] },
        );
    }

    #[inline(always)]
    pub fn advance_serotonin(&self, brain: &mut Brain, drive: Drive, step: &Step) {
        let [goal, rate] = self.serotonin_goal(drive.usage, brain.release, brain.receptors[AUTO]);
        brain.serotonin = relax(brain.serotonin, goal, exp(-rate * step.length));
    }

    #[inline(always)]
    pub fn advance_kinases(&self, brain: &mut Brain, step: &Step) {
        for side in [AUTO, POST] {
            brain.kinases[side] = relax(
                brain.kinases[side],
                self.kinase_goal(side, brain.release, brain.serotonin),
                step.kinase,
            );
        }
    }

    #[inline(always)]
    pub fn advance_receptors(&self, brain: &mut Brain, step: &Step) {
        for side in [AUTO, POST] {
            brain.receptors[side] += step.length
                * self.params.receptor_rate
                * (self.receptor_goal(brain.kinases[side]) - brain.receptors[side]);
        }
    }
}

/// The fast variables move towards their goals exactly, where the slow ones take an Euler step.
#[inline(always)]
fn relax(value: f64, goal: f64, survives: f64) -> f64 {
    goal + (value - goal) * survives
}
