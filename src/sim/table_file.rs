//! The files that written equations read as tables, which travel with the model.

use crate::numerics::samples::Samples;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A file as a text names it, with none, one or two of its columns.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TableFile {
    pub path: String,
    pub columns: Vec<String>,
}

impl TableFile {
    /// One column's numbers in their order, at 1, 2, 3 and so on. The column of x has no name.
    pub fn by_row(path: String, column: String) -> Self {
        Self { path, columns: vec![String::new(), column] }
    }

    /// The column, if it is read in that way.
    pub fn listed_column(&self) -> Option<&str> {
        match &self.columns[..] {
            [x, y] if x.is_empty() => Some(y),
            _ => None,
        }
    }
}

/// The files that a text needs, with their contents.
pub type Carried = Vec<(TableFile, Arc<Samples>)>;
