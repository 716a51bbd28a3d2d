//! A request at work, on a thread or in a browser's worker. Whoever holds the job never waits for
//! it, and dropping it cancels it.

use super::plain::{Needs, Waker, Work};
use super::task::Task;
#[cfg(not(target_family = "wasm"))]
use super::thread::{Line, Port};
#[cfg(target_family = "wasm")]
use super::worker::{Line, Port};
use crate::error::{Error, Result};
use crate::experiment::Context;
use crate::experiment::sharing::{Plain, Shared};
use crate::host::clock::Instant;
use crate::host::threads::Cancel;
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::ops::Range;
use std::time::Duration;

const OFFER_EVERY: Duration = Duration::from_millis(100);

/// A piece of work. Some take messages while they run.
pub trait Request<Message = ()>: Plain {
    type Reply: Plain;

    const TASK: Task;

    /// How long it may hold up a newer request while it has yet to reply. A moving slider would
    /// otherwise let none finish.
    const PATIENCE: Duration = Duration::ZERO;

    fn needs(&self) -> Needs {
        Needs::Nothing
    }

    /// Returns the last reply.
    async fn run(self, link: &Link<Self::Reply, Message>) -> Result<Self::Reply>;
}

/// The work's end of a [`Job`].
pub struct Link<Reply, Message = ()> {
    pub cancel: Cancel,
    port: Port<Reply, Message>,
    last_reply: Cell<Option<Instant>>,
}

impl<Reply: Plain, Message: Plain> Link<Reply, Message> {
    pub fn reply(&self, reply: Reply) {
        self.port.reply(reply);
        self.last_reply.set(Some(Instant::now()));
    }

    /// Replies only if the last reply is getting old.
    pub fn offer(&self, reply: impl FnOnce() -> Reply) {
        if self.last_reply.get().is_none_or(|last| last.elapsed() >= OFFER_EVERY) {
            self.reply(reply());
        }
    }

    /// The next message, if one comes in time. Once none ever can, the work is cancelled.
    pub async fn receive(&self, longest_wait: Duration) -> Result<Option<Message>> {
        self.port.receive(longest_wait).await
    }
}

/// What a job can be told while it does an experiment.
pub trait Signal: Plain {
    /// Whether the work is to wait until it is told otherwise.
    fn pauses(&self) -> bool;
}

impl Signal for () {
    fn pauses(&self) -> bool {
        false
    }
}

#[derive(Serialize, Deserialize)]
pub struct Pause(pub bool);

impl Signal for Pause {
    fn pauses(&self) -> bool {
        self.0
    }
}

impl<Reply: Plain, Message: Signal> Context for Link<Reply, Message> {
    fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    #[cfg(target_family = "wasm")]
    fn workers(&self) -> usize {
        self.port.workers()
    }

    async fn wait_while_paused(&self) -> Result<()> {
        let mut wait = Duration::ZERO;
        while let Some(signal) = self.receive(wait).await? {
            wait = if signal.pauses() { Duration::MAX } else { Duration::ZERO };
        }
        Ok(())
    }

    async fn share<Whole: Shared>(
        &self,
        whole: &Whole,
        parts: impl Iterator<Item = Range<u64>> + Send,
        consume: impl FnMut(Whole::Done),
    ) -> Result<()> {
        self.port.share(whole, parts, consume).await
    }
}

fn begin<R: Request<Message>, Message: Plain>(
    request: R,
    port: Port<R::Reply, Message>,
) -> Work<R::Reply> {
    let link = Link { cancel: port.cancel.clone(), port, last_reply: Cell::new(None) };
    Box::pin(async move { request.run(&link).await })
}

/// Does a request in a browser's worker, and returns its outcome. Both are bytes.
#[cfg(target_family = "wasm")]
pub async fn serve<R: Request<Message>, Message: Plain>(
    request: &[u8],
    port: crate::host::browser::Port,
) -> Vec<u8> {
    super::worker::serve(begin::<R, Message>, request, port).await
}

pub struct Job<R: Request<Message>, Message = ()> {
    line: Line<R::Reply, Message>,
    pub started: Instant,
    /// The newest reply that [`Self::poll`] has seen.
    pub reply: Option<R::Reply>,
    /// Set once the work has ended.
    pub outcome: Option<Result<()>>,
}

impl<R: Request<Message>, Message: Plain> Job<R, Message> {
    pub fn start(request: R, waker: &Waker) -> Self {
        let needs = request.needs();
        Self {
            line: Line::start(R::TASK, request, needs, begin, waker),
            started: Instant::now(),
            reply: None,
            outcome: None,
        }
    }

    /// Work that has ended needs no message, so that is no error.
    pub fn send(&self, message: Message) {
        self.line.send(message);
    }

    pub fn poll(&mut self) {
        let (reply, outcome) = self.line.take();
        self.outcome = self.outcome.take().or(outcome);
        self.reply = reply.or(self.reply.take());
    }

    /// The newest reply, if there is one that has not been taken.
    pub fn take(&mut self) -> Option<R::Reply> {
        self.poll();
        self.reply.take()
    }

    pub fn is_running(&self) -> bool {
        self.outcome.is_none()
    }

    /// Why the work failed, unless it was cancelled.
    pub fn failure(&self) -> Option<&Error> {
        self.outcome.as_ref()?.as_ref().err().filter(|error| **error != Error::Cancelled)
    }

    /// Stops the work, keeping what it has replied.
    pub fn cancel(&mut self) {
        self.line.cancel();
    }

    /// Waits for it to end, which only a program that is closing may do.
    pub fn finish(&mut self) {
        self.line.finish();
    }
}
