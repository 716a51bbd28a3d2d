//! Ctrl-C, SIGTERM and a hang-up, which all ask the work to stop tidily.

use crate::host::clock::Instant;
use crate::host::threads::Cancel;
use std::time::Duration;

/// `timeout` and job schedulers signal twice in a row, which is one request. A later signal stops
/// the process at once.
const ONE_REQUEST: Duration = Duration::from_secs(2);

pub fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::default();
    let flag = cancel.clone();
    let mut first: Option<Instant> = None;
    let handler = move || {
        if first.get_or_insert_with(Instant::now).elapsed() > ONE_REQUEST {
            std::process::exit(1);
        }
        flag.cancel();
    };
    // Without a handler a signal still ends the process, so a failure to set one is no reason to
    // stop.
    keeping_ignored_signals(|| drop(ctrlc::set_handler(handler)));
    cancel
}

/// A signal that the parent set to be ignored, as `nohup` does, stays ignored whatever `install`
/// does.
#[cfg(unix)]
fn keeping_ignored_signals(install: impl FnOnce()) {
    use std::ptr::{null, null_mut};
    const SIGNALS: [libc::c_int; 3] = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM];
    // SAFETY: each call gets valid signal numbers, and pointers that are null where allowed or lead
    // to live values.
    unsafe {
        let is_ignored = |signal: &libc::c_int| {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(*signal, null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        };
        let ignored: Vec<libc::c_int> = SIGNALS.into_iter().filter(is_ignored).collect();
        // They are held back meanwhile, so that none can reach the handler in between.
        let mut held: libc::sigset_t = std::mem::zeroed();
        libc::sigemptyset(&mut held);
        for &signal in &ignored {
            libc::sigaddset(&mut held, signal);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &held, null_mut());
        install();
        for &signal in &ignored {
            libc::signal(signal, libc::SIG_IGN);
        }
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &held, null_mut());
    }
}

#[cfg(not(unix))]
fn keeping_ignored_signals(install: impl FnOnce()) {
    install();
}
