//! Tells when a condition on x and y has one smooth boundary within a box, which a straight path
//! crosses at most once.
//!
//! The slope of each value along the path is bounded beside the value itself, by forward-mode
//! differentiation in interval arithmetic.

use super::intervals::Interval;
use super::operation::Operation::{self, *};
use super::timing::Timing;
use crate::numerics::simd::vectorised;

const FLAT: Interval = [0.0; 2];

/// How a value behaves along the path.
#[derive(Clone, Copy)]
enum Form {
    /// With the bounds of its slope.
    Smooth(Interval),
    /// A truth that follows the comparison at this step, and nothing else.
    Follows(usize),
    Rough,
}

/// The one comparison that decides a condition nearby, as the places of its two sides.
#[derive(Clone, Copy)]
pub struct Switch([usize; 2]);

/// Of a switch's margin, for one stride in some direction.
#[derive(Clone, Copy)]
pub struct Slope {
    pub switch: Switch,
    bounds: Interval,
    /// A smaller change than this may be rounding.
    noise: f64,
}

impl Slope {
    /// From the slopes along x and along y.
    #[inline(always)]
    pub fn along([across, up]: &[Self; 2], stride: [f64; 2]) -> Self {
        let bounds =
            sum(product(across.bounds, [stride[0]; 2]), product(up.bounds, [stride[1]; 2]));
        Self { bounds, ..*across }
    }

    /// Whether the condition can change only once.
    pub fn is_monotonic(&self) -> bool {
        self.bounds[0] > self.noise || self.bounds[1] < -self.noise
    }
}

pub enum Course {
    Never,
    Smooth(Slope),
    Unknown,
}

/// The condition at several points.
pub struct Readings<const POINTS: usize> {
    /// 0, 1 or NaN.
    pub truths: [f64; POINTS],
    /// The difference between the sides of the switch.
    pub margins: [f64; POINTS],
}

#[inline(always)]
fn sum(a: Interval, b: Interval) -> Interval {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline(always)]
fn negated([low, high]: Interval) -> Interval {
    [-high, -low]
}

#[inline(always)]
fn product(a: Interval, b: Interval) -> Interval {
    let least = |a: f64, b: f64| if a < b { a } else { b };
    let greatest = |a: f64, b: f64| if a > b { a } else { b };
    let [first, second, third, fourth] = [a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]];
    [
        least(least(first, second), least(third, fourth)),
        greatest(greatest(first, second), greatest(third, fourth)),
    ]
}

/// `None` if the divisor can be 0.
fn quotient(a: Interval, [low, high]: Interval) -> Option<Interval> {
    (low > 0.0 || high < 0.0).then(|| product(a, [1.0 / high, 1.0 / low]))
}

/// By the chain rule, from the bounds of the operands, of their slopes and of the result. `None`
/// where there may be a kink or a jump.
#[inline(always)]
fn slope_of(
    operation: Operation,
    [a, b, c]: [Interval; 3],
    [da, db, dc]: [Interval; 3],
    result: Interval,
) -> Option<Interval> {
    let of_product = |a, da, b, db| sum(product(a, db), product(b, da));
    let through = |operation| super::intervals::of(operation, [a; 3], false);
    Some(match operation {
        Add => sum(da, db),
        Subtract => sum(da, negated(db)),
        Negate => negated(da),
        Multiply => of_product(a, da, b, db),
        AddProduct => sum(da, of_product(b, db, c, dc)),
        SubtractProduct => sum(da, negated(of_product(b, db, c, dc))),
        Divide | TrueDivide => quotient(sum(da, negated(product(result, db))), b)?,
        Sqrt => quotient(da, sum(result, result))?,
        Power if db == FLAT => product(product(b, da), quotient(result, a)?),
        Exp => product(result, da),
        Sin | QuickSin => product(through(QuickCos), da),
        Cos | QuickCos => negated(product(through(QuickSin), da)),
        Abs if a[0] > 0.0 => da,
        Abs if a[1] < 0.0 => negated(da),
        Max | Min if a[0] > b[1] || b[0] > a[1] => {
            if (a[0] > b[1]) == (operation == Max) {
                da
            } else {
                db
            }
        }
        Mod if db == FLAT && result[0] > 0.0 => da,
        _ => return None,
    })
}

/// A condition with the values of its leaves, and room to work it out in.
pub struct Boundary<'a> {
    condition: &'a Timing,
    leaves: &'a [f64],
    bounds: Vec<Interval>,
    forms: Vec<Form>,
    values: Vec<[f64; 4]>,
}

impl<'a> Boundary<'a> {
    pub fn new(condition: &'a Timing, leaves: &'a [f64]) -> Self {
        Self { condition, leaves, bounds: Vec::new(), forms: Vec::new(), values: Vec::new() }
    }

