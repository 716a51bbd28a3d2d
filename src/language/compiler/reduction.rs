//! How a query combines the values of many individuals into one.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reduction {
    Count,
    Sum,
    Mean,
    Greatest,
    Least,
    Nearest,
    /// `nearest(…)of(distance)` gives the radius when there is no neighbour. Other reductions give
    /// 0.
    NearestDistance,
}

impl Reduction {
    /// The one that a query's first word names.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "count" => Some(Self::Count),
            "sum" => Some(Self::Sum),
            "mean" => Some(Self::Mean),
            "max" => Some(Self::Greatest),
            "min" => Some(Self::Least),
            "nearest" => Some(Self::Nearest),
            _ => None,
        }
    }

    /// What a total begins from, if there is anyone.
    pub fn start(self) -> f64 {
        match self {
            Self::Greatest => f64::NEG_INFINITY,
            Self::Least => f64::INFINITY,
            Self::Count | Self::Sum | Self::Mean | Self::Nearest | Self::NearestDistance => 0.0,
        }
    }

    #[inline(always)]
    pub fn join(self, total: f64, value: f64) -> f64 {
        match self {
            Self::Greatest if total > value || total.is_nan() => total,
            Self::Least if total < value || total.is_nan() => total,
            Self::Greatest | Self::Least => value,
            Self::Count | Self::Sum | Self::Mean | Self::Nearest | Self::NearestDistance => {
                total + value
            }
        }
    }
}
