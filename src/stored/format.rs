//! The versions of the preset's format. Each is written only where it is needed, so that an older
//! release opens all that it can.

pub const FIRST_FORMAT: u64 = 1;
/// Adds `figure`.
pub const WITH_FIGURES: u64 = 2;
/// Adds `equations` and `data`.
pub const WITH_DATA: u64 = 3;
/// Adds typed columns, groups, the result of a fit, maps of regimes, zooms, pages, and equations
/// with curves, delays or tables.
pub const FOURTH_FORMAT: u64 = 4;
/// Adds hidden rows, the arrangement of the panes, moments between two steps, and tracks.
pub const FIFTH_FORMAT: u64 = 5;
pub const NEWEST_FORMAT: u64 = FIFTH_FORMAT;
