//! The parameters of trials that go side by side: one set for all, or a column for each number.

use super::parameters::{Params, Variant};
use crate::sim::clock::Clock;

/// The most lanes. They are few enough to stay in the first-level cache.
pub const BATCH: usize = 256;

pub trait LaneParams {
    /// What decides the shape of a step is the same in every lane, and may be read from this.
    fn shared(&self) -> Params;

    fn of_lane(&self, lane: usize) -> Params;

    fn copy_lane(&mut self, _from: usize, _to: usize) {}
}

impl LaneParams for Params {
    #[inline(always)]
    fn shared(&self) -> Params {
        *self
    }

    #[inline(always)]
    fn of_lane(&self, _: usize) -> Params {
        *self
    }
}

macro_rules! varied {
    ($($name:ident),+) => {
        /// A column for each number, so that a loop over the lanes is still vectorised.
        pub struct Varied {
            shared: Params,
            $($name: [f64; BATCH],)+
        }

        impl Varied {
            pub fn new(lanes: &[Params]) -> Self {
                Self {
                    shared: lanes[0],
                    $($name: std::array::from_fn(|lane| lanes[lane.min(lanes.len() - 1)].$name),)+
                }
            }
        }

        impl LaneParams for Varied {
            #[inline(always)]
            fn shared(&self) -> Params {
                self.shared
            }

            #[inline(always)]
            fn of_lane(&self, lane: usize) -> Params {
                Params { $($name: self.$name[lane],)+ ..self.shared }
            }

            fn copy_lane(&mut self, from: usize, to: usize) {
                $(self.$name[to] = self.$name[from];)+
            }
        }

        fn differ_only_in_columns(own: &Params, other: &Params) -> bool {
            // The delay is added to a trial's time only at its end.
            *own == Params { $($name: own.$name,)+ non_decision_time: own.non_decision_time, ..*other }
        }
    };
}

varied!(
    gaze_strength,
    gaze_angle,
    gaze_spread,
    gaze_width,
    gaze_start,
    gaze_end,
    target_1,
    target_2,
    noise,
    input_1,
    input_2,
    leak_1,
    leak_2,
    inhibition_1,
    inhibition_2,
    discovery_1,
    discovery_2,
    recruitment_1,
    recruitment_2,
    transfer_1,
    transfer_2,
    population,
    threshold,
    start_1,
    start_2
);

/// `clock` is that of either.
pub fn can_share_lanes(variant: Variant, own: &Params, other: &Params, clock: &Clock) -> bool {
    // The last step may be cut short, and then has sub-steps of its own.
    let has_same_substeps = || {
        let lengths = [own.dt, clock.tick(clock.steps - 1).length];
        lengths
            .iter()
            .all(|&length| own.substeps(variant, length) == other.substeps(variant, length))
    };
    own == other
        || (differ_only_in_columns(own, other)
            && (own.threshold > 0.0) == (other.threshold > 0.0)
            && has_same_substeps())
}
