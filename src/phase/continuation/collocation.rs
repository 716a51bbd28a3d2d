//! Newton's equations for a cycle, which must obey the model at the Gauss points of every interval.
//!
//! The unknowns are the orbit's values, the logarithm of its period, and the parameter's share.
//! Each interval's inner values are eliminated first, and then the intervals' starts one by one, so
//! the work grows only with their number.

use super::family::Surroundings;
use super::mesh::{KNOTS, Orbit, SLOPES, basis};
use super::specials::{Mode, sorted};
use crate::numerics::matrix::{Matrix, add_scaled, dot};

const INNER: usize = KNOTS.len() - 1;
/// The period and the parameter.
const SHARED: usize = 2;
/// The right-hand sides: of Newton's step, of the tangent, and of a jolt at one place.
const SIDES: usize = 3;

/// How an interval's inner values, and its end, change with its start, with the shared unknowns,
/// and in Newton's step.
struct Interval {
    inner: Vec<Vec<f64>>,
    end: Vec<Vec<f64>>,
}

pub struct Linearised {
    intervals: Vec<Interval>,
    /// The flow at each interval's start.
    velocities: Vec<Vec<f64>>,
    /// The logarithm of what one turn multiplies a small volume by.
    swelling: f64,
}

/// Changes to all the unknowns.
pub struct Solved {
    pub step: Vec<f64>,
    pub tangent: Vec<f64>,
    /// Where the equations are nearly singular, this is a change that they hardly notice.
    pub jolted: Vec<f64>,
}

/// Where each block begins in a row of the condensed system. The start that is being eliminated
/// comes first.
#[derive(Clone, Copy)]
struct Columns {
    /// The number of variables, which is the width of a start.
    size: usize,
    next: usize,
    first: usize,
    shared: usize,
    sides: usize,
}

impl Columns {
    fn new(size: usize) -> Self {
        Self { size, next: size, first: 2 * size, shared: 3 * size, sides: 3 * size + SHARED }
    }
}

struct Condensed {
    /// For each interval but the first, the triangular rows that give its start from later
    /// unknowns.
    pivots: Vec<Vec<Vec<f64>>>,
    /// The rows in the first start and the shared unknowns alone.
    remaining: Vec<Vec<f64>>,
}

impl Condensed {
    /// The change in every interval's start, for one right-hand side.
    fn back_substitute(
        &self,
        first_and_shared: &[f64],
        columns: Columns,
        side: usize,
    ) -> Vec<Vec<f64>> {
        let Columns { size, next, first, sides, .. } = columns;
        let mut known = [&vec![0.0; first][..], first_and_shared].concat();
        let mut starts = vec![first_and_shared[..size].to_vec(); self.pivots.len() + 1];
        for (start, rows) in starts[1..].iter_mut().zip(&self.pivots).rev() {
            // The start that was found last is now the next one.
            known.copy_within(..next, next);
            for (variable, row) in rows.iter().enumerate().rev() {
                let of_later_unknowns = dot(&row[variable + 1..], &known[variable + 1..]);
                known[variable] = (row[sides + side] - of_later_unknowns) / row[variable];
            }
            start.copy_from_slice(&known[..size]);
        }
        starts
    }
}

/// The reflection that turns `velocity` along the first axis.
fn reflection(velocity: &[f64]) -> Matrix {
    let mut normal = velocity.to_vec();
    normal[0] += dot(velocity, velocity).sqrt().copysign(velocity[0]);
    let factor = 2.0 / dot(&normal, &normal).max(f64::MIN_POSITIVE);
    Matrix::from_fn(normal.len(), |row, column| {
        f64::from(row == column) - factor * normal[row] * normal[column]
    })
}

/// Clears the first `columns` below the diagonal. The last [`SHARED`] rows are never pivots.
fn eliminate(rows: &mut [Vec<f64>], columns: usize) -> Option<()> {
    for column in 0..columns {
        let pivot = (column..rows.len() - SHARED)
            .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, pivot);
        let (above, below) = rows.split_at_mut(column + 1);
        let leading = Some(&above[column]).filter(|row| row[column].is_normal())?;
        for row in below {
            let multiple = row[column] / leading[column];
            add_scaled(&mut row[column..], -multiple, &leading[column..]);
        }
    }
    Some(())
}

