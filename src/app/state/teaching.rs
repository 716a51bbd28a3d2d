//! The lesson of the slide on screen: its result, and the student's answers.

use super::State;
use crate::document::answers::Answers;
use crate::document::lesson::Lesson;
use crate::ensemble::summary::Summary;
use crate::numerics::statistics::Estimate;
use crate::runner::requests::RunEnsemble;
use crate::sim::quantity::Measure;
use crate::text::brief;

impl State {
    pub fn lesson(&self) -> Option<&Lesson> {
        let slide = self.lecture.talk.slides.get(self.lecture.current?)?;
        Some(&slide.lesson)
            .filter(|lesson| !lesson.is_empty() && self.lecture.opening == Some(self.openings))
    }

    /// Those to the present talk.
    pub fn answers(&self) -> Option<&Answers> {
        self.workspace.answers.iter().find(|own| own.talk == self.lecture.talk.title())
    }

    pub fn answers_mut(&mut self) -> &mut Answers {
        let talk = self.lecture.talk.title();
        let all = &mut self.workspace.answers;
        let place = all.iter().position(|own| own.talk == talk).unwrap_or_else(|| {
            let student = all.last().map(|last| last.student.clone()).unwrap_or_default();
            all.push(Answers { talk: talk.to_owned(), student, answers: Vec::new() });
            all.len() - 1
        });
        &mut all[place]
    }

    pub fn answer_to(&self, question: &str) -> Option<&str> {
        self.answers()?.to(question)
    }

    pub fn awaits_a_prediction(&self) -> bool {
        let is_open = |question: &String| {
            !question.is_empty()
                && self.answer_to(question).is_none()
                && !self.lecture.skipped.contains(question)
        };
        self.lesson().is_some_and(|lesson| is_open(&lesson.question))
    }

    fn runs_for_the_lesson(&self) -> Option<RunEnsemble> {
        let lesson =
            self.lesson().filter(|lesson| self.is_presenting && !lesson.result.is_empty())?;
        Some(RunEnsemble { runs: lesson.runs.unwrap_or(1), setup: self.document.setup().clone() })
    }

    /// `None` until all the runs of the present settings are done.
    pub fn lesson_summary(&self) -> Option<&Summary> {
        self.lecture
            .runs
            .reply_to(&self.runs_for_the_lesson()?)
            .filter(|summary| summary.done == summary.wanted)
    }

    /// `None` too if some run has no such result, since a mean of the others could meet a goal by mistake.
    pub fn lesson_result(&self) -> Option<(&Measure, Estimate)> {
        let (key, summary) = (&self.lesson()?.result, self.lesson_summary()?);
        let found = summary
            .estimates
            .iter()
            .find(|(measure, _, runs)| measure.key() == *key && *runs == summary.done);
        found.map(|(measure, estimate, _)| (measure, *estimate))
    }

    pub(super) fn follow_lesson(&mut self) {
        self.lecture.runs.follow(self.runs_for_the_lesson(), &self.waker);
        self.workspace.lesson =
            self.lecture.current.filter(|_| self.is_presenting && self.lesson().is_some());
        let reached = self
            .lesson()
            .zip(self.lesson_result())
            .filter(|(lesson, (_, estimate))| lesson.is_met_by(estimate.value));
        if let Some((lesson, (_, estimate))) = reached {
            let (goal, answer) =
                (lesson.goal.clone(), format!("reached, at {}", brief(estimate.value)));
            self.answers_mut().add(&goal, &answer);
        }
    }
}
