//! What a slide says and asks.

use crate::error::{Result, refuse};
use crate::sim::Setup;
use crate::sim::quantity::Measure;
use crate::stored::fields::Fields;
use crate::stored::ron_node::{Node, items};
use crate::stored::ron_text::{block, fields, list, quoted};
use crate::text::{exact, parse_number};

/// An empty text is a part that the slide does not have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lesson {
    pub words: String,
    /// It is asked before the slide is shown.
    pub question: String,
    /// Without any, the answer is a number or a few words.
    pub choices: Vec<String>,
    pub wants_a_number: bool,
    /// What is said once the question has been answered.
    pub outcome: String,
    pub goal: String,
    /// The key of the result that is shown beside the prediction, and by which the goal is judged.
    pub result: String,
    pub at_least: Option<f64>,
    pub at_most: Option<f64>,
    /// Over how many runs that result is averaged. `None` is the one run that is shown.
    pub runs: Option<u64>,
}

/// The two things on a slide that a student answers.
#[derive(Clone, Copy, PartialEq)]
pub enum Prompt {
    Question,
    Goal,
}

/// A student waits for them, and a link starts them unasked.
const MOST_RUNS: u64 = 10_000;

pub fn check_runs(runs: u64) -> Result<u64> {
    if !(1..=MOST_RUNS).contains(&runs) {
        refuse!("a lesson takes from 1 to {MOST_RUNS} runs");
    }
    Ok(runs)
}

const FIELDS: [&str; 10] = [
    "words", "question", "choices", "number", "outcome", "goal", "result", "at_least", "at_most",
    "runs",
];

impl Lesson {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// `None` if the slide asks for no such answer.
    pub fn wording(&self, prompt: Prompt) -> Option<&str> {
        match prompt {
            Prompt::Question => (!self.question.is_empty()).then_some(&self.question),
            Prompt::Goal => self.checks_its_goal().then_some(&self.goal),
        }
    }

    pub fn shows_a_result(&self) -> bool {
        let has_question_or_goal = !self.question.is_empty() || !self.goal.is_empty();
        has_question_or_goal && !self.result.is_empty()
    }

    /// A goal that lacks its result or its bounds is a task that nothing checks.
    pub fn checks_its_goal(&self) -> bool {
        !self.goal.is_empty() && !self.result.is_empty() && self.at_least.or(self.at_most).is_some()
    }

    pub fn is_met_by(&self, value: f64) -> bool {
        self.checks_its_goal()
            && self.at_least.is_none_or(|least| value >= least)
            && self.at_most.is_none_or(|most| value <= most)
    }

    pub(super) fn read(node: Node, setup: &Setup) -> Result<Self> {
        let mut fields = Fields::of(node, &FIELDS)?;
        let mut prose =
            |name: &str| fields.take(name).map_or(Ok(String::new()), |node| node.prose());
        let [words, question, outcome, goal] =
            ["words", "question", "outcome", "goal"].map(&mut prose);
        let find_result = |typed: &str| {
            Measure::find(&setup.model.info().results, typed).map(|found| found.key())
        };
        let runs = fields
            .take("runs")
            .map(|node| node.whole("runs").and_then(|runs| node.locate(check_runs(runs))));
        Ok(Self {
            words: words?,
            question: question?,
            choices: items(fields.take("choices"))?
                .iter()
                .map(Node::prose)
                .collect::<Result<_>>()?,
            wants_a_number: fields.flag("number")?,
            outcome: outcome?,
            goal: goal?,
            result: fields.scalar("result", find_result)?.unwrap_or_default(),
            at_least: fields.scalar("at_least", parse_number)?,
            at_most: fields.scalar("at_most", parse_number)?,
            runs: runs.transpose()?,
        })
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let prose = |text: &str| (!text.is_empty()).then(|| quoted(text));
        let own = fields([
            ("words", prose(&self.words)),
            ("question", prose(&self.question)),
            ("choices", (!self.choices.is_empty()).then(|| list(&self.choices))),
            ("number", self.wants_a_number.then(|| "true".to_owned())),
            ("outcome", prose(&self.outcome)),
            ("goal", prose(&self.goal)),
            ("result", prose(&self.result)),
            ("at_least", self.at_least.map(exact)),
            ("at_most", self.at_most.map(exact)),
            ("runs", self.runs.map(|runs| runs.to_string())),
        ]);
        if own.is_empty() { own } else { block("lesson: (", own, "),") }
    }

    /// Without a result that a slide's new model does not have.
    pub fn for_setup(mut self, setup: &Setup) -> Self {
        if Measure::find(&setup.model.info().results, &self.result).is_err() {
            self.result.clear();
        }
        self
    }
}
