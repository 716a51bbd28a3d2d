//! The operations that formulas are made of, and what each computes.

use crate::numerics::lane_set::LaneSet;
use crate::numerics::{angles, hyperbolic};

/// XPPAUT divides by this in place of zero, and published models rely on it at removable
/// singularities.
const NEARLY_ZERO: f64 = 2.23e-15;

/// As many lanes as the widest vector holds.
const GROUP: usize = 8;

/// NaN is passed on, so that a comparison cannot hide it.
#[inline(always)]
fn truth(holds: bool, a: f64, b: f64) -> f64 {
    if a.is_nan() | b.is_nan() { f64::NAN } else { f64::from(u8::from(holds)) }
}

#[inline(always)]
fn either(takes_first: bool, a: f64, b: f64) -> f64 {
    if takes_first | a.is_nan() { a } else { b }
}

fn remainder(a: f64, b: f64) -> f64 {
    let rest = libm::fmod(a, b);
    if rest < 0.0 { rest + b } else { rest }
}

/// The recurrence takes time in proportion to the order.
fn bessel(function: fn(i32, f64) -> f64, order: f64, x: f64) -> f64 {
    if order.abs() <= 1000.0 { function(order as i32, x) } else { f64::NAN }
}

/// A number that is uniform on (0, 1), and depends on nothing but these two.
fn scramble(a: f64, b: f64) -> f64 {
    ((crate::numerics::random::stream_key(a.to_bits(), b.to_bits()) >> 12) as f64 + 0.5)
        / (1u64 << 52) as f64
}

