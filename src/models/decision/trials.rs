//! Trials stepped side by side. A single run is the case of one lane, so it cannot differ from a
//! batch.

use super::equations::{Noise, Pair};
use super::lane_parameters::{BATCH, LaneParams};
use super::parameters::{NoiseTerms, Params, ThresholdOn, Variant};
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::numerics::between;
use crate::numerics::normal::NormalStreams;
use crate::numerics::simd::vectorised;
use crate::sim::clock::Clock;
use crate::sim::{Results, Tick};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    /// 1, 2, or 0 for undecided.
    pub choice: u8,
    pub time: f64,
    pub lead: f64,
}

impl Outcome {
    /// The outcome of a trial that has crossed no threshold by `time`.
    pub fn at_end(params: &Params, y: Pair, time: f64) -> Self {
        Self { choice: if params.threshold > 0.0 { 0 } else { leader(y) }, time, lead: y[0] - y[1] }
    }

    /// The decision, if counts that change by whole ants have reached the threshold.
    #[inline]
    pub fn reached(params: &Params, y: Pair, time: f64) -> Option<Self> {
        (params.threshold > 0.0 && has_crossed(params, y)).then(|| Self {
            choice: leader(y),
            time,
            lead: y[0] - y[1],
        })
    }

    pub fn results(self, params: &Params) -> Results {
        vec![
            Some(self.choice.into()),
            (self.choice != 0).then_some(self.time + params.non_decision_time),
            Some(self.lead),
        ]
    }
}

fn leader(y: Pair) -> u8 {
    u8::from(y[0] > y[1]) + 2 * u8::from(y[1] > y[0])
}

/// What each option has to bring to the threshold.
#[inline(always)]
fn evidence(params: &Params, y: Pair) -> Pair {
    if params.threshold_on == ThresholdOn::Activity { y } else { [y[0] - y[1], y[1] - y[0]] }
}

#[inline(always)]
fn has_crossed(params: &Params, y: Pair) -> bool {
    let [first, second] = evidence(params, y);
    (first >= params.threshold) | (second >= params.threshold)
}

#[derive(Clone)]
pub struct Trials<const LANES: usize> {
    lanes: usize,
    y: [[f64; LANES]; 2],
    before: [[f64; LANES]; 2],
    noise: [[[f32; LANES]; 2]; 4],
    gaze_offsets: [[f32; LANES]; 2],
    /// For the tool's noise, the write-up's extra terms, and the gaze: apart, so that no option
    /// shifts another's samples.
    streams: [NormalStreams<LANES>; 3],
}

impl<const LANES: usize> Trials<LANES> {
    pub fn new(variant: Variant, params: &impl LaneParams, seeds: &[u64]) -> Self {
        let y = [
            std::array::from_fn(|lane| params.of_lane(lane).start_1),
            std::array::from_fn(|lane| params.of_lane(lane).start_2),
        ];
        let seeded =
            |stream: u64| if stream == 0 || variant == Variant::Gaze { seeds } else { &[] };
        let streams =
            [0, 1, 2].map(|stream| NormalStreams::new(seeded(stream).iter().copied(), stream));
        Self {
            lanes: seeds.len(),
            y,
            before: y,
            noise: [[[0.0; LANES]; 2]; 4],
            gaze_offsets: [[0.0; LANES]; 2],
            streams,
        }
    }

    #[inline(always)]
    pub fn state(&self, lane: usize) -> Pair {
        [self.y[0][lane], self.y[1][lane]]
    }

    #[inline(always)]
    pub fn step(&mut self, variant: Variant, params: &impl LaneParams, tick: Tick) {
        // Naming each variant gives it a loop of its own, with no branch inside to stop
        // vectorisation.
        match variant {
            Variant::UsherMcClelland => self.step_as(Variant::UsherMcClelland, params, tick),
            Variant::Pratt => self.step_as(Variant::Pratt, params, tick),
            Variant::BrittonIndirect => self.step_as(Variant::BrittonIndirect, params, tick),
            Variant::BrittonDirect => self.step_as(Variant::BrittonDirect, params, tick),
            Variant::Gaze => self.step_as(Variant::Gaze, params, tick),
        }
    }

    #[inline(always)]
    fn step_as(&mut self, variant: Variant, of_lanes: &impl LaneParams, tick: Tick) {
        let params = of_lanes.shared();
        let lanes = self.lanes.min(LANES);
        self.draw_noise(variant, &params, tick);
        if params.threshold > 0.0 {
            for (before, y) in self.before.iter_mut().zip(&self.y) {
                before[..lanes].copy_from_slice(&y[..lanes]);
            }
        }
        let offsets = &self.gaze_offsets[(tick.index % 2) as usize];
        let substeps = params.substeps(variant, tick.length);
        let h = tick.length / substeps;
        for _ in 0..substeps as u64 {
            for (lane, &offset) in offsets[..lanes].iter().enumerate() {
                let params = of_lanes.of_lane(lane);
                let sd = params.noise_per_step(tick.length);
                let gaze_on = if params.gaze_is_on(tick.start) { 1.0 } else { 0.0 };
                let term = |k: usize| {
                    [sd * f64::from(self.noise[k][0][lane]), sd * f64::from(self.noise[k][1][lane])]
                };
                let noise: Noise = [term(0), term(1), term(2), term(3)];
                let signal = params.gaze_signal(params.gaze_spread * f64::from(offset));
                let rates =
                    params.rates(variant, noise, [gaze_on * signal[0], gaze_on * signal[1]]);
                [self.y[0][lane], self.y[1][lane]] =
                    rates.advance(variant, [self.y[0][lane], self.y[1][lane]], h);
            }
        }
    }

