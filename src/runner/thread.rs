//! The two ends of work that has a thread of its own.

use super::plain::{Needs, Waker, Work};
use super::task::Task;
use crate::error::{Error, Result, contain_panic};
use crate::experiment::sharing::{Plain, Shared};
use crate::experiment::{Context, Foreground};
use crate::host::threads::{self, Cancel, JoinHandle, see_through};
use std::ops::Range;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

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

fn post<Reply>(
    mail: &Mutex<Mail<Reply>>,
    reply: Option<Reply>,
    outcome: Option<Result<()>>,
    waker: &Waker,
) {
    let mut mail = open(mail);
    let unread = reply.and_then(|reply| mail.reply.replace(reply));
    mail.outcome = outcome;
    // A large reply is freed only once the holder can read again.
    drop(mail);
    drop(unread);
    waker(Duration::ZERO);
}

/// The work's end.
pub struct Port<Reply, Message> {
    pub cancel: Cancel,
    mail: Arc<Mutex<Mail<Reply>>>,
    inbox: Receiver<Message>,
    waker: Waker,
}

impl<Reply: Plain, Message: Plain> Port<Reply, Message> {
    pub fn reply(&self, reply: Reply) {
        post(&self.mail, Some(sent(reply)), None, &self.waker);
    }

    pub async fn receive(&self, longest_wait: Duration) -> Result<Option<Message>> {
        match self.inbox.recv_timeout(longest_wait) {
            Ok(message) => Ok(Some(sent(message))),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(Error::Cancelled),
        }
    }

    pub async fn share<Whole: Shared>(
        &self,
        whole: &Whole,
        parts: impl Iterator<Item = Range<u64>> + Send,
        mut consume: impl FnMut(Whole::Done),
    ) -> Result<()> {
        log::debug!("{:?} is shared among {} threads", Whole::KIND, threads::all_cores());
        let foreground = Foreground::quiet(&self.cancel);
        foreground.share(whole, parts, |done| consume(sent(done))).await
    }
}

/// The holder's end. Dropping it cancels the work.
pub struct Line<Reply, Message> {
    mail: Arc<Mutex<Mail<Reply>>>,
    outbox: Option<Sender<Message>>,
    cancel: Cancel,
    thread: Option<JoinHandle<()>>,
}

impl<Reply: Plain, Message: Plain> Line<Reply, Message> {
    pub fn start<R: Plain>(
        task: Task,
        request: R,
        _: Needs,
        begin: fn(R, Port<Reply, Message>) -> Work<Reply>,
        waker: &Waker,
    ) -> Self {
        let mail = Arc::new(Mutex::new(Mail { reply: None, outcome: None }));
        let (outbox, inbox) = mpsc::channel();
        let cancel = Cancel::default();
        let port = Port {
            cancel: cancel.clone(),
            mail: Arc::clone(&mail),
            inbox,
            waker: Arc::clone(waker),
        };
        let work = move || {
            let mail = Arc::clone(&port.mail);
            let waker = Arc::clone(&port.waker);
            match contain_panic(|| see_through(begin(sent(request), port)).map(sent)) {
                Ok(reply) => post(&mail, Some(reply), Some(Ok(())), &waker),
                Err(error) => post(&mail, None, Some(Err(error)), &waker),
            }
        };
        let thread = threads::spawn(&format!("{task:?}"), work)
            .map_err(|error| post(&mail, None, Some(Err(error)), waker));
        Self { mail, outbox: Some(outbox), cancel, thread: thread.ok() }
    }

    pub fn send(&self, message: Message) {
        if let Some(outbox) = &self.outbox {
            let _ = outbox.send(message);
        }
    }

    /// The newest reply and the outcome, each only once.
    pub fn take(&self) -> (Option<Reply>, Option<Result<()>>) {
        let mut mail = open(&self.mail);
        (mail.reply.take(), mail.outcome.take())
    }

    pub fn cancel(&mut self) {
        self.cancel.cancel();
        self.outbox = None;
    }

    pub fn finish(&mut self) {
        self.outbox = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

impl<Reply, Message> Drop for Line<Reply, Message> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