macro_rules! operations {
    (|$a:ident, $b:ident, $c:ident| $($name:ident => $value:expr,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operation { $($name,)+ }

        impl Operation {
            /// Each operation has a loop of its own over the lanes, which is what lets it be
            /// vectorised. A group's results are all worked out before any is stored, since the
            /// result's register may be an operand's.
            #[inline(always)]
            pub fn run<const LANES: usize>(self, registers: &mut [[f64; LANES]], result: usize, operands: [usize; 3]) {
                let width = LANES.min(GROUP);
                match self {
                    $(Self::$name => for first in (0..LANES / width).map(|group| group * width) {
                        let mut values = [0.0; GROUP];
                        for lane in 0..width {
                            let operand = |which: usize| registers[operands[which]][first + lane];
                            #[allow(unused_variables, reason = "few operations take three operands")]
                            let ($a, $b, $c) = (operand(0), operand(1), operand(2));
                            values[lane] = $value;
                        }
                        for lane in 0..width {
                            registers[result][first + lane] = values[lane];
                        }
                    },)+
                }
            }

            /// One lane at a time, and only in those that are `wanted`.
            pub fn run_for<const LANES: usize>(self, wanted: LaneSet, registers: &mut [[f64; LANES]], result: usize, operands: [usize; 3]) {
                match self {
                    $(Self::$name => for lane in wanted {
                        let operand = |which: usize| registers[operands[which]][lane];
                        #[allow(unused_variables, reason = "few operations take three operands")]
                        let ($a, $b, $c) = (operand(0), operand(1), operand(2));
                        registers[result][lane] = $value;
                    },)+
                }
            }
        }
    };
}

operations! { |a, b, c|
    Copy => a,
    Negate => -a,
    Add => a + b,
    Subtract => a - b,
    Multiply => a * b,
    AddProduct => a + b * c,
    SubtractProduct => a - b * c,
    Divide => a / if b == 0.0 { NEARLY_ZERO } else { b },
    TrueDivide => a / b,
    Power => libm::pow(a, b),
    Less => truth(a < b, a, b),
    AtMost => truth(a <= b, a, b),
    Greater => truth(a > b, a, b),
    AtLeast => truth(a >= b, a, b),
    Equal => truth(a == b, a, b),
    Unequal => truth(a != b, a, b),
    And => truth((a != 0.0) & (b != 0.0), a, b),
    Or => truth((a != 0.0) | (b != 0.0), a, b),
    Not => truth(a == 0.0, a, a),
    If => if a.is_nan() { a } else if a != 0.0 { b } else { c },
    Heaviside => truth(a >= 0.0, a, a),
    Sign => truth(a > 0.0, a, a) - truth(a < 0.0, a, a),
    Max => either(a > b, a, b),
    Min => either(a < b, a, b),
    Mod => remainder(a, b),
    Abs => a.abs(),
    Floor => a.floor(),
    Ceiling => a.ceil(),
    Sqrt => a.sqrt(),
    Exp => if a > 709.0 { f64::INFINITY } else if a < -708.0 { 0.0 } else { crate::numerics::exp(a) },
    Ln => libm::log(a),
    Log10 => libm::log10(a),
    Sin => libm::sin(a),
    Cos => libm::cos(a),
    Tan => libm::tan(a),
    Asin => libm::asin(a),
    Acos => libm::acos(a),
    Atan => libm::atan(a),
    Atan2 => libm::atan2(a, b),
    Sinh => libm::sinh(a),
    Cosh => libm::cosh(a),
    // The two have the same bits. Alone, a number is quicker with its branches.
    Tanh => if LANES == 1 { libm::tanh(a) } else { hyperbolic::tanh(a) },
    Erf => libm::erf(a),
    Erfc => libm::erfc(a),
    LnGamma => libm::lgamma(a),
    BesselJ => bessel(libm::jn, a, b),
    BesselY => bessel(libm::yn, a, b),
    Scramble => scramble(a, b),
    // `a`, if a list of `b` values has such an element.
    Subscript => if a >= 1.0 && a <= b && a == a.floor() { a } else { f64::NAN },
    // Only an arena has these, since other texts must keep their bits.
    QuickSin => angles::sin(a),
    QuickCos => angles::cos(a),
    QuickAtan2 => angles::atan2(a, b),
    // A program works these out itself, since they need more than their operands. Of table `b` at
    // `a`: its value, and how many of its points are passed.
    Table => f64::NAN,
    Knot => f64::NAN,
    // At the time `a`, seen from the time `c`: whether the run had begun, and the value of delayed
    // variable `b`.
    HadBegun => f64::NAN,
    Past => f64::NAN,
    // A kernel takes these out of its programs: query `b` of the list `a`, and the list `a` with
    // `b` after it.
    Query => f64::NAN,
    List => f64::NAN,
}

impl Operation {
    pub fn of(self, operands: [f64; 3]) -> f64 {
        let mut registers = operands.map(|operand| [operand]);
        self.run(&mut registers, 0, [0, 1, 2]);
        registers[0][0]
    }

    #[inline(always)]
    pub fn looks_up(self) -> bool {
        matches!(
            self,
            Self::Table | Self::Knot | Self::HadBegun | Self::Past | Self::Query | Self::List
        )
    }

    /// Whether it calls a function for each lane, and so costs in proportion to them.
    #[inline(always)]
    pub fn is_scalar(self) -> bool {
        use Operation::*;
        matches!(
            self,
            Power
                | Mod
                | Ln
                | Log10
                | Sin
                | Cos
                | Tan
                | Asin
                | Acos
                | Atan
                | Atan2
                | Sinh
                | Cosh
                | Erf
                | Erfc
                | LnGamma
                | BesselJ
                | BesselY
        )
    }

    pub fn quickened(self) -> Self {
        match self {
            Self::Sin => Self::QuickSin,
            Self::Cos => Self::QuickCos,
            Self::Atan2 => Self::QuickAtan2,
            other => other,
        }
    }

    /// Why it has no value for these finite operands, if that is for a plain reason.
    pub fn misuse(self, [a, b]: [f64; 2]) -> Option<String> {
        let (name, [a, b]) = (
            FUNCTIONS.iter().find(|(_, own, _)| *own == self).map(|(name, ..)| name),
            [a, b].map(crate::text::brief),
        );
        match self {
            Self::Sqrt | Self::Ln | Self::Log10 => {
                Some(format!("`{}` of a negative number, {a}", name?))
            }
            Self::Asin | Self::Acos => {
                Some(format!("`{}` of {a}, which is not from -1 to 1", name?))
            }
            Self::Power => Some(format!("a negative number, {a}, to the fractional power {b}")),
            Self::Subscript => Some(format!("element {a} of a list whose elements are 1 to {b}")),
            Self::Mod => Some("`mod` by zero".to_owned()),
            _ => None,
        }
    }
}

/// The functions that are one operation, each with the number of its arguments.
#[rustfmt::skip]
pub const FUNCTIONS: [(&str, Operation, usize); 29] = {
    use Operation::*;
    [
        ("abs", Abs, 1), ("acos", Acos, 1), ("asin", Asin, 1), ("atan", Atan, 1), ("atan2", Atan2, 2),
        ("besselj", BesselJ, 2), ("bessely", BesselY, 2), ("ceil", Ceiling, 1), ("cos", Cos, 1), ("cosh", Cosh, 1),
        ("erf", Erf, 1), ("erfc", Erfc, 1), ("exp", Exp, 1), ("flr", Floor, 1), ("heav", Heaviside, 1),
        ("lgamma", LnGamma, 1), ("ln", Ln, 1), ("log", Ln, 1), ("log10", Log10, 1), ("max", Max, 2),
        ("min", Min, 2), ("mod", Mod, 2), ("not", Not, 1), ("sign", Sign, 1), ("sin", Sin, 1),
        ("sinh", Sinh, 1), ("sqrt", Sqrt, 1), ("tan", Tan, 1), ("tanh", Tanh, 1),
    ]
};

/// The functions that are more than one operation.
pub const COMPOUND_FUNCTIONS: [&str; 7] =
    ["del_shft", "delay", "hypot", "normal", "ran", "round", "shift"];
