//! The two ends of work in a browser, between which `site/pool.js` carries bytes.

use super::plain::{Needs, Waker, Work};
use super::task::Task;
use crate::error::{Error, Result};
use crate::experiment::sharing::{Plain, Shared};
use crate::host::browser;
use crate::host::clock::Instant;
use crate::host::threads::Cancel;
use js_sys::Uint8Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

/// Long enough to be worth a message, and short enough to end before the pool gives up on a
/// cancelled worker.
const BATCH: Duration = Duration::from_millis(80);

fn packed(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data can be written")
}

fn garbled(cause: postcard::Error) -> Error {
    Error::failed(cause).at("internal error, please report it")
}

fn unpacked<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(garbled)
}

/// The pool gives the work's own outcome as bytes, its own failure in words, and a cancellation as
/// null.
fn outcome<Reply: Plain>(end: JsValue) -> Result<Reply> {
    match end.dyn_into::<Uint8Array>() {
        Ok(bytes) => unpacked(&bytes.to_vec())?,
        Err(other) => Err(other.as_string().map_or(Error::Cancelled, Error::failed)),
    }
}

/// Splits what [`Line::start`] or [`Port::share`] sent into its task and its request.
pub fn read_task(job: &[u8]) -> Result<(Task, &[u8])> {
    postcard::take_from_bytes(job).map_err(garbled)
}

pub(super) async fn serve<R: Plain, Reply: Plain, Message: Plain>(
    begin: fn(R, Port<Reply, Message>) -> Work<Reply>,
    request: &[u8],
    port: browser::Port,
) -> Vec<u8> {
    let port = Port { cancel: Cancel::default(), port, types: PhantomData };
    packed(&async { begin(unpacked(request)?, port).await }.await)
}

/// What was done, and how long that took.
type Batch<Done> = (Vec<Done>, Duration);

/// Does some parts of a whole, and returns their outcome as bytes.
pub fn serve_parts<Whole: Shared>(request: &[u8]) -> Vec<u8> {
    let work = |(whole, parts): (Whole, Vec<Range<u64>>)| -> Result<Batch<Whole::Done>> {
        let started = Instant::now();
        let done = whole.work_on_all(parts, &Cancel::default())?;
        Ok((done, started.elapsed()))
    };
    packed(&unpacked(request).and_then(work))
}

/// The work's end.
pub struct Port<Reply, Message> {
    /// Never set: work that does not listen is ended with its worker.
    pub cancel: Cancel,
    port: browser::Port,
    types: PhantomData<(Reply, Message)>,
}

impl<Reply: Plain, Message: Plain> Port<Reply, Message> {
    pub fn reply(&self, reply: Reply) {
        self.port.reply(packed(&reply));
    }

    pub async fn receive(&self, longest_wait: Duration) -> Result<Option<Message>> {
        match self.port.receive(longest_wait.as_secs_f64() * 1e3).await.dyn_into::<Uint8Array>() {
            Ok(bytes) => unpacked(&bytes.to_vec()).map(Some),
            Err(nothing) if nothing.is_null() => Err(Error::Cancelled),
            Err(_) => Ok(None),
        }
    }

    pub fn workers(&self) -> usize {
        self.port.cores()
    }

    /// Batches grow or shrink until each takes about [`BATCH`].
    pub async fn share<Whole: Shared>(
        &self,
        whole: &Whole,
        mut parts: impl Iterator<Item = Range<u64>> + Send,
        mut consume: impl FnMut(Whole::Done),
    ) -> Result<()> {
        const AHEAD_PER_CORE: usize = 2;
        let whole = packed(&(Task::Parts(Whole::KIND), whole));
        let mut size = 1;
        let mut asked = VecDeque::new();
        loop {
            while asked.len() < AHEAD_PER_CORE * self.port.cores() {
                let batch = Vec::from_iter(parts.by_ref().take(size));
                if batch.is_empty() {
                    break;
                }
                asked.push_back(self.port.delegate([&whole[..], &packed(&batch)].concat()));
            }
            let Some(first) = asked.pop_front() else { return Ok(()) };
            let (done, took): Batch<Whole::Done> =
                outcome(JsFuture::from(first).await.unwrap_or_else(|thrown| thrown))?;
            let fitting =
                done.len() as f64 * BATCH.div_duration_f64(took.max(Duration::from_millis(1)));
            size = (fitting as usize).clamp(1, 4 * done.len());
            done.into_iter().for_each(&mut consume);
        }
    }
}

/// The holder's end. Dropping it cancels the work.
pub struct Line<Reply, Message> {
    line: browser::Line,
    _wake: Closure<dyn Fn()>,
    types: PhantomData<(Reply, Message)>,
}

impl<Reply: Plain, Message: Plain> Line<Reply, Message> {
    pub fn start<R: Plain>(
        task: Task,
        request: R,
        needs: Needs,
        _begin: fn(R, Port<Reply, Message>) -> Work<Reply>,
        waker: &Waker,
    ) -> Self {
        let waker = Arc::clone(waker);
        let wake = Closure::<dyn Fn()>::new(move || waker(Duration::ZERO));
        let needs = match needs {
            Needs::Nothing => "nothing",
            Needs::Files => "files",
            Needs::Storage => "storage",
        };
        let line = browser::start_job(packed(&(task, request)), needs, &wake);
        Self { line, _wake: wake, types: PhantomData }
    }

    pub fn send(&self, message: Message) {
        self.line.send(packed(&message));
    }

    /// The newest reply and the outcome, each only once.
    pub fn take(&self) -> (Option<Reply>, Option<Result<()>>) {
        let end = Some(self.line.take_end()).filter(|end| !end.is_undefined()).map(outcome);
        match (self.line.take_reply().map(|bytes| unpacked(&bytes)).transpose(), end) {
            (_, Some(Ok(last))) => (Some(last), Some(Ok(()))),
            (Ok(reply), end) => (reply, end.map(|end| end.map(drop))),
            (Err(error), _) => (None, Some(Err(error))),
        }
    }

    pub fn cancel(&mut self) {
        self.line.cancel();
    }

    /// A page cannot wait. The pool hurries what is to be stored when the page is left.
    pub fn finish(&mut self) {}
}

impl<Reply, Message> Drop for Line<Reply, Message> {
    fn drop(&mut self) {
        self.line.abandon();
    }
}
