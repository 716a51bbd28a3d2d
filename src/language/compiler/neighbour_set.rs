//! A set of neighbours, as its line names it.

use super::formula::Formula;
use super::line::Name;

pub struct NeighboursText {
    pub name: Name,
    pub kind: Name,
    /// A radius, or how many of the nearest.
    pub reach: Formula,
    pub takes_nearest: bool,
    pub condition: Option<Formula>,
}