    #[inline(always)]
    fn draw_noise(&mut self, variant: Variant, params: &Params, tick: Tick) {
        let [tool, write_up, gaze] = &mut self.streams;
        let (drawn, rest) = self.noise.split_at_mut(match variant {
            Variant::UsherMcClelland => 1,
            Variant::Gaze => 2,
            Variant::BrittonIndirect => 3,
            Variant::Pratt | Variant::BrittonDirect => 4,
        });
        for pair in drawn {
            tool.fill(self.lanes, pair);
        }
        if variant == Variant::Gaze {
            for pair in rest {
                match params.noise_terms {
                    NoiseTerms::WriteUp => write_up.fill(self.lanes, pair),
                    NoiseTerms::Tool => *pair = [[0.0; LANES]; 2],
                }
            }
            // Samples come in twos, and a step needs one offset.
            if tick.index.is_multiple_of(2) {
                gaze.fill(self.lanes, &mut self.gaze_offsets);
            }
        }
    }

    /// The first crossing of the threshold during `tick`, interpolated linearly.
    pub fn crossing(&self, params: &Params, lane: usize, tick: Tick) -> Option<Outcome> {
        let before = [self.before[0][lane], self.before[1][lane]];
        let after = self.state(lane);
        if params.threshold == 0.0 || !has_crossed(params, after) {
            return None;
        }
        let (from, to) = (evidence(params, before), evidence(params, after));
        let share = |i: usize| match (from[i] >= params.threshold, to[i] >= params.threshold) {
            (true, _) => 0.0,
            (_, true) => (params.threshold - from[i]) / (to[i] - from[i]),
            _ => f64::INFINITY,
        };
        let share = share(0).min(share(1));
        let y = between(before, after, share);
        Some(Outcome {
            choice: leader(y),
            time: tick.start + share * tick.length,
            lead: y[0] - y[1],
        })
    }

    /// Retires a lane by moving the last one into its place.
    fn retire(&mut self, lane: usize, params: &mut impl LaneParams) {
        self.lanes -= 1;
        let last = self.lanes;
        params.copy_lane(last, lane);
        self.y.iter_mut().for_each(|y| y[lane] = y[last]);
        self.gaze_offsets[1][lane] = self.gaze_offsets[1][last];
        self.streams.iter_mut().for_each(|streams| streams.copy_lane(last, lane));
    }
}

/// A step of no length, for testing the starting point against the threshold.
pub const AT_START: Tick = Tick { index: 0, start: 0.0, end: 0.0, length: 0.0 };

/// The outcomes of up to [`BATCH`] seeds.
pub fn run_batch(
    variant: Variant,
    mut params: impl LaneParams,
    clock: &Clock,
    seeds: &[u64],
    cancel: &Cancel,
) -> Result<Vec<Outcome>> {
    const GROUP: usize = 16;
    let mut trials = Trials::<BATCH>::new(variant, &params, seeds);
    let mut outcomes = vec![None; seeds.len()];
    let mut owners = Vec::from_iter(0..seeds.len());
    for lane in (0..seeds.len()).rev() {
        if let Some(outcome) = trials.crossing(&params.of_lane(lane), lane, AT_START) {
            outcomes[owners.swap_remove(lane)] = Some(outcome);
            trials.retire(lane, &mut params);
        }
    }
    vectorised(
        #[inline(always)]
        || {
            for index in 0..clock.steps {
                if owners.is_empty() {
                    break;
                }
                cancel.check()?;
                let tick = clock.tick(index);
                trials.step(variant, &params, tick);
                let groups =
                    if params.shared().threshold > 0.0 { owners.len().div_ceil(GROUP) } else { 0 };
                // Backwards, so that a lane moved by `retire` has already been looked at.
                for first in (0..groups).rev().map(|group| group * GROUP) {
                    let [a, b] =
                        [&trials.y[0][first..first + GROUP], &trials.y[1][first..first + GROUP]];
                    let mut crossings = 0u64;
                    for lane in 0..GROUP {
                        crossings += u64::from(has_crossed(
                            &params.of_lane((first + lane) % BATCH),
                            [a[lane], b[lane]],
                        ));
                    }
                    for lane in
                        (first..if crossings > 0 { owners.len().min(first + GROUP) } else { 0 })
                            .rev()
                    {
                        if let Some(outcome) = trials.crossing(&params.of_lane(lane), lane, tick) {
                            outcomes[owners.swap_remove(lane)] = Some(outcome);
                            trials.retire(lane, &mut params);
                        }
                    }
                }
            }
            Ok(())
        },
    )?;
    for (lane, owner) in owners.into_iter().enumerate() {
        outcomes[owner] =
            Some(Outcome::at_end(&params.of_lane(lane), trials.state(lane), clock.duration));
    }
    Ok(outcomes.into_iter().flatten().collect())
}
