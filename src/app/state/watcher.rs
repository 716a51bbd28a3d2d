//! Notices when another program changes the file of the equations.

use crate::document::library;
use crate::runner::{Job, Waker};
use std::path::{Path, PathBuf};
use std::time::Duration;

const LOOK_EVERY: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Watcher {
    watched: Option<(PathBuf, Job<String>)>,
    /// The file's text as this window last read or wrote it.
    pub known: String,
}

fn watch(path: PathBuf, waker: &Waker) -> Job<String> {
    Job::start("file watcher", waker, move |reporter| {
        let stamp = || path.metadata().ok().map(|file| (file.modified().ok(), file.len()));
        let (mut read, mut earlier) = (None, stamp());
        loop {
            std::thread::sleep(LOOK_EVERY);
            reporter.cancel.check()?;
            // A file that is still being written is left until it has stood still for a moment.
            let now = stamp();
            if now == earlier
                && now != read
                && let Ok(decoded) = library::read_equations(&path)
            {
                read = now;
                reporter.report(decoded.text);
            }
            earlier = now;
        }
    })
}

impl Watcher {
    /// The file's new text, if it has one. `saved` is what a newly watched file is taken to hold.
    pub fn poll(&mut self, path: Option<&Path>, saved: Option<&str>, waker: &Waker) -> Option<String> {
        let path = path.filter(|path| library::is_equations(path));
        if self.watched.as_ref().map(|(watched, _)| watched.as_path()) != path {
            self.watched = path.map(|path| (path.to_owned(), watch(path.to_owned(), waker)));
            saved.unwrap_or_default().clone_into(&mut self.known);
        }
        let text = self.watched.as_mut()?.1.take().filter(|text| *text != self.known)?;
        self.known.clone_from(&text);
        Some(text)
    }
}
