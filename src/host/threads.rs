//! Threads: cancellation, and parallel work whose results arrive in a fixed order.

use super::clock::Instant;
use crate::error::{Error, Result};
use rayon::prelude::*;
use std::cell::Cell;
use std::ops::Range;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, mpsc};
use std::task::{self, Poll};
use std::time::Duration;

#[cfg(feature = "gui")]
pub use std::thread::panicking;
#[cfg(not(target_family = "wasm"))]
pub use std::thread::{JoinHandle, sleep};

/// A flag that long computations poll. Clones share it.
#[derive(Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

pub fn all_cores() -> usize {
    // Asking reads files of the system, and every comparison of a fit asks.
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

thread_local! {
/// Set on a thread that is one of many doing runs, or whose number of threads the user has chosen.
static KEEPS_TO_ITSELF: Cell<bool> = const { Cell::new(false) }; }

/// From now on, a run on this thread uses no other.
pub fn keep_to_this_thread() {
    KEEPS_TO_ITSELF.set(true);
}

/// How many cores one large run may spread over.
pub fn cores_for_one_run() -> usize {
    if KEEPS_TO_ITSELF.get() { 1 } else { rayon::current_num_threads() }
}

/// Works on all of `tasks` at once, and returns the results in their order. `work` may call this in
/// its turn.
pub fn map<Task: Send, Done: Send>(
    tasks: impl IntoIterator<Item = Task>,
    work: impl Fn(Task) -> Done + Sync,
) -> Vec<Done> {
    Vec::from_iter(tasks).into_par_iter().with_max_len(1).map(&work).collect()
}

/// Does `work`, in which [`map`] uses this many threads.
pub fn limited_to<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(cannot_start)?
        .install(work)
}

#[cfg(not(target_family = "wasm"))]
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    std::thread::Builder::new().name(name.to_owned()).spawn(work).map_err(cannot_start)
}

fn cannot_start(cause: impl std::fmt::Display) -> Error {
    Error::failed(cause).at("cannot start a thread")
}

/// Does a few equal tasks at once. This thread takes the first, so one task alone wakes no other.
pub fn side_by_side<Task: Send>(tasks: impl IntoIterator<Item = Task>, work: impl Fn(Task) + Sync) {
    let mut tasks = tasks.into_iter().peekable();
    let Some(own) = tasks.next() else { return };
    if tasks.peek().is_none() {
        return work(own);
    }
    rayon::in_place_scope(|scope| {
        for task in tasks {
            scope.spawn(|_| work(task));
        }
        work(own);
    });
}

/// Numbered work whose parts need nothing of one another, so that they can go to threads or to a
/// browser's workers.
pub trait Divisible: Sync {
    type Done: Send;

    fn work(&self, part: Range<u64>, cancel: &Cancel) -> Result<Self::Done>;

    fn work_on_all(&self, parts: Vec<Range<u64>>, cancel: &Cancel) -> Result<Vec<Self::Done>> {
        parts.into_iter().map(|part| self.work(part, cancel)).collect()
    }
}

/// Does `work` on several threads and hands the results to `consume` in the order of `tasks`,
/// stopping at the first error. Workers run a bounded distance ahead, so memory does not grow with
/// the number of tasks.
pub fn in_order<Task, Done: Send>(
    threads: usize,
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(Task) -> Result<Done> + Sync,
    mut consume: impl FnMut(Done) -> Result<()>,
) -> Result<()> {
    const AHEAD_PER_THREAD: usize = 16;
    if cfg!(target_family = "wasm") {
        return tasks.map(work).try_for_each(|done| consume(done?));
    }
    let (queue, pending) = mpsc::sync_channel(AHEAD_PER_THREAD * threads);
    let source = Arc::new(Mutex::new((tasks, queue)));
    std::thread::scope(|scope| {
        for number in 0..threads {
            let source = Arc::clone(&source);
            let work = &work;
            // A task and its place in the queue are taken under one lock, which is what fixes the
            // order.
            let claim = move || {
                let (tasks, queue) = &mut *source.lock().ok()?;
                let (reply, place) = mpsc::sync_channel(1);
                let task = tasks.next()?;
                queue.send(place).ok()?;
                Some((task, reply))
            };
            let worker = move || {
                KEEPS_TO_ITSELF.set(threads > 1);
                while let Some((task, reply)) = claim() {
                    if reply.send(work(task)).is_err() {
                        break;
                    }
                }
            };
            std::thread::Builder::new()
                .name(format!("worker {number}"))
                .spawn_scoped(scope, worker)
                .map_err(cannot_start)?;
        }
        drop(source);
        pending.into_iter().try_for_each(|place| consume(place.recv().map_err(Error::failed)??))
    })
}

