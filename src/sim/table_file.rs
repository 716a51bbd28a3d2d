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

/// The files that a text needs, with their contents.
pub type Carried = Vec<(TableFile, Arc<Samples>)>;
