//! What a sheet's file says beyond the values that calamine gives.

use calamine::Dimensions;
use std::collections::BTreeSet;
use std::ops::Range;

/// A cell's row and column, from 0.
pub type Address = (u32, u32);

#[derive(Clone, Default)]
pub struct Layout {
    pub merged: Vec<Dimensions>,
    pub percent_columns: BTreeSet<usize>,
    /// From 0, whether a filter, an outline or the user hid them.
    pub hidden_rows: Vec<Range<u32>>,
    /// The cells that show an error such as `#DIV/0!`, but have a number stored in them.
    pub errors: Vec<Address>,
    pub formulas: Formulas,
}

/// What a file holds as the value of a formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stored {
    Nothing,
    /// Scripts write this in place of a value, but a formula may also give it.
    Zero,
    Value,
}

/// Tells whether a sheet's formulas were ever computed. A script that writes a workbook computes
/// none of them.
#[derive(Clone, Default)]
pub struct Formulas {
    without_values: Vec<Address>,
    has_zeros: bool,
    has_values: bool,
    /// Whether the file leaves its formulas for the spreadsheet to compute on opening.
    pub asks_for_computing: bool,
}

impl Formulas {
    pub fn add(&mut self, address: Address, stored: Stored) {
        self.has_zeros |= stored == Stored::Zero;
        self.has_values |= stored == Stored::Value;
        if !self.has_values {
            self.without_values.push(address);
        }
    }

    /// One true value shows that a spreadsheet has saved the file.
    pub fn are_computed(&self) -> bool {
        self.has_values
    }

    /// Whether all give 0, and nothing shows if that is their value.
    pub fn are_doubtful(&self) -> bool {
        !self.has_values && self.has_zeros && !self.asks_for_computing
    }

    pub fn uncomputed(&self) -> &[Address] {
        if self.are_computed() || self.are_doubtful() { &[] } else { &self.without_values }
    }
}
