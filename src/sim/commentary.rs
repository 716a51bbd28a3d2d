//! What a run of a text can say about the places in that text.

use crate::diagnostic::Span;
use crate::figure::Point;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Commentary {
    /// For each line that has events, a place in it and how many it has had.
    pub firings: Vec<(Span, u64)>,
    /// At most one of each kind.
    pub specimens: Vec<Specimen>,
}

/// The individual that is followed, or else the first of its kind.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Specimen {
    pub kind: String,
    /// Such as "ant 7".
    pub name: String,
    pub at: Point,
    /// Each name with its value in words.
    pub values: Vec<(String, String)>,
    /// Each with the word of the text that senses so far.
    pub reaches: Vec<(Span, Reach)>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Reach {
    /// With its tip.
    Antenna(Point),
    Radius(f64),
}
