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
    /// That of one who is picked at random.
    Any,
    /// The mean squared deviation from the mean.
    Variance,
}

impl Reduction {
    pub const NAMES: [&str; 8] = ["count", "sum", "mean", "var", "max", "min", "nearest", "any"];

    /// The one that a query's first word names.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "count" => Some(Self::Count),
            "sum" => Some(Self::Sum),
            "mean" => Some(Self::Mean),
            "max" => Some(Self::Greatest),
            "min" => Some(Self::Least),
            "nearest" => Some(Self::Nearest),
            "any" => Some(Self::Any),
            "var" => Some(Self::Variance),
            _ => None,
        }
    }

    /// Whether its word is an ordinary function too, or may be one of the user's.
    pub fn needs_of(self) -> bool {
        matches!(self, Self::Greatest | Self::Least | Self::Any | Self::Variance)
    }

    /// Of these terms, of which there is at least one.
    pub fn of(self, terms: &[f64]) -> f64 {
        let count = terms.len() as f64;
        let total = terms.iter().fold(self.start(), |total, term| self.join(total, *term));
        match self {
            Self::Count => count,
            Self::Mean => total / count,
            Self::Variance => {
                let deviations = terms.iter().map(|term| term - total / count);
                deviations.map(|deviation| deviation * deviation).sum::<f64>() / count
            }
            _ => total,
        }
    }

    /// What a total begins from, if there is anyone.
    pub fn start(self) -> f64 {
        match self {
            Self::Greatest => f64::NEG_INFINITY,
            Self::Least => f64::INFINITY,
            _ => 0.0,
        }
    }

    #[inline(always)]
    pub fn join(self, total: f64, value: f64) -> f64 {
        match self {
            Self::Greatest if total > value || total.is_nan() => total,
            Self::Least if total < value || total.is_nan() => total,
            Self::Greatest | Self::Least => value,
            _ => total + value,
        }
    }
}
