//! Eqs. 1 to 7 of Schonbein's write-up, for one trial. Single runs, batches and the phase plane all
//! use these.

use super::parameters::{GazeDistance, NoiseKind, NoiseTerms, Params, Variant};
use crate::numerics::runge_kutta;

/// One value for each option.
pub type Pair = [f64; 2];

/// The noise added to the rates during one step, in the order in which it is drawn.
pub type Noise = [Pair; 4];

/// Every rate of the equations, with its noise.
#[derive(Clone, Copy)]
pub struct Rates {
    /// I + g for the units; q for the colonies.
    pub input: Pair,
    pub leak: Pair,
    pub inhibition: Pair,
    pub recruitment: Pair,
    pub transfer: Pair,
    pub population: f64,
}

#[inline(always)]
fn sum(a: Pair, b: Pair) -> Pair {
    [a[0] + b[0], a[1] + b[1]]
}

/// `f64::max` with zero, in the form that becomes one vector instruction.
#[inline(always)]
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

impl Params {
    /// The standard deviation of each sample in a step of this length.
    #[inline(always)]
    pub fn noise_per_step(&self, dt: f64) -> f64 {
        if self.noise_kind == NoiseKind::Wiener { self.noise / dt.sqrt() } else { self.noise }
    }

    #[inline(always)]
    pub fn gaze_is_on(&self, time: f64) -> bool {
        let time = time + 1e-6 * self.dt;
        (self.gaze_start <= time) & (time < self.gaze_end)
    }

    /// Eqs. 5 and 6, for a gaze that is `offset` degrees astray.
    #[inline(always)]
    pub fn gaze_signal(&self, offset: f64) -> Pair {
        let signal = |target: f64| {
            let away = self.gaze_angle + offset - target;
            let signed = if target > self.gaze_angle { -away } else { away };
            let distance =
                if self.gaze_distance == GazeDistance::Signed { signed } else { away.abs() };
            self.gaze_strength * positive(1.0 - distance * (1.0 / self.gaze_width))
        };
        [signal(self.target_1), signal(self.target_2)]
    }

    #[inline(always)]
    pub fn rates(&self, variant: Variant, noise: Noise, gaze: Pair) -> Rates {
        let input = [self.input_1, self.input_2];
        let leak = [self.leak_1, self.leak_2];
        let discovery = sum([self.discovery_1, self.discovery_2], noise[0]);
        let one_quiet_leak =
            variant == Variant::BrittonDirect && self.noise_terms == NoiseTerms::WriteUp;
        Rates {
            input: match variant {
                Variant::UsherMcClelland => sum(input, noise[0]),
                // The write-up's noise on leak and inhibition is added to their terms, not to k and
                // w.
                Variant::Gaze => {
                    sum(sum(sum(input, noise[0]), sum(gaze, noise[1])), sum(noise[2], noise[3]))
                }
                _ => discovery,
            },
            leak: match variant.is_colony() {
                true if one_quiet_leak => [self.leak_1; 2],
                true => sum(leak, noise[2]),
                false => leak,
            },
            inhibition: [self.inhibition_1, self.inhibition_2],
            recruitment: sum([self.recruitment_1, self.recruitment_2], noise[1]),
            transfer: sum([self.transfer_1, self.transfer_2], noise[3]),
            population: self.population,
        }
    }

    /// The rates without noise, with the gaze as it is at `time`.
    pub fn mean_rates(&self, variant: Variant, time: f64) -> Rates {
        self.rates(
            variant,
            Noise::default(),
            if self.gaze_is_on(time) { self.gaze_signal(0.0) } else { [0.0; 2] },
        )
    }

    /// How many Runge-Kutta steps to take in `dt`: two for each time constant of the fastest rate,
    /// and enough more that the largest possible noise sample leaves them stable.
    pub fn substeps(&self, variant: Variant, dt: f64) -> f64 {
        let leak = self.leak_1.max(self.leak_2);
        let colony = leak + self.discovery_1 + self.discovery_2;
        let recruitment = self.recruitment_1.max(self.recruitment_2);
        let (fastest, noise_gain) = match variant {
            Variant::UsherMcClelland | Variant::Gaze => {
                (leak + self.inhibition_1.max(self.inhibition_2), 0.0)
            }
            Variant::Pratt => (colony + recruitment + self.transfer_1 + self.transfer_2, 3.0),
            Variant::BrittonIndirect => {
                (colony + self.population * recruitment, 2.0 + self.population)
            }
            Variant::BrittonDirect => {
                let contest = recruitment.max((self.transfer_1 - self.transfer_2).abs());
                (colony + self.population * contest, 2.0 + 1.5 * self.population)
            }
        };
        (dt * (2.0 * fastest + 3.0 * noise_gain * self.noise_per_step(dt))).ceil().max(1.0)
    }
}

impl Rates {
    /// Ants still in the old nest.
    #[inline(always)]
    pub fn source(&self, y: Pair) -> f64 {
        positive(self.population - y[0] - y[1])
    }

    /// Ants a unit of time that join nest `i` from the old one.
    #[inline(always)]
    pub fn arrivals(&self, variant: Variant, y: Pair, s: f64, i: usize) -> f64 {
        let recruits = if variant != Variant::Pratt {
            s
        } else if s > 0.0 {
            1.0
        } else {
            0.0
        };
        s * self.input[i] + recruits * y[i] * self.recruitment[i]
    }

    /// The net flow from nest 2 to nest 1.
    #[inline(always)]
    pub fn switching(&self, variant: Variant, y: Pair) -> f64 {
        match variant {
            Variant::Pratt => y[1] * self.transfer[1] - y[0] * self.transfer[0],
            Variant::BrittonDirect => y[0] * y[1] * (self.transfer[0] - self.transfer[1]),
            _ => 0.0,
        }
    }

    /// `s` is the ants in the old nest, for a colony.
    #[inline(always)]
    pub fn slope(&self, variant: Variant, y: Pair, s: f64) -> Pair {
        let (k, w) = (self.leak, self.inhibition);
        if variant.is_colony() {
            let switching = self.switching(variant, y);
            [
                self.arrivals(variant, y, s, 0) - k[0] * y[0] + switching,
                self.arrivals(variant, y, s, 1) - k[1] * y[1] - switching,
            ]
        } else {
            [self.input[0] - k[0] * y[0] - w[1] * y[1], self.input[1] - k[1] * y[1] - w[0] * y[0]]
        }
    }

    #[inline(always)]
    pub fn advance(&self, variant: Variant, y: Pair, h: f64) -> Pair {
        let next = runge_kutta(
            y,
            h,
            #[inline(always)]
            |y| self.slope(variant, y, self.source(y)),
        );
        if !variant.is_colony() {
            return next;
        }
        // Noise can make a rate negative, but it cannot make or unmake ants.
        let [a, b] = [positive(next[0]), positive(next[1])];
        let first = a / (a + b) * self.population;
        if a + b > self.population { [first, self.population - first] } else { [a, b] }
    }
}
