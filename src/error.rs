//! The engine's error type, and a guard that turns a panic into it. The library's own is in `api`.

use crate::message::Message;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Why something could not be done. The message names the cause and the place.
#[derive(Clone, Debug, PartialEq, thiserror::Error, serde::Serialize, serde::Deserialize)]
pub enum Error {
    /// A value, name or file that cannot be accepted.
    #[error("{0}")]
    Input(Message),
    /// A run that diverged, a file that could not be written, or any other failure.
    #[error("{0}")]
    Failed(Message),
    #[error("cancelled")]
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Says where the error arose, such as a file and line.
    pub fn at(self, place: impl Display) -> Self {
        self.after(place.to_string().into())
    }

    /// Puts a message with fields before its own.
    pub fn after(self, context: Message) -> Self {
        match self {
            Self::Input(cause) => Self::Input(context.then(": ").then(cause)),
            Self::Failed(cause) => Self::Failed(context.then(": ").then(cause)),
            Self::Cancelled => Self::Cancelled,
        }
    }

    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string().into())
    }

    pub fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string().into())
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) | Error::Failed(message) => message,
            Error::Cancelled => error.to_string().into(),
        }
    }
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Self {
        error.clone().into()
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::input(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// Runs `work`, reporting a panic as an error, so that one bad run cannot take a sweep or the
/// window with it.
pub fn contain_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Error::failed(format!(
            "internal error, please report it: {}",
            cause.unwrap_or("no message")
        )))
    })
}
