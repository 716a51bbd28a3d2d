//! Writes figures and animations in the background.

use super::messages::Messages;
use crate::document::Preset;
use crate::document::page::Page;
use crate::error::{Result, refuse};
use crate::export::drawing::{Artist, Known, Progress};
use crate::export::{animation, formats};
use crate::host::disk;
use crate::runner::{Job, Link, Request, Waker};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    pub preset: Preset,
    pub content: Content,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Content {
    Figure(Box<Known>),
    /// Between these two times.
    Animation([f64; 2]),
}

#[derive(Serialize, Deserialize)]
pub struct Report {
    notice: String,
    warning: Option<String>,
}

#[derive(Default)]
pub struct Export {
    pub job: Option<Job<Write>>,
    /// Where the last export went.
    pub folder: Option<PathBuf>,
    /// Whether the figure that was opened was light on dark.
    pub dark: bool,
    /// That of the figure that was opened or exported last.
    pub page: Page,
    /// Set while a request to close the window waits for the job.
    pub is_closing: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Write(Order, PathBuf);

impl Request for Write {
    type Reply = Report;

    async fn run(self, link: &Link<Report>) -> Result<Report> {
        let (Self(Order { preset, content }, path), cancel) = (self, &link.cancel);
        let progress = &mut |Progress { done, total, unit }: Progress| {
            link.offer(|| Report { notice: format!("Exporting: {done} of {total} {unit}"), warning: None });
        };
        let warnings = match content {
            Content::Figure(known) => {
                formats::save(&Artist { cancel, progress }.draw(preset, *known)?.sheet, &path)?
            }
            Content::Animation(span) => {
                let count = |done: u64| progress(Progress { done, total: animation::FRAMES, unit: "frames" });
                animation::save(&preset, span, &path, cancel, count).map(|()| Vec::new())?
            }
        };
        let warning = (!warnings.is_empty()).then(|| crate::text::capitalised(&warnings.join("; ")));
        Ok(Report { notice: format!("Exported {}", path.display()), warning })
    }
}

impl Export {
    pub fn start(&mut self, order: Order, path: PathBuf, waker: &Waker) -> Result<()> {
        if self.job.is_some() {
            refuse!("Another export is still being written.");
        }
        if let Content::Animation(span) = order.content {
            animation::check_span(&order.preset, span)?;
        }
        disk::check_writable(&path)?;
        self.folder = path.parent().map(Path::to_owned);
        if matches!(order.content, Content::Figure(_)) {
            self.page.clone_from(&order.preset.framing.page);
        }
        self.job = Some(Job::start(Write(order, path), waker));
        Ok(())
    }

    /// Anything that the user should read keeps the window from closing.
    pub fn poll(&mut self, messages: &mut Messages) {
        let Some(job) = &mut self.job else { return };
        if let Some(report) = job.take() {
            messages.notice = report.notice;
            if report.warning.is_some() {
                messages.warning = report.warning;
                self.is_closing = false;
            }
        }
        if let Some(failure) = job.failure() {
            messages.error = Some(super::wording::quoted(&failure.to_string()).into());
            messages.notice.clear();
            self.is_closing = false;
        }
        if !job.is_running() {
            self.job = None;
        }
    }
}
