//! Writes figures and animations in the background.

use super::messages::Messages;
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::document::page::Page;
use crate::error::{Error, Result, refuse};
use crate::experiment::{Foreground, Progress};
use crate::export::drawing::Drawing;
use crate::export::subject::Subject;
use crate::export::{animation, formats};
use crate::host::disk;
use crate::runner::Needs;
use crate::runner::{Job, Link, Request, Task, Waker};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    pub preset: Preset,
    pub content: Content,
    /// As it was before the user chose among the panels.
    #[serde(skip)]
    pub subject: Subject,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Content {
    Figure(Box<Known>),
    /// Between these two times.
    Animation([f64; 2]),
}

#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    /// How far the work has come, in words.
    progress: String,
    warning: Option<String>,
}

/// An export that is being written.
pub struct Pending {
    pub path: PathBuf,
    job: Job<Write>,
}

impl Pending {
    pub fn name(&self) -> String {
        disk::file_name(&self.path)
    }

    pub fn in_words(&self) -> String {
        match self.job.reply.as_ref().filter(|report| !report.progress.is_empty()) {
            Some(report) => format!("Exporting {}: {}", self.name(), report.progress),
            None => format!("Exporting {}…", self.name()),
        }
    }
}

#[derive(Default)]
pub struct Export {
    pub pending: Vec<Pending>,
    /// Where the last export went.
    pub folder: Option<PathBuf>,
    /// Whether the figure that was opened was light on dark.
    pub dark: bool,
    /// That of the figure that was opened or exported last.
    pub page: Page,
    pub subject: Subject,
    /// Set while a request to close the window waits for the exports.
    pub is_closing: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Write(Order, PathBuf);

impl Request for Write {
    type Reply = Report;
    const TASK: Task = Task::Write;

    fn needs(&self) -> Needs {
        if self.0.preset.has_tracks() { Needs::Files } else { Needs::Nothing }
    }

    async fn run(self, link: &Link<Report>) -> Result<Report> {
        let Self(Order { preset, content, .. }, path) = self;
        let cancel = &link.cancel;
        let progress = &|Progress { done, total, unit }: Progress| {
            link.offer(|| Report { progress: format!("{done} of {total} {unit}"), warning: None });
        };
        let warnings = match content {
            Content::Figure(known) => {
                let drawing = Drawing::of(preset, *known, &Foreground { cancel, progress })?;
                formats::save(&drawing.sheet, &path)?
            }
            Content::Animation(span) => {
                let count = |done: u64| {
                    progress(Progress { done, total: animation::FRAMES, unit: "frames" })
                };
                animation::save(&preset, None, span, &path, cancel, count).map(|()| Vec::new())?
            }
        };
        let warning =
            (!warnings.is_empty()).then(|| crate::text::capitalised(&warnings.join("; ")));
        Ok(Report { warning, ..Report::default() })
    }
}

impl Export {
    pub fn start(&mut self, order: Order, path: PathBuf, waker: &Waker) -> Result<()> {
        if self.pending.iter().any(|pending| pending.path == path) {
            refuse!(
                "An export to that file is still being written. Choose another name, or cancel that one."
            );
        }
        if let Content::Animation(span) = order.content {
            animation::check_span(&order.preset, span)?;
        }
        disk::check_writable(&path)?;
        self.folder = path.parent().map(Path::to_owned);
        if matches!(order.content, Content::Figure(_)) {
            self.page.clone_from(&order.preset.framing.page);
            self.subject.clone_from(&order.subject);
        }
        self.pending
            .push(Pending { path: path.clone(), job: Job::start(Write(order, path), waker) });
        Ok(())
    }

    /// A file is written whole at the end, so a cancelled export leaves nothing behind.
    pub fn cancel(&mut self, path: &Path) {
        for pending in &mut self.pending {
            if pending.path == path {
                pending.job.cancel();
            }
        }
    }

    /// Anything that the user should read keeps the window from closing.
    pub fn poll(&mut self, messages: &mut Messages) {
        for pending in &mut self.pending {
            pending.job.poll();
        }
        for Pending { path, job } in
            self.pending.extract_if(.., |pending| !pending.job.is_running())
        {
            match job.outcome {
                Some(Ok(())) => {
                    messages.notice = format!("Exported {}", path.display());
                    if let Some(warning) = job.reply.and_then(|report| report.warning) {
                        messages.warning = Some(warning);
                        self.is_closing = false;
                    }
                }
                Some(Err(Error::Cancelled)) | None => {
                    messages.notice = format!("The export to {} was cancelled.", path.display());
                }
                Some(Err(failure)) => {
                    messages.error = Some(super::wording::quoted(failure).into());
                    self.is_closing = false;
                }
            }
        }
    }
}
