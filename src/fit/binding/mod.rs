//! From a table's columns to a model's keys: what stands for what, in which rows, and under which
//! conditions.

pub mod design;
pub mod groups;
pub mod guess;
mod long_form;
pub mod matching;
pub mod row_formula;
pub mod rows;
pub mod shown;
pub mod sources;
pub mod subjects;
pub mod times;
mod word_tests;