impl Linearised {
    pub fn new(orbit: Orbit, period: f64, around: &Surroundings) -> Option<Self> {
        const GAUSS_WEIGHTS: [f64; INNER] = [
            0.173_927_422_568_727,
            0.326_072_577_431_273,
            0.326_072_577_431_273,
            0.173_927_422_568_727,
        ];
        let size = orbit.variables();
        let slopes = &*SLOPES;
        let at_end = basis(1.0);
        let mut linearised = Self { intervals: Vec::new(), velocities: Vec::new(), swelling: 0.0 };
        for interval in 0..orbit.intervals() {
            let length = period * orbit.width(interval);
            let mut matrix =
                Matrix { size: INNER * size, entries: vec![0.0; (INNER * size).pow(2)] };
            let mut inner = vec![vec![0.0; INNER * size]; size + SHARED + 1];
            for knot in 1..=INNER {
                let point = orbit.knot(interval, knot);
                let first = (knot - 1) * size;
                let rates = around.here.rates(point);
                let jacobian = around.here.jacobian(point);
                let drift = around.drift(point);
                let slope = orbit.combined(interval, &slopes[knot]);
                for (variable, row) in
                    matrix.entries.chunks_mut(INNER * size).skip(first).take(size).enumerate()
                {
                    (1..=INNER)
                        .for_each(|other| row[(other - 1) * size + variable] = slopes[knot][other]);
                    add_scaled(
                        &mut row[first..],
                        -length,
                        &jacobian.entries[variable * size..][..size],
                    );
                    inner[variable][first + variable] = -slopes[knot][0];
                    inner[size][first + variable] = length * rates[variable];
                    inner[size + 1][first + variable] = length * drift[variable];
                    inner[size + SHARED][first + variable] =
                        length * rates[variable] - slope[variable];
                    linearised.swelling +=
                        length * GAUSS_WEIGHTS[knot - 1] * jacobian[[variable, variable]];
                }
            }
            let factors = matrix.factors()?;
            let mut end = vec![vec![0.0; size]; inner.len()];
            for (inner, end) in inner.iter_mut().zip(&mut end) {
                factors.solve(inner);
                inner
                    .chunks(size)
                    .zip(&at_end[1..])
                    .for_each(|(knot, weight)| add_scaled(end, *weight, knot));
            }
            (0..size).for_each(|variable| end[variable][variable] += at_end[0]);
            add_scaled(&mut end[size + SHARED], 1.0, &orbit.combined(interval, &at_end));
            add_scaled(
                &mut end[size + SHARED],
                -1.0,
                orbit.knot((interval + 1) % orbit.intervals(), 0),
            );
            linearised.intervals.push(Interval { inner, end });
            linearised.velocities.push(around.here.rates(orbit.knot(interval, 0)));
        }
        Some(linearised)
    }

    /// Solves the condensed collocation system by Gaussian elimination with partial pivoting, as in
    /// AUTO.
    ///
    /// With the inner values gone, interval i leaves the continuity condition
    /// `A_i x_i - x_(i+1) + B_i p = r_i`. Here `x_i` is the change in its start, `x_N = x_0`, and
    /// `p` is the change in the shared unknowns. The starts `x_1` to `x_(N-1)` are eliminated in
    /// turn, which leaves a small dense system in `x_0` and `p`. Back substitution then gives the
    /// rest.
    ///
    /// The two `conditions` are normals that weigh only the intervals' starts and the shared
    /// unknowns. No change moves along the first, and only the tangent along the second.
    pub fn solve(&self, conditions: [&[f64]; SHARED]) -> Option<Solved> {
        let columns = Columns::new(self.velocities[0].len());
        let condensed = self.condense(conditions, columns)?;
        let dense = Matrix::from_fn(columns.size + SHARED, |row, column| {
            condensed.remaining[row][columns.first + column]
        });
        let factors = dense.factors()?;

        let [step, tangent, jolted] = [0, 1, 2].map(|side| {
            let mut first_and_shared =
                Vec::from_iter(condensed.remaining.iter().map(|row| row[columns.sides + side]));
            factors.solve(&mut first_and_shared);
            let starts = condensed.back_substitute(&first_and_shared, columns, side);
            self.spread(&starts, &first_and_shared[columns.size..], f64::from(side == 0))
        });
        Some(Solved { step, tangent, jolted })
    }

