//! One step with its error: the explicit pair of Dormand and Prince (1980), or for stiff equations
//! the Rosenbrock method RODAS (Hairer and Wanner, Solving Ordinary Differential Equations II, IV.2
//! and IV.7).

use super::matrix::{Matrix, add_scaled};

const EXPLICIT_TIMES: [f64; 6] = [0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const EXPLICIT_STAGES: [&[f64]; 6] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const EXPLICIT_ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];

const STIFF_GAMMA: f64 = 0.25;
const STIFF_TIMES: [f64; 6] = [0.0, 0.386, 0.21, 0.63, 1.0, 1.0];
const STIFF_DRIFTS: [f64; 6] = [0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0];
const STIFF_STAGES: [&[f64]; 6] = [
    &[],
    &[1.544],
    &[0.9466785280815826, 0.2557011698983284],
    &[3.314825187068521, 2.896124015972201, 0.9986419139977817],
    &[1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895],
    &[1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1.0],
];
const STIFF_COUPLINGS: [&[f64]; 6] = [
    &[],
    &[-5.6688],
    &[-2.430093356833875, -0.2063599157091915],
    &[-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    &[7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
    &[
        8.083246795921522,
        -7.981132988064893,
        -31.52159432874371,
        16.31930543123136,
        -6.058818238834054,
    ],
];

/// Twice the weights that give the state half way (Shampine, 1986, Math. Comp. 46:135).
const EXPLICIT_MIDDLE: [f64; 7] = [
    6025192743.0 / 30085553152.0,
    0.0,
    51252292925.0 / 65400821598.0,
    -2691868925.0 / 45128329728.0,
    187940372067.0 / 1594534317056.0,
    -1776094331.0 / 19743644256.0,
    11237099.0 / 235043384.0,
];

pub trait Equations {
    fn rates(&mut self, time: f64, state: &[f64], rates: &mut [f64]);

    /// The derivative of the rates as the state moves along `direction`.
    fn slopes(&mut self, time: f64, state: &[f64], direction: &[f64], slopes: &mut [f64]);

    /// How large the terms are that each rate is made of, where the variables count as of these
    /// `sizes`. A rate is rounded in proportion to that, however small it is itself.
    fn term_sizes(&mut self, time: f64, state: &[f64], sizes: &[f64], terms: &mut [f64]);
}

/// Where a step begins.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub time: f64,
    pub state: &'a [f64],
}

/// A step's values at its quarters, from its ends, its middle, and what its end slopes would each
/// add over the whole step.
pub fn quarters(
    [first, last]: [f64; 2],
    middle: Option<f64>,
    [first_rise, last_rise]: [f64; 2],
) -> [f64; 3] {
    let cubic = |s: f64| {
        let rise = last - first;
        first + s * (rise + (1.0 - s) * ((1.0 - s) * (first_rise - rise) - s * (last_rise - rise)))
    };
    let bulge = middle.map_or(0.0, |middle| middle - cubic(0.5));
    [cubic(0.25) + 0.5625 * bulge, cubic(0.5) + bulge, cubic(0.75) + 0.5625 * bulge]
}

#[derive(Clone)]
pub struct Steps {
    stages: [Vec<f64>; 7],
    pub next: Vec<f64>,
    pub error: Vec<f64>,
    /// The Jacobian and the derivative in time at the origin, once a stiff step from there has
    /// needed them.
    pub linearised: Option<(Matrix, Vec<f64>)>,
}

impl Steps {
    pub fn new(variables: usize) -> Self {
        let zeros = vec![0.0; variables];
        Self {
            stages: std::array::from_fn(|_| zeros.clone()),
            next: zeros.clone(),
            error: zeros,
            linearised: None,
        }
    }

    /// Returns an estimate of the fastest rate at which the state relaxes.
    pub fn explicit(
        &mut self,
        equations: &mut dyn Equations,
        Origin { time, state }: Origin,
        h: f64,
    ) -> f64 {
        equations.rates(time, state, &mut self.stages[0]);
        for (stage, weights) in EXPLICIT_STAGES.into_iter().enumerate() {
            // The last two stages are at one time, and their distance is wanted below.
            std::mem::swap(&mut self.next, &mut self.error);
            self.next.copy_from_slice(state);
            for (weight, slope) in weights.iter().zip(&self.stages) {
                add_scaled(&mut self.next, h * weight, slope);
            }
            equations.rates(
                time + EXPLICIT_TIMES[stage] * h,
                &self.next,
                &mut self.stages[stage + 1],
            );
        }
        let mut of_rates = 0f64;
        let mut of_states = 0f64;
        for (index, value) in state.iter().enumerate() {
            let size = value.abs().max(self.next[index].abs()).max(f64::MIN_POSITIVE);
            of_rates = of_rates.max((self.stages[6][index] - self.stages[5][index]).abs() / size);
            of_states = of_states.max((self.next[index] - self.error[index]).abs() / size);
        }
        self.error.fill(0.0);
        for (weight, slope) in EXPLICIT_ERROR.iter().zip(&self.stages) {
            add_scaled(&mut self.error, h * weight, slope);
        }
        if of_states > 0.0 { of_rates / of_states } else { 0.0 }
    }

    /// Of the explicit step that was just taken.
    pub fn explicit_quarters(&self, state: &[f64], h: f64, variable: usize) -> [f64; 3] {
        let slope: f64 = EXPLICIT_MIDDLE
            .iter()
            .zip(&self.stages)
            .map(|(weight, stage)| weight * stage[variable])
            .sum();
        let first = state[variable];
        let rises = [0, 6].map(|stage| h * self.stages[stage][variable]);
        quarters([first, self.next[variable]], Some(first + 0.5 * h * slope), rises)
    }

    fn linearise(
        equations: &mut dyn Equations,
        Origin { time, state }: Origin,
        h: f64,
    ) -> (Matrix, Vec<f64>) {
        let [mut now, mut drift, mut direction] = [(); 3].map(|()| vec![0.0; state.len()]);
        let nudge =
            ((time + (f64::EPSILON * time.abs().max(h) * h).sqrt()) - time).max(f64::MIN_POSITIVE);
        equations.rates(time, state, &mut now);
        equations.rates(time + nudge, state, &mut drift);
        for (later, now) in drift.iter_mut().zip(&now) {
            *later = (*later - now) / nudge;
        }
        let mut jacobian = Matrix::from_fn(state.len(), |_, _| 0.0);
        for column in 0..state.len() {
            direction[column] = 1.0;
            equations.slopes(time, state, &direction, &mut now);
            direction[column] = 0.0;
            // A root has no slope at 0.
            for (row, slope) in now.iter().enumerate().filter(|(_, slope)| slope.is_finite()) {
                jacobian.entries[row * state.len() + column] = *slope;
            }
        }
        (jacobian, drift)
    }

    pub fn stiff(
        &mut self,
        equations: &mut dyn Equations,
        origin @ Origin { time, state }: Origin,
        h: f64,
    ) {
        let (jacobian, drift) =
            self.linearised.get_or_insert_with(|| Self::linearise(equations, origin, h));
        let Some(factors) =
            jacobian.scaled_and_shifted(-1.0, 1.0 / (STIFF_GAMMA * h)).factors_in_order()
        else {
            return self.error.fill(f64::INFINITY);
        };
        for stage in 0..6 {
            let (earlier, later) = self.stages.split_at_mut(stage);
            self.next.copy_from_slice(state);
            for (weight, increment) in STIFF_STAGES[stage].iter().zip(earlier.iter()) {
                add_scaled(&mut self.next, *weight, increment);
            }
            equations.rates(time + STIFF_TIMES[stage] * h, &self.next, &mut later[0]);
            add_scaled(&mut later[0], h * STIFF_DRIFTS[stage], drift);
            for (weight, increment) in STIFF_COUPLINGS[stage].iter().zip(earlier.iter()) {
                add_scaled(&mut later[0], weight / h, increment);
            }
            factors.solve(&mut later[0]);
        }
        add_scaled(&mut self.next, 1.0, &self.stages[5]);
        self.error.copy_from_slice(&self.stages[5]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// y' = y cos t, whose solution is exp(sin t).
    struct Swelling;

    impl Equations for Swelling {
        fn rates(&mut self, time: f64, state: &[f64], rates: &mut [f64]) {
            rates[0] = state[0] * time.cos();
        }

        fn slopes(&mut self, time: f64, _: &[f64], direction: &[f64], slopes: &mut [f64]) {
            self.rates(time, direction, slopes);
        }

        fn term_sizes(&mut self, _: f64, _: &[f64], sizes: &[f64], terms: &mut [f64]) {
            terms.copy_from_slice(sizes);
        }
    }

    fn order(step: fn(&mut Steps, Origin, f64)) -> f64 {
        let error = |count: u32| {
            let mut state = [1.0];
            let h = 2.0 / f64::from(count);
            for index in 0..count {
                let mut steps = Steps::new(1);
                step(&mut steps, Origin { time: 1.0 + f64::from(index) * h, state: &state }, h);
                state[0] = steps.next[0];
            }
            (state[0] - (3f64.sin() - 1f64.sin()).exp()).abs()
        };
        (error(32) / error(64)).log2()
    }

    #[test]
    fn the_methods_have_orders_five_and_four() {
        assert!(order(|steps, origin, h| _ = steps.explicit(&mut Swelling, origin, h)) > 4.7);
        assert!(order(|steps, origin, h| steps.stiff(&mut Swelling, origin, h)) > 3.7);
    }
}
