//! A piece of background work that reports as it goes. Dropping it cancels it.

use super::{Waker, lock};
use crate::error::{Error, Result, contain_panic};
use crate::host::threads::Cancel;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const REPORT_EVERY: Duration = Duration::from_millis(100);

struct Shared<T> {
    latest: Mutex<Option<T>>,
    outcome: Mutex<Option<Result<()>>>,
    paused: AtomicBool,
}

pub struct Job<T> {
    shared: Arc<Shared<T>>,
    cancel: Cancel,
    pub started: Instant,
    /// The newest report that [`Self::poll`] has seen.
    pub value: Option<T>,
    /// Set once the work has ended.
    pub outcome: Option<Result<()>>,
}

/// The work's end of a [`Job`].
pub struct Reporter<T> {
    shared: Arc<Shared<T>>,
    pub cancel: Cancel,
    waker: Waker,
    last_report: Option<Instant>,
}

impl<T> Reporter<T> {
    pub fn report(&mut self, value: T) {
        *lock(&self.shared.latest) = Some(value);
        self.last_report = Some(Instant::now());
        (self.waker)();
    }

    /// Reports only if the last report is getting old.
    pub fn offer(&mut self, value: impl FnOnce() -> T) {
        if self.last_report.is_none_or(|last| last.elapsed() >= REPORT_EVERY) {
            self.report(value());
        }
    }

    pub fn wait_while_paused(&self) -> Result<()> {
        while self.shared.paused.load(Ordering::Relaxed) {
            self.cancel.check()?;
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(())
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        name: &str,
        waker: &Waker,
        work: impl FnOnce(&mut Reporter<T>) -> Result<()> + Send + 'static,
    ) -> Self {
        let shared = Arc::new(Shared {
            latest: Mutex::new(None),
            outcome: Mutex::new(None),
            paused: AtomicBool::new(false),
        });
        let cancel = Cancel::default();
        let mut reporter = Reporter {
            shared: Arc::clone(&shared),
            cancel: cancel.clone(),
            waker: Arc::clone(waker),
            last_report: None,
        };
        let spawned = std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            let outcome = contain_panic(|| work(&mut reporter));
            *lock(&reporter.shared.outcome) = Some(outcome);
            (reporter.waker)();
        });
        let outcome = spawned.err().map(|cause| Err(Error::failed(cause).at("cannot start a thread")));
        Self { shared, cancel, started: Instant::now(), value: None, outcome }
    }

    /// A job with a single report.
    pub fn once(name: &str, waker: &Waker, work: impl FnOnce(&Cancel) -> Result<T> + Send + 'static) -> Self {
        Self::start(name, waker, |reporter| work(&reporter.cancel).map(|value| reporter.report(value)))
    }

    pub fn poll(&mut self) {
        // The outcome is taken first, so that the last report is never missed.
        self.outcome = self.outcome.take().or_else(|| lock(&self.shared.outcome).take());
        self.value = lock(&self.shared.latest).take().or_else(|| self.value.take());
    }

    /// The newest report, if there is one that has not been taken.
    pub fn take(&mut self) -> Option<T> {
        self.poll();
        self.value.take()
    }

    pub fn is_running(&self) -> bool {
        self.outcome.is_none()
    }

    /// Why the work failed, unless it was cancelled.
    pub fn failure(&self) -> Option<&Error> {
        self.outcome.as_ref()?.as_ref().err().filter(|error| **error != Error::Cancelled)
    }

    /// Stops the work, keeping what it has reported.
    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    pub fn is_paused(&self) -> bool {
        self.shared.paused.load(Ordering::Relaxed)
    }

    pub fn set_paused(&self, paused: bool) {
        self.shared.paused.store(paused, Ordering::Relaxed);
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
