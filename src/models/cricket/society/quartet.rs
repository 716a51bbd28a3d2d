//! Four crickets side by side, so that one vector instruction serves them all.
//!
//! Each stage is worked out for all four, and kept for those that are due. No lane depends on
//! another, so a cricket's bits are those that it would have alone.

use super::brain::{Brain, Chemistry, Drive, Step};
use super::encounters::weights;
use crate::numerics::simd::{choose, mask};

pub const LANES: usize = 4;
/// A time shorter than this has run out.
const INSTANT: f64 = 1e-6;

type Lanes = [f64; LANES];
/// All ones where something holds, and all zeros elsewhere.
type Mask = [u64; LANES];

#[inline(always)]
fn update(mask: u64, value: &mut f64, new: f64) {
    *value = choose(mask, new, *value);
}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Quartet {
    nitric_oxide: Lanes,
    cgmp: Lanes,
    octopamine: Lanes,
    release: Lanes,
    serotonin: Lanes,
    kinases: [Lanes; 2],
    receptors: [Lanes; 2],

    /// How much longer serotonin release goes on, and NO takes to settle.
    pub release_left: Lanes,
    pub settling_left: Lanes,
    /// When each one's step began and when it must end, within the tick. A lane with no cricket is
    /// never due.
    pub since: Lanes,
    pub deadline: Lanes,
    due: Mask,

    /// F and the rest, as they were at the start of the step.
    pub aggression: Lanes,
    pub weights: [Lanes; 2],
    pub octopamine_change: Lanes,
    usage: Lanes,
    fighting: Mask,
    releasing: Mask,

    /// NO in the middle of the last step, and the rate at which that makes cGMP.
    halfway: Lanes,
    production: Lanes,

    /// The last [`Step`].
    length: Lanes,
    nitric_oxide_by_half: Lanes,
    release_survives: [Lanes; 2],
    kinase_survives: Lanes,
    pub has_due: bool,
}

impl Quartet {
    /// The first `count` lanes hold crickets.
    pub fn new(brain: &Brain, count: usize) -> Self {
        let mut quartet = Self {
            deadline: std::array::from_fn(|lane| if lane < count { 0.0 } else { f64::INFINITY }),
            ..Self::default()
        };
        for lane in 0..LANES {
            quartet.set_brain(lane, brain);
        }
        quartet.forget_steps();
        quartet
    }

    /// For when the rates have changed.
    pub fn forget_steps(&mut self) {
        self.length = [f64::NAN; LANES];
        self.halfway = [f64::NAN; LANES];
    }

    #[inline(always)]
    pub fn brain(&self, lane: usize) -> Brain {
        Brain {
            nitric_oxide: self.nitric_oxide[lane],
            cgmp: self.cgmp[lane],
            octopamine: self.octopamine[lane],
            release: self.release[lane],
            serotonin: self.serotonin[lane],
            kinases: [self.kinases[0][lane], self.kinases[1][lane]],
            receptors: [self.receptors[0][lane], self.receptors[1][lane]],
        }
    }

    pub fn set_brain(&mut self, lane: usize, brain: &Brain) {
        self.nitric_oxide[lane] = brain.nitric_oxide;
        self.cgmp[lane] = brain.cgmp;
        self.octopamine[lane] = brain.octopamine;
        self.release[lane] = brain.release;
        self.serotonin[lane] = brain.serotonin;
        for side in 0..2 {
            self.kinases[side][lane] = brain.kinases[side];
            self.receptors[side][lane] = brain.receptors[side];
        }
    }

    pub fn set_fighting(&mut self, lane: usize, fights: bool) {
        self.fighting[lane] = mask(fights);
    }

    #[inline(always)]
    pub fn is_due(&self, lane: usize) -> bool {
        self.due[lane] != 0
    }

    /// Returns how many have steps that end by `now`.
    #[inline(always)]
    pub fn mark_due(&mut self, now: f64) -> usize {
        self.due = self.deadline.map(|deadline| mask(deadline <= now));
        let count = self.due.iter().filter(|&&due| due != 0).count();
        self.has_due = count > 0;
        count
    }

    #[inline(always)]
    fn any_due_differs(&self, new: Lanes, old: Lanes) -> bool {
        (0..LANES)
            .fold(0, |differs, lane| differs | (self.due[lane] & mask(new[lane] != old[lane])))
            != 0
    }

    #[inline(always)]
    fn drive(&self, lane: usize) -> Drive {
        Drive {
            usage: self.usage[lane],
            octopamine_change: self.octopamine_change[lane],
            fighting: self.fighting[lane] != 0,
            releasing: self.releasing[lane] != 0,
        }
    }

    #[inline(always)]
    fn step(&self, lane: usize) -> Step {
        Step {
            length: self.length[lane],
            nitric_oxide_by_half: self.nitric_oxide_by_half[lane],
            release: [self.release_survives[0][lane], self.release_survives[1][lane]],
            kinase: self.kinase_survives[lane],
        }
    }

