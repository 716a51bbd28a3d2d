//! Keeps up with a request that changes: the latest wins, but a quick one is left to finish.

use super::job::{Job, Request};
use super::plain::Waker;
use crate::error::{Error, Result};

pub struct Latest<R: Request> {
    asked: Option<R>,
    job: Option<Job<R>>,
    /// It stays until the next comes, so that a drag does not flicker.
    answer: Option<Result<R::Reply>>,
    /// Whether that answer is to `asked`.
    is_answered: bool,
}

impl<R: Request> Default for Latest<R> {
    fn default() -> Self {
        Self { asked: None, job: None, answer: None, is_answered: false }
    }
}

impl<R: Request + Clone + PartialEq> Latest<R> {
    pub fn answered(request: R, reply: R::Reply) -> Self {
        Self { asked: Some(request), job: None, answer: Some(Ok(reply)), is_answered: true }
    }

    /// Says whether the answer has changed. With nothing wanted, there is none.
    pub fn follow(&mut self, wanted: Option<R>, waker: &Waker) -> bool {
        let Some(wanted) = wanted else { return std::mem::take(self).answer.is_some() };
        let has_changed = self.receive();
        if self.asked.as_ref() != Some(&wanted) {
            let unanswered = self.running().filter(|_| !self.is_answered);
            match unanswered.and_then(|job| R::PATIENCE.checked_sub(job.started.elapsed())) {
                Some(patience_left) if !patience_left.is_zero() => waker(patience_left),
                _ => {
                    self.job = Some(Job::start(wanted.clone(), waker));
                    self.asked = Some(wanted);
                    self.is_answered = false;
                }
            }
        }
        has_changed
    }

    fn receive(&mut self) -> bool {
        let Some(job) = self.job.as_mut().filter(|job| job.is_running()) else { return false };
        let reply = job.take();
        let Some(answer) = job.failure().cloned().map(Err).or(reply.map(Ok)) else { return false };
        self.answer = Some(answer);
        self.is_answered = true;
        true
    }

    pub fn running(&self) -> Option<&Job<R>> {
        self.job.as_ref().filter(|job| job.is_running())
    }

    pub fn asked(&self) -> Option<&R> {
        self.asked.as_ref()
    }

    /// The newest reply, which may be to an earlier request. It is for drawing only.
    pub fn shown(&self) -> Option<&R::Reply> {
        self.answer.as_ref()?.as_ref().ok()
    }

    /// The reply to this very request.
    pub fn reply_to(&self, request: &R) -> Option<&R::Reply> {
        self.shown().filter(|_| self.is_answered && self.asked() == Some(request))
    }

    pub fn failure(&self) -> Option<&Error> {
        self.answer.as_ref()?.as_ref().err()
    }
}
