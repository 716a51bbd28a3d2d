//! A model's flow at every value of one parameter.
//!
//! The parameter is measured as a *share* of its range. A *point* holds the variables that
//! conserved totals leave free, each in units of its usual size; a *state* holds them all, as the
//! model has them.

use crate::diagnostic::Sink;
use crate::error::{Result, refuse};
use crate::experiment::variation::Variation;
use crate::host::threads::Cancel;
use crate::numerics::matrix::{Matrix, add_scaled};
use crate::numerics::statistics::extent;
use crate::phase::fixed_points::Reach;
use crate::sim::dynamics::{Dynamics, Field, Velocity};
use crate::sim::parameter::Kind;
use crate::sim::{Parameter, Values};
use crate::text::{brief, some_of};
use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

/// Where a flow is looked at for what holds throughout. No round number, at which a model may be
/// special.
pub const ANY_SHARES: [f64; 2] = [0.3719, 0.7283];

/// A parameter's range, and the values in it that were asked for.
#[derive(Clone)]
pub struct Span {
    pub parameter: Arc<Parameter>,
    pub ends: [f64; 2],
    pub is_logarithmic: bool,
    /// Rising.
    pub levels: Vec<f64>,
}

impl Span {
    pub fn of(variation: &Variation) -> Result<Self> {
        const MOST_POINTS: u64 = 5000;
        let parameter = Arc::clone(&variation.parameter);
        if matches!(parameter.kind, Kind::Choice(_)) || variation.count() > MOST_POINTS {
            refuse!(
                "a bifurcation diagram needs a numeric parameter and at most {MOST_POINTS} points"
            );
        }
        let levels = Vec::from_iter(
            variation.in_axis_order().into_iter().map(|level| variation.value(level)),
        );
        let [low, high] = extent(levels.iter().copied()).unwrap_or_default();
        // One value alone is given a little room.
        let room = if low < high { 0.0 } else { 0.01 * if low == 0.0 { 1.0 } else { low.abs() } };
        let ends = [(low - room).max(parameter.valid[0]), (high + room).min(parameter.valid[1])];
        Ok(Self { parameter, ends, is_logarithmic: variation.is_logarithmic(), levels })
    }

    pub fn value(&self, share: f64) -> f64 {
        let [low, high] = self.ends;
        match self.is_logarithmic {
            _ if share == 1.0 => high,
            true => low * libm::pow(high / low, share),
            false => low + share * (high - low),
        }
    }

    pub fn share(&self, value: f64) -> f64 {
        let [low, high] = self.ends;
        if self.is_logarithmic {
            libm::log(value / low) / libm::log(high / low)
        } else {
            (value - low) / (high - low)
        }
    }

    /// Zero, for what differs from that only by rounding.
    pub fn tidy(&self, value: f64) -> f64 {
        if !self.is_logarithmic && value.abs() < 1e-8 * (self.ends[1] - self.ends[0]) {
            0.0
        } else {
            value
        }
    }

    /// Such as "`r` = 0.5, 0.7".
    pub fn in_words(&self, values: impl IntoIterator<Item = f64>) -> String {
        format!(
            "`{}` = {}",
            self.parameter.key,
            some_of(values.into_iter().map(|value| brief(self.tidy(value))), 4)
        )
    }
}

pub struct Question<'a> {
    pub dynamics: &'a dyn Dynamics,
    pub values: Values,
    pub time: f64,
    pub span: &'a Span,
    /// The region of each variable that the user's run shows to be of interest, and some states of
    /// that run.
    pub ranges: &'a [[f64; 2]],
    pub visited: &'a [Vec<f64>],
    /// What a diagram shows of a state, as a weight for each variable.
    pub height: &'a [f64],
    pub cancel: &'a Cancel,
    pub sink: &'a Sink,
}

