//! Chooses steps that meet a tolerance, and the method for them.
//!
//! The tolerance is relative to each variable's own size, however small, so its unit does not
//! matter and a population is followed through any trough. Only what rounding leaves unknown is
//! forgiven.

use super::solver_steps::Steps;
pub use super::solver_steps::{Equations, Origin, quarters};

/// The stiff method factorises a dense matrix at each step.
const MOST_STIFF_VARIABLES: usize = 300;
/// Near the least number that has all its digits.
const NEGLIGIBLE: f64 = 1e-290;
/// The evidence at which the method changes.
const CONVINCED: u32 = 30;

/// No step that can be told from none meets the tolerance.
#[derive(Debug)]
pub struct Stalled;

/// What limits a step.
#[derive(Clone, Copy)]
pub struct Room {
    pub longest: f64,
    pub shortest: f64,
    /// Whether the rates can jump, so that the shortest step is taken whatever its error.
    pub may_jump: bool,
}

#[derive(Clone)]
pub struct Adaptive {
    tolerance: f64,
    /// The share of its peak below which a variable is no longer followed closely. It is usually 0.
    floor: f64,
    peaks: Vec<f64>,
    step: f64,
    steps: Steps,
    is_stiff: bool,
    /// How many steps of late would have been better taken by the other method.
    evidence: u32,
    /// Whether a variable has just left zero. No step from there is right in proportion to so small
    /// a value.
    is_at_a_birth: bool,
    /// For each variable, the error that rounding excuses, and room to work that out in.
    excused: Vec<f64>,
    sizes: Vec<f64>,
    longest_taken: f64,
    /// The latest step's error, as a share of what is allowed.
    error: f64,
    /// The variable with the largest error.
    pub worst: usize,
    /// How many steps have missed the tolerance.
    pub rejections: usize,
}

impl Adaptive {
    pub fn new(variables: usize, tolerance: f64, floor: f64) -> Self {
        Self {
            tolerance,
            floor,
            peaks: vec![0.0; variables],
            step: f64::INFINITY,
            steps: Steps::new(variables),
            is_stiff: false,
            evidence: 0,
            is_at_a_birth: false,
            excused: vec![0.0; variables],
            sizes: vec![0.0; variables],
            longest_taken: 0.0,
            error: 0.0,
            worst: 0,
            rejections: 0,
        }
    }

    /// The state after the latest step.
    pub fn next(&self) -> &[f64] {
        &self.steps.next
    }

    /// Whether the latest step meets the tolerance even if it spans a jump, whose error is
    /// underestimated some hundredfold.
    pub fn allows_for_a_jump(&self, h: f64) -> bool {
        self.error < 2e-3 || h < 1e-11 * self.longest_taken
    }

    pub fn go_on_with(&mut self, step: f64) {
        self.step = step;
    }

    /// How fast a variable returns by itself, as far as that is known.
    fn damping(&self, variable: usize) -> f64 {
        self.steps
            .linearised
            .as_ref()
            .map_or(0.0, |(jacobian, _)| jacobian[[variable, variable]].abs())
    }

    /// It is judged where the step began, since one that blew up would excuse itself. The second
    /// round is for a variable that is fed by one that is all rounding.
    fn excuse_rounding(&mut self, equations: &mut dyn Equations, origin: Origin, h: f64) {
        for _ in 0..2 {
            for ((size, value), blur) in self.sizes.iter_mut().zip(origin.state).zip(&self.excused)
            {
                *size = value.abs() + blur;
            }
            equations.term_sizes(origin.time + h, origin.state, &self.sizes, &mut self.excused);
            for variable in 0..self.excused.len() {
                let blur = self.excused[variable] / (1.0 / h + self.damping(variable));
                self.excused[variable] = if blur.is_finite() { blur } else { 0.0 };
            }
        }
        for excused in &mut self.excused {
            *excused *= 4.0 * f64::EPSILON;
        }
    }

    /// The largest error as a share of what is allowed: of the variables that have a size, and of
    /// those just leaving zero.
    fn errors(&mut self, state: &[f64]) -> [f64; 2] {
        let mut errors = [0f64; 2];
        for (variable, (before, after)) in state.iter().zip(&self.steps.next).enumerate() {
            let peak = &mut self.peaks[variable];
            *peak = peak.max(before.abs());
            let allowed = self.tolerance * before.abs().max(after.abs()).max(self.floor * *peak)
                + self.excused[variable]
                + NEGLIGIBLE;
            let share = self.steps.error[variable].abs() / allowed;
            let is_sound = share.is_finite() && after.is_finite();
            let share = if is_sound { share } else { f64::INFINITY };
            if share > errors[0].max(errors[1]) {
                self.worst = variable;
            }
            let is_leaving_zero = *before == 0.0 || before.abs() < 1e-9 * after.abs();
            let largest = &mut errors[usize::from(is_sound && is_leaving_zero)];
            *largest = largest.max(share);
        }
        errors
    }

