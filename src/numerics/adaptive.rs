//! Integration with a step that adapts to a tolerance.
//!
//! It starts with the explicit pair of Dormand and Prince (1980), and changes for good to the Rosenbrock method
//! RODAS once the equations prove stiff (Hairer and Wanner, Solving Ordinary Differential Equations II, IV.2 and IV.7).

use super::matrix::{Matrix, add_scaled};

/// For one call of [`Adaptive::advance`].
pub const MOST_SUBSTEPS: usize = 100_000;
/// The stiff method factorises a dense matrix at each step.
const MOST_STIFF_VARIABLES: usize = 300;
/// Relative, then absolute: what is aimed for even where less is asked.
const USUAL_TOLERANCES: [f64; 2] = [1e-7, 1e-9];

const EXPLICIT_TIMES: [f64; 6] = [0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const EXPLICIT_STAGES: [&[f64]; 6] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const EXPLICIT_ERROR: [f64; 7] =
    [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];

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
    &[8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
];

/// Given the time and the state, it fills in the rates.
pub type Rates<'a> = &'a mut dyn FnMut(f64, &[f64], &mut [f64]);

/// The step has shrunk to nothing, or too many were needed.
#[derive(Debug)]
pub struct Stalled {
    /// The variable with the largest error.
    pub variable: usize,
    pub is_runaway: bool,
}

#[derive(Clone)]
pub struct Adaptive {
    /// The loosest that are allowed.
    tolerances: [f64; 2],
    step: f64,
    /// How many explicit steps of late were held back by stability alone.
    stiff_steps: u32,
    stages: [Vec<f64>; 7],
    next: Vec<f64>,
    error: Vec<f64>,
}

impl Adaptive {
    pub fn new(variables: usize, tolerances: [f64; 2]) -> Self {
        let zeros = vec![0.0; variables];
        Self {
            tolerances: [tolerances[0].max(1e-12), tolerances[1].max(1e-30)],
            step: f64::INFINITY,
            stiff_steps: 0,
            stages: std::array::from_fn(|_| zeros.clone()),
            next: zeros.clone(),
            error: zeros,
        }
    }

    fn is_stiff(&self) -> bool {
        self.stiff_steps >= 30 && self.next.len() <= MOST_STIFF_VARIABLES
    }

    fn try_explicit(&mut self, rates: Rates, time: f64, state: &[f64], h: f64) {
        rates(time, state, &mut self.stages[0]);
        for (stage, weights) in EXPLICIT_STAGES.into_iter().enumerate() {
            // The last two stages are at one time, and their distance is wanted below.
            std::mem::swap(&mut self.next, &mut self.error);
            self.next.copy_from_slice(state);
            for (weight, slope) in weights.iter().zip(&self.stages) {
                add_scaled(&mut self.next, h * weight, slope);
            }
            rates(time + EXPLICIT_TIMES[stage] * h, &self.next, &mut self.stages[stage + 1]);
        }
        let squared_distance = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
        let fastest_rate =
            (squared_distance(&self.stages[6], &self.stages[5]) / squared_distance(&self.next, &self.error)).sqrt();
        self.stiff_steps =
            if h * fastest_rate > 2.0 { self.stiff_steps + 2 } else { self.stiff_steps.saturating_sub(1) };
        self.error.fill(0.0);
        for (weight, slope) in EXPLICIT_ERROR.iter().zip(&self.stages) {
            add_scaled(&mut self.error, h * weight, slope);
        }
    }

    fn try_stiff(&mut self, rates: Rates, time: f64, state: &[f64], h: f64) {
        let [stages @ .., now] = &mut self.stages;
        rates(time, state, now);
        let mut derivative = |time: f64, moved: &[f64], by: f64| {
            let mut column = vec![0.0; state.len()];
            rates(time, moved, &mut column);
            column.iter_mut().zip(now.iter()).for_each(|(there, here)| *there = (*there - here) / by);
            column
        };
        let nudge = |value: f64| (value + 1.5e-8 * value.abs().max(1e-5)) - value;
        let drift = derivative(time + nudge(time), state, nudge(time));
        let mut columns = Vec::with_capacity(state.len());
        self.next.copy_from_slice(state);
        for (index, &value) in state.iter().enumerate() {
            self.next[index] = value + nudge(value);
            columns.push(derivative(time, &self.next, nudge(value)));
            self.next[index] = value;
        }
        let Some(factors) =
            Matrix::from_columns(&columns).scaled_and_shifted(-1.0, 1.0 / (STIFF_GAMMA * h)).factors()
        else {
            return self.error.fill(f64::INFINITY);
        };
        for stage in 0..6 {
            let (earlier, later) = stages.split_at_mut(stage);
            self.next.copy_from_slice(state);
            for (weight, increment) in STIFF_STAGES[stage].iter().zip(earlier.iter()) {
                add_scaled(&mut self.next, *weight, increment);
            }
            rates(time + STIFF_TIMES[stage] * h, &self.next, &mut later[0]);
            add_scaled(&mut later[0], h * STIFF_DRIFTS[stage], &drift);
            for (weight, increment) in STIFF_COUPLINGS[stage].iter().zip(earlier.iter()) {
                add_scaled(&mut later[0], weight / h, increment);
            }
            factors.solve(&mut later[0]);
        }
        add_scaled(&mut self.next, 1.0, &stages[5]);
        self.error.copy_from_slice(&stages[5]);
    }

    /// The largest error as a share of what is allowed, and its variable.
    fn worst(&self, state: &[f64], [relative, absolute]: [f64; 2]) -> (f64, usize) {
        let share = |i: usize| self.error[i].abs() / (absolute + relative * state[i].abs().max(self.next[i].abs()));
        let finite =
            |i: usize| if share(i).is_nan() || !self.next[i].is_finite() { f64::INFINITY } else { share(i) };
        (0..state.len())
            .map(|i| (finite(i), i))
            .fold((0.0, 0), |worst, each| if each.0 > worst.0 { each } else { worst })
    }

    /// Takes `state` from `start` on by `length`, in at most `most_substeps`.
    pub fn advance(
        &mut self,
        rates: Rates,
        state: &mut [f64],
        [start, length]: [f64; 2],
        most_substeps: usize,
    ) -> Result<(), Stalled> {
        let mut tolerances = [0, 1].map(|i| USUAL_TOLERANCES[i].min(self.tolerances[i]));
        let (mut done, mut variable) = (0.0, 0);
        for substep in 1..=most_substeps {
            // Equations that chatter at a switch cannot be followed closely, and get only what was asked for.
            if substep % (most_substeps / 50).max(1) == 0 {
                tolerances = [0, 1].map(|i| (10.0 * tolerances[i]).min(self.tolerances[i]));
            }
            let is_last = self.step >= length - done;
            let h = if is_last { length - done } else { self.step };
            if self.is_stiff() {
                self.try_stiff(rates, start + done, state, h);
            } else {
                self.try_explicit(rates, start + done, state, h);
            }
            let error;
            (error, variable) = self.worst(state, tolerances);
            let wanted = h * (0.85 / error.sqrt().sqrt()).clamp(0.1, 5.0);
            if error <= 1.0 {
                state.copy_from_slice(&self.next);
                done += h;
                if is_last {
                    self.step = if self.step.is_finite() { self.step.max(wanted) } else { wanted };
                    return Ok(());
                }
            }
            self.step = wanted;
            if wanted <= 4.0 * f64::EPSILON * done.max(1e-9 * length) {
                return Err(Stalled { variable, is_runaway: true });
            }
        }
        Err(Stalled { variable, is_runaway: false })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error of fixed steps on y' = y cos t, whose solution is exp(sin t).
    fn error(attempt: fn(&mut Adaptive, Rates, f64, &[f64], f64), steps: u32) -> f64 {
        let (mut solver, mut state, h) = (Adaptive::new(1, [1e-3; 2]), [1.0], 2.0 / f64::from(steps));
        for step in 0..steps {
            attempt(&mut solver, &mut |t, y, rate| rate[0] = y[0] * t.cos(), 1.0 + f64::from(step) * h, &state, h);
            state[0] = solver.next[0];
        }
        (state[0] - (3f64.sin() - 1f64.sin()).exp()).abs()
    }

    #[test]
    fn the_methods_have_orders_five_and_four() {
        let order = |attempt| (error(attempt, 32) / error(attempt, 64)).log2();
        assert!(order(Adaptive::try_explicit) > 4.7, "{}", order(Adaptive::try_explicit));
        assert!(order(Adaptive::try_stiff) > 3.7, "{}", order(Adaptive::try_stiff));
    }

    #[test]
    fn robertsons_stiff_reactions_reach_their_published_values() {
        let mut calls = 0;
        let mut rates = |_: f64, y: &[f64], rate: &mut [f64]| {
            calls += 1;
            rate[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
            rate[2] = 3e7 * y[1] * y[1];
            rate[1] = -rate[0] - rate[2];
        };
        let mut state = [1.0, 0.0, 0.0];
        Adaptive::new(3, [1e-7, 1e-12]).advance(&mut rates, &mut state, [0.0, 40.0], MOST_SUBSTEPS).unwrap();
        for (found, known) in state.into_iter().zip([0.7158270687, 9.185534765e-6, 0.2841637457]) {
            assert!((found / known - 1.0).abs() < 1e-5, "{found} is not {known}");
        }
        assert!(calls < 10_000, "an explicit method needs over 200,000 calls, and this took {calls}");
    }
}