impl Question<'_> {
    pub fn values_at(&self, value: f64) -> Option<Values> {
        let mut values = self.values.clone();
        values.set(&self.span.parameter.key, value).ok().map(|()| values)
    }

    /// The nearest value that the parameter can have.
    pub fn possible(&self, value: f64) -> f64 {
        if self.span.parameter.kind == Kind::Real { value } else { value.round() }
    }

    pub fn field(&self, value: f64) -> Option<Field> {
        Some(self.dynamics.field(&self.values_at(self.possible(value))?, self.time))
    }

    /// Between two values of a count, it is a blend of theirs.
    fn flow(&self, value: f64) -> Option<(Velocity, Vec<f64>)> {
        let at =
            |value: f64| Some(self.dynamics.flow(&self.values_at(value)?, self.time, self.sink));
        if self.possible(value) == value {
            return at(value);
        }
        let (below, mut start) = at(value.floor())?;
        let (above, other) = at(value.ceil())?;
        let share = value - value.floor();
        let blend = move |own: &mut [f64], other: &[f64]| {
            own.iter_mut().zip(other).for_each(|(own, other)| *own += share * (other - *own));
        };
        blend(&mut start, &other);
        let velocity = move |state: &[f64], rates: &mut [f64]| {
            let mut other = vec![0.0; rates.len()];
            below(state, rates);
            above(state, &mut other);
            blend(rates, &other);
        };
        Some((Box::new(velocity), start))
    }

    /// A variable that stays at 0, as an epidemic's does before its first case, may be as large as
    /// any other.
    pub fn widened_ranges(&self) -> Vec<[f64; 2]> {
        let largest = self.ranges.iter().flatten().map(|end| end.abs()).fold(0.0, f64::max);
        let stays_at_zero =
            |variable: usize| self.visited.iter().all(|state| state[variable] == 0.0);
        self.ranges
            .iter()
            .enumerate()
            .map(|(variable, range)| if stays_at_zero(variable) { [0.0, largest] } else { *range })
            .collect()
    }

    fn directions(&self, value: f64) -> Vec<Vec<f64>> {
        self.field(value)
            .map(|field| Reach::new(&field, &self.widened_ranges()).directions())
            .unwrap_or_default()
    }
}

/// For each free variable, how every variable moves with it.
type Ties = Vec<Vec<f64>>;

/// Gauss-Jordan elimination, in which `choose` names each row's free variable.
fn tie(mut directions: Vec<Vec<f64>>, mut choose: impl FnMut(usize, &[f64]) -> usize) -> Ties {
    for row in 0..directions.len() {
        let variable = choose(row, &directions[row]);
        let leading =
            Vec::from_iter(directions[row].iter().map(|part| part / directions[row][variable]));
        for other in &mut directions {
            let multiple = other[variable];
            add_scaled(other, -multiple, &leading);
        }
        directions[row] = leading;
    }
    directions
}

pub struct Family<'a> {
    pub question: &'a Question<'a>,
    pub field: Field,
    free: Vec<usize>,
    /// Of every variable.
    sizes: Vec<f64>,
    /// The least and the greatest of each that are worth following.
    bounds: Vec<[f64; 2]>,
    /// `None` if they change with the parameter.
    ties: Option<Ties>,
}

impl<'a> Family<'a> {
    pub fn new(
        question: &'a Question<'a>,
        field: Field,
        sizes: Vec<f64>,
        bounds: Vec<[f64; 2]>,
    ) -> Self {
        let [mut first, mut second] =
            ANY_SHARES.map(|share| question.directions(question.span.value(share)));
        if second.len() > first.len() {
            std::mem::swap(&mut first, &mut second);
        }
        if first.len() == sizes.len() {
            return Self {
                question,
                field,
                free: (0..sizes.len()).collect(),
                sizes,
                bounds,
                ties: Some(Ties::new()),
            };
        }
        let mut free = Vec::new();
        let ties = tie(first, |_, row| {
            let part = |variable: usize| row[variable].abs() / sizes[variable];
            free.extend((0..row.len()).max_by(|&a, &b| part(a).total_cmp(&part(b))));
            free[free.len() - 1]
        });
        let is_alike = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * (1.0 + a.abs());
        let are_fixed = second.len() < ties.len()
            || tie(second, |row, _| free[row])
                .iter()
                .flatten()
                .zip(ties.iter().flatten())
                .all(is_alike);
        Self { question, field, free, sizes, bounds, ties: are_fixed.then_some(ties) }
    }

