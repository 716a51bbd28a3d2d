//! A student's answers to every talk. They have a file of their own, so that neither another
//! window nor an older version of the program erases them by writing its state.

use crate::document::answers::{Answer, Answers};
use crate::error::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

const FORMAT: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AnswerBook {
    version: u64,
    pub talks: Vec<Answers>,
}

impl Default for AnswerBook {
    fn default() -> Self {
        Self { version: FORMAT, talks: Vec::new() }
    }
}

impl AnswerBook {
    pub fn from_json(text: &str) -> Result<Self> {
        let book: Self = serde_json::from_str(text).map_err(Error::failed)?;
        if book.version != FORMAT {
            refuse!("this program reads answers of format {FORMAT}, not {}", book.version);
        }
        Ok(book)
    }

    pub fn find(&self, sheet: &Answers) -> Option<&Answers> {
        self.talks.iter().find(|own| own.is_to_the_same_talk(sheet))
    }

    /// The answers to the talk of an empty `sheet`, which is added if there are none.
    pub fn entry(&mut self, sheet: Answers) -> &mut Answers {
        let known = self.talks.iter().position(|own| own.is_to_the_same_talk(&sheet));
        let place = known.unwrap_or_else(|| {
            self.talks.push(sheet);
            self.talks.len() - 1
        });
        &mut self.talks[place]
    }

    /// A three-way merge: takes up what a window has changed between `before` and `after`, and
    /// leaves all else as it is.
    pub fn take_changes(&mut self, before: &Self, after: &Self) {
        for changed in &after.talks {
            let earlier = before.find(changed);
            if earlier == Some(changed) {
                continue;
            }
            let own = self.entry(changed.clone());
            if earlier.map_or("", |earlier| &earlier.student) != changed.student {
                own.student.clone_from(&changed.student);
            }
            for Answer { question, answer } in &mut own.answers {
                let given = changed.to(question);
                if earlier.and_then(|earlier| earlier.to(question)) != given {
                    given.unwrap_or_default().clone_into(answer);
                }
            }
        }
    }
}
