//! Users' tables, from text or a workbook.
//!
//! A file becomes a grid of texts, the grid's header is found, and each column under it is given a
//! type.

mod assembly;
mod cell;
mod column;
mod data;
mod dates;
mod delimited;
mod durations;
mod fields;
mod grid;
mod header;
mod reading;
pub mod record;
pub mod rival;
mod row_names;
mod summary_rows;
mod table;
#[cfg(test)]
mod tests;
mod typing;
mod workbook;

pub use cell::{Cell, Spelling, bare, read as read_cell, truth};
pub use column::{Column, Kind, Reading, key_of, split_unit};
pub use data::{Data, ErrorModel, Free, group_name, name_of, split_group_name, split_list};
pub use delimited::parting;
pub use durations::TimeUnit;
pub use fields::{Cut, each_row};
pub use grid::Parting;
pub use reading::{ENDINGS, Source, Wanted, is_table};
pub use record::{Estimate, Record, Simulation};
pub use rival::Rival;
pub use table::{LeftOut, Table, stretches};
pub use typing::{code_of, typed_again};
pub use workbook::is_one as is_workbook;
