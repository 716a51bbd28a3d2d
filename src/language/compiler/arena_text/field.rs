//! A field or a zone, as its line declares it.

use crate::language::compiler::formula::Formula;
use crate::language::compiler::line::Name;

pub struct FieldText {
    pub name: Name,
    /// A landscape's formula, or the size of a grid's cells.
    pub formula: Formula,
    pub is_grid: bool,
    /// Of a zone.
    pub centre: Option<[Formula; 2]>,
}
