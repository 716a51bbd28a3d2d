//! The one error type, and a guard that turns a panic into it.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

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

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Says where the error arose, such as a file and line.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(cause) => Self::Input(format!("{place}: {cause}")),
            Self::Failed(cause) => Self::Failed(format!("{place}: {cause}")),
            Self::Cancelled => Self::Cancelled,
        }
    }

    pub(crate) fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string())
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::Input(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// Runs `work`, reporting a panic as an error, so that one bad run cannot take a sweep or the window with it.
pub(crate) fn contain_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Failed(format!("internal error, please report it: {}", cause.unwrap_or("no message"))))
    })
}