/// As [`in_order`], for tasks that may be quick. Waking the consumer costs more than a quick task,
/// so tasks are bundled until a bundle is worth it.
pub fn in_bundles<Task, Done: Send>(
    threads: usize,
    mut tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(Vec<Task>) -> Result<Done> + Sync,
    consume: impl FnMut(Done) -> Result<()>,
) -> Result<()> {
    const WORTH_WAKING: Duration = Duration::from_millis(4);
    const MOST_TASKS: usize = 256;
    let size = AtomicUsize::new(1);
    let bundles = std::iter::from_fn(|| {
        let bundle = Vec::from_iter(tasks.by_ref().take(size.load(Ordering::Relaxed)));
        Some(bundle).filter(|bundle| !bundle.is_empty())
    });
    let timed_work = |bundle: Vec<Task>| {
        let started = Instant::now();
        let count = bundle.len();
        let done = work(bundle)?;
        let fitting = WORTH_WAKING.div_duration_f64(started.elapsed()) * count as f64;
        size.store((fitting as usize).clamp(1, MOST_TASKS.min(2 * count)), Ordering::Relaxed);
        Ok(done)
    };
    in_order(threads, bundles, timed_work, consume)
}

/// Does work that would wait only in a browser's worker. On a thread it blocks there, so it ends at
/// the first asking.
pub fn see_through<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    match pin!(work).poll(&mut task::Context::from_waker(task::Waker::noop())) {
        Poll::Ready(outcome) => outcome,
        Poll::Pending => {
            Err(Error::failed("internal error, please report it: work waited on a thread"))
        }
    }
}

/// Zeros, written by every core if there are enough for that to matter.
pub fn zeros<T: Default + Clone + Send>(count: usize) -> Vec<T> {
    const BYTES_FOR_A_CORE: usize = 1 << 19;
    let least = BYTES_FOR_A_CORE / size_of::<T>();
    if count < 2 * least || cores_for_one_run() == 1 {
        return vec![T::default(); count];
    }
    (0..count).into_par_iter().with_min_len(least).map(|_| T::default()).collect()
}

/// Shares a long slice among the cores, in parts of whole units, and returns each part's result in
/// order. `work` is told how many units come before its part. No part has fewer units than `least`.
pub fn in_parts<T: Send, Done: Send>(
    items: &mut [T],
    [unit, least]: [usize; 2],
    work: impl Fn(usize, &mut [T]) -> Done + Sync,
) -> Vec<Done> {
    const PARTS_FOR_A_CORE: usize = 8;
    let units = items.len().div_ceil(unit);
    let cores = if units < 2 * least { 1 } else { cores_for_one_run() };
    if cores == 1 {
        return vec![work(0, items)];
    }
    let each = units.div_ceil(PARTS_FOR_A_CORE * cores).max(least);
    let mut done = Vec::from_iter((0..units.div_ceil(each)).map(|_| None));
    let waiting = Mutex::new(items.chunks_mut(each * unit).zip(&mut done).enumerate());
    let claim = || waiting.lock().ok()?.next();
    side_by_side(0..cores, |_| {
        while let Some((index, (part, done))) = claim() {
            *done = Some(work(index * each, part));
        }
    });
    done.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_an_error_stops_endless_work() {
        let mut seen = Vec::new();
        let keep = |square: u64| {
            seen.push(square);
            if seen.len() < 500 { Ok(()) } else { Err(Error::Cancelled) }
        };
        assert_eq!(in_order(5, 0u64.., |n| Ok(n * n), keep), Err(Error::Cancelled));
        assert!(seen.into_iter().eq((0..500).map(|n| n * n)));
    }
}
