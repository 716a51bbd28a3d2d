//! A request at work on a thread of its own. Whoever holds the job never waits for it, and dropping it cancels it.

use crate::error::{Error, Result, contain_panic};
use crate::host::clock::Instant;
use crate::host::threads::{self, Cancel, JoinHandle};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const OFFER_EVERY: Duration = Duration::from_millis(100);

/// Asks the holder of a job to look at it again after a delay.
pub type Waker = Arc<dyn Fn(Duration) + Send + Sync>;

/// What could be sent to a worker that shares no memory.
pub trait Plain: Serialize + DeserializeOwned + Send + 'static {}

impl<T: Serialize + DeserializeOwned + Send + 'static> Plain for T {}

/// A piece of work. Some take messages while they run.
pub trait Request<Message = ()>: Plain {
    type Reply: Plain;

    /// How long it may hold up a newer request while it has yet to reply. A moving slider would otherwise let none finish.
    const PATIENCE: Duration = Duration::ZERO;

    /// Returns the last reply.
    fn run(self, link: &Link<Self::Reply, Message>) -> Result<Self::Reply>;
}

/// The tests send everything as bytes, which holds it to being plain.
fn sent<T: Plain>(value: T) -> T {
    #[cfg(test)]
    let value = postcard::from_bytes(&postcard::to_allocvec(&value).unwrap()).unwrap();
    value
}

/// Only the newest reply is kept.
struct Mail<Reply> {
    reply: Option<Reply>,
    outcome: Option<Result<()>>,
}

/// Its fields are replaced whole, so it is sound even after a panic.
fn open<Reply>(mail: &Mutex<Mail<Reply>>) -> MutexGuard<'_, Mail<Reply>> {
    mail.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The work's end of a [`Job`].
pub struct Link<Reply, Message = ()> {
    pub cancel: Cancel,
    mail: Arc<Mutex<Mail<Reply>>>,
    inbox: Receiver<Message>,
    waker: Waker,
    last_reply: Cell<Option<Instant>>,
}

impl<Reply: Plain, Message: Plain> Link<Reply, Message> {
    fn post(&self, reply: Option<Reply>, outcome: Option<Result<()>>) {
        let mut mail = open(&self.mail);
        let unread = reply.and_then(|reply| mail.reply.replace(reply));
        mail.outcome = outcome;
        // A large reply is freed only once the holder can read again.
        drop(mail);
        drop(unread);
        (self.waker)(Duration::ZERO);
    }

    pub fn reply(&self, reply: Reply) {
        self.post(Some(sent(reply)), None);
        self.last_reply.set(Some(Instant::now()));
    }

    /// Replies only if the last reply is getting old.
    pub fn offer(&self, reply: impl FnOnce() -> Reply) {
        if self.last_reply.get().is_none_or(|last| last.elapsed() >= OFFER_EVERY) {
            self.reply(reply());
        }
    }

    /// The next message, if one comes in time. Once none ever can, the work is cancelled.
    pub fn receive(&self, longest_wait: Duration) -> Result<Option<Message>> {
        match self.inbox.recv_timeout(longest_wait) {
            Ok(message) => Ok(Some(sent(message))),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(Error::Cancelled),
        }
    }
}

pub struct Job<R: Request<Message>, Message = ()> {
    mail: Arc<Mutex<Mail<R::Reply>>>,
    outbox: Option<Sender<Message>>,
    cancel: Cancel,
    thread: Option<JoinHandle<()>>,
    pub started: Instant,
    /// The newest reply that [`Self::poll`] has seen.
    pub reply: Option<R::Reply>,
    /// Set once the work has ended.
    pub outcome: Option<Result<()>>,
}

impl<R: Request<Message>, Message: Plain> Job<R, Message> {
    pub fn start(request: R, waker: &Waker) -> Self {
        let mail = Arc::new(Mutex::new(Mail { reply: None, outcome: None }));
        let (outbox, inbox) = mpsc::channel();
        let cancel = Cancel::default();
        let link = Link {
            cancel: cancel.clone(),
            mail: Arc::clone(&mail),
            inbox,
            waker: Arc::clone(waker),
            last_reply: Cell::new(None),
        };
        let work = move || match contain_panic(|| sent(request).run(&link).map(sent)) {
            Ok(reply) => link.post(Some(reply), Some(Ok(()))),
            Err(error) => link.post(None, Some(Err(error))),
        };
        let (thread, outcome) =
            match threads::spawn(std::any::type_name::<R>().rsplit(':').next().unwrap_or_default(), work) {
                Ok(thread) => (Some(thread), None),
                Err(error) => (None, Some(Err(error))),
            };
        Self { mail, outbox: Some(outbox), cancel, thread, started: Instant::now(), reply: None, outcome }
    }

    /// Work that has ended needs no message, so that is no error.
    pub fn send(&self, message: Message) {
        if let Some(outbox) = &self.outbox {
            let _ = outbox.send(message);
        }
    }

    pub fn poll(&mut self) {
        let mut mail = open(&self.mail);
        self.outcome = self.outcome.take().or(mail.outcome.take());
        self.reply = mail.reply.take().or(self.reply.take());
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
        self.cancel.cancel();
        self.outbox = None;
    }

    /// Waits for it to end, which only a program that is closing may do.
    pub fn finish(&mut self) {
        self.outbox = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

impl<R: Request<Message>, Message> Drop for Job<R, Message> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
