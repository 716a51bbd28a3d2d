//! The least and the greatest value that an operation can have, from those of its operands.

use super::operation::Operation::{self, *};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

pub type Interval = [f64; 2];

const ANYTHING: Interval = [f64::NEG_INFINITY, f64::INFINITY];

fn hull(values: impl IntoIterator<Item = f64>) -> Interval {
    let widened = |[low, high]: Interval, value: f64| {
        if value.is_nan() { ANYTHING } else { [low.min(value), high.max(value)] }
    };
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widened)
}

/// For an operation that is monotonic in each of two operands.
fn at_corners(operation: Operation, a: Interval, b: Interval) -> Interval {
    hull([[0, 0], [0, 1], [1, 0], [1, 1]].map(|[i, j]| operation.of([a[i], b[j], 0.0])))
}

fn at_ends(operation: Operation, a: Interval) -> Interval {
    hull(a.map(|end| operation.of([end; 3])))
}

fn holds_zero([low, high]: Interval) -> bool {
    low <= 0.0 && high >= 0.0
}

fn magnitude(a: Interval) -> Interval {
    let [low, high] = at_ends(Abs, a);
    [if holds_zero(a) { 0.0 } else { low }, high]
}

fn truth(a: Interval) -> Interval {
    [f64::from(!holds_zero(a)), f64::from(a != [0.0; 2])]
}

/// Whether the interval holds `phase` or any number that is whole periods from it.
fn passes([low, high]: Interval, phase: f64, period: f64) -> bool {
    ((low - phase) / period).ceil() <= ((high - phase) / period).floor()
}

fn wave(operation: Operation, a: Interval, crest: f64) -> Interval {
    let [low, high] = at_ends(operation, a);
    [
        if passes(a, crest + PI, TAU) { -1.0 } else { low },
        if passes(a, crest, TAU) { 1.0 } else { high },
    ]
}

fn power(a: Interval, b: Interval) -> Interval {
    let is_whole = b[0] == b[1] && b[0].fract() == 0.0;
    match b[0] % 2.0 {
        0.0 if is_whole => at_corners(Power, magnitude(a), b),
        _ if is_whole && (b[0] > 0.0 || !holds_zero(a)) => at_corners(Power, a, b),
        _ if is_whole || a[1] < 0.0 => ANYTHING,
        _ => at_corners(Power, [a[0].max(0.0), a[1]], b),
    }
}

/// The commonest operations on finite operands, for which two ends are enough.
#[inline(always)]
fn of_plain(operation: Operation, [a, b, c]: [Interval; 3], is_square: bool) -> Option<Interval> {
    let square = |[low, high]: Interval| {
        let [of_low, of_high] = [low * low, high * high];
        let [least, greatest] =
            if of_low < of_high { [of_low, of_high] } else { [of_high, of_low] };
        [if holds_zero([low, high]) { 0.0 } else { least }, greatest]
    };
    let sum = |a: Interval, b: Interval| [a[0] + b[0], a[1] + b[1]];
    // Squares of these are finite too.
    let is_plain = |[low, high]: Interval| (low > -1e150) & (high < 1e150);
    if !(is_plain(a) & is_plain(b) & is_plain(c)) {
        return None;
    }
    Some(match operation {
        Add => sum(a, b),
        Subtract => [a[0] - b[1], a[1] - b[0]],
        Multiply if is_square => square(a),
        AddProduct if is_square => sum(a, square(b)),
        Less => [a[1] < b[0], a[0] < b[1]].map(f64::from),
        Greater => [a[0] > b[1], a[1] > b[0]].map(f64::from),
        And => [0, 1].map(|end| truth(a)[end] * truth(b)[end]),
        Or => [0, 1].map(|end| f64::from(truth(a)[end] + truth(b)[end] > 0.0)),
        _ => return None,
    })
}

/// `is_square` says that the two factors of a product are one node. Lookups are left to the caller.
#[inline(always)]
pub fn of(operation: Operation, operands: [Interval; 3], is_square: bool) -> Interval {
    of_plain(operation, operands, is_square)
        .unwrap_or_else(|| of_any(operation, operands, is_square))
}

