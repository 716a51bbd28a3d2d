//! The lesson of the slide on screen: its result, and the student's answers.

use super::State;
use crate::document::Preset;
use crate::document::answers::Answers;
use crate::document::lesson::{Lesson, Prompt};
use crate::ensemble::summary::Summary;
use crate::numerics::statistics::Estimate;
use crate::runner::requests::RunEnsemble;
use crate::sim::quantity::Measure;
use crate::text::brief;

impl State {
    /// The current slide, unless something else has been opened since.
    pub fn slide_on_screen(&self) -> Option<&Preset> {
        let slide = self.lecture.talk.slides.get(self.lecture.current?)?;
        (self.lecture.opening == Some(self.openings)).then_some(slide)
    }

    pub fn lesson(&self) -> Option<&Lesson> {
        Some(&self.slide_on_screen()?.lesson).filter(|lesson| !lesson.is_empty())
    }

    /// Those to the present talk.
    pub fn answers(&self) -> Option<&Answers> {
        self.answer_book.find(&self.lecture.talk.answer_sheet())
    }

    pub fn answers_mut(&mut self) -> &mut Answers {
        self.answer_book.entry(self.lecture.talk.answer_sheet())
    }

    pub fn has_answers(&self) -> bool {
        self.answers().is_some_and(|own| own.given() > 0)
    }

    /// What the current slide's question or goal is called among the answers.
    pub fn label_of(&self, prompt: Prompt) -> Option<String> {
        self.lecture.talk.label(self.lecture.current?, prompt)
    }

    pub fn answer_to(&self, prompt: Prompt) -> Option<&str> {
        self.answers()?.to(&self.label_of(prompt)?)
    }

    /// Keeps an answer to the current slide, unless it has one.
    pub fn answer(&mut self, prompt: Prompt, answer: &str) {
        if let Some(label) = self.label_of(prompt) {
            self.answers_mut().add(&label, answer);
        }
    }

    pub fn awaits_a_prediction(&self) -> bool {
        let label = self.lesson().and_then(|_| self.label_of(Prompt::Question));
        label.is_some_and(|label| !self.lecture.skipped.contains(&label))
            && self.answer_to(Prompt::Question).is_none()
    }

    fn runs_for_the_lesson(&self) -> Option<RunEnsemble> {
        let lesson =
            self.lesson().filter(|lesson| self.is_presenting && lesson.shows_a_result())?;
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

    /// Whether nothing has been changed but the slide's own sliders. With none, any change is allowed.
    pub fn keeps_to_the_slide(&self) -> bool {
        self.slide_on_screen().is_some_and(|slide| {
            let sliders = &slide.framing.starred;
            sliders.is_empty() || self.document.setup().differs_only_in(&slide.setup, sliders)
        })
    }

    /// Whether the arena's tools and grips are on offer. A lesson needs them only for a goal that
    /// has no sliders, and elsewhere they would change the run that its words describe.
    pub fn offers_arena_tools(&self) -> bool {
        let Some(lesson) = self.lesson().filter(|_| self.is_presenting) else { return true };
        let has_sliders = self.slide_on_screen().is_some_and(|own| !own.framing.starred.is_empty());
        !lesson.goal.is_empty() && !has_sliders
    }

    /// The result, if it meets the goal.
    pub fn goal_reached_at(&self) -> Option<f64> {
        let (_, estimate) = self.lesson_result()?;
        let is_met = self.lesson()?.is_met_by(estimate.value) && self.keeps_to_the_slide();
        is_met.then_some(estimate.value)
    }

    pub(super) fn follow_lesson(&mut self) {
        self.lecture.runs.follow(self.runs_for_the_lesson(), &self.waker);
        self.workspace.lesson =
            self.lecture.current.filter(|_| self.is_presenting && self.lesson().is_some());
        if let Some(value) = self.goal_reached_at() {
            self.answer(Prompt::Goal, &format!("reached, at {}", brief(value)));
        }
    }
}
