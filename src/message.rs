//! Words for a user, with the fields that each front end puts in its own way.

use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Part {
    Text(String),
    /// A key, a flag or a word of the user's. A command prints it between backticks.
    Name(String),
    /// A bound of what is allowed. Unlike a value that the user gave, it may be put in words.
    Limit {
        value: f64,
        digits: String,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Message(Vec<Part>);

impl Message {
    pub fn limit(value: f64, digits: String) -> Self {
        Self(vec![Part::Limit { value, digits }])
    }

    pub fn then(mut self, rest: impl Into<Self>) -> Self {
        for part in rest.into().0 {
            match (self.0.last_mut(), part) {
                (Some(Part::Text(last)), Part::Text(text)) => last.push_str(&text),
                (_, part) => self.0.push(part),
            }
        }
        self
    }

    pub fn parts(&self) -> &[Part] {
        &self.0
    }
}

/// What stands between a pair of backticks is a name.
impl From<&str> for Message {
    fn from(mut text: &str) -> Self {
        let mut parts = Vec::new();
        while let Some((before, rest)) = text.split_once('`')
            && let Some((name, after)) = rest.split_once('`')
        {
            parts.extend([Part::Text(before.to_owned()), Part::Name(name.to_owned())]);
            text = after;
        }
        parts.push(Part::Text(text.to_owned()));
        Self(parts)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&String> for Message {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

/// As a command and the library put it.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in &self.0 {
            match part {
                Part::Text(text) => f.write_str(text)?,
                Part::Name(name) => write!(f, "`{name}`")?,
                Part::Limit { digits, .. } => f.write_str(digits)?,
            }
        }
        Ok(())
    }
}