#[inline(never)]
fn of_any(operation: Operation, operands @ [a, b, c]: [Interval; 3], is_square: bool) -> Interval {
    if operands.iter().all(|[low, high]| low == high) {
        return [operation.of([a[0], b[0], c[0]]); 2];
    }
    if operands.iter().any(|[low, _]| low.is_nan()) && operation != If {
        return ANYTHING;
    }
    let product = |a: Interval, b: Interval| {
        if is_square { magnitude(a).map(|end| end * end) } else { at_corners(Multiply, a, b) }
    };
    match operation {
        Add | Subtract | Max | Min | Less | AtMost | Greater | AtLeast => {
            at_corners(operation, a, b)
        }
        Multiply => product(a, b),
        AddProduct => at_corners(Add, a, product(b, c)),
        SubtractProduct => at_corners(Subtract, a, product(b, c)),
        Divide | TrueDivide if b[0] >= 0.0 || b[1] < 0.0 => at_corners(operation, a, b),
        Power => power(a, b),
        Equal | Unequal if a[1] < b[0] || b[1] < a[0] => [f64::from(operation == Unequal); 2],
        Equal | Unequal | Scramble => [0.0, 1.0],
        And | Or => at_corners(operation, truth(a), truth(b)),
        Not => at_ends(Not, truth(a)),
        If => match truth(a) {
            [1.0, _] => b,
            [_, 0.0] => c,
            _ => hull([b[0], b[1], c[0], c[1]].into_iter().filter(|end| !end.is_nan())),
        },
        Mod if b[0] == b[1] && b[0] > 0.0 => match a.map(|end| Mod.of([end, b[0], 0.0])) {
            [first, last] if first <= last && a[1] - a[0] < 0.5 * b[0] => [first, last],
            _ => [0.0, b[0]],
        },
        Mod if b[0] > 0.0 => [0.0, b[1]],
        Abs | Cosh => at_ends(operation, magnitude(a)),
        Sqrt | Ln | Log10 => at_ends(operation, [a[0].max(0.0), a[1]]),
        Asin | Acos => at_ends(operation, [a[0].max(-1.0), a[1].min(1.0)]),
        Copy | Negate | Heaviside | Sign | Floor | Ceiling | Exp | Atan | Sinh | Tanh | Erf
        | Erfc => at_ends(operation, a),
        Sin | QuickSin => wave(operation, a, FRAC_PI_2),
        Cos | QuickCos => wave(operation, a, 0.0),
        Tan if !passes(a, FRAC_PI_2, PI) => at_ends(Tan, a),
        Atan2 | QuickAtan2 if b[0] > 0.0 || !holds_zero(a) => at_corners(operation, a, b),
        Atan2 | QuickAtan2 => [-PI, PI],
        // It is convex, and least near 1.46.
        LnGamma if a[0] > 0.0 => match at_ends(LnGamma, a) {
            [_, high] if a[0] < 1.47 && a[1] > 1.46 => [-0.1215, high],
            ends => ends,
        },
        BesselJ => [-1.0, 1.0],
        _ => ANYTHING,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::compiler::operation::FUNCTIONS;
    use crate::numerics::random::Random;

    #[test]
    fn every_value_lies_within_its_bounds() {
        let operators = [
            Add,
            Subtract,
            Multiply,
            AddProduct,
            SubtractProduct,
            Divide,
            Power,
            Less,
            Greater,
            Equal,
            And,
            Or,
            If,
        ];
        let mut random = Random::new(1, 0);
        for operation in FUNCTIONS.iter().map(|(_, operation, _)| *operation).chain(operators) {
            for _ in 0..2000 {
                let operands = [(); 3].map(|()| match random.below(3) {
                    0 => [random.below(7) as f64 - 3.0; 2],
                    _ => hull([random.between(-7.0, 7.0), random.between(-2.0, 2.0)]),
                });
                let value = operation.of(operands.map(|[low, high]| random.between(low, high)));
                let [low, high] = of(operation, operands, false);
                if let Some(plain) = of_plain(operation, operands, false) {
                    assert_eq!(plain, of_any(operation, operands, false));
                }
                assert!(
                    !(value < low || value > high),
                    "{operation:?} of {operands:?} is {value}, not {low} to {high}"
                );
            }
        }
    }
}