    /// The continuity conditions of one interval, a row for each variable. The coefficients of its
    /// own start go in the columns from `own`, and those of the following start in the columns from
    /// `following`.
    fn continuity_rows(
        &self,
        interval: usize,
        columns: Columns,
        own: usize,
        following: usize,
    ) -> Vec<Vec<f64>> {
        let size = columns.size;
        let end = &self.intervals[interval].end;
        let row_of = |variable: usize| {
            let mut row = vec![0.0; columns.sides + SIDES];
            for column in 0..size {
                row[own + column] = end[column][variable];
            }
            row[following + variable] -= 1.0;
            for column in 0..SHARED {
                row[columns.shared + column] = end[size + column][variable];
            }
            row[columns.sides] = -end[size + SHARED][variable];
            if interval == 0 {
                // The jolt differs between the variables, so that it is unlikely to miss a
                // direction.
                row[columns.sides + 2] = 1.0 + variable as f64;
            }
            row
        };
        (0..size).map(row_of).collect()
    }

    /// The forward pass, which eliminates the start of every interval but the first.
    fn condense(&self, conditions: [&[f64]; SHARED], columns: Columns) -> Option<Condensed> {
        let Columns { size, next, first, .. } = columns;
        let count = self.intervals.len();
        let weights_of_start = |normal: &[f64], interval: usize| {
            normal[interval * KNOTS.len() * size..][..size].to_vec()
        };

        let mut rows = self.continuity_rows(0, columns, first, 0);
        for (condition, normal) in conditions.into_iter().enumerate() {
            let weights_of_shared = &normal[normal.len() - SHARED..];
            let right_sides = [0.0, condition as f64, 0.0];
            rows.push(
                [
                    &vec![0.0; first][..],
                    &weights_of_start(normal, 0),
                    weights_of_shared,
                    &right_sides,
                ]
                .concat(),
            );
        }

        let mut pivots = Vec::new();
        for interval in 1..count {
            for (row, normal) in rows[size..].iter_mut().zip(conditions) {
                add_scaled(row, 1.0, &weights_of_start(normal, interval));
            }
            let following = if interval + 1 == count { first } else { next };
            rows.splice(size..size, self.continuity_rows(interval, columns, 0, following));
            eliminate(&mut rows, size)?;
            pivots.push(Vec::from_iter(rows.drain(..size)));

            // The next start becomes the present one.
            for row in &mut rows {
                row.copy_within(next..first, 0);
                row[next..first].fill(0.0);
            }
        }
        Some(Condensed { pivots, remaining: rows })
    }

    /// All the changes, from those of the starts and the shared unknowns, with this much of
    /// Newton's step.
    fn spread(&self, starts: &[Vec<f64>], shared: &[f64], of_step: f64) -> Vec<f64> {
        let mut all = Vec::new();
        for (start, Interval { inner, .. }) in starts.iter().zip(&self.intervals) {
            all.extend(start);
            let first = all.len();
            all.resize(first + inner[0].len(), 0.0);
            for (weight, column) in start.iter().chain(shared).chain([&of_step]).zip(inner) {
                add_scaled(&mut all[first..], *weight, column);
            }
        }
        all.extend(shared);
        all
    }

    /// The Floquet multipliers, without the one along the cycle itself, which is 1.
    pub fn modes(&self) -> Option<Vec<Mode>> {
        const SLACK: f64 = 1e-6;
        /// The logarithm of the largest multiplier beside which a small one is still known.
        const DROWNING: f64 = 20.0;
        let size = self.velocities[0].len();
        let mode = |value, logarithm: f64| {
            Mode::of_multiplier(value * libm::exp(logarithm.clamp(-600.0, 600.0)), SLACK)
        };
        if size == 2 {
            // Liouville's formula.
            return Some(vec![Mode { growth: self.swelling, ..mode(1.0.into(), self.swelling) }]);
        }
        let reflections =
            Vec::from_iter(self.velocities.iter().map(|velocity| reflection(velocity)));
        let mut turn = Matrix::from_fn(size - 1, |row, column| f64::from(row == column));
        let mut logarithm = 0.0;
        for (index, Interval { end, .. }) in self.intervals.iter().enumerate() {
            let whole = reflections[(index + 1) % reflections.len()]
                .times(&Matrix::from_columns(&end[..size]))
                .times(&reflections[index]);
            turn =
                Matrix::from_fn(size - 1, |row, column| whole[[row + 1, column + 1]]).times(&turn);
            logarithm += libm::log(turn.norm());
            turn = turn.scaled_and_shifted(1.0 / turn.norm(), 0.0);
        }
        let mut modes =
            sorted(turn.eigenvalues()?.into_iter().map(|value| mode(value, logarithm)).collect());
        let known_from = modes[0].growth - DROWNING;
        for drowned in
            modes.iter_mut().filter(|mode| mode.growth < known_from && mode.growth > -DROWNING)
        {
            *drowned = mode(0.0.into(), 0.0);
        }
        Some(modes)
    }
}
