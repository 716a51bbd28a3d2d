//! XPPAUT's `.ode` language, from text to programs that evaluate it.
//!
//! The text is cut into lines, arrays are written out, and each line becomes a declaration. The
//! formulas are then lowered into one graph of operations, from which straight-line programs are
//! assembled.

mod arena_text;
mod arrays;
pub mod boundary;
pub mod comments;
mod declarations;
pub mod derivatives;
mod expression;
mod formula;
pub mod graph;
mod hoisting;
pub mod ids;
mod intervals;
mod items;
pub mod kernels;
mod keyword;
mod limits;
mod line;
mod lowering;
mod neighbour_set;
pub mod operation;
pub mod options;
pub mod program;
pub mod reduction;
pub mod space;
mod starts;
pub mod system;
pub mod table;
#[cfg(test)]
mod tests;
pub mod timing;
pub mod tokens;

pub use arena_text::ACTIONS;
pub use expression::{Expression, Leaf, Operand, Test};
pub use limits::TEXT_MEGABYTES;
pub use line::continues_name;
pub use system::System;
