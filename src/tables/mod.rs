//! Users' tables, from text or a workbook.

mod builder;
mod cell;
mod data;
mod delimited;
mod header;
mod reading;
mod table;
#[cfg(test)]
mod tests;
mod workbook;

pub use cell::truth;
pub use data::{Data, Free};
pub use header::key_of;
pub use reading::is_table;
pub use table::{Column, Table};
