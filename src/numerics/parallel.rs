//! Cancellation, and parallel work whose results arrive in a fixed order.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};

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
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Does `work` on several threads and hands the results to `consume` in the order of `tasks`, stopping at the
/// first error. Workers run a bounded distance ahead, so memory does not grow with the number of tasks.
pub fn in_order<Task, Done: Send>(
    threads: usize,
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(Task) -> Result<Done> + Sync,
    mut consume: impl FnMut(Done) -> Result<()>,
) -> Result<()> {
    const AHEAD_PER_THREAD: usize = 16;
    let (queue, pending) = mpsc::sync_channel(AHEAD_PER_THREAD * threads);
    let source = Arc::new(Mutex::new((tasks, queue)));
    std::thread::scope(|scope| {
        for number in 0..threads {
            let (source, work) = (Arc::clone(&source), &work);
            // A task and its place in the queue are taken under one lock, which is what fixes the order.
            let claim = move || {
                let (tasks, queue) = &mut *source.lock().ok()?;
                let (reply, place) = mpsc::sync_channel(1);
                let task = tasks.next()?;
                queue.send(place).ok()?;
                Some((task, reply))
            };
            let worker = move || {
                while let Some((task, reply)) = claim() {
                    if reply.send(work(task)).is_err() {
                        break;
                    }
                }
            };
            std::thread::Builder::new()
                .name(format!("worker {number}"))
                .spawn_scoped(scope, worker)
                .map_err(|cause| Error::failed(cause).at("cannot start a thread"))?;
        }
        drop(source);
        pending.into_iter().try_for_each(|place| consume(place.recv().map_err(Error::failed)??))
    })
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
