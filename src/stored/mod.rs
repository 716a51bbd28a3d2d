//! What every stored file is made of: RON, the numbers of the formats, setups and tables.

pub mod fields;
pub mod format;
pub mod numbers;
pub mod ron_node;
pub mod ron_text;
pub mod setup;
pub mod table;
pub mod table_files;
