//! What a student has answered in a talk, and the table that a class's files make.

use super::answer_files::{AnswerFile, AnswerFiles};
use crate::encoding;
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use serde::{Deserialize, Serialize};
use std::path::Path;

pub use super::answer_files::ENDING;

const FORMAT: u64 = 1;

/// To a question or to a goal, which it knows by its wording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub question: String,
    /// Empty until it is given.
    pub answer: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answers {
    /// The title of the talk's first slide.
    pub talk: String,
    pub student: String,
    pub answers: Vec<Answer>,
}

#[derive(Deserialize)]
struct Head {
    version: u64,
}

/// A row for each file, and a column for each question.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Class {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Why each file that has no row was left out.
    pub warnings: Vec<String>,
}

pub fn is_answers(path: &Path) -> bool {
    disk::extension(path) == ENDING
}

impl Answers {
    pub fn to(&self, question: &str) -> Option<&str> {
        let found = self.answers.iter().find(|own| own.question == question)?;
        (!found.answer.is_empty()).then_some(&found.answer)
    }

    pub fn given(&self) -> usize {
        self.answers.iter().filter(|own| !own.answer.is_empty()).count()
    }

    /// Two talks may share a title, so their questions must be the same too.
    pub fn is_to_the_same_talk(&self, other: &Self) -> bool {
        let asks_alike = |(own, theirs): (&Answer, &Answer)| own.question == theirs.question;
        self.talk == other.talk
            && self.answers.len() == other.answers.len()
            && self.answers.iter().zip(&other.answers).all(asks_alike)
    }

    /// The first answer stands, since a prediction is worth nothing once the outcome is known.
    pub fn add(&mut self, question: &str, answer: &str) {
        match self.answers.iter_mut().find(|own| own.question == question) {
            Some(own) if own.answer.is_empty() => answer.clone_into(&mut own.answer),
            Some(_) => {}
            None => self
                .answers
                .push(Answer { question: question.to_owned(), answer: answer.to_owned() }),
        }
    }

    pub fn to_json(&self) -> String {
        let Self { talk, student, answers } = self;
        format!(
            "{:#}\n",
            serde_json::json!({"version": FORMAT, "talk": talk, "student": student, "answers": answers})
        )
    }

    fn from_json(text: &str) -> Result<Self> {
        let not_answers = |cause: serde_json::Error| {
            Error::input(format!("this is not a file of answers: {cause}"))
        };
        let Head { version } = serde_json::from_str(text).map_err(not_answers)?;
        if version != FORMAT {
            refuse!(
                "this program reads answers of format {FORMAT}, not {version}; a newer Insectarium wrote it, so update to open it"
            );
        }
        serde_json::from_str(text).map_err(not_answers)
    }

    fn open(path: &Path) -> Result<Self> {
        Self::from_json(&encoding::decode(&disk::read(path, |_| Ok(1))?).text)
    }
}

impl Class {
    pub fn read(AnswerFiles { files, mut warnings }: AnswerFiles) -> Result<Self> {
        const MOST_QUESTIONS: usize = 500;
        let mut all = Vec::new();
        let mut questions: Vec<String> = Vec::new();
        for AnswerFile { path, label: file } in files {
            let own = Answers::open(&path).and_then(|own| match own.answers.len() {
                0..=MOST_QUESTIONS => Ok(own),
                _ => refuse!("it has more than the limit of {MOST_QUESTIONS} answers"),
            });
            match own {
                Ok(own) => {
                    for Answer { question, .. } in &own.answers {
                        if !questions.contains(question) {
                            questions.push(question.clone());
                        }
                    }
                    all.push((file, own));
                }
                Err(error) => warnings.push(format!("{file} is left out: {error}")),
            }
        }
        if all.is_empty() {
            refuse!("{}", warnings.join(". "));
        }

        let row = |(file, own): (String, Answers)| {
            let answers =
                questions.iter().map(|question| own.to(question).unwrap_or_default().to_owned());
            [own.student.clone(), file, own.talk.clone()].into_iter().chain(answers).collect()
        };
        let rows = all.into_iter().map(row).collect();
        let headings =
            ["student", "file", "talk"].map(str::to_owned).into_iter().chain(questions).collect();
        Ok(Self { headings, rows, warnings })
    }
}