    pub fn dimensions(&self) -> usize {
        self.free.len()
    }

    pub fn point(&self, state: &[f64]) -> Vec<f64> {
        self.free.iter().map(|&variable| state[variable] / self.sizes[variable]).collect()
    }

    pub fn is_possible(&self, state: &[f64]) -> bool {
        let mut variables = self.bounds.iter().zip(state).zip(&self.sizes);
        variables.all(|(([low, high], value), size)| (low - 1e-7 * size..=*high).contains(value))
    }

    /// `None` where the parameter may not go.
    pub fn at(&self, share: f64) -> Option<Slice<'_>> {
        let value = self.question.span.value(share);
        let (velocity, start) = self.question.flow(value)?;
        let ties = match &self.ties {
            Some(ties) => Cow::Borrowed(ties),
            None => {
                let directions = Some(self.question.directions(value))
                    .filter(|own| own.len() == self.free.len())?;
                Cow::Owned(tie(directions, |row, _| self.free[row]))
            }
        };
        let room = RefCell::new([start.clone(), start.clone()]);
        Some(Slice { family: self, velocity, start, ties, room, repeats: 1 })
    }

    /// The flow here and a little to either side, for its change with the parameter.
    pub fn around(&self, share: f64, repeats: usize) -> Option<Surroundings<'_>> {
        let span = self.question.span;
        let per_share = span.value(share + 0.01) - span.value(share);
        let nudge = (1e-7 * span.value(share).abs() / per_share).clamp(1e-7, 1e-3);
        let at = |share: f64| Some(Slice { repeats, ..self.at(share)? });
        // Beyond an end of the range the model may be meaningless.
        let sides = [(share - nudge).max(share.min(0.0)), (share + nudge).min(share.max(1.0))];
        Some(Surroundings {
            here: at(share)?,
            sides: [at(sides[0])?, at(sides[1])?],
            gap: sides[1] - sides[0],
        })
    }
}

/// The step of a finite difference.
fn nudge(part: f64) -> f64 {
    4e-6 * (part.abs() + 0.01)
}

/// The flow at one value.
pub struct Slice<'a> {
    family: &'a Family<'a>,
    velocity: Velocity,
    pub start: Vec<f64>,
    ties: Cow<'a, Ties>,
    /// For a state and its rates.
    room: RefCell<[Vec<f64>; 2]>,
    /// How many steps of a map count as one.
    repeats: usize,
}

