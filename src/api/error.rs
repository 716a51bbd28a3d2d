//! The library's error, which holds its message as finished text.

use crate::error;

/// Why something could not be done. The text names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// A value, name or file that cannot be accepted.
    #[error("{0}")]
    Input(String),
    /// A run that diverged, a file that could not be written, or any other failure.
    #[error("{0}")]
    Failed(String),
    /// The work was stopped on request.
    #[error("cancelled")]
    Cancelled,
}

#[doc(hidden)]
impl From<error::Error> for Error {
    fn from(error: error::Error) -> Self {
        match error {
            error::Error::Input(message) => Self::Input(message.to_string()),
            error::Error::Failed(message) => Self::Failed(message.to_string()),
            error::Error::Cancelled => Self::Cancelled,
        }
    }
}