    /// Fixes what drives the next step, and its end. The cage then corrects both for those that
    /// fight.
    #[inline(always)]
    pub fn begin_steps(&mut self, chemistry: &Chemistry, [now, end]: [f64; 2]) {
        let Chemistry { params, cascade } = chemistry;
        let settling_step = params.dt / params.settling_substeps as f64;
        for lane in 0..LANES {
            let brain = self.brain(lane);
            let due = self.due[lane];
            let release_left = self.release_left[lane];
            let usage = cascade.usage(brain.cgmp);
            let releases = self.fighting[lane] | mask(release_left > INSTANT);
            let longest =
                choose(mask(self.settling_left[lane] > INSTANT), settling_step, params.dt);
            let length = choose(releases & mask(release_left < longest), release_left, longest);
            update(due, &mut self.aggression[lane], chemistry.aggression(&brain));
            update(due, &mut self.usage[lane], usage);
            update(
                due,
                &mut self.octopamine_change[lane],
                cascade.octopamine_change(brain.octopamine, usage),
            );
            update(due, &mut self.since[lane], now);
            update(due, &mut self.deadline[lane], within_tick(now + length, end));
            self.releasing[lane] = (releases & due) | (self.releasing[lane] & !due);
        }
    }

    /// Gives those that are due their weights in an encounter, where a fighter has none.
    #[inline(always)]
    pub fn weigh(&mut self, width: f64) {
        if (0..LANES).fold(0, |free, lane| free | (self.due[lane] & !self.fighting[lane])) == 0 {
            self.weights = [[0.0; LANES]; 2];
            return;
        }
        for lane in 0..LANES {
            let drive = self.aggression[lane];
            let [up, down] =
                weights(choose(mask(drive > 0.0) & !self.fighting[lane], drive, 0.0), width);
            self.weights[0][lane] = up;
            self.weights[1][lane] = down;
        }
    }

    #[inline(always)]
    pub fn measure_steps(&mut self, chemistry: &Chemistry, now: f64) {
        let lengths: Lanes = std::array::from_fn(|lane| {
            choose(self.due[lane], now - self.since[lane], self.length[lane])
        });
        if !self.any_due_differs(lengths, self.length) {
            return;
        }
        // Those that are due together have mostly begun together.
        let mut step = Step { length: f64::NAN, ..self.step(0) };
        for (lane, length) in lengths.into_iter().enumerate() {
            if !self.is_due(lane) || length == self.length[lane] {
                continue;
            }
            if length != step.length {
                step = chemistry.step_of(length);
            }
            self.length[lane] = length;
            self.nitric_oxide_by_half[lane] = step.nitric_oxide_by_half;
            self.release_survives[0][lane] = step.release[0];
            self.release_survives[1][lane] = step.release[1];
            self.kinase_survives[lane] = step.kinase;
        }
    }

    /// For most of the time NO rests at its goal to the last bit, and so does the cGMP that it
    /// makes.
    #[inline(always)]
    pub fn advance_nitric_oxide(&mut self, chemistry: &Chemistry) {
        let mut halfway = [0.0; LANES];
        for (lane, halfway) in halfway.iter_mut().enumerate() {
            let [middle, end] = chemistry.nitric_oxide_through(
                self.nitric_oxide[lane],
                self.drive(lane),
                &self.step(lane),
            );
            *halfway = choose(self.due[lane], middle, self.halfway[lane]);
            update(self.due[lane], &mut self.nitric_oxide[lane], end);
        }
        if self.any_due_differs(halfway, self.halfway) {
            self.halfway = halfway;
            for lane in 0..LANES {
                self.production[lane] = chemistry.cascade.production(self.halfway[lane]);
            }
        }
    }

    #[inline(always)]
    pub fn advance_cascade(&mut self, chemistry: &Chemistry) {
        for lane in 0..LANES {
            let mut brain = self.brain(lane);
            let due = self.due[lane];
            let step = self.step(lane);
            chemistry.advance_cascade(&mut brain, self.drive(lane), self.production[lane], &step);
            update(due, &mut self.cgmp[lane], brain.cgmp);
            update(due, &mut self.octopamine[lane], brain.octopamine);
            update(due, &mut self.release[lane], brain.release);
            self.release_left[lane] -= choose(due, step.length, 0.0);
            self.settling_left[lane] -= choose(due, step.length, 0.0);
        }
    }

    #[inline(always)]
    pub fn advance_serotonin(&mut self, chemistry: &Chemistry) {
        for lane in 0..LANES {
            let mut brain = self.brain(lane);
            chemistry.advance_serotonin(&mut brain, self.drive(lane), &self.step(lane));
            update(self.due[lane], &mut self.serotonin[lane], brain.serotonin);
        }
    }

    #[inline(always)]
    pub fn advance_kinases(&mut self, chemistry: &Chemistry) {
        for lane in 0..LANES {
            let mut brain = self.brain(lane);
            chemistry.advance_kinases(&mut brain, &self.step(lane));
            update(self.due[lane], &mut self.kinases[0][lane], brain.kinases[0]);
            update(self.due[lane], &mut self.kinases[1][lane], brain.kinases[1]);
        }
    }

    #[inline(always)]
    pub fn advance_receptors(&mut self, chemistry: &Chemistry) {
        for lane in 0..LANES {
            let mut brain = self.brain(lane);
            chemistry.advance_receptors(&mut brain, &self.step(lane));
            update(self.due[lane], &mut self.receptors[0][lane], brain.receptors[0]);
            update(self.due[lane], &mut self.receptors[1][lane], brain.receptors[1]);
        }
    }
}

/// A step that would leave only a sliver of the tick goes to its end.
#[inline(always)]
pub fn within_tick(deadline: f64, end: f64) -> f64 {
    choose(mask(deadline < end * (1.0 - 1e-9)), deadline, end)
}