impl Slice<'_> {
    fn fill_state(&self, point: &[f64], state: &mut [f64]) {
        let Family { free, sizes, .. } = self.family;
        state.copy_from_slice(&self.start);
        for ((tie, &variable), part) in self.ties.iter().zip(free).zip(point) {
            add_scaled(state, part * sizes[variable] - self.start[variable], tie);
        }
        for (&variable, part) in free.iter().zip(point) {
            state[variable] = part * sizes[variable];
        }
    }

    /// With zero for what differs from that only by rounding.
    pub fn state(&self, point: &[f64]) -> Vec<f64> {
        let mut state = self.start.clone();
        self.fill_state(point, &mut state);
        state
            .iter()
            .zip(&self.family.sizes)
            .map(|(&value, size)| if value.abs() < 1e-11 * size { 0.0 } else { value })
            .collect()
    }

    /// Far out, one rate can be so steep that the others are lost in its rounding, and a point only
    /// seems to rest.
    pub fn is_too_steep_at(&self, point: &[f64]) -> bool {
        let usual = self
            .family
            .question
            .visited
            .iter()
            .map(|state| self.jacobian(&self.family.point(state)).norm())
            .fold(0.0, f64::max);
        usual > 0.0 && self.jacobian(point).norm() > 1e7 * usual
    }

    pub fn fill_rates(&self, point: &[f64], rates: &mut [f64]) {
        let [state, of_state] = &mut *self.room.borrow_mut();
        self.fill_state(point, state);
        rates.fill(0.0);
        for _ in 0..self.repeats {
            (self.velocity)(state, of_state);
            add_scaled(state, 1.0, of_state);
            for (rate, &variable) in rates.iter_mut().zip(&self.family.free) {
                *rate += of_state[variable] / self.family.sizes[variable];
            }
        }
    }

    pub fn rates(&self, point: &[f64]) -> Vec<f64> {
        let mut rates = vec![0.0; point.len()];
        self.fill_rates(point, &mut rates);
        rates
    }

    /// By differences to both sides, or to one where the other has no rates, as below the 0 of a
    /// root.
    pub fn jacobian(&self, point: &[f64]) -> Matrix {
        self.differences(point, |_| [1.0; 2])
    }

    /// The same, but from one side alone where the rates jump on the other.
    pub fn jacobian_between_jumps(&self, point: &[f64]) -> Matrix {
        if !self.family.field.can_jump {
            return self.jacobian(point);
        }
        self.differences(point, |column| {
            self.jumps_beside(point, column).map(|jumps| f64::from(!jumps))
        })
    }

    /// Whether a rate jumps just below a point, and just above it, along one variable. Unlike a
    /// slope, a jump is no larger from twice as far.
    pub fn jumps_beside(&self, point: &[f64], column: usize) -> [bool; 2] {
        let at = |nudges: f64| {
            let mut moved = point.to_vec();
            moved[column] += nudges * nudge(point[column]);
            self.rates(&moved)
        };
        let [far_below, below, here, above, far_above] = [-2.0, -1.0, 0.0, 1.0, 2.0].map(at);
        [[&far_below, &below, &above], [&far_above, &above, &below]].map(|[far, near, opposite]| {
            (0..point.len()).any(|row| {
                let change = (near[row] - here[row]).abs();
                let beside = (far[row] - near[row]).abs().max((opposite[row] - here[row]).abs());
                change > 10.0 * beside + 1e-9 * (1.0 + here[row].abs())
            })
        })
    }

    /// `sides` says how many nudges to go below and above, for each variable.
    fn differences(&self, point: &[f64], sides: impl Fn(usize) -> [f64; 2]) -> Matrix {
        let size = point.len();
        let mut jacobian = Matrix { size, entries: vec![0.0; size * size] };
        let mut room = point.repeat(3);
        let (moved, ends) = room.split_at_mut(size);
        for column in 0..size {
            let [below, above] = sides(column).map(|nudges| nudges * nudge(point[column]));
            let mut places = [point[column] - below, point[column] + above];
            for (place, rates) in places.iter_mut().zip(ends.chunks_mut(size)) {
                moved[column] = *place;
                self.fill_rates(moved, rates);
                if rates.iter().any(|rate| rate.is_nan()) {
                    *place = point[column];
                    self.fill_rates(point, rates);
                }
            }
            moved[column] = point[column];
            for row in 0..size {
                jacobian.entries[row * size + column] =
                    (ends[size + row] - ends[row]) / (places[1] - places[0]);
            }
        }
        jacobian
    }
}

pub struct Surroundings<'a> {
    pub here: Slice<'a>,
    sides: [Slice<'a>; 2],
    gap: f64,
}

impl Surroundings<'_> {
    /// How the rates change with the parameter's share.
    pub fn drift(&self, point: &[f64]) -> Vec<f64> {
        let mut drift = self.sides[1].rates(point);
        add_scaled(&mut drift, -1.0, &self.sides[0].rates(point));
        drift.iter_mut().for_each(|part| *part /= self.gap);
        drift
    }
}