    fn size(&self) -> usize {
        2 + self.leaves.len() + self.condition.steps.len()
    }

    #[inline(always)]
    fn form_of(&self, step: usize, place: usize) -> Form {
        let (operation, [a, b, c]) = self.condition.steps[step];
        let bounds = [self.bounds[a], self.bounds[b], self.bounds[c]];
        let result = self.bounds[place];
        if result[0] == result[1] {
            return Form::Smooth(FLAT);
        }
        let is_settled = |operand: usize| bounds[operand][0] == bounds[operand][1];
        match (operation, [self.forms[a], self.forms[b], self.forms[c]]) {
            (Less | AtMost | Greater | AtLeast, [Form::Smooth(_), Form::Smooth(_), _]) => {
                Form::Follows(step)
            }
            (Not, [own @ Form::Follows(_), ..]) => own,
            (And | Or | Multiply, [own @ Form::Follows(_), ..]) if is_settled(1) => own,
            (And | Or | Multiply, [_, own @ Form::Follows(_), _]) if is_settled(0) => own,
            (_, [Form::Smooth(da), Form::Smooth(db), Form::Smooth(dc)]) => {
                slope_of(operation, bounds, [da, db, dc], result)
                    .filter(|[low, high]| (low + high + result[0] + result[1]).is_finite())
                    .map_or(Form::Rough, Form::Smooth)
            }
            _ => Form::Rough,
        }
    }

    /// Within the box of `ranges`, along a direction.
    pub fn course(&mut self, ranges: [Interval; 2], direction: [f64; 2]) -> Course {
        /// As a share of the two sides, far more than rounding can change them.
        const ROUNDING: f64 = 1e-11;
        let condition = self.condition;
        let root = condition.roots[0];
        self.bounds.resize(self.size(), FLAT);
        condition.fill_bounds(self.leaves, &ranges, &mut self.bounds);
        if self.bounds[root] == [0.0; 2] {
            return Course::Never;
        }

        self.forms.resize(self.size(), Form::Smooth(FLAT));
        self.forms[0] = Form::Smooth([direction[0]; 2]);
        self.forms[1] = Form::Smooth([direction[1]; 2]);
        for (step, place) in (2 + self.leaves.len()..self.size()).enumerate() {
            self.forms[place] = self.form_of(step, place);
        }
        let Form::Follows(step) = self.forms[root] else { return Course::Unknown };
        let (_, [a, b, _]) = condition.steps[step];
        let (Form::Smooth(da), Form::Smooth(db)) = (self.forms[a], self.forms[b]) else {
            return Course::Unknown;
        };
        let size = |[low, high]: Interval| low.abs().max(high.abs());
        Course::Smooth(Slope {
            switch: Switch([a, b]),
            bounds: sum(da, negated(db)),
            noise: ROUNDING * (size(self.bounds[a]) + size(self.bounds[b])),
        })
    }

    /// The slopes along x and along y within a box, if the boundary is smooth there.
    pub fn gradient(&mut self, ranges: [Interval; 2]) -> Option<[Slope; 2]> {
        match [[1.0, 0.0], [0.0, 1.0]].map(|direction| self.course(ranges, direction)) {
            [Course::Smooth(across), Course::Smooth(up)] => Some([across, up]),
            _ => None,
        }
    }

    /// At up to four points, for about the price of one.
    #[inline(always)]
    pub fn read<const POINTS: usize>(
        &mut self,
        switch: Switch,
        points: [[f64; 2]; POINTS],
    ) -> Readings<POINTS> {
        let point = |lane: usize| points[lane % POINTS];
        self.work_out([0, 1].map(|axis| std::array::from_fn(|lane| point(lane)[axis])));
        let Switch([a, b]) = switch;
        let truths = &self.values[self.condition.roots[0]];
        Readings {
            truths: std::array::from_fn(|lane| truths[lane]),
            margins: std::array::from_fn(|lane| self.values[a][lane] - self.values[b][lane]),
        }
    }

    fn work_out(&mut self, coordinates: [[f64; 4]; 2]) {
        if self.values.is_empty() {
            self.values.reserve_exact(self.size());
            self.values.extend([0.0; 2].iter().chain(self.leaves).map(|&leaf| [leaf; 4]));
            self.values.resize(self.size(), [0.0; 4]);
        }
        self.values[..2].copy_from_slice(&coordinates);
        let steps = (2 + self.leaves.len()..).zip(&self.condition.steps);
        let values = &mut self.values[..];
        vectorised(
            #[inline(always)]
            || {
                for (result, &(operation, places)) in steps {
                    operation.run(values, result, places);
                }
            },
        );
    }
}