    /// Takes a step of any length from the origin of the latest, by its method. Returns the fastest
    /// rate.
    pub fn retake(&mut self, equations: &mut dyn Equations, origin: Origin, h: f64) -> f64 {
        if !self.is_stiff {
            return self.steps.explicit(equations, origin, h);
        }
        self.steps.stiff(equations, origin, h);
        (0..origin.state.len()).map(|variable| self.damping(variable)).fold(0.0, f64::max)
    }

    /// Each variable at the quarters of the latest step, whose length was `h`.
    pub fn quarters(
        &mut self,
        equations: &mut dyn Equations,
        origin: Origin,
        h: f64,
        values: &mut [[f64; 3]],
    ) {
        if !self.is_stiff {
            for (variable, values) in values.iter_mut().enumerate() {
                *values = self.steps.explicit_quarters(origin.state, h, variable);
            }
            return;
        }
        // The slopes of stiff equations magnify their errors, so these are steps of their own.
        let end = self.steps.next.clone();
        for (quarter, share) in [0.25, 0.5, 0.75].into_iter().enumerate() {
            self.steps.stiff(equations, origin, share * h);
            for (values, value) in values.iter_mut().zip(&self.steps.next) {
                values[quarter] = *value;
            }
        }
        self.steps.next = end;
    }

    /// `reach` is a step's length in units of the fastest relaxation.
    fn weigh_the_method(&mut self, reach: f64) {
        let prefers_the_other = if self.is_stiff { reach < 0.5 } else { reach > 2.0 };
        let weight = if self.is_stiff { 1 } else { 2 };
        self.evidence = if prefers_the_other {
            self.evidence + weight
        } else {
            self.evidence.saturating_sub(1)
        };
    }

    /// Takes the longest step that it can, and returns its length.
    pub fn take(
        &mut self,
        equations: &mut dyn Equations,
        origin: Origin,
        room: Room,
    ) -> Result<f64, Stalled> {
        // A first step from zero that is this much shorter than the rest allow leaves no error that
        // lasts. One that spans a jump is wrong in proportion to its length.
        let longest_taken = self.longest_taken;
        let tolerance = self.tolerance;
        let for_a_birth =
            |h: f64| if room.may_jump { 0.01 * tolerance * h.max(longest_taken) } else { 1e-3 * h };
        if self.evidence >= CONVINCED {
            self.is_stiff = !self.is_stiff && origin.state.len() <= MOST_STIFF_VARIABLES;
            self.evidence = 0;
        }
        self.steps.linearised = None;
        let mut short_enough_for_a_birth = None;
        loop {
            let is_shortest = self.step <= room.shortest;
            let h = self.step.max(room.shortest).min(room.longest);
            // The stiff method could step over a pole.
            self.is_stiff &= !is_shortest;
            let fastest = self.retake(equations, origin, h);
            self.excused.fill(0.0);
            let [mut error, mut of_births] = self.errors(origin.state);
            if (0.2..f64::INFINITY).contains(&error.max(of_births)) {
                self.excuse_rounding(equations, origin, h);
                [error, of_births] = self.errors(origin.state);
            }
            let is_birth = error <= 1.0
                && of_births > 1.0
                && (self.is_at_a_birth
                    || h <= *short_enough_for_a_birth.get_or_insert(for_a_birth(h)));
            let (error, most_growth) =
                if is_birth { (error, 1.2) } else { (error.max(of_births), 5.0) };
            let wanted = h * (0.85 / error.sqrt().sqrt()).clamp(0.1, most_growth);
            if error <= 1.0 || (is_shortest && room.may_jump && error.is_finite()) {
                let is_cut_short = h < self.step && self.step.is_finite() && !is_birth;
                self.step = if is_cut_short { self.step.max(wanted) } else { wanted };
                self.is_at_a_birth = is_birth;
                self.longest_taken = longest_taken.max(h);
                self.error = error;
                self.rejections += usize::from(error > 1.0);
                self.weigh_the_method(h * fastest);
                return Ok(h);
            }
            if is_shortest {
                return Err(Stalled);
            }
            self.step = wanted;
            self.rejections += 1;
        }
    }
}
