//! What a model file may ask for. These bound the time and the memory that reading it takes.

pub const TEXT_MEGABYTES: u64 = 1;
/// Of the text with its arrays written out.
pub const MOST_EXPANDED_BYTES: usize = 2 << 20;
/// Variables, parameters, events and so on, each.
pub const MOST_OF_A_KIND: usize = 2000;
pub const MOST_CHOICES: usize = 8;
pub const MOST_SETS: usize = 100;
pub const MOST_TABLES: usize = 100;
pub const LONGEST_NAME: usize = 60;
/// Brackets and pending operators within one formula.
pub const MOST_NESTING: usize = 100;
/// Definitions that wait on one another: calls within calls, and quantities that are used before
/// their line.
pub const MOST_PENDING: usize = 100;
/// Numbers, names and operators, with every call and sum written out.
pub const MOST_TERMS: usize = 500_000;
/// In an arena: kinds of individual, and fields, each.
pub const MOST_KINDS: usize = 16;
/// A kind's variables, states and lines that act, each.
pub const MOST_OF_AN_INDIVIDUAL: usize = 200;
/// Queries, readings of fields and random numbers.
pub const MOST_QUERIES: usize = 1000;
